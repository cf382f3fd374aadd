#pragma once

#include "ismbox/core/error.hpp"
#include "ismbox/core/units.hpp"

namespace ismbox {

/// The settings of the finite-volume scheme.
struct FiniteVolumeOptions {
  /// The share of a cell that the fastest signal may cross in a step, along one axis.
  double courant_number = 0.8;
  /// Gas is kept at least this warm. The ledger counts the energy that this takes.
  double temperature_floor = 1 * units::K;
  /// Whether to damp odd–even ripples along shocks that lie in a plane of the grid.
  bool cure_odd_even = true;
  /// Gas is kept at least this dense. The ledger counts the mass that this takes.
  double density_floor = 1e-33 * units::g_cm3;
  /// Whether planes of slow gas take longer steps than the rest. Viscosity turns that off.
  bool local_steps = true;

  void validate() const {
    detail::require_positive("courant_number", courant_number);
    detail::require_fraction("courant_number", courant_number);
    detail::require_positive("temperature_floor", temperature_floor);
    detail::require_positive("density_floor", density_floor, units::g_cm3);
  }
};

}  // namespace ismbox
