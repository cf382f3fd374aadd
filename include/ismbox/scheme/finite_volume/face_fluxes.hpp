#pragma once

#include "ismbox/scheme/finite_volume/sweep_rows.hpp"

namespace ismbox::detail::fv {

/// A row of faces, between each cell of `below` and of `above`, as a Riemann solver sees it.
template <class Real, class Fluid>
struct FaceRow {
  using V = simd::Pack<Real>;

  PredictedRow<Real> below;
  PredictedRow<Real> above;
  Row<Real> out;  ///< For the fluxes, and meanwhile for what each pass leaves to the next.
  SweepConstants<Real> constants;

  /// A copy, which stores cannot alias. Shared pitches leave fewer addresses to hold.
  ISMBOX_HOST_DEVICE FaceRow(const SolvedFace<Real>& face, const SweepConstants<Real>& given)
      : below{face.below.cells, {face.below.faces.data, face.fluxes.pitch}},
        above{{face.above.cells.data, face.below.cells.pitch},
              {face.above.faces.data, face.fluxes.pitch}},
        out{face.fluxes},
        constants{given} {}

  [[nodiscard]] ISMBOX_HOST_DEVICE GasState<V> lower_cell(int j) const {
    return load_gas(below.cells + j, constants.order);
  }
  [[nodiscard]] ISMBOX_HOST_DEVICE GasState<V> upper_cell(int j) const {
    return load_gas(above.cells + j, constants.order);
  }
  [[nodiscard]] ISMBOX_HOST_DEVICE auto left(int j) const {
    return Fluid::face_gas(below.faces + j, 1, constants);
  }
  [[nodiscard]] ISMBOX_HOST_DEVICE auto right(int j) const {
    return Fluid::face_gas(above.faces + j, 0, constants);
  }

  /// The lesser of the two cells' marks.
  [[nodiscard]] ISMBOX_HOST_DEVICE V mark(int j) const {
    return simd::min((below.cells + j).load(slot::mark), (above.cells + j).load(slot::mark));
  }

  [[nodiscard]] ISMBOX_HOST_DEVICE V conduction(int j) const {
    return conducted_heat<V>(constants.conductance,
                             {lower_cell(j).pressure, upper_cell(j).pressure},
                             {(below.faces + j).load(predicted::sound_speed),
                              (above.faces + j).load(predicted::sound_speed)});
  }

  /// Stores the flux of what crosses the faces at `j`, as the cells on each side see it.
  template <class Through>
  ISMBOX_HOST_DEVICE void store(int j, const Through& crossing) const {
    store_conserved(out + j + flux::for_lower * out.pitch,
                    crossing.flux_in(lower_cell(j).velocity));
    store_conserved(out + j + flux::for_upper * out.pitch,
                    crossing.flux_in(upper_cell(j).velocity));
  }
};

/// The Riemann solvers for gas without a field.
template <class Real, class Fluid>
struct HllcRow : FaceRow<Real, Fluid> {
  using V = simd::Pack<Real>;
  using FaceRow<Real, Fluid>::FaceRow;
  using FaceRow<Real, Fluid>::constants;
  using FaceRow<Real, Fluid>::out;

  /// Finds HLLC's fluxes, and returns the sum of the marks. It takes three passes, as the processor
  /// can overlap the batches of a short loop but not of a long one.
  [[nodiscard]] ISMBOX_HOST_DEVICE V solve(const FieldRow<Real>& /*field*/,
                                           Upcoming<Real> upcoming) const {
    const int length = constants.shape.padded();
    constexpr int mass = 0;
    constexpr int first = 1;  // Three variables: the waves, and then the velocity.
    constexpr int heat = 4;
    constexpr int pressure = 5;

    V marks(Real{0});
    for (int j = 0; j < length; j += simd::lanes<Real>) {
      prefetch<slot::count>(upcoming.source, j);
      const auto waves = sound_waves(this->left(j), this->right(j));
      marks += this->mark(j);
      store_vector(out + j, first, {waves.left, waves.right, waves.slowing});
    }
    for (int j = 0; j < length; j += simd::lanes<Real>) {
      const auto waves = load_vector(out + j, first);
      const auto gas = hllc_crossing<V>(this->left(j), this->right(j),
                                        {waves[0], waves[1], waves[2]}, V(constants.drift));
      store_vector(out + j, first, gas.velocity);
      (out + j).store(mass, gas.mass);
      (out + j).store(heat, gas.heat - this->conduction(j));
      (out + j).store(pressure, gas.pressure);
    }
    for (int j = 0; j < length; j += simd::lanes<Real>) {
      prefetch<slot::count>(upcoming.target, j);
      const Row<Real> face = out + j;
      this->store(j, Crossing<V>{face.load(mass), load_vector(face, first), face.load(pressure),
                                 face.load(heat)});
    }
    return marks;
  }

  /// HLL's flux in the frame of the lower cell, for the faces that are to `diffuse`.
  template <class Mask>
  [[nodiscard]] ISMBOX_HOST_DEVICE HllFlux<V> diffuse(int j, const Mask& /*where*/) const {
    return hll_flux(this->left(j), this->right(j), this->lower_cell(j).velocity,
                    V(constants.drift));
  }
};

/// Replaces the flux by HLL's where a face needs that.
template <class Method, class Real>
ISMBOX_KERNEL void diffuse_faces(const SolvedFace<Real>& face,
                                 const SweepConstants<Real>& constants) {
  using V = simd::Pack<Real>;
  const typename Method::Riemann faces{face, constants};
  for (int j = 0; j < faces.constants.shape.padded(); j += simd::lanes<Real>) {
    const auto where = needs_diffusion(faces.lower_cell(j), faces.upper_cell(j), faces.mark(j));
    if (!simd::any(where)) continue;
    HllFlux<V> hll = faces.diffuse(j, where);
    hll.gas.energy -= faces.conduction(j);
    // The other faces keep their bits, as a row's padding must stay equal to its start.
    const auto replace = [&](int first, const Conserved<V>& better) {
      const Row<Real> at = faces.out + j + first * faces.out.pitch;
      store_conserved(at, zip(better, load_conserved(at),
                              [&](const V& a, const V& b) { return simd::select(where, a, b); }));
    };
    replace(flux::for_lower, hll.gas);
    replace(flux::for_upper, boosted(hll.gas, difference(faces.lower_cell(j).velocity,
                                                         faces.upper_cell(j).velocity)));
    Method::Fluid::diffuse(face, j, where, hll, constants);
  }
}

/// Finds the fluxes through a row of faces. `field` is that of the cells above them.
template <class Method, class Real>
ISMBOX_KERNEL void solve_faces(const SolvedFace<Real>& face, const FieldRow<Real>& field,
                               const SweepConstants<Real>& constants,
                               const Upcoming<Real>& upcoming) {
  const auto marks = typename Method::Riemann{face, constants}.solve(field, upcoming);
  Method::Fluid::carry(face, constants);
  if (simd::any(marks > simd::Pack<Real>(Real{0}))) diffuse_faces<Method>(face, constants);
}

}  // namespace ismbox::detail::fv
