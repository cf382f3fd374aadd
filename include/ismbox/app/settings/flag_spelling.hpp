#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <variant>
#include <vector>

#include "ismbox/core/error.hpp"
#include "ismbox/io/number_text.hpp"
#include "ismbox/io/text/unicode.hpp"

namespace ismbox::app::detail {

using namespace ismbox::detail;

/// A variable of any enumeration, by the place of its value among a flag's choices.
struct Enumerated {
  std::function<std::size_t()> get;
  std::function<void(std::size_t)> set;
};

using FlagTarget = std::variant<double*, std::optional<double>*, int*, std::optional<int>*,
                                std::uint64_t*, std::optional<std::uint64_t>*, bool*, std::string*,
                                std::vector<double>*, std::shared_ptr<Enumerated>>;

/// Between a flag's text and its variable. Each `parse` sets the value, and returns one spelling
/// for all that mean the same.
struct FlagSpelling {
  std::string_view name;
  std::string_view unit;
  double unit_size;
  std::string_view unset;
  std::span<const std::string> choices;

  std::string parse(std::string_view typed, double& value) const {
    const std::string word = lower_case(trim(typed));
    const auto number =
        word == "inf" ? std::numeric_limits<double>::infinity() : parse_number(typed);
    if (!number) refuse(unit.empty() ? "a number" : "a number, in " + std::string{unit}, typed);
    value = *number * unit_size;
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
    std::string word = lower_case(typed);
    if (word != "true" && word != "false") refuse("true or false", typed);
    value = word == "true";
    return word;
  }

  std::string parse(std::string_view typed, std::string& value) const {
    return value = choices.empty() ? typed : choices[choice(typed)];
  }

  [[nodiscard]] std::string parse(std::string_view typed, const Enumerated& value) const {
    value.set(choice(typed));
    return show(value);
  }

  /// Numbers between commas.
  std::string parse(std::string_view typed, std::vector<double>& values) const {
    values.clear();
    std::string text;
    for (std::size_t begin = 0; !typed.empty() && begin <= typed.size();) {
      const std::size_t end = std::min(typed.find(',', begin), typed.size());
      const std::string_view item = typed.substr(begin, end - begin);
      if (begin > 0 && item.size() > 1 && item[0] == '0' && item[1] >= '0' && item[1] <= '9') {
        throw ParameterError{std::string{name},
                             "takes numbers between commas, so write 1000 and not 1,000"};
      }
      text += (begin == 0 ? "" : ",") + parse(item, values.emplace_back());
      begin = end + 1;
    }
    return text;
  }

  template <class T>
  std::string parse(std::string_view typed, std::optional<T>& value) const {
    value.reset();
    if (!unset.empty() && lower_case(typed) == unset) return std::string{unset};
    return parse(typed, value.emplace());
  }

  template <class T>
  [[nodiscard]] std::string show(const T& value) const {
    if constexpr (std::is_same_v<T, double>) {
      return to_text(value / unit_size, 15);
    } else if constexpr (std::is_same_v<T, bool>) {
      return value ? "true" : "false";
    } else if constexpr (std::is_integral_v<T>) {
      return std::to_string(value);
    } else if constexpr (std::is_same_v<T, std::string>) {
      return value;
    } else if constexpr (std::is_same_v<T, Enumerated>) {
      return choices[value.get()];
    } else if constexpr (std::is_same_v<T, std::vector<double>>) {
      std::string text;
      for (const double item : value) text += (text.empty() ? "" : ",") + show(item);
      return text;
    } else {
      return value ? show(*value) : std::string{unset};
    }
  }

 private:
  [[noreturn]] void refuse(const std::string& wanted, std::string_view typed) const {
    throw ParameterError{name, "must be " + wanted + ", but is " + excerpt(typed)};
  }

  [[nodiscard]] std::size_t choice(std::string_view typed) const {
    std::string wanted;
    for (std::size_t n = 0; n < choices.size(); ++n) {
      if (lower_case(choices[n]) == lower_case(typed)) return n;
      wanted += (n == 0 ? "" : ", ") + choices[n];
    }
    refuse("one of " + wanted, typed);
  }
};

}  // namespace ismbox::app::detail
