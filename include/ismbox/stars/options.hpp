#pragma once

#include <cstdint>

#include "ismbox/core/error.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/supernovae/source.hpp"

namespace ismbox {

/// docs/star-formation.md gives the source of each default.
struct StarFormationOptions {
  double efficiency = 0.01;  ///< The share of the gas that forms stars in a free-fall time.
  double least_density = 10 * units::protons_cm3;  ///< Gas must be denser than this,
  double jeans_cells = 4;  ///< and have a Jeans length of fewer cells. Infinity drops that rule.
  /// A cluster takes this, or more if more is due at once, but at most half of its cell.
  double cluster_mass = 1000 * units::Msun;
  double mass_per_supernova = 94 * units::Msun;
  /// The policy's Type II rate falls linearly to zero in this time. Infinity keeps it.
  double fade_time = 50 * units::Myr;
  /// Whether the heating follows the massive stars that are alive. In a disc of real gas it
  /// follows their far-ultraviolet light, as the dust dims it.
  bool scales_heating = false;
  /// The steady Type II rate whose stars then give the heating of the Physics. A periodic box
  /// without gravity takes the rate per volume that this gives in the mid-plane of the paper's
  /// disc.
  double reference_rate = 25 * units::per_kpc2_Myr;
  std::uint64_t seed = 1;
  Blast blast{};
  double runaway_fraction = 0;  ///< Of the stars that explode: those that leave their cluster.

  void validate() const {
    detail::require_non_negative("stars.efficiency", efficiency);
    detail::require_fraction("stars.efficiency", efficiency);
    detail::require_non_negative("stars.least_density", least_density, units::g_cm3);
    if (!(jeans_cells > 0)) detail::require_positive("stars.jeans_cells", jeans_cells);
    detail::require_positive("stars.cluster_mass", cluster_mass, units::Msun);
    detail::require_positive("stars.mass_per_supernova", mass_per_supernova, units::Msun);
    if (!(fade_time >= 0)) detail::require_non_negative("stars.fade_time", fade_time, units::Myr);
    detail::require_positive("stars.reference_rate", reference_rate, units::per_kpc2_Myr);
    detail::require_fraction("stars.runaway_fraction", runaway_fraction);
    blast.validate();
    if (mass_per_supernova <= blast.ejecta_mass) {
      throw ParameterError{
          "stars.mass_per_supernova",
          "must exceed the ejecta's " + detail::to_text(blast.ejecta_mass / units::Msun) + " Msun"};
    }
  }
};

}  // namespace ismbox
