#pragma once

#include <array>

#include "ismbox/scheme/finite_volume/mhd/staggered.hpp"

// The sweeps move the field's energy with the electric field on the faces, but the field itself
// moves with that on the edges. The mismatch δE×B would be an error in the heat of first order in
// any disturbance, which swamps cold gas. So the energy follows the edges too. What then remains
// for the heat is δE·J, which is of second order.

namespace ismbox::detail::fv::mhd {

/// A row of cells, once the faces' field has moved.
template <class Real>
struct MovedRow {
  Stencil<Real> records;
  Stencil<Real> edges;
  Stencil<Real> faces;
  /// For each axis, whether the cells beyond the lower and the upper face took the same step in the
  /// same frame. Through other faces, the energy moves as the sweeps found.
  std::array<std::array<bool, 2>, 3> joins;
};

/// Adds the terms of one component of E on the two faces across `Axis`. The first call starts the
/// sum of the dissipation.
template <int Axis, int Turn, class Real>
[[gnu::noinline, gnu::flatten]] void follow_edges_across(const MovedRow<Real>& row, Real courant,
                                                         int length, Row<Real> record) {
  using V = simd::Batch<Real>;
  constexpr int component = (Axis + Turn) % 3;
  constexpr int along = 3 - component - Axis;
  constexpr int on_face = recorded::face(component, Axis);
  constexpr int share = 2 * Axis + Turn - 1;  // Of the prefetching, in sixths.
  // E×B points along `Axis` for the first turn, and against it for the second.
  const Real scale = (Turn == 1 ? courant : -courant) / 8;
  const bool joins_below = row.joins[Axis][0];
  const bool joins_above = row.joins[Axis][1];
  const Stencil<Real> faces = row.faces;
  const Stencil<Real> below = faces.step(Axis, joins_below ? -1 : 0);
  const Stencil<Real> above = faces.step(Axis, joins_above ? 1 : 0);
  const Stencil<Real> edges = row.edges;
  const Stencil<Real> records = row.records;

  for (int j = 0; j < length; j += simd::lanes<Real>) {
    records.template look_ahead<2>(j, recorded::first_face + 2 * share);
    if constexpr (share < 3) {
      edges.step(2, 1).template look_ahead<1>(j, share);
      faces.step(2, 1).template look_ahead<1>(j, share);
    } else if constexpr (share == 3) {
      records.step(2, 1).template look_ahead<2>(j, recorded::level);
    }
    // These are all twice their values.
    const auto mean = [&](const Stencil<Real>& of, int variable) {
      return of.step(1, j)[variable] + of.step(1, j).step(along, 1)[variable];
    };
    const auto excess = [&](int side) {
      return mean(edges.step(Axis, side), component) -
             Real{2} * records.step(Axis, side).step(1, j)[on_face];
    };
    const V own = mean(faces, along);
    const V enters = joins_below ? scale * excess(0) : V(Real{0});
    const V leaves = joins_above ? scale * excess(1) : V(Real{0});
    const V behind = mean(below, along);
    const V ahead = mean(above, along);
    const V dissipated = enters * (behind - own) + leaves * (own - ahead);
    (record + j)
        .store(recorded::owed_energy, (record + j).load(recorded::owed_energy) +
                                          (enters * (behind + own) - leaves * (own + ahead)));
    (record + j)
        .store(recorded::dissipated,
               share == 0 ? dissipated : dissipated + (record + j).load(recorded::dissipated));
  }
}

/// Adds −∇·(δE×B)Δt to the energy that a row is owed, and notes δE·JΔt as `dissipated`.
template <class Real>
void follow_edges(const MovedRow<Real>& row, Real courant, int length, Row<Real> record) {
  follow_edges_across<0, 1>(row, courant, length, record);
  follow_edges_across<0, 2>(row, courant, length, record);
  // Beyond a sliding edge, E_z is that of another frame.
  if (row.joins[0][1]) follow_edges_across<1, 1>(row, courant, length, record);
  follow_edges_across<1, 2>(row, courant, length, record);
  follow_edges_across<2, 1>(row, courant, length, record);
  follow_edges_across<2, 2>(row, courant, length, record);
}

}  // namespace ismbox::detail::fv::mhd
