#pragma once

#include <toml++/toml.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "ismbox/core/error.hpp"
#include "ismbox/io/number_text.hpp"
#include "ismbox/io/text/unicode.hpp"

namespace ismbox {

/// How a setting's value was written.
enum class ConfigKind {
  string,   ///< In quotes, or a duration such as 48:00:00.
  integer,  ///< In decimal digits, however it was written.
  real,     ///< With the digits that give the same double; a whole number has no point or exponent.
  boolean,  ///< "true" or "false".
};

/// The functions here throw an Error whose message continues "the value of KEY ...".
namespace detail {

struct ConfigValue {
  std::string text;
  ConfigKind kind;
};

inline ConfigValue real_value(double value) {
  std::array<char, 32> text{};
  char* const end = text.data() + text.size();
  const bool whole = std::abs(value) < 1e18 && value == std::round(value);
  const auto result = whole ? std::to_chars(text.data(), end, value, std::chars_format::fixed)
                            : std::to_chars(text.data(), end, value);
  return {{text.data(), result.ptr}, ConfigKind::real};
}

/// Throws toml::parse_error.
inline std::optional<ConfigValue> toml_value(std::string_view token) {
  const toml::table table = toml::parse("value = " + std::string{token});
  const auto node = table["value"];
  if (const auto text = node.value_exact<std::string>()) return {{*text, ConfigKind::string}};
  if (const auto whole = node.value_exact<std::int64_t>()) {
    return {{std::to_string(*whole), ConfigKind::integer}};
  }
  if (const auto real = node.value_exact<double>()) return real_value(*real);
  return std::nullopt;
}

/// The length of the TOML string at the front of `text`, with its quotes.
inline std::size_t string_length(std::string_view text) {
  const char quote = text.front();
  const std::string triple(3, quote);
  const bool multi_line = text.starts_with(triple);
  for (std::size_t i = multi_line ? 3 : 1; i < text.size() && (multi_line || text[i] != '\n');
       ++i) {
    if (quote == '"' && text[i] == '\\') {
      ++i;
    } else if (!multi_line && text[i] == quote) {
      return i + 1;
    } else if (multi_line && text.substr(i, 3) == triple) {
      return std::min(text.find_first_not_of(quote, i), text.size());
    }
  }
  throw Error{"has no closing quote"};
}

inline ConfigValue string_value(std::string_view token) {
  if (has_stray_bytes(token)) {
    throw Error{"has a character in an unknown encoding; save the file as UTF-8"};
  }
  try {
    return toml_value(token).value();
  } catch (const toml::parse_error&) {
    throw Error{"is not a TOML string; put text with a backslash in single quotes"};
  }
}

/// TOML's numbers, and those that people type though TOML does not allow them.
inline std::optional<ConfigValue> number_value(std::string_view token) {
  const std::string plain = plain_number(token);
  const bool negative = plain.starts_with('-');
  const std::string digits = plain.substr(negative || plain.starts_with('+') ? 1 : 0);
  if (all_digits(digits)) {  // Kept as text: a seed may pass the range of TOML's integers.
    const std::size_t first = std::min(digits.find_first_not_of('0'), digits.size() - 1);
    return {{(negative ? "-" : "") + digits.substr(first), ConfigKind::integer}};
  }
  if (may_group_thousands(token)) {
    throw Error{"is " + excerpt(token) +
                ", whose comma may mark decimals or thousands; write it without a comma"};
  }
  for (const char mark : {'.', ','}) {
    if (const auto value = parse_number(token, mark)) return real_value(*value);
  }
  if (token.find_first_not_of("0123456789abcdefABCDEFinox_+-.") != std::string_view::npos) {
    return std::nullopt;
  }
  try {
    return toml_value(token);
  } catch (const toml::parse_error&) {
    return std::nullopt;
  }
}

/// A value without quotes.
inline ConfigValue bare_value(std::string_view token) {
  if (token.empty()) throw Error{"is missing"};
  if (token.starts_with('[') || token.starts_with('{')) {
    throw Error{"must be a single number or string, not a list or a table"};
  }
  const std::string lower = lower_case(token);
  if (lower == "true" || lower == ".true.") return {"true", ConfigKind::boolean};
  if (lower == "false" || lower == ".false.") return {"false", ConfigKind::boolean};
  if (is_digit(token.front()) && token.find(':') != std::string_view::npos &&
      token.find_first_not_of("0123456789:-") == std::string_view::npos) {
    return {std::string{token}, ConfigKind::string};
  }
  if (const auto number = number_value(token)) return *number;
  const bool numeric =
      is_digit(plain_number(token).front()) || plain_number(token).starts_with('-');
  throw Error{
      "is " + excerpt(token) + ", which is neither a number nor in straight quotes; " +
      (numeric ? "write a number without its unit or spaces" : "put text between \" and \"")};
}

/// Removes a value from the front of `text`, and leaves the rest of its line.
inline ConfigValue take_config_value(std::string_view& text) {
  const bool quoted = text.starts_with('"') || text.starts_with('\'');
  const std::string_view token =
      text.substr(0, quoted ? string_length(text) : text.find_first_of("#\n"));
  text.remove_prefix(token.size());
  return quoted ? string_value(token) : bare_value(trim(token));
}

}  // namespace detail
}  // namespace ismbox
