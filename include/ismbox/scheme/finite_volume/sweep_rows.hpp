#pragma once

#include "ismbox/core/row.hpp"
#include "ismbox/scheme/finite_volume/pointwise/predictor.hpp"
#include "ismbox/scheme/finite_volume/state.hpp"

// A MUSCL-Hancock step along one axis has three stages, each over a row of cells: `predict_faces`,
// `solve_faces` and `update_cells`. One copy of each serves every row, so that rounding does not
// depend on how the rows are shared out. This is what they pass to each other.

namespace ismbox::detail::fv {

/// What `predict_faces` leaves for each cell.
namespace predicted {
inline constexpr int lower = 0;  ///< Five variables: the gas at the lower face, half a step on.
inline constexpr int upper = 5;
inline constexpr int sound_speed = 10;
inline constexpr int volume = 11;  ///< 1/ρ.
inline constexpr int mark = 12;    ///< The cell's mark after this sweep.
inline constexpr int count = 13;
/// For each tracer: its slope, and the least and the most of it in this cell and its neighbours.
/// A further fluid takes the room of two tracers, and a field follows it.
constexpr int tracer(int n) { return count + 3 * n; }
}  // namespace predicted

/// What `solve_faces` leaves for each face: its flux, in the frame of the cell on each side.
namespace flux {
inline constexpr int for_lower = 0;
inline constexpr int for_upper = 5;
inline constexpr int count = 10;
/// For each tracer and fluid: the mass flux times its excess over the lower cell, and over the
/// upper. A field follows them.
constexpr int tracer(int n) { return count + 2 * n; }
}  // namespace flux

template <class Real>
struct SweepConstants {
  RowShape<Real> shape;
  Components order;
  Real gamma;
  Real courant;      ///< Δt/Δ.
  Real conductance;  ///< 2γ/(γ − 1) × the conductive length in cells.
  Floors<Real> floors;
  Real shock_mark;    ///< The mark for a shocked cell; zero turns the odd–even cure off.
  bool last = false;  ///< Whether this is a step's last sweep, which clears the marks.
  Real drift = 0;     ///< The background flow along the sweep.
  int tracers = 0;
  int fluids = 0;
  bool odd = false;     ///< Whether the step takes z first.
  Real shear_step = 0;  ///< SΔ.

  [[nodiscard]] constexpr int axis() const { return order[0] - slot::velocity; }
  /// How many variables move with the mass.
  [[nodiscard]] constexpr int carried() const { return tracers + fluids; }
};

/// The magnetic field of a row, which the sweeps change in place. It is empty for gas alone.
template <class Real>
struct FieldRow {
  Row<Real> cells{};
  Row<Real> emfs{};
  Row<const Real> faces{};  ///< The lower ones, at the start of the step.
  Real flow = 0;            ///< The background flow there.
};

/// How many variables a field has in each kind of row.
struct FieldVariables {
  int stored = 0;  ///< Between steps.
  int cells = 0;
  int swept = 0;  ///< The first of the `cells`, which a sweep reads in the ghost rows too.
  int emfs = 0;
  int predicted = 0;
  int fluxes = 0;
  int registered = 0;  ///< The first of the `fluxes`, which are summed at a border between steps.
};

/// Where a sweep leaves a row.
template <class Real>
struct ResultRow {
  Row<Real> gas;
  FieldRow<Real> field;
};

/// How many rows ahead a sweep prefetches.
inline constexpr int prefetch_lead = 4;

/// Rows that a sweep will soon read and write.
template <class Real>
struct Upcoming {
  const Real* source;
  const Real* target;
  FieldRow<Real> field{};
};

/// A row of cells, with what `predict_faces` found for it.
template <class Real>
struct PredictedRow {
  Row<const Real> cells;
  Row<const Real> faces;
};

/// A row of faces, with the cells on its two sides.
template <class Real>
struct SolvedFace {
  PredictedRow<Real> below;
  PredictedRow<Real> above;
  Row<Real> fluxes;
};

template <class Real>
ISMBOX_INLINE inline void store_faces(Row<Real> out, int variable,
                                      const FaceValues<simd::Pack<Real>>& values) {
  out.store(predicted::lower + variable, values.lower);
  out.store(predicted::upper + variable, values.upper);
}

template <class T>
ISMBOX_INLINE inline auto load_faces(Row<T> faces, int variable) {
  return FaceValues<decltype(faces.load(0))>{faces.load(predicted::lower + variable),
                                             faces.load(predicted::upper + variable)};
}

}  // namespace ismbox::detail::fv
