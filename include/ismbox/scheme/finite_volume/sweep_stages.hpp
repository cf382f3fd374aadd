#pragma once

#include "ismbox/scheme/finite_volume/face_fluxes.hpp"
#include "ismbox/scheme/finite_volume/predictor.hpp"
#include "ismbox/scheme/finite_volume/tracers.hpp"
#include "ismbox/scheme/finite_volume/update.hpp"

// What a sweep does to a row, for the gas and all that goes with it.

namespace ismbox::detail::fv {

template <class Method, bool Vertical, class Real>
ISMBOX_INLINE inline void predict_row(const ThreeRows<Real>& rows,
                                      const SweepConstants<Real>& constants,
                                      PotentialSteps<Real> potential,
                                      const FieldRow<Real>& upcoming, Row<Real> out) {
  using Reconstruction = typename Method::Reconstruction;
  predict_faces<Method, Vertical>(rows, constants, potential, out);
  Method::Fluid::predict(rows, constants, out);
  Method::Induction::template predict<Reconstruction>(rows, constants, upcoming, out);
  if (constants.tracers > 0) predict_tracers<Reconstruction, Real>(rows.gas, constants, out);
}

template <class Method, class Real>
ISMBOX_INLINE inline void solve_row(const SolvedFace<Real>& face, const FieldRow<Real>& field,
                                    const SweepConstants<Real>& constants,
                                    const Upcoming<Real>& upcoming) {
  solve_faces<Method>(face, field, constants, upcoming);
  if (constants.tracers > 0) carry_tracers(face, constants, Real{1});
}

template <class Method, bool Vertical, class Real>
ISMBOX_INLINE inline RowSources update_row(const PredictedRow<Real>& row, Row<Real> lower,
                                           Row<const Real> upper,
                                           const SweepConstants<Real>& constants,
                                           PotentialSteps<Real> potential,
                                           const ResultRow<Real>& out,
                                           const FieldRow<Real>& upcoming) {
  if (constants.tracers > 0) update_tracers<Real>(row, lower, upper, constants, out.gas);
  Method::Fluid::update(row.cells, lower, upper, constants, out.gas);
  Method::Induction::update(row, lower, upper, constants, out.field, upcoming);
  const RowSources sources =
      update_cells<Vertical, Real>(row, lower, upper, constants, potential, out.gas);
  Method::Fluid::to_per_mass(out.gas, constants.shape.padded(), constants.tracers);
  Method::Induction::note_update(out, constants);
  return sources;
}

/// Replaces a `fraction` of each cell of `row` by `other`.
template <class Method, class Real>
ISMBOX_INLINE inline void blend_results(const ResultRow<Real>& row, const ResultRow<Real>& other,
                                        Real fraction, const SweepConstants<Real>& constants) {
  Method::Fluid::blend(row.gas, other.gas, fraction, constants);
  blend_row<Real>(row.gas, other.gas, constants.shape.padded(), fraction, constants.gamma,
                  constants.carried());
  Method::Induction::blend(row, other.field, fraction, constants);
}

}  // namespace ismbox::detail::fv
