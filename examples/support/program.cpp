#include <algorithm>
#include <iostream>
#include <new>

#include "support/program.hpp"

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

#include <seisfield/io/output_file.hpp>
#include <seisfield/version.hpp>

namespace seisfield::app {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

bool errors_go_to_terminal() {
#ifdef STDERR_FILENO
  return isatty(STDERR_FILENO) != 0;
#else
  return false;
#endif
}

/// As a POSIX shell needs it, so that the report's command can be pasted.
std::string shell_word(std::string_view word) {
  const auto plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view{"-_./,=:+@%"}.find(static_cast<char>(letter)) != std::string_view::npos;
  };
  if (!word.empty() && std::all_of(word.begin(), word.end(), plain)) return std::string{word};
  std::string result = "'";
  for (const char letter : word) result += letter == '\'' ? std::string{"'\\''"} : std::string(1, letter);
  return result + "'";
}

std::string examples_section(std::string_view commands) {
  std::string section = commands.find('\n') == std::string_view::npos ? "\nExample:\n  " : "\nExamples:\n  ";
  for (const char letter : commands) section += letter == '\n' ? std::string{"\n  "} : std::string(1, letter);
  return section + "\n";
}

}  // namespace

Program::Program(About about) : about_{std::move(about)}, count_{about_.count.value_or(0)} {
  out_ = Path{"out"} / about_.name.substr(about_.name.find('-') + 1);
  option("--out", out_, "DIR", "The folder for the results and report.html");
  if (about_.count) {
    option("--count", count_, "N", "The number of realizations")
        .within(count_ == 0 ? 0 : 1, about_.max_count);
    option("--first", first_, "N", "The number of the first realization, to split or complete an ensemble")
        .within(0, 1e15);
  }
  if (about_.count || about_.seed) option("--seed", seed_, "N", "The seed of the random numbers");
  if (about_.threads) {
    option("--threads", threads_, "N", "The number of threads; results do not depend on it")
        .within(0, 1024)
        .shown_default("all cores");
  }
  if (about_.where) {
    repeated("--where", where_, "COLUMN=VALUE", "Read only these rows of the main table; may be repeated");
  }
  if (!about_.value.empty()) option("--value", value_, "COLUMN", about_.value);
  common_flags_ = size();
}

int Program::run(int argc, const char* const* argv, const std::function<void()>& job) {
  on_terminal_ = errors_go_to_terminal();
  next_progress_ = Clock::now() + 500ms;
  header_.command = about_.name;
  for (int i = 1; i < argc; ++i) header_.command += " " + shell_word(argv[i]);
  try {
    const Usage usage{about_.name, about_.summary, examples_section(about_.example)};
    if (const auto page = parse(usage, common_flags_, argc, argv)) {
      if (!silent_) std::cout << *page;
      return 0;
    }
    static_cast<void>(where());
    folder_ = OutputFolder{out_, paths("--out")};
    job();
    finish();
    return 0;
  } catch (const Error& error) {
    return fail(error.what(), 2);
  } catch (const std::filesystem::filesystem_error& error) {
    return fail(error.path1().string() + ": " + error.code().message(), 2);
  } catch (const std::bad_alloc&) {
    return fail("there is not enough memory for this job", 2);
  } catch (const std::exception& error) {
    return fail(text("internal error: ", error.what()), 1);
  }
}

std::vector<std::pair<std::string, std::string>> Program::where() const {
  std::vector<std::pair<std::string, std::string>> conditions;
  for (const std::string& condition : where_) {
    const std::size_t sign = condition.find('=');
    require(sign != std::string::npos && sign > 0, "--where is '", condition, "'; it must read COLUMN=VALUE");
    conditions.emplace_back(condition.substr(0, sign), condition.substr(sign + 1));
  }
  return conditions;
}

Table Program::read_table(const Path& file) {
  Table table = seisfield::read_table(file);
  track(table);
  return table;
}

void Program::track(Table table) {
  const std::scoped_lock lock{terminal_};
  tables_.push_back(std::move(table));
}

void Program::note_unread_columns() {
  std::string files;
  for (const Table& table : tables_) {
    std::string names;
    for (const std::string& name : table.unread_columns()) names += (names.empty() ? "" : ", ") + name;
    if (!names.empty()) files += text(files.empty() ? "" : "; ", names, " (", table.name(), ")");
  }
  if (!files.empty()) note("Columns that were not used: ", files);
}

Path Program::output(const Path& name) {
  const std::scoped_lock lock{terminal_};
  Path file = folder_.claim(name);
  const std::string listed = name.has_parent_path() ? name.begin()->string() + "/" : name.string();
  if (std::count(header_.files.begin(), header_.files.end(), listed) == 0) header_.files.push_back(listed);
  return file;
}

void Program::synthetic(std::string_view description) {
  note("The built-in synthetic case: ", description, ". See --help to use your own data.");
}

void Program::progress(std::string_view task, Index done, Index total) {
  if (!on_terminal_ || silent_) return;
  const std::scoped_lock lock{terminal_};
  if (done >= total) return clear_progress();
  if (Clock::now() < next_progress_) return;
  next_progress_ = Clock::now() + 100ms;
  constexpr std::size_t width = 30;
  const double share = std::max(0.0, static_cast<double>(done) / static_cast<double>(total));
  const auto filled = static_cast<std::size_t>(share * width);
  std::cerr << text("\r", one_line(task), " [", std::string(filled, '#'), std::string(width - filled, '.'),
                    "] ", percent(share, 0), "\033[K");
  progress_shown_ = true;
}

void Program::clear_progress() {
  if (std::exchange(progress_shown_, false)) std::cerr << "\r\033[K";
}

void Program::tell(Tone tone, const std::string& line) {
  if (silent_) return;
  const std::scoped_lock lock{terminal_};
  clear_progress();
  if (tone == Tone::warning) {
    // In a log, warnings wait for success, so that a failure leaves exactly one line.
    header_.warnings.push_back(line);
    if (on_terminal_) std::cerr << "Warning: " + one_line(line) + "\n";
  } else {
    (tone == Tone::note ? header_.notes : header_.results).push_back(line);
    std::cout << (tone == Tone::note ? "Note: " : "") << one_line(line) << '\n' << std::flush;
  }
}

void Program::finish() {
  if (silent_) return;
  clear_progress();
  note_unread_columns();
  const Path file = folder_.claim("report.html");
  folder_.close(true);
  for (const std::string& line : folder_.warnings()) warn(line);
  header_.title = about_.title.empty() ? about_.name : about_.title;
  header_.summary = about_.summary;
  if (about_.count || about_.seed) header_.facts.emplace_back("Seed", text(seed_));
  header_.facts.emplace_back("Version", text("seisfield ", version));
  write_file(file, report_.html(header_));
  if (!on_terminal_) {
    for (const std::string& line : header_.warnings) std::cerr << "Warning: " + one_line(line) + "\n";
  }
  std::cout << "Report: " << one_line(file.string()) << '\n';
}

int Program::fail(std::string_view cause, int status) {
  clear_progress();
  try {
    if (!silent_) folder_.close(false);
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): the first cause is the one to tell
  }
  std::cerr << about_.name + ": " + one_line(cause) + "\n";
  return status;
}

}  // namespace seisfield::app
