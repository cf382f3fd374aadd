#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "ismbox/core/cold.hpp"
#include "ismbox/core/simd.hpp"
#include "ismbox/physics/cooling.hpp"

namespace ismbox::detail {

/// Temperatures between which Λ jumps up, or rises so steeply that it might as well.
struct Cliff {
  double foot = 0;
  double top = 0;
};

/// For a policy whose cliffs are not known.
inline constexpr std::array<Cliff, 1> anywhere{{{0, 1e30}}};

/// Whether the way between two temperatures touches a cliff.
template <class V>
ISMBOX_INLINE inline auto meets_cliff(std::span<const Cliff> cliffs, const V& a, const V& b) {
  const V low = simd::min(a, b);
  const V high = simd::max(a, b);
  decltype((low > high) | (low > high)) meets = low > high;
  for (const Cliff& cliff : cliffs) {
    meets = meets | ((low < simd::constant<V>(cliff.top)) & (high > simd::constant<V>(cliff.foot)));
  }
  return meets;
}

/// The cliffs from 1 K to 1e10 K. Those that lie close together count as one.
template <CoolingCurve Cooling>
ISMBOX_COLD std::vector<Cliff> find_cliffs(const Cooling& cooling) {
  constexpr double stride = 0.02;  // In ln T, as are the next two.
  constexpr double narrowest = 4e-6;
  constexpr double margin = 5e-6;  // The error of ln T in single precision.
  constexpr double steepest_slope = 8;
  const auto rises = [&](double low, double high) {
    const CoolingRate<> below = cooling.at_log_temperature(low);
    const CoolingRate<> above = cooling.at_log_temperature(high);
    const double slope = std::min(std::max(below.slope, above.slope), steepest_slope);
    return above.lambda > 1.01 * below.lambda * std::exp(slope * (high - low));
  };
  std::vector<Cliff> cliffs;
  for (int n = 0; n * stride < 23; ++n) {
    double low = n * stride;
    double high = (n + 1) * stride;
    if (!rises(low, high)) continue;
    while (high - low > narrowest) {
      const double middle = (low + high) / 2;
      const bool in_lower_half = rises(low, middle);
      if (in_lower_half == rises(middle, high)) break;
      (in_lower_half ? high : low) = middle;
    }
    if (cliffs.empty() || std::exp(low) > 1.3 * cliffs.back().top) {
      cliffs.push_back({.foot = std::exp(low - margin)});
    }
    cliffs.back().top = std::exp(high + margin);
  }
  return cliffs;
}

}  // namespace ismbox::detail
