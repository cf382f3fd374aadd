#pragma once

#include <algorithm>

#include "ismbox/scheme/finite_volume/mhd/boundaries.hpp"
#include "ismbox/scheme/finite_volume/mhd/levels.hpp"
#include "ismbox/scheme/finite_volume/mhd/pointwise/transport.hpp"
#include "ismbox/scheme/finite_volume/mhd/staggered.hpp"

// From what the sweeps noted in each cell to the electric field on the edges.

namespace ismbox::detail::fv::mhd {

/// One component for a `row` of a level. Cells on a side that does not count are replaced by the
/// images of those on the other. `edges` may overwrite what the next cells along x and y need, if
/// the rows, like its batches, come from the last to the first.
template <int Component, class Real>
ISMBOX_KERNEL void find_edge_row(const Stencil<Real>& given, const Level& level, int length,
                                 Row<Real> edges) {
  using V = simd::Pack<Real>;
  constexpr int a = Component == 0 ? 1 : 0;
  constexpr int b = Component == 2 ? 1 : 2;
  const bool has_behind = b != 2 || level.below;
  const bool has_ahead = b != 2 || level.above;
  const Stencil<Real> row = given;
  const Stencil<Real> behind_row = row.step(b, has_behind ? -1 : 0);
  const Stencil<Real> ahead_row = row.step(b, has_ahead ? 0 : -1);
  Real* const out = edges[Component];
  for (int j = length - simd::lanes<Real>; j >= 0; j -= simd::lanes<Real>) {
    row.step(0, -6).template look_ahead<emf::count / 3>(j, Component * emf::count / 3);
    const Stencil<Real> own = row.step(1, j);
    const Stencil<Real> behind = behind_row.step(1, j);
    const Stencil<Real> ahead = ahead_row.step(1, j);
    const auto corner = [&](const Stencil<Real>& cell, int back) {
      return corner_emf(cell[emf::face(Component, a)], own.step(a, -back)[emf::face(Component, b)],
                        cell.step(a, -back)[emf::centre(Component)]);
    };
    const auto mixed = [&](int n) {
      return AroundEdge<V>{ahead[n], ahead.step(a, -1)[n], behind[n], behind.step(a, -1)[n]}
          .mixed_difference();
    };
    simd::store(
        out + j,
        edge_emf<V>({corner(ahead, 0), corner(ahead, 1), corner(behind, 0), corner(behind, 1)},
                    {ahead[emf::upwind(a)], behind[emf::upwind(a)]},
                    {own[emf::upwind(b)], own.step(a, -1)[emf::upwind(b)]},
                    Component < 2 ? mixed(emf::damping + Component)
                                  : -(mixed(emf::damping) + mixed(emf::damping + 1))));
  }
}

/// The ideal E on the `edges` of a row of a level, where the background has this `flow`.
template <class Real>
ISMBOX_INLINE inline void find_ideal_edges(const Stencil<Real>& emfs, Row<const Real> faces,
                                           const Level& level, RowShape<Real> shape, Real flow,
                                           Real courant, Row<Real> edges) {
  if (level.conducts) {
    conduct<Real>(edges, faces, shape, flow, courant);
  } else if (!level.is_done) {
    find_edge_row<1>(emfs, level, shape.padded(), edges);  // It needs what the next replaces.
    find_edge_row<0>(emfs, level, shape.padded(), edges);
  }
  if (level.has_cells) find_edge_row<2>(emfs, level, shape.padded(), edges);
}

/// Fills the ghost rows of `emfs` for some levels, in the middle of a step. Collective.
template <class Real>
[[gnu::noinline]] void complete_emfs(Field<Real>& emfs, StaggeredHalos<Real>& halos,
                                     const Levels& levels, const Problem<Real>& problem,
                                     double shear_offset) {
  levels.for_each(problem.threads, [&](const Level& level, int /*thread*/) {
    for (int i = 0; i < emfs.cells().x && !level.has_cells; ++i)
      emfs.continue_periodically(emfs.row(i, level.k), 0, emf::of_level);
  });
  halos.along_x(emfs, 0, emf::count, levels.planes(), shear_offset);
  // The far edge's E_z is that of another frame, so the first column's image takes its place.
  if (problem.slides_at(-1) && problem.slide() != 0) {
    parallel_for(levels.planes(), problem.threads, [&](int k, int /*thread*/) {
      const Row<const Real> first = emfs.row(0, k) - RowShape<Real>::halo;
      const Row<Real> image = emfs.row(-1, k) - RowShape<Real>::halo;
      for (const int variable : {emf::centre(2), emf::face(2, 1)})
        std::copy_n(first[variable], first.pitch, image[variable]);
    });
  }
  halos.along_z(emfs, emf::of_level, emf::count - emf::of_level);
}

}  // namespace ismbox::detail::fv::mhd
