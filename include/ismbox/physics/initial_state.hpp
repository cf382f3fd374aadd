#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "ismbox/core/box.hpp"
#include "ismbox/core/error.hpp"
#include "ismbox/physics/cooling.hpp"
#include "ismbox/physics/equilibrium.hpp"
#include "ismbox/physics/physics.hpp"

namespace ismbox {

// An initial state is a function from a Position to a GasState, or, like the two below, something
// whose `profile(physics, cooling)` returns such a function.

namespace detail {

/// The pressure at a density, a temperature and a height. Real gas has its `reference` metals.
template <CoolingPolicy Cooling>
auto pressure_law(const Physics& physics, [[maybe_unused]] const Cooling& cooling) {
  if constexpr (RealGasPolicy<Cooling>) {
    return [cooling, heating = physics.heating](double density, double temperature, double z) {
      return cooling.pressure(density, temperature, cooling.reference[0], heating.at_height(z));
    };
  } else {
    return [gas = physics.gas](double density, double temperature, double /*z*/) {
      return gas.pressure(density, temperature);
    };
  }
}

}  // namespace detail

/// The paper's initial disc, at rest: ρ = ρ₀ exp(−Φ/c²) and T = T₀ (1 + Φ/(a₁z₁)).
struct StratifiedDisc {
  double midplane_density = 3e-24 * units::g_cm3;  ///< ρ₀.
  std::optional<double> midplane_temperature{};    ///< T₀; thermal equilibrium unless set.
  double dispersion_squared = 66.7 * units::km_s * units::km_s;  ///< c².
  double halo_density = 1e-27 * units::g_cm3;                    ///< The least density.

  template <CoolingPolicy Cooling>
  [[nodiscard]] auto profile(const Physics& physics, const Cooling& cooling) const {
    detail::require_positive("midplane_density", midplane_density, units::g_cm3);
    detail::require_positive("dispersion_squared", dispersion_squared);
    detail::require_positive("halo_density", halo_density, units::g_cm3);
    const double base_temperature =
        midplane_temperature ? *midplane_temperature
                             : equilibrium_temperature(cooling, midplane_density, physics.heating);
    detail::require_positive("midplane_temperature", base_temperature);

    const double depth = physics.gravity.disc_acceleration * physics.gravity.disc_height;
    return [disc = *this, physics, base_temperature, depth,
            pressure = detail::pressure_law(physics, cooling)](const Position& position) {
      const double potential = physics.gravity.potential(position.z());
      const double density =
          std::max(disc.midplane_density * std::exp(-potential / disc.dispersion_squared),
                   disc.halo_density);
      const double temperature = base_temperature * (depth > 0 ? 1 + potential / depth : 1);
      return GasState<>{.density = density,
                        .pressure = pressure(density, temperature, position.z())};
    };
  }
};

/// The same gas everywhere.
struct UniformGas {
  double density = 1e-24 * units::g_cm3;
  std::optional<double> temperature{};  ///< Thermal equilibrium in the mid-plane unless set.
  std::array<double, 3> velocity{};

  template <CoolingPolicy Cooling>
  [[nodiscard]] auto profile(const Physics& physics, const Cooling& cooling) const {
    detail::require_positive("density", density, units::g_cm3);
    const double kelvin =
        temperature ? *temperature : equilibrium_temperature(cooling, density, physics.heating);
    detail::require_positive("temperature", kelvin);
    const GasState<> gas{density, velocity,
                         detail::pressure_law(physics, cooling)(density, kelvin, 0)};
    return [gas](const Position& /*position*/) { return gas; };
  }
};

}  // namespace ismbox
