#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ismbox/physics/cooling.hpp"

namespace ismbox::detail {

/// Λ at one temperature, in K and erg cm³ g⁻² s⁻¹.
struct CoolingSample {
  double temperature = 0;
  double rate = 0;
};

/// Appends the power law from `low` to `high`, or no cooling if either rate is zero. Where Λ_k
/// would leave the range of a double, flat steps follow the law to 1% instead, and the result is
/// false.
inline bool append_power_law(std::vector<PowerLaw>& table, const CoolingSample& low,
                             const CoolingSample& high) {
  if (low.rate == 0 || high.rate == 0) {
    table.push_back({low.temperature, 0, 0});
    return true;
  }
  const double run = std::log1p((high.temperature - low.temperature) / low.temperature);
  const double rise = std::log(high.rate) - std::log(low.rate);
  const double exponent = rise / run;
  const double log_coefficient = std::log(low.rate) - exponent * std::log(low.temperature);
  if (std::abs(log_coefficient) < 600 && std::abs(exponent) < 600) {
    table.push_back({low.temperature, std::exp(log_coefficient), exponent});
    return true;
  }
  const int steps = std::max(1, static_cast<int>(std::ceil(std::abs(rise) / 0.0198)));
  for (int step = 0; step < steps; ++step) {
    const double temperature = low.temperature * std::exp(run * step / steps);
    const bool distinct = step == 0 || temperature > table.back().temperature;
    if (distinct && temperature < high.temperature) {
      table.push_back({temperature, std::exp(std::log(low.rate) + rise * (step + 0.5) / steps), 0});
    }
  }
  return false;
}

/// Free–free emission, Λ ∝ T^½, from `last` upward, as in both of the paper's tables.
inline PowerLaw bremsstrahlung_from(const CoolingSample& last) {
  return {last.temperature, last.rate / std::sqrt(last.temperature), 0.5};
}

}  // namespace ismbox::detail
