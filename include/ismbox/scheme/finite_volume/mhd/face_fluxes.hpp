#pragma once

#include "ismbox/scheme/finite_volume/face_fluxes.hpp"
#include "ismbox/scheme/finite_volume/mhd/riemann.hpp"
#include "ismbox/scheme/finite_volume/mhd/rows.hpp"

namespace ismbox::detail::fv::mhd {

/// A FaceRow with a field.
template <class Real>
struct MagneticFaces : FaceRow<Real> {
  using V = simd::Batch<Real>;
  using FaceRow<Real>::constants;

  /// The two cells' values differ only by what this step has changed.
  [[nodiscard]] V normal(int j) const {
    return Real{0.5} * (on_left(j).load(0) + on_right(j).load(0));
  }
  [[nodiscard]] Plasma<V> left_plasma(int j) const {
    return Plasma<V>::of(this->left(j), along(on_left(j)), constants.gamma);
  }
  [[nodiscard]] Plasma<V> right_plasma(int j) const {
    return Plasma<V>::of(this->right(j), along(on_right(j)), constants.gamma);
  }

  [[nodiscard]] OuterWaves<V> waves(int j) const {
    return outer_waves(
        left_plasma(j).gas, right_plasma(j).gas,
        fast_impedance(this->left(j), along(on_left(j)), normal(j), constants.gamma),
        fast_impedance(this->right(j), along(on_right(j)), normal(j), constants.gamma),
        constants.gamma);
  }

  void store_all(int j, const PlasmaFlux<V>& through, Row<Real> out) const {
    store_conserved(out + j + flux::for_lower * out.pitch, through.gas);
    store_conserved(out + j + flux::for_upper * out.pitch, this->for_upper(j, through.gas));
    const Row<Real> field = of_fluxes(out, constants.tracers) + j;
    field.store(in_flux::transverse, through.field[0]);
    field.store(in_flux::transverse + 1, through.field[1]);
  }

