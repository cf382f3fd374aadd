#pragma once

#include <array>
#include <cmath>

#include "ismbox/scheme/finite_volume/block_ends.hpp"
#include "ismbox/scheme/finite_volume/flux_register.hpp"
#include "ismbox/scheme/finite_volume/gpu/context.hpp"
#include "ismbox/scheme/finite_volume/mhd/centring.hpp"
#include "ismbox/scheme/finite_volume/mhd/edges.hpp"
#include "ismbox/scheme/finite_volume/mhd/face_rows.hpp"
#include "ismbox/scheme/finite_volume/mhd/resistive_rows.hpp"

// The kernels of constrained transport. Those with `levels` are launched for the planes of those.

namespace ismbox::detail::fv::gpu {

template <class Real>
ISMBOX_INLINE inline mhd::Stencil<Real> stencil_at(const FieldRef<Real>& field, Index cell) {
  return {field[cell], field.strides()};
}

/// What a resistivity adds. Its `energies` are null without one.
template <class Real>
struct Resistive {
  mhd::ResistiveRows<Real> rows;
  FieldRef<Real> energies{};
  FieldRef<Real> border_sums{};
};

/// The far edge's E_z is that of another frame, so the first column's image takes its place. It is
/// launched for that column, with its y halo.
template <class Real>
struct MirrorFirstColumn {
  FieldRef<Real> emfs;

  ISMBOX_INLINE void operator()(Index cell) const {
    const Row<Real> image = emfs[{-1, cell.y - 1, cell.z}];
    const Row<const Real> first = emfs[{0, cell.y - 1, cell.z}];
    image.store(mhd::emf::centre(2), first.load(mhd::emf::centre(2)));
    image.store(mhd::emf::face(2, 1), first.load(mhd::emf::face(2, 1)));
  }
};

template <class Real>
struct FindEdges {
  Pointer<const mhd::Level> levels;
  FieldRef<Real> emfs;
  FieldRef<Real> faces;
  FieldRef<Real> edges;
  FieldRef<Real> border_sums;
  Resistive<Real> resistive;
  Pointer<const Real> flow;
  Real length;   ///< Δt.
  Real courant;  ///< Δt/Δ.

  ISMBOX_INLINE void operator()(Index cell, int entry) const {
    using Rows = mhd::ResistiveRows<Real>;
    const mhd::Level& level = levels[entry];
    const auto trade = [&](const FieldRef<Real>& sums, int count, Row<Real> values) {
      if (!level.border.is_kept) return;
      trade_fluxes(sums[{cell.x, cell.y, level.border.slot}], count, RowShape<Real>{}, level.border,
                   length, [&](int n) { return values[n]; });
    };
    const Row<Real> own = edges[cell];
    mhd::find_ideal_edges<Real>(stencil_at(emfs, cell), faces[cell], level, RowShape<Real>{},
                                flow[cell.x], courant, own);
    if (resistive.energies.origin) {
      resistive.rows.add_to(own, stencil_at(faces, cell), level, resistive.energies[cell]);
      trade(resistive.border_sums, Rows::registered, resistive.energies[cell]);
      resistive.energies.continue_periodically(cell, Rows::variables);
    }
    trade(border_sums, 2, own);
    edges.continue_periodically(cell, 3);
  }
};

template <class Real>
struct AddCurl {
  Pointer<const mhd::Level> levels;
  FieldRef<Real> edges;
  FieldRef<Real> faces;
  Real scale;

  ISMBOX_INLINE void operator()(Index cell, int entry) const {
    mhd::add_curl_to_row<Real>(stencil_at(edges, cell), scale, levels[entry], RowShape<Real>{},
                               faces[cell], {});
    faces.continue_periodically(cell, 3);
  }
};

/// A block takes the last column of a level. Before a step it notes the mean B_x at the sliding
/// edge, and afterwards it `mends` that column. Only the running sum is left to a single thread.
template <class Real>
struct TendSlidingEdge {
  static constexpr int phases = 3;

  Pointer<const mhd::Level> levels;
  Planes planes;
  int column;
  FieldRef<Real> faces;
  Pointer<double> notes;  ///< For each level: that mean, and then room for a row.
  bool mends;
  double turn;  ///< SΔt, times the columns of the box.

  [[nodiscard]] Index blocks() const { return {planes.count, 1, 1}; }
  static std::size_t shared_bytes() { return 0; }

