#pragma once

#include "ismbox/core/error.hpp"
#include "ismbox/core/units.hpp"

namespace ismbox {

struct CosmicRayOptions {
  /// Of each supernova's energy. The gas gets the rest.
  double fraction = 0.1;
  /// κ, along the magnetic field. Where there is none, it holds in all directions.
  double diffusivity = 3e28 * units::cm * units::cm_s;
  /// Whether collisions with the gas take their energy.
  bool losses = true;
  /// The most stages in a super-step of the diffusion. With 1, every step is an explicit one.
  int max_stages = 16;

  void validate() const {
    detail::require_fraction("cosmic_ray_fraction", fraction);
    if (fraction == 1) throw ParameterError{"cosmic_ray_fraction", "must be below 1"};
    detail::require_non_negative("cosmic_ray_diffusivity", diffusivity, units::cm * units::cm_s);
    if (diffusivity > 1e32 * units::cm * units::cm_s)
      throw ParameterError{"cosmic_ray_diffusivity", "is in cm²/s, and must be at most 1e32"};
    // With 32, the limiter of the fluxes makes noise grow, and the ring spreads across its field.
    if (max_stages < 1 || max_stages > 16)
      throw ParameterError{"cosmic_ray_stages", "must be from 1 to 16"};
  }
};

}  // namespace ismbox
