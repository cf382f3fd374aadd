#pragma once

#include <boost/math/tools/toms748_solve.hpp>
#include <cstdint>

#include "ismbox/core/error.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/physics/cooling.hpp"
#include "ismbox/physics/heating.hpp"

namespace ismbox {

/// The lowest temperature at which cooling balances heating, ρΛ(T) = Γ(z, T).
/// Throws a ParameterError if there is none between 1 K and 1e9 K.
template <CoolingPolicy Cooling>
double equilibrium_temperature(const Cooling& cooling, double density, const Heating& heating = {},
                               double z = 0) {
  detail::require_positive("density", density, units::g_cm3);
  const auto net_loss = [&](double temperature) {
    return density * cooling_rate(cooling, temperature).lambda - heating.at(z, temperature);
  };
  constexpr double stride = 1.02;
  for (double low = 1; low < 1e9 && net_loss(low) < 0; low *= stride) {
    if (net_loss(low * stride) > 0) {
      std::uintmax_t iterations = 200;
      const auto bracket = boost::math::tools::toms748_solve(
          net_loss, low, low * stride, boost::math::tools::eps_tolerance<double>{}, iterations);
      return 0.5 * (bracket.first + bracket.second);
    }
  }
  throw ParameterError{"temperature",
                       "must be given, as no temperature balances heating and cooling at a "
                       "density of " +
                           detail::to_text(density / units::g_cm3) + " g/cm³"};
}

}  // namespace ismbox
