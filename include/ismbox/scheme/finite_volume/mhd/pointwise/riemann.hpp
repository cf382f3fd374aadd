#pragma once

#include <array>

#include "ismbox/scheme/finite_volume/pointwise/riemann.hpp"

// HLLD (Miyoshi & Kusano 2005), written with impedances as HLLC is, so that no jump is a small
// difference of large numbers. It goes from `fast_waves` to `contact_between`, `hlld_state` and
// `crossing_of`. `normal` is the field through the face, which both sides share.

namespace ismbox::detail::fv::mhd {

template <class V>
using Pair = std::array<V, 2>;

template <class V>
ISMBOX_INLINE inline V squared(const Pair<V>& field) {
  return field[0] * field[0] + field[1] * field[1];
}

/// One side of a face, with the field along that.
template <class V, class T = simd::Scalar<V>>
struct Plasma {
  FaceGas<V, T> gas;
  Pair<V> field;

  /// With that field's pressure.
  [[nodiscard]] ISMBOX_INLINE FaceGas<V, T> total() const {
    FaceGas<V, T> all = gas;
    all.pressure += simd::constant<V>(0.5) * squared(field);
    return all;
  }
};

/// Their impedance ρ√(c² + v_A²) bounds the true one.
template <class V, class T>
ISMBOX_INLINE inline OuterWaves<V> fast_waves(const Plasma<V, T>& left, const Plasma<V, T>& right,
                                              const V& normal) {
  const auto impedance = [&](const Plasma<V, T>& side) {
    const FaceGas<V, T>& gas = side.gas;
    return simd::sqrt(gas.density *
                      (gas.gamma * gas.pressure + normal * normal + squared(side.field)));
  };
  return outer_waves<V>(left.total(), right.total(), impedance(left), impedance(right));
}

/// What a fast wave leaves behind. The field along the face gains `stretch` times itself, and the
/// velocity loses `bend` × `normal` times that field.
template <class V>
struct Compression {
  V density;
  V bend;
  V stretch;
};

/// The gas between the fast waves, or ahead of them where both run the same way.
template <class V>
struct Contact {
  V speed;
  V pressure;  ///< With that of the field along the face.
  V heat;      ///< The internal energy per unit volume, on the upwind side.
  Compression<V> left;
  Compression<V> right;
};

template <class V, class T>
ISMBOX_INLINE inline Contact<V> contact_between(const Plasma<V, T>& left, const Plasma<V, T>& right,
                                                const OuterWaves<V>& waves, const V& normal,
                                                const V& drift) {
  struct Wave {
    V push;     // Its jump in pressure.
    V speed;    // Behind it.
    V squeeze;  // Its jump in density, over the density.
    V bend;
    V stretch;
  };
  // `z` is its impedance, which is negative if it runs left. A wave that misses the face is void.
  const auto wave = [&](const GasState<V>& gas, const V& z, const auto& misses, const V& jump) {
    const V change = simd::select(misses, simd::constant<V>(0), jump);
    const V yield = gas.density * change;
    const V swept = z - yield;
    const V squeeze = yield / swept;
    // The floor is for rounding, where the Alfvén wave all but keeps up with this one.
    const V bend = yield / simd::max(z * swept - gas.density * (normal * normal),
                                     simd::constant<V>(1e-5) * z * z);
    return Wave{z * change, gas.velocity[0] + change, squeeze, bend, z * bend};
  };
  const V& u_left = left.gas.velocity[0];
  const V& u_right = right.gas.velocity[0];
  const Wave a =
      wave(left.gas, -waves.left, left.gas.density * (u_left + drift) > waves.left, -waves.slowing);
  const Wave b = wave(right.gas, waves.right, right.gas.density * (-drift - u_right) > waves.right,
                      (u_left - u_right) - waves.slowing);

  const auto is_left = u_left + drift > waves.slowing;
  const auto upwind = [&](const V& x, const V& y) { return simd::select(is_left, x, y); };
  const V half = simd::constant<V>(0.5);
  const V pressure = upwind(left.gas.pressure, right.gas.pressure);
  const V field = upwind(squared(left.field), squared(right.field));
  const V push = upwind(a.push, b.push);
  const V heat = pressure * energy_per_pressure(is_left, left.gas, right.gas);
  const V shock = push - upwind(a.stretch, b.stretch) * field;
  return {upwind(a.speed, b.speed),
          pressure + half * field + push,
          heat + upwind(a.squeeze, b.squeeze) * (heat + pressure + half * shock),
          {left.gas.density + left.gas.density * a.squeeze, a.bend, a.stretch},
          {right.gas.density + right.gas.density * b.squeeze, b.bend, b.stretch}};
}

/// The plasma at a face.
template <class V>
struct FaceState {
  GasState<V> gas;  ///< Its pressure includes that of `field`.
  Pair<V> field;
  V heat;
};

/// The upwind side of the `contact`, behind the Alfvén wave if that has passed the face. It turns
/// the field, and leaves the heat as it is.
template <class V, class T>
ISMBOX_INLINE inline FaceState<V> hlld_state(const Plasma<V, T>& left, const Plasma<V, T>& right,
                                             const Contact<V>& contact, const V& normal,
                                             const V& drift) {
  const V zero = simd::constant<V>(0);
  const V crossing = contact.speed + drift;
  const auto is_left = crossing > zero;
  const V density = simd::select(is_left, contact.left.density, contact.right.density);
  const auto turned = density * crossing * crossing < normal * normal;
  const V sign = simd::select(normal < zero, simd::constant<V>(-1), simd::constant<V>(1));
  const V root_left = simd::sqrt(contact.left.density);
  const V root_right = simd::sqrt(contact.right.density);
  const V weight = simd::constant<V>(1) / (root_left + root_right);

  const auto component = [&](int n) -> Pair<V> {
    const V u_left = left.gas.velocity[n + 1] - normal * contact.left.bend * left.field[n];
    const V u_right = right.gas.velocity[n + 1] - normal * contact.right.bend * right.field[n];
    const V b_left = left.field[n] + contact.left.stretch * left.field[n];
    const V b_right = right.field[n] + contact.right.stretch * right.field[n];
    const V kick = weight * (root_right * (u_right - u_left) + sign * (b_right - b_left));
    return {simd::select(turned, u_left + kick, simd::select(is_left, u_left, u_right)),
            simd::select(turned, b_left + sign * root_left * kick,
                         simd::select(is_left, b_left, b_right))};
  };
  const Pair<V> first = component(0);
  const Pair<V> second = component(1);
  return {{density, {contact.speed, first[0], second[0]}, contact.pressure},
          {first[1], second[1]},
          contact.heat};
}

/// The plasma that crosses a face.
template <class V>
struct PlasmaCrossing {
  V mass;  ///< Its flux.
  std::array<V, 3> velocity;
  std::array<V, 3> stress;
  V heat;         ///< The flux of internal and magnetic energy.
  Pair<V> field;  ///< Its flux, as seen from the box.

