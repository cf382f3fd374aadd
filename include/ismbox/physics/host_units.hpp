#pragma once

#include "ismbox/core/units.hpp"

namespace ismbox::analysis {

/// The part of HostUnits that the analysis needs, and to which they convert. It cannot be the same
/// type, as `{a, b, c}` here follows the order of a GasFields' arrays, and there that of a
/// GasView's.
struct FieldUnits {
  double density = 1;
  double temperature = 1;
  double velocity = 1;
  double magnetic_field = 1;

  static constexpr FieldUnits cgs();
};

}  // namespace ismbox::analysis

namespace ismbox {

/// One host unit of each quantity, in code units. For cgs, that is `HostUnits::cgs()`. One value
/// serves every view of the host's arrays, for the physics and for the analysis.
struct HostUnits {
  double density = 1;
  double velocity = 1;
  double pressure = 1;
  double temperature = 1;
  double magnetic_field = 1;

  static constexpr HostUnits cgs() {
    return {units::g_cm3, units::cm_s, units::erg_cm3, units::K, units::gauss};
  }

  // NOLINTNEXTLINE(google-explicit-constructor): they are the same units.
  constexpr operator analysis::FieldUnits() const {
    return {density, temperature, velocity, magnetic_field};
  }
};

constexpr analysis::FieldUnits analysis::FieldUnits::cgs() { return HostUnits::cgs(); }

}  // namespace ismbox
