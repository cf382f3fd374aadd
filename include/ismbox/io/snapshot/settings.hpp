#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "ismbox/io/number_text.hpp"
#include "ismbox/io/text_file.hpp"
#include "ismbox/physics/gravity.hpp"

/// What a snapshot's copy of config.toml says. The programs wrote it, so it needs no full parser.
namespace ismbox::detail {

/// Comes before the value in the comment of a setting that a rule gave: "auto"  # pc; here 150
inline constexpr std::string_view derived_mark = "; here ";

/// The value that a rule gave to the setting of a line, or nothing.
inline std::string_view derived_text(std::string_view line) {
  const std::size_t mark = line.find(derived_mark);
  if (mark == std::string_view::npos || line.find(" = \"auto\"") > mark) return {};
  return trim(line.substr(mark + derived_mark.size()));
}

/// A setting's value as it is written, or nothing.
inline std::string_view recorded_text(std::string_view settings, const std::string& key) {
  const std::string start = key + " = ";
  while (!settings.empty()) {
    const std::string_view line = take_line(settings);
    if (!line.starts_with(start)) continue;
    const std::string_view derived = derived_text(line);
    return derived.empty() ? trim(line.substr(0, line.find('#')).substr(start.size())) : derived;
  }
  return {};
}

inline std::optional<double> recorded_number(std::string_view settings, const std::string& key) {
  return parse_number(recorded_text(settings, key));
}

/// With only the file's name for each absolute path. Snapshots get published, and only a checkpoint
/// needs to find its inputs again.
inline std::string without_folders(std::string_view settings) {
  constexpr std::string_view opening = " = \"/";
  std::string text;
  while (!settings.empty()) {
    const bool ends = settings.find('\n') != std::string_view::npos;
    std::string line{take_line(settings)};
    if (const std::size_t key = line.find(opening); key != std::string::npos) {
      const std::size_t root = key + opening.size() - 1;
      line.erase(root, line.rfind('/', std::max(root, line.rfind('"'))) + 1 - root);
    }
    text += ends ? line + '\n' : line;
  }
  return text;
}

inline std::optional<Gravity> recorded_gravity(std::string_view settings) {
  const auto disc = recorded_number(settings, "disc-acceleration");
  const auto halo = recorded_number(settings, "halo-acceleration");
  const auto disc_height = recorded_number(settings, "disc-height");
  const auto halo_height = recorded_number(settings, "halo-height");
  if (!disc || !halo || !disc_height || !halo_height) return std::nullopt;
  return Gravity{*disc * units::cm_s2, *halo * units::cm_s2, *disc_height * units::pc,
                 *halo_height * units::pc};
}

}  // namespace ismbox::detail
