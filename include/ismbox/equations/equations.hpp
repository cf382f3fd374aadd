#pragma once

#include <concepts>
#include <cstdint>

#include "ismbox/core/error.hpp"
#include "ismbox/core/units.hpp"

namespace ismbox {

/// Gas without a magnetic field, as in the paper.
struct Euler {
  static constexpr bool magnetic = false;

  void validate() const {}
};

/// The magnetic field at a top or bottom that is not periodic.
enum class FieldBoundary : std::uint8_t {
  vertical,   ///< B_x and B_y vanish there.
  outflow,    ///< B_x and B_y pass freely, and leave with the gas.
  automatic,  ///< A wall that is closed to the gas is a perfect conductor. Other ends are
              ///< `outflow`.
};

/// Gas with a magnetic field, whose pressure is B²/2 in code units.
struct Mhd {
  static constexpr bool magnetic = true;

  double resistivity = 0;  ///< η, in pc km/s.
  FieldBoundary boundary = FieldBoundary::automatic;
  /// Gas is kept dense enough for this. The account `alfven_limit` has the mass that it takes.
  double max_alfven_speed = 2000 * units::km_s;

  void validate() const {
    detail::require_non_negative("resistivity", resistivity, units::kpc * units::km_s);
    detail::require_positive("max_alfven_speed", max_alfven_speed);
  }
};

/// What a scheme solves.
template <class Equations>
concept EquationsPolicy = std::same_as<Equations, Euler> || std::same_as<Equations, Mhd>;

/// Whether a scheme evolves a magnetic field.
template <class Scheme>
concept MagneticScheme = std::same_as<decltype(Scheme::equations), Mhd>;

}  // namespace ismbox
