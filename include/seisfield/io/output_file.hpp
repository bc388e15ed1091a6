#pragma once

#include <atomic>
#include <cerrno>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include <seisfield/io/text.hpp>

namespace seisfield {

/// A file that appears whole or not at all: bytes go to a hidden file beside it, which commit() renames.
/// Without commit() nothing is left, and an older file of that name stays. Missing folders are made.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path) : path_{std::move(path)} {
    std::error_code error;
    if (path_.has_parent_path()) std::filesystem::create_directories(path_.parent_path(), error);
    if (error) fail("its folder cannot be made: " + error.message());
    if (std::filesystem::is_directory(path_, error)) fail("it is a folder");
    static std::atomic<std::int64_t> serial{std::chrono::system_clock::now().time_since_epoch().count()};
    for (int attempt = 0; attempt < 100 && !file_; ++attempt) {
      partial_ = path_.parent_path() / detail::message(".seisfield-", serial++, ".partial");
      file_.reset(std::fopen(partial_.string().c_str(), new_file_mode));
      if (!file_ && errno != EEXIST) break;
    }
    if (!file_) fail(detail::last_system_error());
  }

  OutputFile(OutputFile&&) noexcept = default;
  OutputFile& operator=(OutputFile&&) = delete;

  ~OutputFile() {
    if (file_) discard();
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// Refuses at once a file that the disk cannot hold.
  void require_space(double bytes) const {
    std::error_code unknown;
    const auto space = std::filesystem::space(partial_, unknown);
    const auto available = static_cast<double>(space.available);
    if (unknown || space.capacity == 0 || bytes <= available) return;
    fail(detail::message("it would need ", std::ceil(bytes / 1e6) / 1e3, " GB, and the disk has ",
                         std::floor(available / 1e6) / 1e3, " GB free"));
  }

  void write(std::string_view bytes) {
    if (!file_) fail("it is already closed");
    if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size()) {
      abandon(detail::last_system_error());
    }
  }

  /// The next write starts at this byte, which may lie beyond the end.
  void seek(std::int64_t byte) {
    if (!file_) fail("it is already closed");
#ifdef _WIN32
    const int status = _fseeki64(file_.get(), byte, SEEK_SET);  // a long has 32 bits there
#else
    if (!std::in_range<long>(byte)) abandon("it is too large for this system");
    const int status = std::fseek(file_.get(), static_cast<long>(byte), SEEK_SET);
#endif
    if (status != 0) abandon(detail::last_system_error());
  }

  /// Gives the file its name.
  void commit() {
    if (!file_) fail("it is already closed");
    if (std::fclose(file_.release()) != 0) abandon(detail::last_system_error());
    std::error_code error;
    std::filesystem::rename(partial_, path_, error);
    if (error) abandon(error.message());
  }

 private:
#if defined(_WIN32) && !defined(_UCRT)
  static constexpr const char* new_file_mode = "wb";  // the old runtime of Windows does not know "x"
#else
  static constexpr const char* new_file_mode = "wbx";
#endif

  void discard() noexcept {
    file_.reset();
    std::error_code ignored;
    std::filesystem::remove(partial_, ignored);
  }

  [[noreturn]] void abandon(const std::string& cause) {
    discard();
    fail(cause);
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw FileError{path_.string(), "cannot be written: " + cause};
  }

  std::filesystem::path path_;
  std::filesystem::path partial_;
  std::unique_ptr<std::FILE, detail::CloseFile> file_;
};

/// Writes `bytes` as one file, whole or not at all.
inline void write_file(const std::filesystem::path& path, std::string_view bytes) {
  OutputFile file{path};
  file.write(bytes);
  file.commit();
}

/// A user's text as one file name that cannot leave its folder, hide, or pass for a flag. A name of letters,
/// digits, '_', and inner '-' and '.' stays as it is. Any other gets '_' for the rest and a hash of the
/// original, so that different texts keep different names.
inline std::string safe_file_name(std::string_view text) {
  std::string name;
  for (const char c : text.substr(0, 100)) {
    const bool inner = (c == '-' || c == '.') && !name.empty() && name.back() != '.';
    name += detail::is_letter(c) || detail::is_digit(c) || inner ? c : '_';
  }
  if (name == text && !name.empty() && name.back() != '.') return name;
  std::uint32_t hash = 2166136261U;  // FNV-1a
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 16777619U;
  return detail::message(name, "_", hash);
}

}  // namespace seisfield
