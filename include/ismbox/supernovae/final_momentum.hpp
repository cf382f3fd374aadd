#pragma once

#include <cmath>
#include <limits>
#include <optional>

#include "ismbox/physics/cooling_zone.hpp"
#include "ismbox/physics/gas.hpp"

namespace ismbox {

/// The radial momentum that a remnant of 1e51 erg ends with in uniform gas, as a power of the
/// number density. The default is a fit to spherical hydrodynamics with WswCooling.
struct FinalMomentum {
  double at_unit_density = 3.6e5 * units::Msun * units::km_s;  ///< Infinite for adiabatic gas.
  double exponent = -0.1;

  [[nodiscard]] double at(double density, double energy) const {
    return at_unit_density * std::pow(number_density(density), exponent) *
           std::pow(energy / (1e51 * units::erg), 0.93);  // Cioffi, McKee & Bertschinger (1988).
  }
};

namespace detail {

/// The speed of a Sedov–Taylor shock once the gas behind it has had time to radiate much of its
/// energy. Zero if it never does.
template <CoolingPolicy Cooling>
double shell_forming_speed(const Cooling& cooling, double density,
                           const InputsOf<Cooling>& inputs) {
  IdealGas gas;
  if constexpr (RealGasPolicy<Cooling>) gas = cooling.ideal_gas();
  constexpr double energy = 1e51 * units::erg;
  constexpr double stride = 0.01;                                  // In ln v.
  const auto curve = cooling_curve(cooling, 4 * density, inputs);  // Behind a strong shock.
  double radiated = 0;
  for (int n = 0; n < 700; ++n) {
    const double speed = 1e4 * units::km_s * std::exp(-stride * n);
    const double cubed_radius = 0.324 * energy / (density * speed * speed);
    const double age = 0.4 * std::cbrt(cubed_radius) / speed;
    const double temperature = 3.0 / 16 * speed * speed / gas.gas_constant();
    const double loss = density * density * cooling_rate(curve, temperature).lambda * 4.19 *
                        cubed_radius * age * 5 / 3 * stride;
    if (radiated + loss > 0.4 * energy)
      return speed * std::exp(-stride * (0.4 * energy - radiated) / loss);
    radiated += loss;
  }
  return 0;
}

}  // namespace detail

/// The default, scaled to another cooling: the momentum is about E/v when the shell forms. A
/// policy with `inputs` gets these, or else its `reference`.
template <CoolingPolicy Cooling>
FinalMomentum final_momentum(const Cooling& cooling,
                             const std::optional<InputsOf<Cooling>>& inputs = {}) {
  constexpr double dense = 100;
  const auto ratio_at = [&](double number) {
    return detail::shell_forming_speed(WswCooling{}, number * units::protons_cm3, {}) /
           detail::shell_forming_speed(cooling, number * units::protons_cm3,
                                       inputs.value_or(reference_inputs(cooling)));
  };
  const FinalMomentum wsw;
  const double ratio = ratio_at(1);
  if (!std::isfinite(ratio)) return {.at_unit_density = std::numeric_limits<double>::infinity()};
  return {wsw.at_unit_density * ratio,
          wsw.exponent + std::log(ratio_at(dense) / ratio) / std::log(dense)};
}

}  // namespace ismbox
