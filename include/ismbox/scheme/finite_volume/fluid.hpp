#pragma once

#include <algorithm>
#include <array>

#include "ismbox/scheme/finite_volume/pointwise/fluid.hpp"
#include "ismbox/scheme/finite_volume/predictor.hpp"
#include "ismbox/scheme/finite_volume/tracers.hpp"
#include "ismbox/scheme/problem.hpp"

namespace ismbox::detail::fv {

/// What the scheme does for a further fluid. That is stored after the tracers, and its fluxes have
/// the form of theirs, so halos, walls and borders treat it as one of them.
template <class Reconstruction, class Equations, class Real>
struct FluidRows {
  using V = simd::Pack<Real>;
  using Fluid = typename Equations::Fluid;
  using Constants = SweepConstants<Real>;

  static constexpr int count = 1;

  /// Per unit volume.
  ISMBOX_HOST_DEVICE static V amount(Row<const Real> cells, int tracers) {
    return cells.load(slot::density) * cells.load(slot::tracer + tracers);
  }

  /// The gas on the lower (0) or the upper (1) face.
  ISMBOX_HOST_DEVICE static FaceGas<V, V> face_gas(Row<const Real> faces, int side,
                                                   const Constants& constants) {
    const auto fluid = load_vector(faces, predicted::tracer(constants.tracers + side));
    return {load_gas(faces + side * predicted::upper * faces.pitch), fluid[1], fluid[2]};
  }

  /// Follows `predict_faces`.
  ISMBOX_KERNEL static void predict(const ThreeRows<Real>& rows, const Constants& constants,
                                    Row<Real> out) {
    for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
      const auto cells = vector_of([&](int n) {
        const Row<const Real> cell = rows.gas[n] + j;
        return PointState<V>{load_gas(cell, constants.order), {}, amount(cell, constants.tracers)};
      });
      const auto speed = load_faces(out + j, slot::velocity);
      const auto faces = predict_fluid<Reconstruction, Equations>(
          cells,
          {cells[1].gas.velocity[0], Real{0.5} * (speed.upper - speed.lower), constants.drift,
           constants.courant},
          load_faces(out + j, slot::density), load_faces(out + j, slot::pressure),
          (rows.gas[1] + j).load(slot::mark) == V(Real{mark::trouble}), constants.gamma);
      for (int side = 0; side < 2; ++side) {
        store_vector(out + j, predicted::tracer(constants.tracers + side),
                     {faces[side].per_mass, faces[side].gamma, faces[side].energy_per_pressure});
      }
    }
  }

  /// Finds its flux from that of mass.
  ISMBOX_HOST_DEVICE static void carry(const SolvedFace<Real>& face, const Constants& constants) {
    for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
      const V mass = (face.fluxes + j).load(flux::for_lower);
      const auto excess = excess_flux(face, j, mass, simd::max(mass, V(Real{0})), constants);
      for (int n = 0; n < 2; ++n)
        (face.fluxes + j).store(flux::tracer(constants.tracers) + n, excess[n]);
    }
  }

  /// Replaces it by HLL's, in some of the faces at `j`.
  template <class Mask>
  ISMBOX_HOST_DEVICE static void diffuse(const SolvedFace<Real>& face, int j, const Mask& where,
                                         const HllFlux<V>& hll, const Constants& constants) {
    const auto excess = excess_flux(face, j, hll.gas.mass, hll.mass_from_left, constants);
    const Row<Real> out = face.fluxes + j + flux::tracer(constants.tracers) * face.fluxes.pitch;
    for (int n = 0; n < 2; ++n) out.store(n, simd::select(where, excess[n], out.load(n)));
  }

  /// Comes before `update_cells`, and takes the energy that the fluid gains from the gas. It leaves
  /// the amount per volume in `out`, so that the floors do not change it.
  ISMBOX_KERNEL static void update(Row<const Real> cells, Row<Real> lower, Row<const Real> upper,
                                   const Constants& constants, Row<Real> out) {
    const int n = constants.tracers;
    constexpr int energy = flux::for_upper + 4;
    for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
      const V after =
          exchange_of<Real>(cells + j, lower + j, upper + j, constants.courant)
              .fluid((cells + j).load(slot::tracer + n), net_excess<Real>(lower + j, upper + j, n));
      const V gained = Fluid::energy(after) - Fluid::energy(amount(cells + j, n));
      (lower + j).store(energy, (lower + j).load(energy) - gained / constants.courant);
      (out + j).store(slot::tracer + n, after);
    }
  }

  /// These two surround whatever adds mass to a row, but no fluid.
  ISMBOX_HOST_DEVICE static void to_per_volume(Row<Real> row, int length, int tracers) {
    for (int j = 0; j < length; j += simd::lanes<Real>)
      (row + j).store(slot::tracer + tracers, amount(row + j, tracers));
  }
  ISMBOX_HOST_DEVICE static void to_per_mass(Row<Real> row, int length, int tracers) {
    const int n = slot::tracer + tracers;
    for (int j = 0; j < length; j += simd::lanes<Real>)
      (row + j).store(n, (row + j).load(n) / (row + j).load(slot::density));
  }

  /// Comes before `blend_row`. The energy that mixing releases heats both rows' gas.
  ISMBOX_HOST_DEVICE static void blend(Row<Real> row, Row<Real> other, Real fraction,
                                       const Constants& constants) {
    for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
      const V heat = released_by_mixing<Fluid>(amount(row + j, constants.tracers),
                                               amount(other + j, constants.tracers), fraction);
      for (const Row<Real> gas : {row + j, other + j})
        gas.store(slot::pressure, gas.load(slot::pressure) + (constants.gamma - 1) * heat);
    }
  }

  /// Beyond a wall its amount per mass is mirrored, and beyond any other end it is level.
  static void fill_ghosts(Field<Real>& state, const Problem<Real>& problem) {
    const int n = slot::tracer + problem.tracers();
    for (const int side : sides) {
      for (int i = 0; i < state.cells().x && problem.ends_at(side); ++i) {
        const auto row = [&](int layer) {
          return state.row(i, beyond(side, layer, state.cells().z))[n];
        };
        for (int layer = 1; layer <= halo; ++layer) {
          std::copy_n(row(problem.has_wall_at(side) ? 1 - layer : 0), state.shape().padded(),
                      row(layer));
        }
      }
    }
  }

 private:
  ISMBOX_HOST_DEVICE static std::array<V, 2> excess_flux(const SolvedFace<Real>& face, int j,
                                                         const V& mass, const V& from_left,
                                                         const Constants& constants) {
    const V left = (face.below.faces + j).load(predicted::tracer(constants.tracers + 1));
    const V right = (face.above.faces + j).load(predicted::tracer(constants.tracers));
    const auto over = [&](Row<const Real> cells) {
      const V own = (cells + j).load(slot::tracer + constants.tracers);
      return from_left * (left - own) + (mass - from_left) * (right - own);
    };
    return {over(face.below.cells), over(face.above.cells)};
  }
};

}  // namespace ismbox::detail::fv
