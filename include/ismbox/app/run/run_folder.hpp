#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "ismbox/app/run/folder_lock.hpp"
#include "ismbox/app/run/job_step.hpp"
#include "ismbox/app/run/storage.hpp"
#include "ismbox/io/movie/frame_folder.hpp"
#include "ismbox/io/snapshot_name.hpp"
#include "ismbox/io/storage/posix_file.hpp"
#include "ismbox/io/table/rewind.hpp"

namespace ismbox::app::detail {

/// The files of one run. Other files in the folder are never touched. Only the first rank may call
/// a function that looks at the disk.
class RunFolder {
 public:
  explicit RunFolder(std::filesystem::path path) : path_{std::move(path)} {}

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(std::string_view name) const { return path_ / name; }
  [[nodiscard]] std::filesystem::path config() const { return path_ / "config.toml"; }
  [[nodiscard]] std::filesystem::path summary() const { return path_ / "summary.json"; }
  [[nodiscard]] std::filesystem::path checkpoint() const { return path_ / "checkpoint.h5"; }
  [[nodiscard]] std::filesystem::path previous_checkpoint() const {
    return path_ / "checkpoint.previous.h5";
  }
  [[nodiscard]] std::filesystem::path damaged_checkpoint() const {
    return path_ / "checkpoint.damaged.h5";
  }

  /// Throws if it is no folder, or cannot be listed.
  [[nodiscard]] std::vector<std::filesystem::path> run_files() const {
    std::vector<std::filesystem::path> files;
    std::error_code error;
    for (const auto& entry : std::filesystem::directory_iterator{path_, error}) {
      if (belongs_to_a_run(entry.path().filename().string())) files.push_back(entry.path());
    }
    if (error && error != std::errc::no_such_file_or_directory) {
      throw ParameterError{"out", "cannot be " + path_.string() + ": " + error.message()};
    }
    return files;
  }

  [[nodiscard]] bool has_frames() const { return !FrameFolder{path_ / "slices"}.empty(); }

  /// Whether `file` is one of the run's.
  [[nodiscard]] bool holds(const std::filesystem::path& file) const {
    return std::ranges::any_of(run_files(), [&](const std::filesystem::path& own) {
      std::error_code ignored;
      return std::filesystem::equivalent(own, file, ignored);
    });
  }

  /// Whether a run began here, and was killed before its first checkpoint and so its first step.
  [[nodiscard]] bool holds_only_a_start() const {
    std::ifstream history{path_ / "history.csv"};
    const auto lines = std::count(std::istreambuf_iterator<char>{history}, {}, '\n');
    return lines <= 2 && std::filesystem::exists(config()) && !std::filesystem::exists(summary()) &&
           !std::filesystem::exists(path_ / snapshot_name(1));
  }

  /// Throws if other tasks of a Slurm job step have this folder too.
  void meet_other_tasks() { step_.emplace(path_); }

  /// Creates the folder if need be, and keeps other runs out until this process ends, in any way.
  void lock(Console& console) {
    if (lock_) return;
    create_folder(path_);
    lock_.emplace(path_, console);
  }

  /// Why this run may write no more to the folder, if that is so.
  [[nodiscard]] std::string rival() const {
    if (lock_ && lock_->is_lost()) return path_.string() + " was taken over by another run";
    return step_ ? step_->problem() : "";
  }

  /// config.toml goes first, so that what a crash leaves is not taken for the start of a run. The
  /// checkpoint goes last, as it shows whose the rest are.
  void clear() const {
    std::filesystem::remove(config());
    for (const auto& file : run_files()) {
      if (file != checkpoint()) std::filesystem::remove(file);
    }
    std::filesystem::remove(checkpoint());
    FrameFolder{path_ / "slices"}.clear();
  }

  /// Clears the way for snapshots from number `next` on. Those that a run wrote after its last
  /// checkpoint are set aside, until the resumed run has made the very same again.
  void rewind(std::int64_t next) const {
    for (const auto& file : run_files()) {
      if (file.extension() == PendingFile::suffix) std::filesystem::remove(file);
      const auto number = snapshot_number(file.filename().string());
      if (file.extension() != ".h5" || !number || *number < next) continue;
      const SnapshotStamp stamp = read_stamp(file);
      if (!stamp.scheduled && *number == next) continue;  // The next one takes its place.
      if (stamp.scheduled) rename_file(file, set_aside(*number, stamp.state_id));
      std::filesystem::remove(file);
      std::filesystem::remove(std::filesystem::path{file}.replace_extension(".xdmf"));
    }
  }

  [[nodiscard]] std::filesystem::path set_aside(std::int64_t number, const std::string& id) const {
    return path_ / (snapshot_name(number) + ".superseded-" + id);
  }

 private:
  static std::optional<std::int64_t> snapshot_number(std::string_view name) {
    constexpr std::string_view prefix = "snapshot_";
    std::int64_t number = -1;
    if (name.starts_with(prefix)) {
      std::from_chars(name.data() + prefix.size(), name.data() + name.size(), number);
    }
    const std::string own = snapshot_name(number);
    const std::string stem = own.substr(0, own.size() - 2);
    const bool matches =
        name == own || name == stem + "xdmf" || name.starts_with(own + ".superseded-");
    return number >= 0 && matches ? std::optional{number} : std::nullopt;
  }

  static bool belongs_to_a_run(std::string_view name) {
    constexpr std::array<std::string_view, 11> names{
        "config.toml",           "summary.json",     "history.csv",
        "supernovae.csv",        "averages.csv",     "cuts.csv",
        "retries.csv",           "checkpoint.h5",    "checkpoint.previous.h5",
        "checkpoint.damaged.h5", "star_clusters.csv"};
    if (name.ends_with(PendingFile::suffix)) name.remove_suffix(PendingFile::suffix.size());
    if (name.ends_with(TableRewind::copy_suffix))
      name.remove_suffix(TableRewind::copy_suffix.size());
    return std::ranges::find(names, name) != names.end() || snapshot_number(name).has_value();
  }

  std::filesystem::path path_;
  std::optional<JobStep> step_;
  std::optional<FolderLock> lock_;
};

}  // namespace ismbox::app::detail
