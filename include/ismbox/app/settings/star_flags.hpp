#pragma once

#include "ismbox/app/settings.hpp"
#include "ismbox/app/settings/flags.hpp"

/// The flags of self-gravity and star formation.
namespace ismbox::app::detail {

// clang-format off
inline void add_star_flags(Flags& flags, Settings& s, bool disc) {
  constexpr const char* release = "0.3.0";
  StarFormationOptions& stars = s.stars;
  flags.begin("Self-gravity and stars", Role::model, disc);
  flags.add("self-gravity", &s.self_gravity, in::truth, "The gas and its stars pull on each other").since(release, "false");
  flags.add("self-gravity-step", &s.gravity_options.step_share, in::number, "The time between solves, times (4πGρ)^½ of the densest cell", "self_gravity.step_share").since(release)
      .ignored("without --self-gravity", [&s] { return !s.self_gravity; });
  flags.add("star-formation", &s.star_formation, in::truth, "Gas forms clusters, whose supernovae replace the imposed Type II").since(release, "false");
  flags.ignored("without --star-formation", [&s] { return !s.star_formation; });
  flags.add("star-efficiency", &stars.efficiency, in::number, "The share of the gas that forms stars in a free-fall time", "stars.efficiency").since(release);
  flags.add("star-density", &stars.least_density, in::g_cm3, "Only denser gas forms stars", "stars.least_density").since(release);
  flags.add("star-jeans-cells", &stars.jeans_cells, in::number, "And only with a shorter Jeans length; inf drops this rule", "stars.jeans_cells").since(release);
  flags.add("star-cluster-mass", &stars.cluster_mass, in::msun, "Of a cluster; more if more is due at once, and at most half of its cell", "stars.cluster_mass").since(release);
  flags.add("star-mass-per-supernova", &stars.mass_per_supernova, in::msun, "The stars that yield one Type II", "stars.mass_per_supernova").since(release);
  flags.add("star-fade", &stars.fade_time, in::myr, "The imposed Type II rate falls to zero in this time; inf keeps it", "stars.fade_time").since(release);
  flags.add("star-heating", &stars.scales_heating, in::truth, "The heating follows the massive stars that are alive").since(release)
      .ignored("with --cooling none", [&s] { return s.cooling == "none"; });
  flags.add("star-heating-reference", &stars.reference_rate, in::per_kpc2_myr, "The steady Type II rate whose stars give --heating-rate", "stars.reference_rate").since(release)
      .ignored("without --star-heating", [&stars] { return !stars.scales_heating; });
}
// clang-format on

}  // namespace ismbox::app::detail
