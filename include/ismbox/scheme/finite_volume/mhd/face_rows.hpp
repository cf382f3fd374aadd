#pragma once

#include "ismbox/equations/magnetic_field.hpp"
#include "ismbox/scheme/finite_volume/mhd/levels.hpp"
#include "ismbox/scheme/finite_volume/mhd/staggered.hpp"

// The kernels of the field on the faces.

namespace ismbox::detail::fv::mhd {

/// A on the lower `edges` of the block's row (`i`, `k`), which may be the first above it.
template <class Real>
void sample_potential(const MagneticField& field, const Domain& domain, int i, int k,
                      Row<Real> edges) {
  const Box& box = domain.box();
  for (int axis = 0; axis < 3; ++axis) {
    const bool needed = field.potential && (k < domain.block().cells.z || axis < 2);
    for (int j = 0; j < box.cells().y; ++j) {
      Position edge = box.centre(domain.block().to_global({i, j, k}));
      for (const int other : {(axis + 1) % 3, (axis + 2) % 3}) edge[other] -= box.spacing() / 2;
      edges[axis][j] = needed ? static_cast<Real>(field.potential(edge)[axis]) : 0;
    }
  }
}

/// Adds `scale` × Δ∇×E to a row of a level's `faces`. They go to `saved` first, unless that is
/// null.
template <class Real>
ISMBOX_KERNEL void add_curl_to_row(const Stencil<Real>& given, Real scale, const Level& level,
                                   RowShape<Real> shape, Row<Real> faces, Row<Real> saved) {
  const Stencil<Real> edges = given;
  const bool has_cells = level.has_cells;
  const bool is_done = level.is_done;
  for (int j = 0; j < shape.padded(); j += simd::lanes<Real>) {
    edges.step(2, 1).template look_ahead<2>(j);
    prefetch<4>(faces[2 * 3], j);
    const auto b = load_vector(faces + j);
    const Stencil<Real> edge = edges.step(1, j);
    const auto add = [&](int axis) {
      const int next = (axis + 1) % 3;
      const int last = (axis + 2) % 3;
      (faces + j).store(axis, b[axis] + scale * (edge.rise(last, next) - edge.rise(next, last)));
    };
    if (saved.data != nullptr) {
      prefetch<3>(saved[2 * 3], j);
      store_vector(saved + j, 0, b);
    }
    if (has_cells) add(0);
    if (has_cells) add(1);
    if (!is_done) add(2);
  }
}

/// Δ∇·B in the cell with these `lower` faces.
template <class Real>
ISMBOX_INLINE inline double divergence(Row<const Real> lower, const Strides& strides) {
  const auto rise = [&](int axis, std::ptrdiff_t stride) {
    return static_cast<double>(lower[axis][stride]) - static_cast<double>(lower[axis][0]);
  };
  return rise(0, strides.x) + rise(1, 1) + rise(2, strides.z);
}

template <class Real>
ISMBOX_HOST_DEVICE double mean_of_row(const Real* values, int count) {
  double sum = 0;
  for (int j = 0; j < count; ++j) sum += static_cast<double>(values[j]);
  return sum / count;
}

/// As the edge slides, it carries flux along the last column. That fixes B_y in a row but for the
/// mean, which gains `winding`. This turns the `count` cells' divergences into B_y's gains.
ISMBOX_HOST_DEVICE inline void find_edge_corrections(double* values, int count, double winding) {
  double sum = 0;
  for (int j = 0; j < count; ++j) {
    const double divergence = values[j];
    values[j] = sum;
    sum += divergence;
  }
  for (int j = 0; j < count; ++j) values[j] -= sum * j / count;  // Only rounding.
  const double shift = mean_of_row(values, count) + winding;
  for (int j = 0; j < count; ++j) values[j] = shift - values[j];
}

/// Adds one of those to a cell.
template <class Real>
ISMBOX_INLINE inline void correct_edge(Row<Real> faces, double correction) {
  *faces[1] = static_cast<Real>(static_cast<double>(*faces[1]) + correction);
}

/// What B_x and B_y beyond the top and bottom are, over those inside.
inline int parity_at_ends(const Mhd& equations) {
  return equations.boundary == FieldBoundary::vertical ? -1 : 1;
}

/// Sets the faces beyond the `last` batch. Above the top, B_z is what leaves no divergence.
template <class Real>
ISMBOX_INLINE inline void set_ghost_faces(Row<Real> ghost, const Stencil<Real>& last, Real parity) {
  store_vector(ghost, 0,
               {parity * last[0], parity * last[1], last[2] - (last.rise(0, 0) + last.rise(1, 1))});
}

}  // namespace ismbox::detail::fv::mhd
