#pragma once

#include "ismbox/core/error.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/physics/gas.hpp"

namespace ismbox::analysis {

/// The free electrons that maps assume, where the gas has none of its own: gas is wholly ionised
/// from one temperature up. No starlight ionises cooler gas.
struct Ionisation {
  double temperature = 1e4 * units::K;
  double ionised = 0.86;  ///< n_e/n from there up: (1 + X)/2, with a share X = 0.72 of hydrogen.
  double neutral = 0;     ///< n_e/n below it.

  /// n_e in cm⁻³.
  [[nodiscard]] double electron_density(double density, double gas_temperature) const {
    return number_density(density) * (gas_temperature >= temperature ? ionised : neutral);
  }

  void validate() const {
    detail::require_non_negative("ionisation temperature", temperature);
    detail::require_fraction("n_e/n of ionised gas", ionised);
    detail::require_fraction("n_e/n of neutral gas", neutral);
  }
};

}  // namespace ismbox::analysis
