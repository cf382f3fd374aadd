#pragma once

#include <algorithm>
#include <array>

#include "ismbox/scheme/finite_volume/gpu/sweep.hpp"
#include "ismbox/scheme/finite_volume/vertical_faces.hpp"

// The three axes of a Sweep: which thread has which cell, and what else happens on the faces.

namespace ismbox::detail::fv::gpu {

/// What a Line does unless it says otherwise.
template <class Real>
struct PlainLine {
  static constexpr PotentialSteps<Real> potential(const Place& /*place*/) { return {}; }
  /// The fraction of a cell that this result makes up.
  static constexpr double weight(const Place& /*place*/) { return 1; }

  template <class Method>
  ISMBOX_INLINE static Target<Real> target(const Place& place, const SweepArrays<Real>& arrays) {
    return {arrays.to.gas[place.cell], field_cell<Method>(arrays.to.field, place.cell),
            field_cell<Method>(arrays.emfs, place.cell)};
  }
  template <class Method>
  static constexpr void blend(const auto&... /*unused*/) {}
};

/// The cells in a tile along x or z, which has a strip for each.
inline constexpr int across_tile = device::strips - 2;

/// As in a RadialSweep, the columns at a sliding edge get the mean of two results. A launch with
/// `pairing` 1 leaves theirs in `edges`, and that with 0 then takes all the columns.
template <class Real>
struct RadialLine : PlainLine<Real> {
  static constexpr int axis = 0;
  static constexpr int next_thread = device::strip_length;

  Planes planes;
  RadialEnds ends;
  int pairing;
  std::array<int, 2> shifts;      ///< Along y, beyond each end. They lie in [0, length).
  std::array<double, 2> weights;  ///< Of the pairings.
  /// For `halo` columns at each end.
  FieldRef<Real> edge_gas;
  FieldRef<Real> edge_field;
  FieldRef<Real> edge_emfs;

  [[nodiscard]] Index blocks() const {
    const int tiles = pairing == 0 ? device::parts_of(ends.columns, across_tile)
                                   : static_cast<int>(std::ranges::count(ends.slides, true));
    return {device::parts_of(edge_gas.length, device::strip_length), tiles, planes.count};
  }

  [[nodiscard]] ISMBOX_INLINE Place place(const device::Thread& thread) const {
    const int of_edge = thread.block.y == 0 && ends.slides[0] ? 0 : ends.columns - halo;
    const int first = pairing == 0 ? thread.block.y * across_tile : of_edge;
    const int end = std::min(first + (pairing == 0 ? across_tile : halo), ends.columns);
    const Index cell{first - 1 + thread.strip, thread.block.x * device::strip_length + thread.lane,
                     planes[thread.block.z]};
    return {cell, cell.y < edge_gas.length ? cell.x : end + 1, first, end};
  }

  [[nodiscard]] ISMBOX_INLINE Index source(const Place& place, int offset) const {
    const int i = place.n + offset;
    const int j = place.cell.y + (i < 0 ? shifts[0] : 0) + (i >= ends.columns ? shifts[1] : 0);
    return {i, j < edge_gas.length ? j : j - edge_gas.length, place.cell.z};
  }

  [[nodiscard]] ISMBOX_INLINE double weight(const Place& place) const {
    return ends.is_beyond(place.n, halo) ? weights[pairing] : 1;
  }

  template <class Method>
  ISMBOX_INLINE void on_face(const device::Thread& /*thread*/, const Place& place,
                             const SolvedFace<Real>& face, const FieldRow<Real>& /*field*/,
                             const SweepConstants<Real>& constants,
                             const SweepArrays<Real>& arrays) const {
    const bool sees_ghosts = ends.is_within(place.n, halo);
    const bool is_own = place.n < place.end || place.n == ends.columns;
    if (arrays.mass.origin && is_own && (pairing == 0 || sees_ghosts)) {
      *arrays.mass[place.cell][axis] +=
          Real{sees_ghosts ? weights[pairing] : 1} * constants.courant * face.fluxes.load(0);
    }
    if (constants.shear_step != 0 && ends.is_within(place.n, 1))
      Method::Induction::part_frames(face.fluxes, constants);
  }

  template <class Method>
  [[nodiscard]] ISMBOX_INLINE Target<Real> target(const Place& place,
                                                  const SweepArrays<Real>& arrays) const {
    const Target<Real> own = PlainLine<Real>::template target<Method>(place, arrays);
    if (pairing == 0) return own;
    const Target<Real> edge = edge_of<Method>(place);
    copy_variables<Real>(own.emfs, edge.emfs, Method::Induction::variables.emfs, 1);
    return edge;
  }

  template <class Method>
  ISMBOX_INLINE void blend(const Place& place, const ResultRow<Real>& result,
                           const SweepConstants<Real>& constants) const {
    if (pairing != 0 || !ends.is_beyond(place.n, halo)) return;
    const Target<Real> edge = edge_of<Method>(place);
    blend_results<Method, Real>(result, {edge.gas, {edge.field, edge.emfs}}, weights[1], constants);
  }

  template <class Method>
  [[nodiscard]] ISMBOX_INLINE Target<Real> edge_of(const Place& place) const {
    const Index cell{place.n < halo ? place.n : place.n - ends.columns + 2 * halo, place.cell.y,
                     place.cell.z};
    return {edge_gas[cell], field_cell<Method>(edge_field, cell),
            field_cell<Method>(edge_emfs, cell)};
  }
};

/// Along y, each strip has a tile of its own row.
template <class Real>
struct AzimuthalLine : PlainLine<Real> {
  static constexpr int axis = 1;
  static constexpr int next_thread = 1;
  static constexpr int tile = device::strip_length - 2;

