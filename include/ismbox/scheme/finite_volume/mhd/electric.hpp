#pragma once

#include <algorithm>

#include "ismbox/scheme/finite_volume/mhd/levels.hpp"
#include "ismbox/scheme/finite_volume/mhd/staggered.hpp"

// From what the sweeps recorded in each cell to the electric field on the edges.

namespace ismbox::detail::fv::mhd {

/// One component for row `i` of a level. Each of the four faces around an edge gives the value of
/// the cell that lies upwind of it (Gardiner & Stone 2005). Cells on a side that does not count are
/// replaced by the images of those on the other.
template <int Component, class Real>
[[gnu::noinline, gnu::flatten]] void find_edge_row(const Field<Real>& records, int i, Level level,
                                                   Row<Real> out) {
  using V = simd::Batch<Real>;
  constexpr int a = Component == 0 ? 1 : 0;
  constexpr int b = Component == 2 ? 1 : 2;
  const bool has_behind = b != 2 || level.below;
  const bool has_ahead = b != 2 || level.above;
  const Stencil<Real> row{records, i, level.k};
  const Stencil<Real> behind_row = row.step(b, has_behind ? -1 : 0);
  const Stencil<Real> ahead_row = row.step(b, has_ahead ? 0 : -1);
  for (int j = 0, length = records.shape().padded(); j < length; j += simd::lanes<Real>) {
    row.template look_ahead<recorded::electric_count / 3 + 1>(
        j, Component * recorded::electric_count / 3);
    const Stencil<Real> own = row.step(1, j);
    const Stencil<Real> behind = behind_row.step(1, j);
    const Stencil<Real> ahead = ahead_row.step(1, j);
    // At a cell's edge, E is the sum of its values on the two faces there, less that at the centre.
    const auto corner = [&](const Stencil<Real>& cell, int back) {
      return (cell[recorded::face(Component, a)] +
              own.step(a, -back)[recorded::face(Component, b)]) -
             cell.step(a, -back)[recorded::centre(Component)];
    };
    const V here = corner(ahead, 0);
    const V behind_a = corner(ahead, 1);
    const V behind_b = corner(behind, 0);
    const V across = corner(behind, 1);
    const V upwinding = ahead[recorded::lean(a)] * (behind_a - here) +
                        behind[recorded::lean(a)] * (across - behind_b) +
                        own[recorded::lean(b)] * (behind_b - here) +
                        own.step(a, -1)[recorded::lean(b)] * (across - behind_a);
    const auto mixed = [&](int n) {
      return (ahead[n] - ahead.step(a, -1)[n]) - (behind[n] - behind.step(a, -1)[n]);
    };
    const V damping = Component < 2 ? mixed(recorded::twist + Component)
                                    : -(mixed(recorded::twist) + mixed(recorded::twist + 1));
    (out + j).store(Component, Real{0.25} * ((here + across) + (behind_a + behind_b) +
                                             Real{0.5} * upwinding + damping));
  }
}

/// Fills the ghost rows of `records` for some levels, in the middle of a step. Collective.
template <class Real>
[[gnu::noinline]] void complete_records(Field<Real>& records, StaggeredHalos<Real>& halos,
                                        const Levels& levels, const Problem<Real>& problem,
                                        double shear_offset) {
  levels.for_each(problem.threads, [&](const Level& level, int /*thread*/) {
    for (int i = 0; i < records.cells().x && !level.has_cells; ++i)
      records.continue_periodically(records.row(i, level.k), recorded::level, 3);
  });
  halos.along_x(records, recorded::electric_count, levels.planes(), shear_offset);
  // The far edge's E_z is that of another frame, so the first column's image takes its place.
  if (problem.slides_at(-1) && problem.slide() != 0) {
    parallel_for(levels.planes(), problem.threads, [&](int k, int /*thread*/) {
      const Row<const Real> first = records.row(0, k) - RowShape<Real>::halo;
      const Row<Real> image = records.row(-1, k) - RowShape<Real>::halo;
      for (const int variable : {recorded::centre(2), recorded::face(2, 1)})
        std::copy_n(first[variable], first.pitch, image[variable]);
    });
  }
  halos.along_z(records, recorded::level);
}

/// For each border between step lengths, the integrals in time of some variables on its edges.
template <class Real>
class BorderSums {
 public:
  static FieldLayout layout(const Domain& domain, int variables) {
    const Index cells = domain.block().cells;
    return {{cells.x, cells.y, StepLadder::most_borders(domain.box().cells().z)}, variables};
  }

  BorderSums(const Domain& domain, int variables, bool has_borders)
      : sums_{has_borders ? layout(domain, variables) : FieldLayout{{1, 1, 1}}} {}

  /// Before the steps that lie below `rung`.
  void open(const Rung& rung) {
    for (const Border& border : rung.borders()) {
      if (border.is_inner && border.is_kept)
        std::fill_n(sums_.row(0, border.slot).data, sums_.strides().z, Real{0});
    }
  }

  /// A short step adds row `i` to the sums. The long one gets their means in its place.
  [[gnu::noinline]] void trade(Row<Real> row, int i, const Level& level, Real length) {
    const Row<Real> sums = sums_.row(i, level.slot);
    for (int n = 0; n < sums_.layout().variables; ++n) {
      for (int j = 0; j < sums_.shape().padded(); j += simd::lanes<Real>) {
        if (level.is_done) {
          (row + j).store(n, (sums + j).load(n) / length);
        } else {
          (sums + j).store(n, (sums + j).load(n) + length * (row + j).load(n));
        }
      }
    }
  }

 private:
  Field<Real> sums_;
};

}  // namespace ismbox::detail::fv::mhd
