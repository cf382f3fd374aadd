#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

#include "ismbox/io/text/unicode.hpp"

namespace ismbox {
namespace detail {

/// `text` with a hyphen for each minus sign or dash, and with e for each letter of an exponent.
inline std::string plain_number(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    char32_t code = take_utf8(text);
    if (code == 0x2212 || (code >= 0x2010 && code <= 0x2013)) code = '-';
    if (code == 'E' || code == 'D' || code == 'd') code = 'e';
    append_utf8(plain, code);
  }
  return plain;
}

inline bool all_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, is_digit);
}

/// Whether the comma in a number such as 12,345 might separate thousands.
inline bool may_group_thousands(std::string_view text) {
  const std::string plain = plain_number(text);
  text = plain;
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const std::size_t comma = text.find(',');
  return comma <= 3 && text.size() == comma + 4 && !text.starts_with('0') &&
         all_digits(text.substr(0, comma)) && all_digits(text.substr(comma + 1));
}

/// The value of "[±]digits[.digits][e[±]digits]", if a double can hold it. libc++ 19 has no
/// from_chars for doubles, and strtod depends on the locale only for its decimal mark, so the
/// point is moved into the exponent.
inline std::optional<double> decimal_value(std::string_view text) {
  const auto unsigned_part = [](std::string_view part) {
    return part.substr(part.starts_with('-') || part.starts_with('+') ? 1 : 0);
  };
  const std::size_t letter = text.find('e');
  long long exponent = 0;
  if (letter != std::string_view::npos) {
    const std::string power{text.substr(letter + 1)};
    if (!all_digits(unsigned_part(power))) return std::nullopt;
    exponent = std::clamp(std::strtoll(power.c_str(), nullptr, 10), -(1LL << 40), 1LL << 40);
  }
  std::string digits{text.substr(0, letter)};
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    if (digits.find_first_of("+-", point) != std::string::npos) return std::nullopt;
    digits.erase(point, 1);
    exponent -= static_cast<long long>(digits.size() - point);
  }
  if (!all_digits(unsigned_part(digits))) return std::nullopt;
  const double value = std::strtod((digits + "e" + std::to_string(exponent)).c_str(), nullptr);
  const bool underflows = value == 0 && digits.find_first_of("123456789") != std::string::npos;
  if (underflows || !std::isfinite(value)) return std::nullopt;
  return value;
}

}  // namespace detail

/// A finite number as people and programs write it, in any locale: `+4`, `.5`, `3.5e-24`, Fortran's
/// `3.5D-24` and `0.35-123`, and with a Unicode minus. Anything else gives no value.
inline std::optional<double> parse_number(std::string_view text, char decimal_mark = '.') {
  std::string plain = detail::plain_number(detail::trim(text));
  if (decimal_mark != '.') {
    if (plain.find('.') != std::string::npos) return std::nullopt;
    std::ranges::replace(plain, decimal_mark, '.');
  }
  if (plain.find_first_not_of("0123456789+-.e") != std::string::npos) return std::nullopt;
  // Fortran leaves out the letter before an exponent of three digits.
  const std::size_t sign = plain.find_last_of("+-");
  if (sign != std::string::npos && sign + 4 == plain.size() && plain.find('.') < sign &&
      detail::is_digit(plain[sign - 1]) && plain[sign + 1] != '0') {
    plain.insert(sign, 1, 'e');
  }
  return detail::decimal_value(plain);
}

}  // namespace ismbox
