#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <string_view>

#include "ismbox/core/error.hpp"
#include "ismbox/core/triples.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/equations/variable.hpp"
#include "ismbox/physics/gas.hpp"

namespace ismbox {

/// All that equations can know of a point, or of a SIMD batch of points. What they lack is zero.
template <class V = double>
struct PointState {
  GasState<V> gas;
  std::array<V, 3> field{};
  V fluid{};  ///< The amount of a further fluid, per unit volume.
};

/// Gas without a magnetic field, as in the paper. `gamma` is the gas's adiabatic index.
struct Euler {
  static constexpr bool magnetic = false;
  using Fluid = void;
  /// Those beyond the gas's five.
  static constexpr std::array<Variable, 0> variables{};
  /// What the ledger needs beside its own entries.
  static constexpr std::array<std::string_view, 0> accounts{};

  /// The isotropic pressure, which leaves out a field's.
  template <class V>
  ISMBOX_INLINE static V pressure(const PointState<V>& at) {
    return at.gas.pressure;
  }
  /// The energy per unit volume that goes with that pressure.
  template <class V, class Real>
  ISMBOX_INLINE static V internal_energy(const PointState<V>& at, Real gamma) {
    return at.gas.pressure * (1 / (gamma - 1));
  }
  /// ρ ∂p/∂ρ, which is ρc² for sound.
  template <class V, class Real>
  ISMBOX_INLINE static V stiffness(const PointState<V>& at, Real gamma) {
    return gamma * at.gas.pressure;
  }
  /// ρc² for the fastest wave in any direction.
  template <class V, class Real>
  ISMBOX_INLINE static V fast_stiffness(const PointState<V>& at, Real gamma) {
    return stiffness(at, gamma);
  }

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
  using Fluid = void;
  static constexpr std::array variables{Variable{"field_x"}, Variable{"field_y"},
                                        Variable{"field_z"}};
  static constexpr std::array<std::string_view, 3> accounts{"maxwell_stress", "poynting_flux",
                                                            "alfven_limit"};

  double resistivity = 0;  ///< η, in pc km/s.
  FieldBoundary boundary = FieldBoundary::automatic;
  /// Gas is kept dense enough for this. The account `alfven_limit` has the mass that it takes.
  double max_alfven_speed = 2000 * units::km_s;

  template <class V>
  ISMBOX_INLINE static V pressure(const PointState<V>& at) {
    return Euler::pressure(at);
  }
  template <class V, class Real>
  ISMBOX_INLINE static V internal_energy(const PointState<V>& at, Real gamma) {
    return Euler::internal_energy(at, gamma);
  }
  template <class V, class Real>
  ISMBOX_INLINE static V stiffness(const PointState<V>& at, Real gamma) {
    return Euler::stiffness(at, gamma);
  }
  template <class V, class Real>
  ISMBOX_INLINE static V fast_stiffness(const PointState<V>& at, Real gamma) {
    return stiffness(at, gamma) + detail::dot(at.field, at.field);
  }

  void validate() const {
    detail::require_non_negative("resistivity", resistivity, units::kpc * units::km_s);
    detail::require_positive("max_alfven_speed", max_alfven_speed);
  }
};

/// What a scheme solves: a type with the members of Euler. One that is `magnetic` derives from Mhd.
template <class Equations>
concept EquationsPolicy =
    requires(const Equations& equations, const PointState<>& at, double gamma) {
      typename Equations::Fluid;
      requires Equations::magnetic == std::derived_from<Equations, Mhd>;
      { *Equations::variables.begin() } -> std::convertible_to<Variable>;
      { *Equations::accounts.begin() } -> std::convertible_to<std::string_view>;
      { Equations::pressure(at) } -> std::same_as<double>;
      { Equations::internal_energy(at, gamma) } -> std::same_as<double>;
      { Equations::stiffness(at, gamma) } -> std::same_as<double>;
      { Equations::fast_stiffness(at, gamma) } -> std::same_as<double>;
      equations.validate();
    };

/// Whether a scheme evolves a magnetic field.
template <class Scheme>
concept MagneticScheme = std::derived_from<decltype(Scheme::equations), Mhd>;

}  // namespace ismbox
