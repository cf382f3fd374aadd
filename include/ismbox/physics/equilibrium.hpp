#pragma once

#include <cmath>
#include <optional>

#include "ismbox/core/cold.hpp"
#include "ismbox/core/error.hpp"
#include "ismbox/core/find_root.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/physics/cooling_zone.hpp"

namespace ismbox {

/// The lowest temperature at which cooling balances heating, ρΛ(T) = Γ(z, T). A policy with
/// `inputs` gets these, or else its `reference`. Throws a ParameterError if there is none between 1
/// K and 1e9 K.
template <CoolingPolicy Cooling>
ISMBOX_COLD double equilibrium_temperature(const Cooling& cooling, double density,
                                           const Heating& heating = {}, double z = 0,
                                           const std::optional<InputsOf<Cooling>>& inputs = {}) {
  detail::require_positive("density", density, units::g_cm3);
  const auto net_loss = [&](double temperature) {
    const ThermalRates<> rates = thermal_rates(
        cooling, heating,
        ZoneOf<Cooling>{temperature, std::log(temperature), density, heating.at_height(z),
                        inputs.value_or(reference_inputs(cooling))});
    return density * rates.lambda - rates.heating;
  };
  constexpr double stride = 1.02;
  for (double low = 1; low < 1e9 && net_loss(low) < 0; low *= stride) {
    const double high = low * stride;
    if (!(net_loss(high) > 0)) continue;
    const double found = detail::find_root(net_loss, {low, high}, {net_loss(low), net_loss(high)});
    if constexpr (RealGasPolicy<Cooling>) {
      return cooling
          .state(density, cooling.ideal_gas().pressure(density, found),
                 inputs.value_or(cooling.reference)[0], heating.at_height(z))
          .temperature;
    }
    return found;
  }
  throw ParameterError{"temperature",
                       "must be given, as no temperature balances heating and cooling at a "
                       "density of " +
                           detail::to_text(density / units::g_cm3) + " g/cm³"};
}

}  // namespace ismbox