 private:
  [[nodiscard]] Row<const Real> on_left(int j) const {
    const Row<const Real> faces = of_predicted(this->below.faces, constants.tracers);
    return faces + j + in_predicted::upper * faces.pitch;
  }
  [[nodiscard]] Row<const Real> on_right(int j) const {
    const Row<const Real> faces = of_predicted(this->above.faces, constants.tracers);
    return faces + j + in_predicted::lower * faces.pitch;
  }
  static Pair<V> along(Row<const Real> field) { return {field.load(1), field.load(2)}; }
};

/// Replaces the flux by HLL's where a face needs that.
template <class Real>
[[gnu::noinline, gnu::flatten]] void diffuse_faces(const MagneticFaces<Real>& faces,
                                                   Row<Real> out) {
  using V = simd::Batch<Real>;
  const Row<const Real> field = of_fluxes(out, faces.constants.tracers);
  for (int j = 0; j < faces.constants.shape.padded(); j += simd::lanes<Real>) {
    const auto diffuse = needs_diffusion(faces.lower_cell(j), faces.upper_cell(j), faces.mark(j));
    if (!simd::any(diffuse)) continue;
    auto through =
        hll_flux(faces.left_plasma(j), faces.right_plasma(j), faces.waves(j), faces.normal(j),
                 faces.lower_cell(j).velocity, V(faces.constants.drift));
    through.gas.energy -= faces.conduction(j);
    const auto pick = [&](const V& a, const V& b) { return simd::select(diffuse, a, b); };
    faces.store_all(j,
                    {zip(through.gas, load_conserved(out + j + flux::for_lower * out.pitch), pick),
                     {pick(through.field[0], (field + j).load(in_flux::transverse)),
                      pick(through.field[1], (field + j).load(in_flux::transverse + 1))}},
                    out);
  }
}

/// The strength of `friction`, in units of the fast wave's impedance where the field dominates. The
/// linearised scheme needs 0.015.
inline constexpr double slip_friction = 0.025;

/// A little friction between the two sides of a face, as a coefficient of their slip.
///
/// HLLD lets layers slide freely along a field that lies in the face. In the middle sweep, slow
/// waves that alternate from layer to layer would then feed on the splitting error of the two
/// others. The slip is between the reconstructed states, so it is of third order in a smooth flow.
template <class V>
[[gnu::always_inline]] inline V friction(const Plasma<V>& left, const Plasma<V>& right,
                                         const OuterWaves<V>& waves) {
  const auto along = [](const Plasma<V>& side) {
    return side.field[0] * side.field[0] + side.field[1] * side.field[1];
  };
  const V share = (along(left) + along(right)) / (left.gas.pressure + right.gas.pressure);
  return simd::constant<V>(slip_friction / 2) * share * simd::min(waves.left, waves.right);
}

/// As the `solve_faces` of gas alone.
template <class Real>
[[gnu::noinline, gnu::flatten]] void solve_faces(const PredictedRow<Real>& below,
                                                 const PredictedRow<Real>& above,
                                                 const SweepConstants<Real>& constants,
                                                 Upcoming<Real> upcoming, Row<Real> out) {
  using V = simd::Batch<Real>;
  const MagneticFaces<Real> faces{{{below.cells, {below.faces.data, out.pitch}},
                                   {above.cells, {above.faces.data, out.pitch}},
                                   constants}};
  const Row<Real> field = of_fluxes(out, constants.tracers);
  const int length = constants.shape.padded();
  const V drift(constants.drift);
  const int along_y = (4 - axes_of(constants.order)[0]) % 3;  // In the order of the sweep.
  // Where each pass leaves its results. The waves give way to the gas at the face.
  constexpr int found = 0;
  constexpr int along = 5;  // Two components of the field.
  constexpr int energy = 7;
  constexpr int conduction = 8;
  constexpr int drag = 9;

  V marks(Real{0});
  for (int j = 0; j < length; j += simd::lanes<Real>) {
    prefetch<slot::count + in_cell::count>(upcoming.source, j);
    const OuterWaves<V> waves = faces.waves(j);
    const V normal = faces.normal(j);
    const V heat_flux = faces.conduction(j);
    const V coefficient = friction(faces.left_plasma(j), faces.right_plasma(j), waves);
    marks += faces.mark(j);
    store_vector(out + j, found, {waves.left, waves.right, waves.slowing});
    (out + j).store(conduction, heat_flux);
    (out + j).store(drag, coefficient);
    (field + j).store(in_flux::normal, normal);
  }
  for (int j = 0; j < length; j += simd::lanes<Real>) {
    prefetch<recorded::count + 2>(upcoming.record, j);
    const auto waves = load_vector(out + j, found);
    const auto state =
        hlld_state<V>(faces.left_plasma(j), faces.right_plasma(j), {waves[0], waves[1], waves[2]},
                      (field + j).load(in_flux::normal), drift);
    store_gas(out + j, state.gas);
    (out + j).store(along, state.field[0]);
    (out + j).store(along + 1, state.field[1]);
    (out + j).store(energy, state.energy);
  }
  for (int j = 0; j < length; j += simd::lanes<Real>) {
    prefetch<slot::count + in_cell::count>(upcoming.target, j);
    const Row<Real> face = out + j;
    const V normal = (field + j).load(in_flux::normal);
    const Plasma<V> state{
        load_gas(face), {face.load(along), face.load(along + 1)}, face.load(energy)};
    const std::array b{normal, state.field[0], state.field[1]};
    const auto frame = faces.lower_cell(j).velocity;
    auto through = flux_of(state, normal, frame, drift);
    through.gas.energy -= face.load(conduction);
    for (int n = 1; n < 3; ++n) {
      const V stress = face.load(drag) * (faces.left(j).velocity[n] - faces.right(j).velocity[n]);
      through.gas.momentum[n] += stress;
      through.gas.energy +=
          stress *
          (Real{0.5} * (faces.left(j).velocity[n] + faces.right(j).velocity[n]) - frame[n]);
    }
    (field + j).store(in_flux::crossing, state.gas.velocity[0] + drift);
    (field + j).store(in_flux::helicity, dot(state.gas.velocity, b));
    (field + j).store(in_flux::azimuthal, b[along_y]);
    faces.store_all(j, through, out);
  }
  if (simd::any(marks > V(Real{0}))) diffuse_faces<Real>({{below, above, constants}}, out);
}

}  // namespace ismbox::detail::fv::mhd
