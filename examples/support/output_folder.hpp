// The folder of --out, which after a run holds that run's results and the user's own files, and no others.
#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace seisfield::app {

/// A hidden list in the folder names each result with a checksum. So a file is ours if it is listed and
/// unchanged; one that the user has edited since is theirs.
class OutputFolder {
 public:
  using Path = std::filesystem::path;

  OutputFolder() = default;

  /// `inputs` are the files and folders that this run reads. Throws if `folder` cannot be one.
  OutputFolder(Path folder, std::vector<Path> inputs);

  void add_input(Path file) { inputs_.push_back(std::move(file)); }

  /// Whether the user has put a file of this name there.
  [[nodiscard]] bool holds_users(const Path& name) const;

  /// The path for a result, whose folders it makes. A user's file of that name is renamed, or refused if this
  /// run reads it.
  [[nodiscard]] Path claim(const Path& name);

  /// Lists the results. After a run that `succeeded` it removes those of earlier runs.
  void close(bool succeeded);

  /// What was done to earlier files, or left undone, for the user to know.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  void read_list();
  void read_released_report();
  [[nodiscard]] bool is_ours(const Path& name) const;
  [[nodiscard]] bool is_input(const Path& file) const;
  void remove_earlier_results();

  Path folder_;
  std::vector<Path> inputs_;
  std::map<Path, std::string> earlier_;  // with their checksums
  std::set<Path> unlisted_folders_;      // of results whose names version 0.1 did not record
  std::set<Path> claimed_;
  std::vector<std::string> warnings_;
};

}  // namespace seisfield::app
