#pragma once

#include <array>

#include "ismbox/core/triples.hpp"
#include "ismbox/scheme/finite_volume/pointwise/predictor.hpp"

// The field at a cell's centre, as a sweep moves it. Component 0 is along the sweep.

namespace ismbox::detail::fv::mhd {

/// The field half a step on, from its slopes `db` and the velocity's, `du`. `carrier` is the speed
/// along the sweep, with the background flow.
template <class V>
ISMBOX_INLINE inline std::array<V, 3> predicted_field(const std::array<V, 3>& b,
                                                      const std::array<V, 3>& db,
                                                      const std::array<V, 3>& du, const V& carrier,
                                                      const V& courant) {
  return vector_of([&](int n) {
    return b[n] -
           courant * (n == 0 ? carrier * db[0] : carrier * db[n] + b[n] * du[0] - b[0] * du[n]);
  });
}

/// Times half a cell.
template <class V>
ISMBOX_INLINE inline std::array<V, 3> lorentz_force(const std::array<V, 3>& b,
                                                    const std::array<V, 3>& db) {
  return {-(b[1] * db[1] + b[2] * db[2]), b[0] * db[1], b[0] * db[2]};
}

/// The normal field varies along a sweep, by `divergence` across a cell. Powell's terms make up for
/// that, so that each sweep is the same in any frame and has no force along the field. These are
/// those of one component. All but the `field` are rates, which act for Δt/Δ.
template <class V>
struct PowellUpdate {
  V field;  ///< After the sweep.
  V force;  ///< What the gas loses of its momentum.
  V heat;   ///< What it loses of its energy, in its own frame.
  V work;   ///< Twice that of `force`.

  /// The cell has the `velocity` and the field `before`, and on its faces in mid-step `u` and `b`.
  /// `inflow` is the net flux of that field. The sums of `heat` and `work` go on from `earlier`.
  ISMBOX_INLINE static PowellUpdate of(const V& velocity, const V& before, const FaceValues<V>& u,
                                       const FaceValues<V>& b, const V& inflow, const V& divergence,
                                       simd::Scalar<V> courant, const PowellUpdate& earlier) {
    const V half = simd::constant<V>(0.5);
    const V twice_speed = u.lower + u.upper;
    const V force = half * divergence * (b.lower + b.upper);
    const V rate = inflow - half * divergence * twice_speed;
    return {before + courant * rate, force,
            earlier.heat + (half * twice_speed - velocity) * force +
                rate * (before + courant / 2 * rate),
            earlier.work + twice_speed * force};
  }
};

/// The flux of energy in the departure of the `normal` field from the face's `own`. That part of a
/// cell's field is dropped at the end of the step. `velocity` includes the background flow.
template <class V>
ISMBOX_INLINE inline V stray_energy_flux(const std::array<V, 3>& velocity,
                                         const std::array<V, 3>& field, const V& own) {
  return dot(velocity, field) * (field[0] - own);
}

/// From −1 to 1: whether gas crosses a face downward or upward. Gas that all but rests has a weight
/// near 0, so that rounding breaks no symmetry.
template <class V>
ISMBOX_INLINE inline V upwind_weight(const V& speed, simd::Scalar<V> courant) {
  return simd::clamp(1024 * courant * speed, simd::constant<V>(-1), simd::constant<V>(1));
}

/// (u×B) along the third axis, from the components along two others.
template <class V>
ISMBOX_INLINE inline V induced(const std::array<V, 2>& u, const std::array<V, 2>& b) {
  return u[0] * b[1] - u[1] * b[0];
}

/// The resistivity of `face_damping`, in units of v_A Δ. The linearised scheme needs 0.04.
inline constexpr double damping_strength = 0.06;

/// For a resistive field η∇×h, where h is a face's field less the mean of its two cells'. These are
/// the x and y components of a vector whose three add up to zero.
///
/// The sweeps see only the cells, so they cannot damp h, and in an oblique field it would grow. The
/// curl of h on an edge is a mixed difference of the `rise` of B_i along axis i, in the four cells
/// around it. It is of third order in a smooth field, and zero in one that varies along one axis.
template <class V>
ISMBOX_INLINE inline std::array<V, 2> face_damping(const std::array<V, 3>& b,
                                                   const std::array<V, 3>& rise, const V& density) {
  const V speed = simd::constant<V>(damping_strength) * simd::sqrt(dot(b, b) / density);
  return {speed * (rise[1] - rise[2]), speed * (rise[2] - rise[0])};
}

/// The shear winds B_x into B_y by `turn` = SΔt. Returns the work done on unit volume.
template <class V>
ISMBOX_INLINE inline V wind(const V& x, V& y, simd::Scalar<V> turn) {
  const V change = turn * x;
  const V work = change * (y + simd::constant<V>(0.5) * change);
  y += change;
  return work;
}

}  // namespace ismbox::detail::fv::mhd
