#pragma once

#include <array>

#include "ismbox/core/field.hpp"
#include "ismbox/core/row.hpp"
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
constexpr int tracer(int n) { return count + 3 * n; }
}  // namespace predicted

/// What `solve_faces` leaves for each face: its flux, in the frame of the cell on each side.
namespace flux {
inline constexpr int for_lower = 0;
inline constexpr int for_upper = 5;
inline constexpr int count = 10;
/// For each tracer: the mass flux times its excess over the lower cell, and over the upper.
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
  bool odd = false;     ///< Whether the step takes z first.
  Real shear_step = 0;  ///< SΔ.
};

/// What the sweeps share with constrained transport.
template <class Real>
struct Records {
  Field<Real>* notes = nullptr;
  const Field<Real>* faces = nullptr;
};

/// Where the sweeps of a row note its electric field, if it has one.
template <class Real>
struct Record {
  Row<Real> row{};
  Real flow = 0;            ///< The background flow there.
  Row<const Real> faces{};  ///< The field on the lower faces, at the start of the step.
  Strides strides{};        ///< Of `faces`.

  [[nodiscard]] Row<const Real> lower_normal(int axis) const { return {faces[axis], faces.pitch}; }
  [[nodiscard]] Row<const Real> upper_normal(int axis) const {
    return lower_normal(axis) + std::array{strides.x, strides.y, strides.z}[axis];
  }
};

/// The rise of the potential through four half cells: this cell's two, and those next to them.
template <class Real>
struct PotentialSteps {
  Real behind = 0;
  Real below = 0;
  Real above = 0;
  Real ahead = 0;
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

}  // namespace ismbox::detail::fv
