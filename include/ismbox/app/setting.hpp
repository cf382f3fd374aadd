#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <variant>
#include <vector>

#include "ismbox/core/error.hpp"
#include "ismbox/io/number_text.hpp"
#include "ismbox/io/toml_quote.hpp"
#include "ismbox/io/unicode.hpp"

namespace ismbox::app::detail {

using namespace ismbox::detail;

enum class Role : std::uint8_t {
  model,    ///< Fixed for a run, and inherited through --from.
  disc,     ///< Of the initial disc, so with --from it is the checkpoint's, whatever is given.
  start,    ///< Fixed for a run, and not inherited.
  control,  ///< It may change when a run resumes, and is not inherited.
  action,   ///< It says what to do now, and is not stored.
};

/// Where a value came from. Later ones win.
enum class Origin : std::uint8_t { preset, checkpoint, run_folder, config_file, flag };

struct Unit {
  std::string_view name;
  double size = 1;
};

/// One flag, tied to its member of Settings. The member is always computed from `text`, even for a
/// default, so a run from a stored config file gets the very same bits.
struct Setting {
  using Target = std::variant<double*, std::optional<double>*, int*, std::optional<int>*,
                              std::uint64_t*, std::optional<std::uint64_t>*, bool*, std::string*>;

  std::string name;
  Target target;
  Unit unit;
  std::string help;
  std::string group{};
  Role role = Role::model;
  bool offered = true;                 ///< Whether this program has the flag.
  std::string library_name{};          ///< What the library's errors call it, if not `name`.
  std::string unset = "auto";          ///< The word for an optional that has no value.
  std::vector<std::string> choices{};  ///< For text, if it is not free.
  std::string text{};
  Origin origin = Origin::preset;

  [[nodiscard]] bool is_path() const { return unit.name == "FILE" || unit.name == "DIR"; }
  [[nodiscard]] bool is_switch() const {
    return role == Role::action && std::holds_alternative<bool*>(target);
  }

  /// Throws a ParameterError if `typed` is of the wrong kind.
  void assign(std::string_view typed, Origin from) {
    text = std::visit([&](auto* value) { return parse(typed, *value); }, target);
    origin = from;
  }

  /// Takes the member's present value as the default.
  void adopt_default() {
    assign(std::visit([&](auto* value) { return show(*value); }, target), Origin::preset);
  }

  [[nodiscard]] std::string toml_value() const {
    const bool too_long = std::holds_alternative<std::uint64_t*>(target) && text.size() > 18;
    const bool quoted = std::holds_alternative<std::string*>(target) || text == unset || too_long;
    return quoted ? toml_quote(text) : text;
  }

 private:
  [[noreturn]] void refuse(const std::string& wanted, std::string_view typed) const {
    throw ParameterError{name, "must be " + wanted + ", but is " + excerpt(typed)};
  }

  // Each `parse` sets the value, and returns one spelling for all that mean the same.

  std::string parse(std::string_view typed, double& value) const {
    const std::string word = lower_case(trim(typed));
    const auto number =
        word == "inf" ? std::numeric_limits<double>::infinity() : parse_number(typed);
    if (!number) {
      refuse(unit.name.empty() ? "a number" : "a number, in " + std::string{unit.name}, typed);
    }
    value = *number * unit.size;
    std::array<char, 32> digits{};
    return {digits.data(), std::to_chars(digits.data(), &digits.back(), *number + 0.0).ptr};
  }

  template <std::integral Integer>
  std::string parse(std::string_view typed, Integer& value) const {
    const std::string_view digits = trim(typed);
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (error != std::errc{} || end != digits.data() + digits.size()) {
      constexpr Integer largest = std::numeric_limits<Integer>::max();
      const double number = parse_number(typed).value_or(-1);  // Such as 1e6.
      if (number < 0 || number != std::floor(number) ||
          number > std::min(0x1p53, static_cast<double>(largest))) {
        refuse("a whole number from 0 to " + std::to_string(largest), typed);
      }
      value = static_cast<Integer>(number);
    }
    return std::to_string(value);
  }

  std::string parse(std::string_view typed, bool& value) const {
    const std::string word = lower_case(typed);
    if (word != "true" && word != "false") refuse("true or false", typed);
    value = word == "true";
    return word;
  }

  std::string parse(std::string_view typed, std::string& value) const {
    value = typed;
    if (is_path() && role != Role::action && !value.empty()) {
      value = std::filesystem::absolute(value).string();
    }
    if (choices.empty()) return value;
    std::string wanted;
    for (const std::string& choice : choices) {
      if (lower_case(choice) == lower_case(typed)) return value = choice;
      wanted += (wanted.empty() ? "" : ", ") + choice;
    }
    refuse("one of " + wanted, typed);
  }

  template <class T>
  std::string parse(std::string_view typed, std::optional<T>& value) const {
    value.reset();
    return !unset.empty() && lower_case(typed) == unset ? unset : parse(typed, value.emplace());
  }

  template <class T>
  [[nodiscard]] std::string show(const T& value) const {
    if constexpr (std::is_same_v<T, double>) {
      return to_text(value / unit.size, 15);
    } else if constexpr (std::is_same_v<T, bool>) {
      return value ? "true" : "false";
    } else if constexpr (std::is_integral_v<T>) {
      return std::to_string(value);
    } else if constexpr (std::is_same_v<T, std::string>) {
      return value;
    } else {
      return value ? show(*value) : unset;
    }
  }
};

/// A value for a setting, as it was typed.
struct Assignment {
  std::string name;
  std::string text;
  Origin origin = Origin::flag;
  std::string place{};  ///< "file:line", if it is from a file.
};

}  // namespace ismbox::app::detail
