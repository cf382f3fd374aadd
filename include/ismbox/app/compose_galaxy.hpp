#pragma once

#include <limits>
#include <memory>

#include "ismbox/app/compose_mhd.hpp"
#include "ismbox/cosmic_rays/gpu_scheme.hpp"
#include "ismbox/galaxy/balanced_disc.hpp"

namespace ismbox::detail {

#ifdef ISMBOX_SHARED_COSMIC_RAY_ENGINES  // The program links the files in examples/engines/.
extern template std::unique_ptr<AnyScheme> any_scheme(const CosmicRayScheme<Euler>&);
extern template std::unique_ptr<AnyScheme> any_scheme(const CosmicRayScheme<Mhd>&);
extern template std::unique_ptr<AnyScheme> any_scheme(const GpuCosmicRayScheme<Euler>&);
extern template std::unique_ptr<AnyScheme> any_scheme(const GpuCosmicRayScheme<Mhd>&);
#endif

}  // namespace ismbox::detail

namespace ismbox::app {

template <>
inline constexpr bool detail::is_disc_of_the_flags<BalancedDisc> = true;

/// Today's best model of a star-forming patch of the Sun's neighbourhood.
inline Settings galaxy_defaults() {
  Settings settings{.until = 300 * units::Myr,
                    .history_every = 1 * units::Myr,
                    .resolution = 16 * units::pc,
                    .width = 512 * units::pc,
                    .height = 6144 * units::pc,
                    .precision = "single",
                    .surface_density = 12 * units::Msun / (units::pc * units::pc),
                    .vertical_boundary = VerticalKind::diode,
                    .cooling = "atomic",
                    .field = {.beta = 1},
                    .self_gravity = true,
                    .star_formation = true};
  settings.physics.rotation.angular_velocity = 28 * units::km_s_kpc;
  settings.physics.heating.scale_height = std::numeric_limits<double>::infinity();
  settings.physics.transport.conductive_length = 0;
  settings.supernovae.fluctuation = 0;
  settings.supernovae.blast.ejecta_mass = 10 * units::Msun;
  settings.stars.runaway_fraction = 0.2;
  return settings;
}

/// The initial disc that the settings describe.
inline BalancedDisc balanced_disc(const Settings& settings) {
  return {.size = settings.box_size(),
          .surface_density = settings.surface_density.value_or(0),
          .dispersion_squared = settings.disc.dispersion_squared,
          .temperature = settings.warm_temperature(),
          .halo_density = settings.disc.halo_density,
          .field_beta = settings.field.beta.value_or(std::numeric_limits<double>::infinity()),
          .self_gravity = settings.self_gravity,
          .seed = settings.supernovae.seed};
}

/// As `compose`, with the same arguments, for a Model that is a `galaxy`. The solver has a magnetic
/// field only if the run has one, and cosmic rays if the flags ask for them.
template <class... Policies>
Blueprint compose_galaxy(const Setup& setup, const Policies&... policies) {
  if (!setup.settings.cosmic_rays)
    return setup.has_field ? compose_mhd(setup, policies...) : compose(setup, policies...);
  const auto with = [&](const auto& equations) {
    return detail::with_scheme(setup, detail::chosen_volumes(setup.settings, equations),
                               policies...);
  };
  return setup.has_field ? with(WithCosmicRays<Mhd>{setup.settings.field.equations})
                         : with(WithCosmicRays<Euler>{});
}

}  // namespace ismbox::app
