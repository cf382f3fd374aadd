#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ismbox/app/settings/codec.hpp"

namespace ismbox::app {

/// What a flag means to a run that is resumed, or that another starts from.
enum class Role : std::uint8_t {
  model,          ///< Fixed for a run, and inherited through --from.
  initial_state,  ///< Of the initial gas, so with --from it is the checkpoint's, whatever is given.
  start,          ///< Fixed for a run, and not inherited.
  control,        ///< It may change when a run resumes, and is not inherited.
  action,         ///< It says what to do now, and is not stored.
};

/// The unit in which a flag is given.
struct Unit {
  std::string_view name;  ///< "FILE" and "DIR" mark paths.
  double size = 1;        ///< In code units.
};

namespace detail {

using namespace ismbox::detail;

/// Those of "0.6.0", in which releases compare.
inline std::array<int, 3> release_numbers(std::string text) {
  std::ranges::replace(text, '.', ' ');
  std::array<int, 3> numbers{};
  std::istringstream{text} >> numbers[0] >> numbers[1] >> numbers[2];
  return numbers;
}

/// Where a value came from. Later ones win.
enum class Origin : std::uint8_t { preset, checkpoint, run_folder, config_file, flag };

/// The situation in which the flags of `fd` have no effect.
inline constexpr const char* with_fv = "with --scheme fv";

/// Other settings under which a flag has no effect.
struct Exemption {
  std::string situation;  ///< Such as "with --scheme fv".
  std::function<bool()> applies;
};

}  // namespace detail

/// One flag, tied to the variable that holds its value.
struct Flag {
  std::string name;
  detail::Codec codec;
  Unit unit;
  std::string help;
  std::string group{};
  Role role = Role::model;
  bool offered = true;                  ///< Whether this program has the flag.
  std::string library_name{};           ///< What the library's errors call it, if not `name`.
  std::string unset = "auto";           ///< The word for an optional that has no value.
  std::string withheld{};               ///< What to tell a user who gives it, if it is not offered.
  std::string release{};                ///< The first to have the flag, unless the very first did.
  std::optional<std::string> former{};  ///< The value of a run from before the flag existed.
  std::vector<detail::Exemption> exemptions{};
  std::string preset{};  ///< The text of the default.
  detail::Origin origin = detail::Origin::preset;
  bool has_rule = false;      ///< Whether it may be "auto", for the value that `derive` gives it.
  bool follows_rule = false;  ///< Whether it is.

  /// Marks a flag, or its default, as new in `first_release`. Older runs and their config files get
  /// `older_value`, as it would be typed, which must be what keeps their model.
  Flag& since(std::string first_release, std::string older_value) {
    release = std::move(first_release);
    former = std::move(older_value);
    return *this;
  }

  /// The same for a flag that older runs have no use for, so that its default will do.
  Flag& since(std::string first_release) {
    release = std::move(first_release);
    return *this;
  }

  /// The same for a driver's own flag: any run or config.toml without it gets `older_value`.
  Flag& formerly(std::string older_value) { return since("", std::move(older_value)); }

  /// A user who sets the flag while `applies()` is warned that it has no effect `situation`.
  Flag& ignored(std::string situation, std::function<bool()> applies) {
    exemptions.push_back({std::move(situation), std::move(applies)});
    return *this;
  }

  [[nodiscard]] bool is_ignored(std::string_view situation) const {
    return std::ranges::count(exemptions, situation, &detail::Exemption::situation) > 0;
  }
  [[nodiscard]] bool is_path() const { return unit.name == "FILE" || unit.name == "DIR"; }
  [[nodiscard]] bool is_switch() const {
    return role == Role::action && codec.kind == detail::Codec::Kind::truth;
  }
  [[nodiscard]] bool is_list() const { return codec.kind == detail::Codec::Kind::list; }
  [[nodiscard]] bool is_stored() const { return offered && role != Role::action; }

  /// Whether the user chose its value. A config.toml holds every setting, so a default in a file
  /// does not count.
  [[nodiscard]] bool is_asked_for() const {
    return origin == detail::Origin::flag ||
           (origin == detail::Origin::config_file && text() != preset && text() != former);
  }

  /// The variable's value, as it would be typed.
  [[nodiscard]] std::string value_text() const { return codec.show(spelling()); }
  /// The same, unless a rule gives it.
  [[nodiscard]] std::string text() const { return follows_rule ? "auto" : value_text(); }
  void derive(std::string_view typed) {
    if (follows_rule) codec.parse(spelling(), typed);
  }

  /// Throws a ParameterError if `typed` is of the wrong kind.
  void assign(std::string_view typed, detail::Origin from) {
    const bool is_stored_path = is_path() && role != Role::action && !typed.empty();
    follows_rule = has_rule && detail::lower_case(detail::trim(typed)) == "auto";
    if (!follows_rule)
      codec.parse(spelling(), is_stored_path ? std::filesystem::absolute(typed).string() : typed);
    origin = from;
  }

  /// Takes the variable's present value as the default, rounded to what config.toml will say.
  void adopt_default() {
    assign(codec.show(spelling(true)), detail::Origin::preset);
    follows_rule = has_rule;
    preset = text();
    if (!release.empty() && !former) former = preset;
  }

 private:
  [[nodiscard]] detail::Spelling spelling(bool rounds = false) const {
    return {name, unit.name, unit.size, unset, rounds};
  }
};

namespace detail {

/// A value for a setting, as it was typed.
struct Assignment {
  std::string name;
  std::string text;
  Origin origin = Origin::flag;
  std::string place{};     ///< "file:line", if it is from a file.
  bool is_former = false;  ///< The file is older than the flag.
  std::string derived{};   ///< The value that a rule gave to "auto", in a run's own settings.
};

}  // namespace detail
}  // namespace ismbox::app
