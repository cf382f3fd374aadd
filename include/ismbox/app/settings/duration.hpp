#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <string>
#include <string_view>

#include "ismbox/core/error.hpp"
#include "ismbox/io/number_text.hpp"

namespace ismbox::app::detail {

using namespace ismbox::detail;

/// The seconds in HH:MM:SS or in Slurm's D-HH:MM:SS. "none" is infinity.
inline double parse_duration(std::string_view name, std::string_view text) {
  if (text == "none") return std::numeric_limits<double>::infinity();
  const auto refuse = [&] {
    return ParameterError{name,
                          "must be a time such as 12:00:00 (HH:MM:SS), but is " + excerpt(text)};
  };
  std::string_view rest = text;
  // Removes a whole number and `separator` from the front.
  const auto take = [&](char separator, double limit) {
    const std::size_t end = separator == '\0' ? rest.size() : rest.find(separator);
    const std::string_view digits = rest.substr(0, end);
    const double value = all_digits(digits) ? parse_number(digits).value_or(limit) : limit;
    if (end == std::string_view::npos || value >= limit) throw refuse();
    rest.remove_prefix(std::min(end + 1, rest.size()));
    return value;
  };
  double seconds = text.find('-') != std::string_view::npos ? 86400 * take('-', 1e6) : 0;
  seconds += 3600 * take(':', 1e6);
  seconds += 60 * take(':', 60);
  seconds += take('\0', 60);
  if (seconds == 0) throw ParameterError{name, "must be at least 00:00:01"};
  return seconds;
}

}  // namespace ismbox::app::detail
