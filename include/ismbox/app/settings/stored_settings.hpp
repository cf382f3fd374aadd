#pragma once

#include <algorithm>
#include <array>
#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "ismbox/app/settings/flags.hpp"
#include "ismbox/core/version.hpp"
#include "ismbox/io/config_file.hpp"
#include "ismbox/io/snapshot/settings.hpp"
#include "ismbox/io/toml_quote.hpp"

/// Flags as TOML: a run's config.toml, its copy in checkpoints, and users' config files.
namespace ismbox::app::detail {

inline constexpr std::string_view settings_heading = "# The settings of a run of ";

/// Stored runs hold these, which never had an effect on them.
inline constexpr std::array<std::string_view, 1> retired_keys{"max-cooling"};

inline bool is_retired(const Flags& flags, std::string_view key) {
  return !flags.has(key) && std::ranges::count(retired_keys, key) > 0;
}

/// As Flag::assign, but an error names the file that the value is from.
inline void assign(Flags& flags, const Assignment& given) {
  try {
    Flag& flag = flags[given.name];
    if (!given.derived.empty()) flag.assign(given.derived, given.origin);
    if (given.derived.empty() || flag.has_rule) flag.assign(given.text, given.origin);
  } catch (const ParameterError& error) {
    if (given.place.empty()) throw;
    throw InputError{given.place, error.what()};
  }
}

inline std::string toml_value(const Flag& flag) {
  const std::string text = flag.text();
  const bool too_long = all_digits(text) && text.size() > 18;  // For TOML's integers.
  const bool is_text = flag.codec.kind == Codec::Kind::text || flag.is_list() ||
                       text == flag.unset || flag.follows_rule;
  return is_text || too_long ? toml_quote(text) : text;
}

/// The text of config.toml.
inline std::string settings_text(const Flags& flags, const std::string& program) {
  std::string text = std::string{settings_heading} + program + " " + std::string{version} + ".\n";
  std::string_view group;
  for (const Flag& flag : flags.all()) {
    if (!flag.is_stored()) continue;
    if (group != flag.group) text += "\n# " + flag.group + "\n";
    group = flag.group;
    text += flag.name + " = " + toml_value(flag);
    const bool has_unit = !flag.unit.name.empty() && !flag.is_path();
    std::string comment = has_unit ? std::string{flag.unit.name} : "";
    if (flag.follows_rule && !flag.value_text().empty())
      comment += std::string{derived_mark} + flag.value_text();
    text += comment.empty() ? "\n" : "  # " + comment + "\n";
  }
  return text;
}

/// If a run wrote `file`, adds the values that keep its model, for the flags that came later.
inline void add_former_values(std::vector<Assignment>& assignments, const Flags& flags,
                              const TextFile& file, Origin origin) {
  // Its owner may have put comments above the heading.
  const std::size_t start = ("\n" + file.text).find("\n" + std::string{settings_heading});
  if (start == std::string::npos) return;
  std::string_view rest = std::string_view{file.text}.substr(start);
  const std::string_view heading = trim(take_line(rest));
  const auto release = release_numbers(std::string{heading.substr(heading.rfind(' '))});
  for (const Flag& flag : flags.all()) {
    if (flag.is_stored() && flag.former &&
        (flag.release.empty() || release < release_numbers(flag.release)) &&
        std::ranges::find(assignments, flag.name, &Assignment::name) == assignments.end()) {
      assignments.push_back({flag.name, *flag.former, origin, file.name, true});
    }
  }
}

/// A relative path in the file starts from the present folder, or, if it leads to nothing from
/// there, from the file's own.
inline std::vector<Assignment> read_config(const Flags& flags, const std::filesystem::path& path,
                                           Origin origin) {
  std::vector<Assignment> assignments;
  const TextFile file = read_text_file(path, 1U << 20U);
  std::vector<std::string> keys = flags.names();
  // Only if they occur, so that none is offered for a misspelt key.
  const auto admit = [&](std::string_view key) {
    if (file.text.find(key) != std::string::npos) keys.emplace_back(key);
  };
  for (const std::string_view key : retired_keys) admit(key);
  for (const Flag& flag : flags.all()) {
    if (!flag.withheld.empty()) admit(flag.name);
  }
  for (const ConfigEntry& entry : parse_config_file(file, keys)) {
    if (is_retired(flags, entry.key)) continue;
    const std::string place = path.string() + ":" + std::to_string(entry.line);
    if (entry.key == "config") throw InputError{place, "one config file cannot name another"};
    if (const std::string& reason = flags[entry.key].withheld; !reason.empty())
      throw InputError{place, entry.key + " " + reason};
    const std::filesystem::path beside = path.parent_path() / entry.value;
    std::error_code ignored;
    const bool is_beside = flags[entry.key].unit.name == "FILE" &&
                           !std::filesystem::exists(entry.value, ignored) &&
                           std::filesystem::is_regular_file(beside, ignored);
    assignments.push_back({entry.key, is_beside ? beside.string() : entry.value, origin, place});
  }
  add_former_values(assignments, flags, file, origin);
  return assignments;
}

/// The keys in settings that a program wrote.
inline std::vector<std::string> stored_keys(std::string_view text) {
  std::vector<std::string> keys;
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    if (!line.empty() && line.front() != '#') keys.emplace_back(line.substr(0, line.find(' ')));
  }
  return keys;
}

/// Those of the settings in a checkpoint that this program has.
inline std::vector<Assignment> read_stored(const Flags& flags, const std::string& file,
                                           const std::string& text) {
  std::vector<Assignment> assignments;
  for (const ConfigEntry& entry : parse_config_file({file, text}, stored_keys(text))) {
    if (flags.has(entry.key) && flags[entry.key].offered) {
      assignments.push_back({entry.key, entry.value, Origin::checkpoint, file});
      if (entry.value == "auto" && recorded_text(text, entry.key) != "\"auto\"")
        assignments.back().derived = recorded_text(text, entry.key);
    }
  }
  add_former_values(assignments, flags, {file, text}, Origin::checkpoint);
  return assignments;
}

}  // namespace ismbox::app::detail