  [[nodiscard]] ISMBOX_INLINE Conserved<V> flux_in(const std::array<V, 3>& frame) const {
    const auto u = difference(velocity, frame);
    const auto momentum = vector_of([&](int n) { return mass * u[n] + stress[n]; });
    return {mass, momentum,
            heat + simd::constant<V>(0.5) *
                       dot(vector_of([&](int n) { return momentum[n] + stress[n]; }), u)};
  }

  /// Adds a `friction` between two sides with these velocities.
  ISMBOX_INLINE void rub(const std::array<V, 3>& left, const std::array<V, 3>& right,
                         const V& friction) {
    const auto along = [&](int n) {
      const V force = friction * (left[n] - right[n]);
      stress[n] += force;
      heat += force * (simd::constant<V>(0.5) * (left[n] + right[n]) - velocity[n]);
    };
    along(1);
    along(2);
  }
};

template <class V>
ISMBOX_INLINE inline PlasmaCrossing<V> crossing_of(const FaceState<V>& state, const V& normal,
                                                   const V& drift) {
  const auto& b = state.field;
  const auto& u = state.gas.velocity;
  const V half = simd::constant<V>(0.5);
  const V crossing = u[0] + drift;
  const V tension = half * normal * normal;
  return {state.gas.density * crossing,
          u,
          {state.gas.pressure - tension, -normal * b[0], -normal * b[1]},
          crossing * (state.heat + half * squared(b) + tension),
          {crossing * b[0] - normal * u[1], crossing * b[1] - normal * u[2]}};
}

/// The strength of `slip_friction`, in units of the fast wave's impedance where the field
/// dominates. The linearised scheme needs 0.015.
inline constexpr double friction_strength = 0.025;

/// A little friction between the two sides of a face, as a coefficient of their slip.
///
/// HLLD lets layers slide freely along a field that lies in the face. In the middle sweep, slow
/// waves that alternate from layer to layer would then feed on the splitting error of the two
/// others. The slip is between the reconstructed states, so it is of third order in a smooth flow.
template <class V, class T>
ISMBOX_INLINE inline V slip_friction(const Plasma<V, T>& left, const Plasma<V, T>& right,
                                     const OuterWaves<V>& waves) {
  const V fraction = (squared(left.field) + squared(right.field)) /
                     (left.total().pressure + right.total().pressure);
  return simd::constant<V>(friction_strength / 2) * fraction * simd::min(waves.left, waves.right);
}

/// HLL with the same outer waves. It diffuses all those between them, and keeps the gas positive.
template <class V, class T>
ISMBOX_INLINE inline HllFlux<V> hll_flux(const Plasma<V, T>& left, const Plasma<V, T>& right,
                                         const V& normal, const std::array<V, 3>& frame,
                                         const V& drift) {
  const V zero = simd::constant<V>(0);
  const OuterWaves<V> waves = fast_waves(left, right, normal);
  const V slowest = simd::min(left.gas.velocity[0] + drift - waves.left / left.gas.density, zero);
  const V fastest =
      simd::max(right.gas.velocity[0] + drift + waves.right / right.gas.density, zero);
  const auto through_wave = [&](const Plasma<V, T>& side, const V& wave) -> HllFlux<V> {
    const FaceGas<V, T>& gas = side.gas;
    const auto crossing = crossing_of<V>({{gas.density, gas.velocity, side.total().pressure},
                                          side.field,
                                          gas.pressure * gas.energy_per_pressure},
                                         normal, drift - wave);
    return {crossing.flux_in(frame), zero, crossing.field};
  };
  return hll_mean(through_wave(left, slowest), through_wave(right, fastest), slowest, fastest);
}

}  // namespace ismbox::detail::fv::mhd
