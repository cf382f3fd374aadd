#pragma once

#include <algorithm>

#include "ismbox/core/units.hpp"

/// When the massive stars of a cluster explode: the two steady rates that the FIRE-2 simulations
/// fit to Starburst99.
namespace ismbox::detail::lifetimes {

inline constexpr double first = 3.4 * units::Myr;
inline constexpr double bend = 10.37 * units::Myr;
inline constexpr double last = 37.53 * units::Myr;
/// The share that explodes before the bend.
inline constexpr double early =
    5.408 * (bend - first) / (5.408 * (bend - first) + 2.516 * (last - bend));
inline constexpr double mean = early * (first + bend) / 2 + (1 - early) * (bend + last) / 2;

constexpr double share_exploded(double age) {
  return early * std::clamp((age - first) / (bend - first), 0.0, 1.0) +
         (1 - early) * std::clamp((age - bend) / (last - bend), 0.0, 1.0);
}

/// The inverse, for a share from 0 to 1.
constexpr double age_at(double share) {
  return share < early ? first + (bend - first) * share / early
                       : bend + (last - bend) * (share - early) / (1 - early);
}

}  // namespace ismbox::detail::lifetimes
