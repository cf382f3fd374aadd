#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

#include "ismbox/app/run/run_folder.hpp"
#include "ismbox/app/run/users_config.hpp"

// A run's files have common names, so a name alone does not show that one may be replaced.

namespace ismbox::app::detail {

/// Whether `words` are in the first 256 KiB of a file.
inline bool mentions(const std::filesystem::path& file, std::string_view words) {
  std::string start(1U << 18U, '\0');
  std::ifstream{file, std::ios::binary}.read(start.data(), std::ssize(start));
  return start.find(words) != std::string::npos;
}

/// Throws if no run seems to have written one of the `run_files`. A user's config.toml may stay.
inline void require_own_files(const RunFolder& folder) {
  const auto files = folder.run_files();
  if (files.empty()) return;
  const bool has_a_run = is_written_by_a_run(folder.config()) ||
                         mentions(folder.summary(), "\"stopped_by\"") ||
                         mentions(folder.checkpoint(), "ismbox");
  const auto is_own = [&](const std::filesystem::path& file) {
    // Only some runs write these.
    if (file.filename() == "star_clusters.csv" || file.filename() == "cuts.csv")
      return std::filesystem::is_empty(file) || mentions(file, "density_cm3");
    return has_a_run;
  };
  for (const auto& file : files) {
    if (file == folder.config() || is_own(file)) continue;
    throw Error{"a run would replace " + file.string() +
                ", which no run seems to have written; move it, or give another --out"};
  }
}

}  // namespace ismbox::app::detail
