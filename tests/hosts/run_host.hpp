// Runs one of the example hosts, and reads the numbers that it prints.
#pragma once

#include <array>
#include <cstdio>
#include <filesystem>
#include <iterator>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include <seisfield/io/output_file.hpp>

#include "support/catch.hpp"

namespace seisfield::test {

using Rows = std::vector<std::vector<double>>;

struct Output {
  bool succeeded = false;
  std::string text;

  [[nodiscard]] Rows rows() const {
    INFO(text.substr(0, 500));
    REQUIRE(succeeded);
    Rows result;
    std::istringstream lines{text};
    for (std::string line; std::getline(lines, line);) {
      std::istringstream words{line};
      result.emplace_back(std::istream_iterator<double>{words}, std::istream_iterator<double>{});
    }
    return result;
  }
};

inline Output run(const std::string& command, const std::string& input = "") {
  const auto file =
      std::filesystem::temp_directory_path() / ("seisfield-host-" + std::to_string(std::random_device{}()));
  write_file(file, input);
  const std::string line = "\"${SEISFIELD_BIN:-build/bin}\"/" + command + " 2>&1 <'" + file.string() + "'";
  Output output;
  // NOLINTNEXTLINE(bugprone-command-processor): runs our own hosts
  std::FILE* const pipe = popen(line.c_str(), "r");
  REQUIRE(pipe != nullptr);
  std::array<char, 4096> part{};
  while (const std::size_t size = std::fread(part.data(), 1, part.size(), pipe))
    output.text.append(part.data(), size);
  output.succeeded = pclose(pipe) == 0;
  std::filesystem::remove(file);
  return output;
}

}  // namespace seisfield::test
