// What every example program shares: common flags, messages, progress, the report and the exit status.
//
//   int main(int argc, char** argv) {
//     app::Program program{{.name = "seisfield-demo", .title = "Demo", .summary = "...",
//                           .example = "seisfield-demo --log log.csv", .count = 200, .where = true}};
//     std::optional<app::Path> log;
//     program.option("--log", log, "FILE", "The measured log");
//     return program.run(argc, argv, [&] {
//       ... program.seed(), program.ensemble(), program.executor(), program.output("profiles.csv") ...
//       program.say("Vs30 is ", vs30, " m/s");
//       program.report().heading("Profiles").figure(figure);
//     });
//   }
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/core/ensemble.hpp>
#include <seisfield/core/executor.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/io/table.hpp>

#include "support/flags.hpp"
#include "support/output_folder.hpp"
#include "support/report.hpp"

namespace seisfield::app {

/// A program, and which of the common flags apply to it. --out, --help and --version always do.
struct About {
  std::string name{};            ///< "seisfield-site"
  std::string title{};           ///< Of the report.
  std::string summary{};         ///< A sentence or two, for --help and the report.
  std::string example{};         ///< One command to a line, for --help.
  std::optional<Index> count{};  ///< The default of --count, which brings --first and --seed. May be 0.
  double max_count = 1e15;       ///< For a program that streams, and so meets no limit of memory.
  bool seed = false;             ///< --seed, for a program without --count.
  bool threads = true;           ///< --threads
  bool where = false;            ///< --where COLUMN=VALUE, which may be repeated.
  std::string value{};           ///< The help of --value COLUMN, which is offered unless this is empty.
};

class Program : public Flags {
 public:
  explicit Program(About about);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  /// Parses the command line, calls `job`, removes earlier results from --out, and writes report.html.
  /// Returns the exit status: 0, or 2 after one line on standard error if the flags are wrong or `job` throws
  /// a seisfield::Error.
  int run(int argc, const char* const* argv, const std::function<void()>& job);

  [[nodiscard]] Seed seed() const { return Seed{seed_}; }
  [[nodiscard]] Index count() const { return count_; }
  [[nodiscard]] Ensemble ensemble() const { return {.first = first_, .count = count_}; }
  [[nodiscard]] OpenMp executor() const { return OpenMp{threads_}; }

  /// The (column, value) of each --where.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> where() const;
  [[nodiscard]] const std::optional<std::string>& value_column() const { return value_; }

  /// Reads a table. When the job is done, one note names the columns that it left unread.
  [[nodiscard]] Table read_table(const Path& file);

  /// The same note for a table that was read some other way.
  void track(Table table);

  /// The path of an output file under --out, such as "records/a.csv". Makes its folders, lists it in the
  /// report, and refuses a name that leads out of --out.
  [[nodiscard]] Path output(const Path& name);

  /// Protects an input that no flag names, should it lie in --out.
  void reads(Path file) { folder_.add_input(std::move(file)); }

  /// Whether --out holds a file of this name that is the user's own, such as a .prj.
  [[nodiscard]] bool holds_users(const Path& name) const { return folder_.holds_users(name); }

  /// A line of results, on standard output and at the top of the report. Parts are joined as by text().
  template <class... Parts>
  void say(const Parts&... parts) {
    tell(Tone::result, text(parts...));
  }

  /// What was assumed or done to the input, such as rows dropped.
  template <class... Parts>
  void note(const Parts&... parts) {
    tell(Tone::note, text(parts...));
  }

  /// A reason to doubt the results, on standard error and in the report.
  template <class... Parts>
  void warn(const Parts&... parts) {
    tell(Tone::warning, text(parts...));
  }

  /// Labels the run as the built-in case: `synthetic("a 30 m soil column over rock")`.
  void synthetic(std::string_view description);

  /// Shows a bar on a terminal, once the run has taken half a second. Cheap, and safe from any thread.
  void progress(std::string_view task, Index done, Index total);

  [[nodiscard]] Report& report() { return report_; }

  /// For all processes of a parallel job but one: print only errors, and write no report.
  void silence() { silent_ = true; }

 private:
  enum class Tone { result, note, warning };
  void tell(Tone tone, const std::string& line);
  void clear_progress();
  void note_unread_columns();
  void finish();
  int fail(std::string_view cause, int status);

  About about_;
  Path out_;
  OutputFolder folder_;
  std::size_t seed_ = 1;
  int threads_ = 0;
  Index count_ = 0;
  Index first_ = 0;
  std::vector<std::string> where_;
  std::optional<std::string> value_;
  std::size_t common_flags_ = 0;

  std::vector<Table> tables_;
  Report report_;
  Report::Header header_;
  bool silent_ = false;
  bool on_terminal_ = false;
  bool progress_shown_ = false;
  std::chrono::steady_clock::time_point next_progress_;
  std::mutex terminal_;
};

}  // namespace seisfield::app
