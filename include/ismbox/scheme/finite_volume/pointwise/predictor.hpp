#pragma once

#include <concepts>

#include "ismbox/physics/gas.hpp"
#include "ismbox/scheme/finite_volume/reconstruction.hpp"

// The predictor of MUSCL-Hancock. Component 0 of a velocity is along the sweep.

namespace ismbox::detail::fv {

/// The change from a cell's centre to its upper face. The predictor's slopes are all of that kind.
template <class Reconstruction, class V>
ISMBOX_INLINE inline V half_slope(const V& behind, const V& ahead) {
  if constexpr (std::same_as<Reconstruction, MonotonisedCentral>) {
    return Reconstruction::half_slope(behind, ahead);
  } else {
    return simd::constant<V>(0.5) * Reconstruction::slope(behind, ahead);
  }
}

/// The rise of the potential through four half cells: this cell's two, and those next to them.
template <class Real>
struct PotentialSteps {
  Real behind = 0;
  Real below = 0;
  Real above = 0;
  Real ahead = 0;
};

/// The slope of the pressure. With gravity, only its departure from hydrostatic balance is limited
/// (Käppeli & Mishra 2016), so gas in balance has equal pressures on the two sides of a face.
template <class V>
struct PressureProfile {
  V slope;
  V at_lower_face;  ///< The hydrostatic change from the centre.
  V at_upper_face;
};

template <class Reconstruction, bool Vertical, class Real, class V>
ISMBOX_INLINE inline PressureProfile<V> pressure_profile(const GasState<V>& behind,
                                                         const GasState<V>& gas,
                                                         const GasState<V>& ahead,
                                                         PotentialSteps<Real> potential) {
  const V from_behind = gas.pressure - behind.pressure;
  const V to_ahead = ahead.pressure - gas.pressure;
  if constexpr (Vertical) {
    // The weight of half a cell. Gas too cold for its scale height to be resolved falls instead.
    const auto head = [](const GasState<V>& cell, Real step) {
      const V most = Real{0.25} * cell.pressure;
      return simd::clamp(step * cell.density, -most, most);
    };
    const V lower = head(gas, potential.below);
    const V upper = head(gas, potential.above);
    return {half_slope<Reconstruction>(from_behind + lower + head(behind, potential.behind),
                                       to_ahead + upper + head(ahead, potential.ahead)),
            lower, -upper};
  } else {
    return {half_slope<Reconstruction>(from_behind, to_ahead), V(Real{0}), V(Real{0})};
  }
}

/// Whether the pressure more than triples across a cell on which the flow converges.
template <class V>
ISMBOX_INLINE inline auto is_strong_shock(const GasState<V>& behind, const GasState<V>& ahead) {
  const V higher = simd::max(behind.pressure, ahead.pressure);
  const V bound = simd::constant<V>(3) * simd::min(behind.pressure, ahead.pressure);
  const auto converges = behind.velocity[0] > ahead.velocity[0];
  return (higher > bound) & converges;
}

/// A velocity may change within a cell by at most twice the fastest wave's `speed`. The energy of
/// that motion is taken from the cell's heat as gas leaves, which would otherwise freeze it.
template <class V>
ISMBOX_INLINE inline V bounded_slope(const V& slope, const V& speed) {
  return simd::clamp(slope, -speed, speed);
}

/// A variable on a cell's two faces.
template <class V>
struct FaceValues {
  V lower;
  V upper;

  ISMBOX_INLINE static FaceValues around(const V& centre, const V& slope) {
    return {centre - slope, centre + slope};
  }
  [[nodiscard]] ISMBOX_INLINE V least() const { return simd::min(lower, upper); }
};

/// Takes the variables of a cell, given with their slopes, to its faces and half a step on.
template <class V>
struct HalfStep {
  using Real = simd::Scalar<V>;

  Real courant;  ///< Δt/Δ.
  V speed;       ///< Along the sweep, without the background flow.
  V speed_slope;
  V carried;  ///< The cells that the gas crosses in a step.

  ISMBOX_INLINE HalfStep(const V& u, const V& du, Real drift, Real step)
      : courant{step}, speed{u}, speed_slope{du}, carried{step * (u + drift)} {}

  [[nodiscard]] ISMBOX_INLINE FaceValues<V> advected(const V& value, const V& slope) const {
    return FaceValues<V>::around(value - carried * slope, slope);
  }

  /// For a variable that compression changes too, with ρ ∂/∂ρ = `stiffness`.
  [[nodiscard]] ISMBOX_INLINE FaceValues<V> compressed(const V& value, const V& slope,
                                                       const V& stiffness) const {
    return FaceValues<V>::around(centre(value, slope, stiffness), slope);
  }

  template <bool Vertical>
  [[nodiscard]] ISMBOX_INLINE FaceValues<V> pressure(const V& value,
                                                     const PressureProfile<V>& profile,
                                                     const V& stiffness) const {
    const V middle = centre(value, gradient<Vertical>(profile), stiffness);
    return {(Vertical ? middle + profile.at_lower_face : middle) - profile.slope,
            (Vertical ? middle + profile.at_upper_face : middle) + profile.slope};
  }

  /// The velocity along the sweep. `volume` is 1/ρ.
  template <bool Vertical>
  [[nodiscard]] ISMBOX_INLINE FaceValues<V> accelerated(const PressureProfile<V>& profile,
                                                        const V& volume,
                                                        PotentialSteps<Real> potential) const {
    const V push = gradient<Vertical>(profile) * volume;
    const V force = Vertical ? push + (potential.below + potential.above) / 2 : push;
    return FaceValues<V>::around(speed - carried * speed_slope - courant * force, speed_slope);
  }

 private:
  [[nodiscard]] ISMBOX_INLINE V centre(const V& value, const V& slope, const V& stiffness) const {
    return value - carried * slope - courant * speed_slope * stiffness;
  }

  template <bool Vertical>
  ISMBOX_INLINE static V gradient(const PressureProfile<V>& p) {
    return Vertical ? p.slope + Real{0.5} * (p.at_upper_face - p.at_lower_face) : p.slope;
  }
};

}  // namespace ismbox::detail::fv
