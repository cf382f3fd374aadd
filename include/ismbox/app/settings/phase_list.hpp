#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ismbox/app/settings/codec.hpp"
#include "ismbox/physics/phases.hpp"

namespace ismbox::app::detail {

/// From the text of --phases, such as "cold,500,warm,5e5,hot".
inline Phases parse_phases(std::string_view text) {
  std::vector<std::string> names;
  std::vector<double> borders;
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::size_t end = std::min(text.find(',', begin), text.size());
    const std::string_view item = trim(text.substr(begin, end - begin));
    const std::optional<double> number = parse_number(item);
    if (number.has_value() != (names.size() > borders.size())) {
      throw ParameterError{"phases",
                           "must be names and temperatures in K by turns, such as "
                           "cold,500,warm,5e5,hot, but has " +
                               excerpt(item) + " out of turn"};
    }
    if (number && *number < 10)
      throw ParameterError{"phases", "must have temperatures of at least 10 K, not logarithms"};
    if (number) {
      borders.push_back(*number);
    } else {
      names.push_back(lower_case(item));
    }
    begin = end + 1;
  }
  return {names, borders};
}

}  // namespace ismbox::app::detail
