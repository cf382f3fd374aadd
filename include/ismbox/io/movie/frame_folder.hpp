#pragma once

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <filesystem>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include "ismbox/io/storage/posix_file.hpp"

namespace ismbox::detail {

/// The frames of a movie. Each is named after its step, so a resumed run needs no count of them,
/// and may change their cadence. Other files in the folder are never touched.
class FrameFolder {
 public:
  explicit FrameFolder(std::filesystem::path path) : path_{std::move(path)} {}

  [[nodiscard]] std::filesystem::path frame(std::int64_t step) const {
    const std::string digits = std::to_string(step);
    return path_ / ("step_" + std::string(9 - std::min<std::size_t>(digits.size(), 9), '0') +
                    digits + ".h5");
  }
  [[nodiscard]] std::filesystem::path set_aside(std::int64_t step) const {
    return frame(step) += ".superseded";
  }

  /// Sets aside the frames after `step`, until a resumed run has made them again.
  void rewind(std::int64_t step) const {
    for (const auto& [own, file] : files()) {
      if (file.extension() == PendingFile::suffix) std::filesystem::remove(file);
      if (own > step && file == frame(own)) rename_file(file, set_aside(own));
    }
  }

  [[nodiscard]] bool empty() const { return files().empty(); }

  void clear() const {
    if (empty()) return;
    for (const auto& [step, file] : files()) std::filesystem::remove(file);
    std::error_code not_empty;
    if (std::filesystem::is_directory(std::filesystem::symlink_status(path_)))
      std::filesystem::remove(path_, not_empty);
  }

 private:
  [[nodiscard]] std::vector<std::pair<std::int64_t, std::filesystem::path>> files() const {
    std::vector<std::pair<std::int64_t, std::filesystem::path>> found;
    std::error_code absent;
    for (const auto& entry : std::filesystem::directory_iterator{path_, absent}) {
      const std::string name = entry.path().filename().string();
      std::int64_t step = 0;
      std::from_chars(name.data() + (name.find('_') + 1), name.data() + name.size(), step);
      const std::filesystem::path draft = frame(step) += PendingFile::suffix;
      if (entry.path() == frame(step) || entry.path() == set_aside(step) || entry.path() == draft) {
        found.emplace_back(step, entry.path());
      }
    }
    return found;
  }

  std::filesystem::path path_;
};

}  // namespace ismbox::detail
