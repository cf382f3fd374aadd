#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ismbox/core/error.hpp"
#include "ismbox/physics/physics.hpp"

namespace ismbox {

/// The stars and the dark matter of a patch of a galaxy. The defaults are the Sun's neighbourhood,
/// as in the model R8 of TIGRESS.
struct Galaxy {
  double stellar_surface_density = 42 * units::Msun / (units::pc * units::pc);
  /// z* in ρ* ∝ (1 + z²/z*²)^(−3/2).
  double stellar_height = 245 * units::pc;
  double dark_matter_density = 0.0064 * units::Msun / (units::pc * units::pc * units::pc);
  double shear_parameter = 1;  ///< q = −S/Ω.

  /// g = −2πGΣ* z/√(z*² + z²) − 4πGρ_dm z.
  [[nodiscard]] Gravity gravity() const {
    constexpr double sheet = 2 * std::numbers::pi * units::gravitational_constant;
    const double halo_height = Gravity{}.halo_height;
    return {sheet * stellar_surface_density, 2 * sheet * dark_matter_density * halo_height,
            stellar_height, halo_height};
  }

  /// Type I supernovae follow the old stars. They are scaled from the Sun's 4 per kpc² per Myr, in
  /// a layer of 325 pc.
  [[nodiscard]] double type1_rate() const {
    return 4 * units::per_kpc2_Myr * stellar_surface_density / Galaxy{}.stellar_surface_density;
  }
  [[nodiscard]] double type1_height() const {
    return 325 * units::pc * stellar_height / Galaxy{}.stellar_height;
  }

  void validate() const {
    constexpr double msun_pc2 = units::Msun / (units::pc * units::pc);
    detail::require_non_negative("stellar_surface_density", stellar_surface_density, msun_pc2);
    if (stellar_surface_density > 1e6 * msun_pc2)
      throw ParameterError{"stellar_surface_density", "is in Msun/pc², and must be at most 1e6"};
    detail::require_positive("stellar_height", stellar_height);
    detail::require_non_negative("dark_matter_density", dark_matter_density, msun_pc2 / units::pc);
    if (dark_matter_density > 1e3 * msun_pc2 / units::pc)
      throw ParameterError{"dark_matter_density", "is in Msun/pc³, and must be at most 1000"};
    detail::require_finite("shear_parameter", shear_parameter);
  }
};

/// The fits of TIGRESS-NCR (Kim et al. 2024) to discs that regulate themselves, as functions of the
/// weight of the gas and of the metallicity over the Sun's.
namespace regulation {

inline constexpr double unit_weight = 1e4 * units::boltzmann * units::K / units::cm3;

/// σ in P = ρσ², for the sum of the thermal, turbulent and magnetic pressures.
inline double dispersion(double weight, double metallicity) {
  return std::max(11.7 * std::pow(weight / unit_weight, 0.12) * std::pow(metallicity, -0.03), 5.0) *
         units::km_s;
}

/// The mass of new stars for each unit of area and time.
inline double star_formation_rate(double weight, double metallicity) {
  const double yield = 1650 * std::pow(weight / unit_weight, -0.29) * std::pow(metallicity, -0.27);
  return weight / (yield * units::km_s);
}

}  // namespace regulation
}  // namespace ismbox
