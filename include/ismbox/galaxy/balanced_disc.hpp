#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include "ismbox/core/triples.hpp"
#include "ismbox/equations/random_potential.hpp"
#include "ismbox/galaxy/isothermal_layer.hpp"
#include "ismbox/physics/initial_state.hpp"

namespace ismbox {

/// An initial state: a warm, turbulent disc in a hot halo, each near hydrostatic balance with its
/// own σ in P = ρσ². A magnetic field with this `field_beta` must be added to it.
struct BalancedDisc {
  /// σ of the halo, over that of the disc.
  static constexpr double halo_dispersion = 10;

  BoxSize size;
  double surface_density = 12 * units::Msun / (units::pc * units::pc);
  double dispersion_squared = 150 * units::km_s * units::km_s;  ///< σ².
  double temperature = 8000 * units::K;
  double halo_density = 2e-29 * units::g_cm3;  ///< In the mid-plane.
  /// Thermal over magnetic pressure.
  double field_beta = std::numeric_limits<double>::infinity();
  bool self_gravity = true;
  std::uint64_t seed = 1;

  /// Random motions on the scale of the disc's height make up what heat and field leave of σ².
  template <CoolingPolicy Cooling>
  [[nodiscard]] auto profile(const Physics& physics, const Cooling& cooling) const {
    detail::require_positive("midplane_temperature", temperature);
    detail::require_positive("halo_density", halo_density, units::g_cm3);
    const Box box{size};
    const IsothermalLayer layer{physics.gravity, surface_density, dispersion_squared, self_gravity};
    const auto pressure = detail::pressure_law(physics, cooling);
    const double density = layer.midplane_density();
    const double heat = pressure(density, temperature, 0) / density;
    const double with_field = 1 + 1 / field_beta;
    const double hot = halo_dispersion * halo_dispersion * dispersion_squared;

    // The cells hold the whole surface density, however coarse they are.
    const double lowest = layer.potential(box.z(box.cells().z / 2));
    const auto warm_at = [=, disc = dispersion_squared](double potential) {
      return std::exp((lowest - potential) / disc);
    };
    const auto halo_at = [=, least = halo_density](double potential) {
      return least * std::exp(-std::min(potential / hot, 5.0));
    };
    double warm = 0;
    double left = surface_density / box.spacing();
    for (int k = 0; k < box.cells().z; ++k) {
      warm += warm_at(layer.potential(box.z(k)));
      left -= halo_at(layer.potential(box.z(k)));
    }
    if (!(left > 0)) throw ParameterError{"halo_density", "leaves no gas for the disc"};

    // The spline's rms is that of its coefficients, 1/√3, times (151/315)^(3/2).
    const detail::RandomPotential random{box, std::max(layer.height() / 2, 2 * box.spacing()),
                                         ~seed, 0};
    const double speed = std::sqrt(3 * std::max(dispersion_squared - with_field * heat, 0.0)) *
                         std::pow(315.0 / 151, 1.5);
    return [=, peak = left / warm](const Position& at) {
      const double potential = layer.potential(at.z());
      const double disc = peak * warm_at(potential);
      const double halo = halo_at(potential);
      return GasState<>{disc + halo, detail::scaled(speed * disc / (disc + halo), random(at)),
                        disc * heat + halo * hot / with_field};
    };
  }
};

}  // namespace ismbox