  template <int Phase>
  ISMBOX_INLINE void run(const device::Thread& thread) const {
    if (!levels[thread.block.x].has_cells) return;
    const int k = planes[thread.block.x];
    double* before = &notes[std::ptrdiff_t{k} * (faces.length + 1)];
    double* row = before + 1;
    if constexpr (Phase == 1) {
      if (thread.index() != 0) return;
      const double mean = mhd::mean_of_row(faces[{column + 1, 0, k}][0], faces.length);
      if (mends) mhd::find_edge_corrections(row, faces.length, turn * ((*before + mean) / 2));
      *before = mean;
    } else {
      for (int j = thread.index(); mends && j < faces.length; j += device::block_size) {
        const Index cell{column, j, k};
        if constexpr (Phase == 0) {
          row[j] = mhd::divergence<Real>(faces[cell], faces.strides());
        } else {
          mhd::correct_edge(faces[cell], row[j]);
          faces.continue_periodically(cell, 2);
        }
      }
    }
  }
};

/// It is launched for the last plane inside.
template <class Real>
struct FillGhostFaces {
  FieldRef<Real> faces;
  int side;
  Real parity;

  ISMBOX_INLINE void operator()(Index cell) const {
    const Index ghost{cell.x, cell.y, cell.z + side};
    mhd::set_ghost_faces(faces[ghost], stencil_at(faces, cell), parity);
    faces.continue_periodically(ghost, 3);
  }
};

template <class Real>
struct SetUniformField {
  FieldRef<Real> faces;
  std::array<Real, 3> field;

  ISMBOX_INLINE void operator()(Index cell) const { store_vector(faces[cell], 0, field); }
};

template <class Real>
struct TakeFromFaces {
  FieldRef<Real> faces;
  FieldRef<Real> cells;

  ISMBOX_INLINE void operator()(Index cell) const {
    mhd::take_from_faces(stencil_at(faces, cell), cells[cell]);
  }
};

template <class Real>
struct FindDivergence : device::Maximising {
  FieldRef<Real> faces;

  ISMBOX_INLINE void operator()(Index cell, Totals& totals) const {
    totals.absorb({std::abs(mhd::divergence<Real>(faces[cell], faces.strides()))});
  }
};

/// As `mhd::Induction::centre`. It changes the `swept` gas in place, and leaves the field in
/// `cells`.
template <class Method>
struct CentreField : device::Summing<3> {
  using Real = typename Method::Real;

  Pointer<const mhd::Level> levels;
  Medium<Real> swept;
  FieldRef<Real> cells;
  FieldRef<Real> emfs;
  FieldRef<Real> edges;  ///< Without ηJ.
  FieldRef<Real> faces;
  Resistive<Real> resistive;
  mhd::CentringConstants<Real> constants;
  std::array<int, 2> parted_columns;  ///< Those whose outer neighbours are in another frame, or −1.
  int tracers;
  Real courant;

  ISMBOX_INLINE void operator()(Index cell, int entry, Totals& totals) const {
    if (!levels[entry].has_cells) return;
    const auto joins = [&](int n) { return levels[n].below && levels[n].above; };
    std::array<Real, mhd::in_cell::count> values;
    const mhd::MovedRow<Real> moved{{values.data(), 1},
                                    stencil_at(emfs, cell),
                                    stencil_at(edges, cell),
                                    stencil_at(faces, cell),
                                    {{{cell.x != parted_columns[0], cell.x != parted_columns[1]},
                                      {true, true},
                                      {joins(entry), joins(entry + 1)}}}};
    const Row<Real> gas = swept.gas[cell];
    const Tally tally = tally_of(cell, totals);
    copy_variables<Real>(swept.field[cell], moved.cells, mhd::in_cell::count, 1);
    Method::Fluid::to_per_volume(gas, 1, tracers);
    if (resistive.energies.origin)
      resistive.rows.heat(gas, moved.cells, stencil_at(resistive.energies, cell), cell.z, courant,
                          tally);
    mhd::correct_poynting_fluxes(moved, courant, 1);
    mhd::centre_row(gas, moved.cells, moved.faces, constants, tally);
    Method::Fluid::to_per_mass(gas, 1, tracers);
    copy_variables<Real>(moved.cells, cells[cell], mhd::in_cell::count, 1);
  }
};

}  // namespace ismbox::detail::fv::gpu
