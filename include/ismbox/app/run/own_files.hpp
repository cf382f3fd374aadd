#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

#include "ismbox/app/run/run_folder.hpp"
#include "ismbox/app/settings/stored_settings.hpp"

// A run's files have common names, so a name alone does not show that one may be replaced.

namespace ismbox::app::detail {

/// Whether `words` are in the first 256 KiB of a file.
inline bool mentions(const std::filesystem::path& file, std::string_view words) {
  std::string start(1U << 18U, '\0');
  std::ifstream{file, std::ios::binary}.read(start.data(), std::ssize(start));
  return start.find(words) != std::string::npos;
}

/// For one of the `run_files` of a folder.
inline bool is_of_a_run(const std::filesystem::path& file, const RunFolder& folder) {
  // Only some runs write these.
  if (file.filename() == "star_clusters.csv" || file.filename() == "cuts.csv")
    return std::filesystem::is_empty(file) || mentions(file, "density_cm3");
  return mentions(folder.config(), settings_heading) ||
         mentions(folder.summary(), "\"stopped_by\"") || mentions(folder.checkpoint(), "ismbox");
}

}  // namespace ismbox::app::detail