  Planes planes;
  int columns;
  int length;

  [[nodiscard]] Index blocks() const {
    return {device::parts_of(length, tile), device::parts_of(columns, device::strips),
            planes.count};
  }

  [[nodiscard]] ISMBOX_INLINE Place place(const device::Thread& thread) const {
    const int first = thread.block.x * tile;
    const int end = std::min(first + tile, length);
    const int n = first - 1 + thread.lane;
    const Index cell{thread.block.y * device::strips + thread.strip, wrapped(n),
                     planes[thread.block.z]};
    return {cell, cell.x < columns ? n : end + 1, first, end};
  }

  [[nodiscard]] ISMBOX_INLINE Index source(const Place& place, int offset) const {
    return {place.cell.x, wrapped(place.n + offset), place.cell.z};
  }

  /// The mass that the background flow carries does not count.
  template <class Method>
  ISMBOX_INLINE static void on_face(const device::Thread& /*thread*/, const Place& place,
                                    const SolvedFace<Real>& face, const FieldRow<Real>& /*field*/,
                                    const SweepConstants<Real>& constants,
                                    const SweepArrays<Real>& arrays) {
    if (!arrays.mass.origin || place.n == place.end) return;
    Real& sum = *arrays.mass[place.cell][axis];
    sum += constants.courant * face.fluxes.load(flux::for_upper);
    sum -= constants.courant * constants.drift / 2 *
           (load_faces(face.below.faces, slot::density).upper +
            load_faces(face.above.faces, slot::density).lower);
  }

  [[nodiscard]] constexpr int wrapped(int j) const {
    return j + (j < 0 ? length : 0) - (j >= length ? length : 0);
  }
};

/// Some planes of a run, for one block.
struct VerticalTile {
  PlaneRun planes;
  PlaneRun run;
  std::array<RunEnd, 2> ends;  ///< Of the run.
};

/// As a VerticalSweep.
template <class Real>
struct VerticalLine : PlainLine<Real> {
  static constexpr int axis = 2;
  static constexpr int next_thread = device::strip_length;

  /// One potential's entry in the ledger, and its gΔ in a plane.
  struct Fall {
    int entry;
    double value;
  };

  List<VerticalTile> tiles;
  int columns;
  int length;
  Pointer<const PotentialSteps<Real>> steps;  ///< By plane.
  Pointer<const Fall> falls;                  ///< By plane, and within that by potential.
  int potentials;
  List<FluxCounter> counters;
  FieldRef<Real> border_sums;
  mhd::FieldAccounts accounts;

  [[nodiscard]] Index blocks() const {
    return {device::parts_of(length, device::strip_length), tiles.count, columns};
  }

  [[nodiscard]] ISMBOX_INLINE Place place(const device::Thread& thread) const {
    const PlaneRun planes = tiles.values[thread.block.y].planes;
    const Index cell{thread.block.z, thread.block.x * device::strip_length + thread.lane,
                     planes.first - 1 + thread.strip};
    return {cell, cell.y < length ? cell.z : planes.end + 1, planes.first, planes.end};
  }

  static constexpr Index source(const Place& place, int offset) {
    return {place.cell.x, place.cell.y, place.n + offset};
  }
  [[nodiscard]] ISMBOX_INLINE PotentialSteps<Real> potential(const Place& place) const {
    return steps[place.n];
  }

  template <class Method>
  ISMBOX_INLINE void on_face(const device::Thread& thread, const Place& place,
                             const SolvedFace<Real>& face, const FieldRow<Real>& field,
                             const SweepConstants<Real>& constants,
                             const SweepArrays<Real>& arrays) const {
    const VerticalTile& tile = tiles.values[thread.block.y];
    const PlaneRun run = tile.run;
    const int k = place.n;
    if (k == place.end && k != run.end) return;  // That face is the next tile's.
    const SumsRef tally = arrays.sums.of(place.cell);
    bool is_counted = false;  // The short steps have counted what crossed an inner border.
    if (k == run.first || k == run.end) {
      const RunEnd& end = tile.ends[k == run.first ? 0 : 1];
      const Row<Real> sums = end.border.is_kept
                                 ? border_sums[{place.cell.x, place.cell.y, end.border.slot}]
                                 : Row<Real>{};
      close_run<Method>(face, end, sums, accounts, constants, tally);
      is_counted = end.border.is_inner;
    }
    if (k == run.end) Method::Induction::note_faces(face.fluxes, field, constants);
    if (arrays.mass.origin && !is_counted)
      *arrays.mass[place.cell][axis] += constants.courant * sealed_fluxes(face, k).load(0);
    for (const FluxCounter& counter : counters.span()) {
      if (counts(counter, k, run)) count_flux(counter, face, constants, tally);
    }
  }

  /// `momentum` is Σρu_z Δt/Δ.
  ISMBOX_INLINE void count_work(const Place& place, double momentum, const SumsRef& tally) const {
    for (int n = 0; n < potentials; ++n) {
      const Fall& fall = falls[place.n * potentials + n];
      tally.add(fall.entry, fall.value * momentum);
    }
  }
};

}  // namespace ismbox::detail::fv::gpu
