#include <algorithm>
#include <fstream>
#include <iterator>
#include <utility>

#include <zlib.h>

#include <seisfield/io/output_file.hpp>

#include "support/output_folder.hpp"
#include "support/text.hpp"

namespace seisfield::app {
namespace {

namespace fs = std::filesystem;

constexpr const char* list_name = ".seisfield-results";
constexpr const char* report_name = "report.html";

bool stays_inside(const fs::path& name) {
  return name.has_filename() && !name.has_root_path() &&
         std::find(name.begin(), name.end(), "..") == name.end();
}

bool is_plain_file(const fs::path& file) {
  std::error_code absent;
  return fs::is_regular_file(fs::symlink_status(file, absent));
}

/// The size, and a CRC of the start: nobody edits the far end of a large array and keeps its size.
std::string checksum(const fs::path& file) {
  constexpr int most_pieces = 256;  // 16 MB
  std::error_code unreadable;
  const std::uintmax_t size = fs::file_size(file, unreadable);
  std::ifstream stream{file, std::ios::binary};
  std::string piece(64 << 10, '\0');
  uLong crc = 0;
  for (int i = 0; i < most_pieces && stream; ++i) {
    stream.read(piece.data(), std::ssize(piece));
    crc = crc32_z(crc, reinterpret_cast<const Bytef*>(piece.data()), stream.gcount());
  }
  return text(size, "-", crc);
}

/// The part of a report of ours that lists its files; empty for any other page.
std::string files_of_report(const fs::path& report) {
  std::ifstream stream{report, std::ios::binary};
  const std::string page{std::istreambuf_iterator<char>{stream}, {}};
  const std::size_t version = page.rfind("<dt>Version</dt><dd>seisfield ");
  return version == std::string::npos ? "" : page.substr(version);
}

}  // namespace

OutputFolder::OutputFolder(Path folder, std::vector<Path> inputs)
    : folder_{std::move(folder)}, inputs_{std::move(inputs)} {
  // A long job must not end by finding that it has nowhere to write.
  std::error_code absent;
  Path existing = folder_;
  while (existing.has_relative_path() && !fs::exists(existing, absent)) existing = existing.parent_path();
  if (!existing.empty() && !fs::is_directory(existing, absent)) {
    throw FileError{existing.string(), "--out must name a folder, and this is a file"};
  }
  if (is_plain_file(folder_ / list_name)) {
    read_list();
  } else if (is_plain_file(folder_ / report_name)) {
    read_released_report();
  }
}

void OutputFolder::read_list() {
  std::ifstream list{folder_ / list_name};
  for (std::string sum, name; list >> sum && std::getline(list.ignore(), name);) {
    if (stays_inside(name)) earlier_[name] = sum;
  }
}

/// Version 0.1 kept no list, but its report, which it wrote last, names its files.
void OutputFolder::read_released_report() {
  constexpr std::string_view open = "<code>";
  const std::string files = files_of_report(folder_ / report_name);
  for (std::size_t at = files.find(open); at != std::string::npos; at = files.find(open, at)) {
    at += open.size();
    const Path name = files.substr(at, files.find('<', at) - at);
    if (!name.has_filename() && stays_inside(name.parent_path())) {
      unlisted_folders_.insert(name.parent_path());
    } else if (stays_inside(name) && is_plain_file(folder_ / name) &&
               fs::last_write_time(folder_ / name) <= fs::last_write_time(folder_ / report_name)) {
      earlier_[name] = checksum(folder_ / name);
    }
  }
}

bool OutputFolder::is_ours(const Path& name) const {
  if (!is_plain_file(folder_ / name)) return false;
  if (name == report_name) return !files_of_report(folder_ / name).empty();
  const auto listed = earlier_.find(name);
  return listed != earlier_.end() && listed->second == checksum(folder_ / name);
}

bool OutputFolder::is_input(const Path& file) const {
  return std::any_of(inputs_.begin(), inputs_.end(), [&](const Path& input) {
    std::error_code absent;
    const bool is_its_prj = fs::equivalent(Path{input}.replace_extension(".prj"), file, absent);
    return is_its_prj || fs::equivalent(input, file, absent) ||
           fs::equivalent(input, file.parent_path(), absent);
  });
}

bool OutputFolder::holds_users(const Path& name) const {
  return is_plain_file(folder_ / name) && !claimed_.contains(name) &&
         !unlisted_folders_.contains(*name.begin()) && !is_ours(name);
}

OutputFolder::Path OutputFolder::claim(const Path& name) {
  require(stays_inside(name), "the output name '", name.string(), "' leads out of --out");
  Path file = folder_ / name;
  std::error_code error;
  fs::create_directories(file.parent_path(), error);
  if (error) throw FileError{file.parent_path().string(), "cannot make this folder: " + error.message()};
  if (holds_users(name)) {
    if (is_input(file)) {
      throw FileError{file.string(),
                      "this run reads it, and a result would replace it; choose another --out"};
    }
    Path spare = file;
    while (fs::exists(spare)) spare += ".kept";
    fs::rename(file, spare);
    warnings_.push_back(text(file.string(),
                             " was no result of ours, or was changed since, and has the name "
                             "of a new result. It is now ",
                             spare.filename().string(), "."));
  }
  claimed_.insert(name);
  return file;
}

void OutputFolder::remove_earlier_results() {
  for (auto listed = earlier_.begin(); listed != earlier_.end();) {
    const Path name = listed->first, file = folder_ / name;
    const bool is_stale = !claimed_.contains(name) && is_plain_file(file);
    if (is_stale && !is_ours(name)) {
      warnings_.push_back(text(file.string(), " is from an earlier run. It stays, since it was changed."));
    } else if (is_stale && is_input(file)) {
      ++listed;
      continue;
    } else if (is_stale) {
      fs::remove(file);
      std::error_code not_empty;
      for (Path inner = name.parent_path(); !inner.empty(); inner = inner.parent_path()) {
        if (!fs::is_symlink(folder_ / inner)) fs::remove(folder_ / inner, not_empty);
      }
    }
    listed = earlier_.erase(listed);
  }
  for (const Path& name : unlisted_folders_) {
    std::error_code absent;
    const auto is_left = [&](const fs::directory_entry& entry) {
      return entry.is_regular_file() && !claimed_.contains(entry.path().lexically_relative(folder_));
    };
    if (std::any_of(fs::recursive_directory_iterator{folder_ / name, absent}, {}, is_left)) {
      warnings_.push_back(text((folder_ / name).string(),
                               " holds files of an earlier version's run, which cannot be told from yours."));
    }
  }
}

void OutputFolder::close(bool succeeded) {
  const auto before = earlier_;
  if (succeeded) remove_earlier_results();
  for (const Path& name : claimed_) {
    if (name != report_name && is_plain_file(folder_ / name)) earlier_[name] = checksum(folder_ / name);
  }
  if (earlier_ == before && !succeeded) return;
  std::string list;
  for (const auto& [name, sum] : earlier_) list += text(sum, " ", name.generic_string(), "\n");
  write_file(folder_ / list_name, list);
}

}  // namespace seisfield::app
