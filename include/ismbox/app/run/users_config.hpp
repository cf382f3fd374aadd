#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "ismbox/app/settings/stored_settings.hpp"
#include "ismbox/io/storage/posix_file.hpp"
#include "ismbox/io/text_file.hpp"

/// A run writes its config.toml, but the user may have written in one that is there.
namespace ismbox::app::detail {

/// Empty if there is no such file. The limit is that of any config file.
inline std::string file_bytes(const std::filesystem::path& path) {
  return std::filesystem::exists(path) ? read_bytes(path, 1U << 20U) : "";
}

inline bool is_written_by_a_run(const std::filesystem::path& config) {
  return file_bytes(config).find(settings_heading) != std::string::npos;
}

/// Whether `text` has a comment that `replacement` lacks.
inline bool has_own_comments(std::string_view text, const std::string& replacement) {
  while (!text.empty()) {
    const std::string_view line = trim(take_line(text));
    const std::size_t mark = line.starts_with('#') ? 0 : line.find(" #");
    if (mark == std::string_view::npos || line.starts_with(settings_heading)) continue;
    if (replacement.find(trim(line.substr(mark))) == std::string::npos) return true;
  }
  return false;
}

/// Copies it to a name that no run deletes or replaces, and returns that.
inline std::filesystem::path keep_copy(const std::filesystem::path& config) {
  const std::string text = file_bytes(config);
  for (int number = 1;; ++number) {
    const std::string tag = number == 1 ? "" : "-" + std::to_string(number);
    std::filesystem::path copy = config.parent_path() / ("config.original" + tag + ".toml");
    if (!std::filesystem::exists(copy)) write_whole_file(copy, text);
    if (file_bytes(copy) == text) return copy;
  }
}

}  // namespace ismbox::app::detail
