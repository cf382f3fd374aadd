#pragma once

#include <array>
#include <limits>

#include "ismbox/core/simd.hpp"
#include "ismbox/core/triples.hpp"
#include "ismbox/physics/gas.hpp"

// The formulae in `pointwise/` take a number or a SIMD batch, and know nothing of rows or grids.
//
// The scheme conserves mass, momentum and total energy, but stores ρ, u and p, and finds each
// cell's change in that cell's own frame. The thermal energy is then never a small difference of
// large numbers, however fast cold gas moves.

namespace ismbox::detail::fv {

/// Mass, momentum and energy as seen in some frame: a flux, or what a cell gains.
template <class V>
struct Conserved {
  V mass;
  std::array<V, 3> momentum;
  V energy;
};

/// `combine` applied to each of the five quantities of `a` and `b`.
template <class V, class Combine>
ISMBOX_INLINE inline Conserved<V> zip(const Conserved<V>& a, const Conserved<V>& b,
                                      const Combine& combine) {
  return {combine(a.mass, b.mass),
          {combine(a.momentum[0], b.momentum[0]), combine(a.momentum[1], b.momentum[1]),
           combine(a.momentum[2], b.momentum[2])},
          combine(a.energy, b.energy)};
}

/// `amount` as seen from a frame in which its present frame moves at `velocity`.
template <class V>
ISMBOX_INLINE inline Conserved<V> boosted(const Conserved<V>& amount,
                                          const std::array<V, 3>& velocity) {
  const V& mass = amount.mass;
  const auto& momentum = amount.momentum;
  return {mass,
          {momentum[0] + mass * velocity[0], momentum[1] + mass * velocity[1],
           momentum[2] + mass * velocity[2]},
          amount.energy + dot(momentum, velocity) +
              simd::constant<V>(0.5) * mass * dot(velocity, velocity)};
}

/// `gas` after it gains `scale` times `gain`, which is given in its own frame.
template <class V>
ISMBOX_INLINE inline GasState<V> after_gaining(const GasState<V>& gas, const Conserved<V>& gain,
                                               simd::Scalar<V> gamma, simd::Scalar<V> scale = 1) {
  const V density = gas.density + scale * gain.mass;
  const V volume = scale / density;
  const auto& u = gas.velocity;
  const auto& momentum = gain.momentum;
  const V heat = gain.energy - simd::constant<V>(0.5) * dot(momentum, momentum) * volume;
  return {density,
          {u[0] + momentum[0] * volume, u[1] + momentum[1] * volume, u[2] + momentum[2] * volume},
          gas.pressure + (gamma - 1) * scale * heat};
}

/// Adds a `fall` of gΔt to `gain`, and returns ρu_z in mid-step. Both count `scale` times. Gravity
/// acts on the mean density and velocity of the step, so free fall makes no heat.
template <class Real, class V>
ISMBOX_INLINE inline V add_gravity(const GasState<V>& gas, Real fall, Conserved<V>& gain,
                                   Real scale = 1) {
  const V mass = gas.density + scale / 2 * gain.mass;
  const V impulse = fall * mass;
  gain.momentum[0] += impulse;
  const V half_kick = Real{0.5} * (scale / (gas.density + scale * gain.mass) * gain.momentum[0]);
  gain.energy += impulse * half_kick;
  return mass * (gas.velocity[0] + half_kick);
}

/// What `gas` gains if a `fraction` of its volume is replaced by `other`.
template <class Real, class V>
ISMBOX_INLINE inline Conserved<V> gain_by_mixing(const GasState<V>& gas, const GasState<V>& other,
                                                 Real fraction, Real gamma) {
  const V zero(Real{0});
  auto gain = boosted<V>({fraction * other.density,
                          {zero, zero, zero},
                          fraction / (gamma - 1) * (other.pressure - gas.pressure)},
                         difference(other.velocity, gas.velocity));
  gain.mass = fraction * (other.density - gas.density);
  return gain;
}

/// The least density, and the least p/ρ.
template <class Real>
struct Floors {
  Real density;
  Real theta;

  template <class V>
  [[nodiscard]] ISMBOX_INLINE auto are_above(const GasState<V>& gas) const {
    return (gas.density < V(density)) | (gas.pressure < theta * gas.density);
  }

  /// Raises the density, at constant pressure, and then the temperature. A density that is not
  /// positive becomes NaN, which no later sweep can hide.
  template <class V>
  [[nodiscard]] ISMBOX_INLINE GasState<V> raised(GasState<V> gas) const {
    const V least = simd::select(gas.density > V(Real{0}), V(density),
                                 V(std::numeric_limits<Real>::quiet_NaN()));
    gas.density = simd::select(gas.density < V(density), least, gas.density);
    gas.pressure =
        simd::select(gas.pressure < theta * gas.density, theta * gas.density, gas.pressure);
    return gas;
  }
};

/// The exact change of (u_x, u_y) by the Coriolis and shear terms in a step, so epicycles never
/// grow.
template <class Real>
struct Epicycle {
  Real own;  ///< cos κΔt − 1.
  Real x_from_y;
  Real y_from_x;

  /// Turns `u`, and returns the work done on unit mass.
  template <class V>
  ISMBOX_INLINE V turn(std::array<V, 3>& u) const {
    const V dx = own * u[0] + x_from_y * u[1];
    const V dy = own * u[1] + y_from_x * u[0];
    const V work = dx * (u[0] + Real{0.5} * dx) + dy * (u[1] + Real{0.5} * dy);
    u[0] += dx;
    u[1] += dy;
    return work;
  }
};

}  // namespace ismbox::detail::fv
