#pragma once

#include "ismbox/scheme/finite_volume/riemann.hpp"
#include "ismbox/scheme/finite_volume/sweep_rows.hpp"
#include "ismbox/scheme/viscous_stress.hpp"

namespace ismbox::detail::fv {

/// Where a face needs HLL. Two cells that another axis found shocked, but that are much alike, lie
/// along a shock front. There HLLC lets odd–even ripples grow (Quirk 1994).
template <class V>
[[gnu::always_inline]] inline auto needs_diffusion(const GasState<V>& a, const GasState<V>& b,
                                                   const V& mark) {
  const auto alike = [](const V& x, const V& y) {
    return simd::max(x, y) < simd::constant<V>(1.5) * simd::min(x, y);
  };
  return (mark == simd::constant<V>(mark::trouble)) |
         ((mark == simd::constant<V>(mark::shocked)) & alike(a.density, b.density) &
          alike(a.pressure, b.pressure));
}

/// How many rows ahead a sweep prefetches.
inline constexpr int prefetch_lead = 4;

/// Rows that a sweep will soon read and write.
template <class Real>
struct Upcoming {
  const Real* source;
  const Real* target;
  const Real* record = target;  ///< If there is a field.
};

/// A row of faces, between each cell of `below` and of `above`.
template <class Real>
struct FaceRow {
  using V = simd::Batch<Real>;

  PredictedRow<Real> below;
  PredictedRow<Real> above;
  SweepConstants<Real> constants;

  [[nodiscard]] GasState<V> lower_cell(int j) const {
    return load_gas(below.cells + j, constants.order);
  }
  [[nodiscard]] GasState<V> upper_cell(int j) const {
    return load_gas(above.cells + j, constants.order);
  }
  [[nodiscard]] GasState<V> left(int j) const {
    return load_gas(below.faces + j + predicted::upper * below.faces.pitch);
  }
  [[nodiscard]] GasState<V> right(int j) const {
    return load_gas(above.faces + j + predicted::lower * above.faces.pitch);
  }

  /// The lesser of the two cells' marks.
  [[nodiscard]] V mark(int j) const {
    return simd::min((below.cells + j).load(slot::mark), (above.cells + j).load(slot::mark));
  }

  /// c_p ρχ∇T is 2γ/(γ − 1) p∇χ, as χ follows the sound speed.
  [[nodiscard]] V conduction(int j) const {
    return constants.conductance * harmonic_mean(lower_cell(j).pressure, upper_cell(j).pressure) *
           ((above.faces + j).load(predicted::sound_speed) -
            (below.faces + j).load(predicted::sound_speed));
  }

  /// In the frame of the lower cell.
  [[nodiscard]] Conserved<V> hll(int j) const {
    const auto frame = lower_cell(j).velocity;
    const auto seen = [&](GasState<V> gas) {
      gas.velocity = difference(gas.velocity, frame);
      return gas;
    };
    return hll_flux(seen(left(j)), seen(right(j)), frame[0] + constants.drift, constants.gamma);
  }

  /// A flux in the frame of the lower cell, as the upper one sees it.
  [[nodiscard]] Conserved<V> for_upper(int j, const Conserved<V>& through) const {
    return boosted(through, difference(lower_cell(j).velocity, upper_cell(j).velocity));
  }
};

/// Replaces the flux by HLL's where a face needs that.
template <class Real>
[[gnu::noinline, gnu::flatten]] void diffuse_faces(const FaceRow<Real>& given, Row<Real> out) {
  using V = simd::Batch<Real>;
  const FaceRow<Real> faces = given;  // A copy, which the stores below cannot alias.
  for (int j = 0; j < faces.constants.shape.padded(); j += simd::lanes<Real>) {
    const auto diffuse = needs_diffusion(faces.lower_cell(j), faces.upper_cell(j), faces.mark(j));
    if (!simd::any(diffuse)) continue;
    auto through = faces.hll(j);
    through.energy -= faces.conduction(j);
    // The other faces keep their bits, as a row's padding must stay equal to its start.
    const auto replace = [&](int first, const Conserved<V>& better) {
      const Row<Real> at = out + j + first * out.pitch;
      store_conserved(at, zip(better, load_conserved(at),
                              [&](const V& a, const V& b) { return simd::select(diffuse, a, b); }));
    };
    replace(flux::for_lower, through);
    replace(flux::for_upper, faces.for_upper(j, through));
  }
}

/// Finds the flux between each cell of `below` and of `above`, whose faces have the pitch of `out`.
/// It takes three passes, as the processor can overlap the batches of a short loop but not of a
/// long one. Each leaves its results in `out`.
template <class Real>
[[gnu::noinline, gnu::flatten]] void solve_faces(const PredictedRow<Real>& below,
                                                 const PredictedRow<Real>& above,
                                                 const SweepConstants<Real>& constants,
                                                 Upcoming<Real> upcoming, Row<Real> out) {
  using V = simd::Batch<Real>;
  // A copy, which the stores below cannot alias. Shared pitches leave fewer addresses to hold.
  const FaceRow<Real> faces{{below.cells, {below.faces.data, out.pitch}},
                            {{above.cells.data, below.cells.pitch}, {above.faces.data, out.pitch}},
                            constants};
  const Real gamma = constants.gamma;
  const int length = constants.shape.padded();
  constexpr int mass = 0;
  constexpr int first = 1;  // Three variables: the waves, and then the velocity.
  constexpr int heat = 4;
  constexpr int pressure = 5;

  V marks(Real{0});
  for (int j = 0; j < length; j += simd::lanes<Real>) {
    prefetch<slot::count>(upcoming.source, j);
    const auto waves = sound_waves(faces.left(j), faces.right(j), gamma);
    marks += faces.mark(j);
    store_vector(out + j, first, {waves.left, waves.right, waves.slowing});
  }
  for (int j = 0; j < length; j += simd::lanes<Real>) {
    const auto waves = load_vector(out + j, first);
    const auto gas = hllc_crossing<V>(faces.left(j), faces.right(j), {waves[0], waves[1], waves[2]},
                                      V(faces.constants.drift), gamma);
    store_vector(out + j, first, gas.velocity);
    (out + j).store(mass, gas.mass);
    (out + j).store(heat, gas.heat - faces.conduction(j));
    (out + j).store(pressure, gas.pressure);
  }
  for (int j = 0; j < length; j += simd::lanes<Real>) {
    prefetch<slot::count>(upcoming.target, j);
    const Row<Real> face = out + j;
    const Crossing<V> gas{face.load(mass), load_vector(face, first), face.load(pressure),
                          face.load(heat)};
    store_conserved(face + flux::for_lower * out.pitch, gas.flux_in(faces.lower_cell(j).velocity));
    store_conserved(face + flux::for_upper * out.pitch, gas.flux_in(faces.upper_cell(j).velocity));
  }
  if (simd::any(marks > V(Real{0}))) diffuse_faces<Real>({below, above, constants}, out);
}

}  // namespace ismbox::detail::fv
