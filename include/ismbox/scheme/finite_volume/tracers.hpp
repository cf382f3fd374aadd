#pragma once

#include <array>
#include <limits>

#include "ismbox/scheme/finite_volume/sweep_rows.hpp"

// Tracers ride on the mass flux. Each is linear in mass within a cell, and what leaves is a slab
// from one end of that profile, so no new extremum can form.

namespace ismbox::detail::fv {

template <class Reconstruction, class Real>
[[gnu::noinline, gnu::flatten]] void predict_tracers(const std::array<Row<const Real>, 3>& rows,
                                                     const SweepConstants<Real>& constants,
                                                     Row<Real> out) {
  using V = simd::Batch<Real>;
  for (int n = 0; n < constants.tracers; ++n) {
    for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
      const V behind = (rows[0] + j).load(slot::tracer + n);
      const V own = (rows[1] + j).load(slot::tracer + n);
      const V ahead = (rows[2] + j).load(slot::tracer + n);
      (out + j).store(predicted::tracer(n), Reconstruction::slope(own - behind, ahead - own));
      (out + j).store(predicted::tracer(n) + 1, simd::min(own, simd::min(behind, ahead)));
      (out + j).store(predicted::tracer(n) + 2, simd::max(own, simd::max(behind, ahead)));
    }
  }
}

/// Finds their fluxes from that of mass, with a `slope_share` of 1, or of 0 for first order.
template <class Real>
[[gnu::noinline, gnu::flatten]] void carry_tracers(const SolvedFace<Real>& face,
                                                   const SweepConstants<Real>& constants,
                                                   Real slope_share) {
  using V = simd::Batch<Real>;
  const V zero(Real{0});
  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const V mass = (face.fluxes + j).load(flux::for_lower);
    const auto rises = mass > zero;
    const auto of_donor = [&](Row<const Real> below, Row<const Real> above, int variable) {
      return simd::select(rises, (below + j).load(variable), (above + j).load(variable));
    };
    const V taken = constants.courant * simd::abs(mass) /
                    of_donor(face.below.cells, face.above.cells, slot::density);
    const V offset = simd::select(rises, V(slope_share / 2), V(-slope_share / 2)) *
                     simd::max(Real{1} - taken, zero);
    for (int n = 0; n < constants.tracers; ++n) {
      const V carried = of_donor(face.below.cells, face.above.cells, slot::tracer + n) +
                        offset * of_donor(face.below.faces, face.above.faces, predicted::tracer(n));
      (face.fluxes + j)
          .store(flux::tracer(n), mass * (carried - (face.below.cells + j).load(slot::tracer + n)));
      (face.fluxes + j)
          .store(flux::tracer(n) + 1,
                 mass * (carried - (face.above.cells + j).load(slot::tracer + n)));
    }
  }
}

/// Comes before `update_cells`, as it needs the old density. A cell that gives away more than it
/// had cannot keep its tracers within bounds. If it does not, they become NaN and the step fails.
template <class Real>
[[gnu::noinline, gnu::flatten]] void update_tracers(const PredictedRow<Real>& row,
                                                    Row<const Real> lower_faces,
                                                    Row<const Real> upper_faces,
                                                    const SweepConstants<Real>& constants,
                                                    Row<Real> out) {
  using V = simd::Batch<Real>;
  using Limits = std::numeric_limits<Real>;
  const V zero(Real{0});
  const V negligible(Limits::min() / simd::square(Limits::epsilon()));  // Subnormals are slow.
  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const V density = (row.cells + j).load(slot::density);
    const V in = constants.courant * (lower_faces + j).load(flux::for_upper);
    const V away = constants.courant * (upper_faces + j).load(flux::for_lower);
    const V scale = constants.courant / (density + (in - away));
    const auto overdrawn = simd::max(away, zero) - simd::min(in, zero) > density;
    for (int n = 0; n < constants.tracers; ++n) {
      const V exact = (row.cells + j).load(slot::tracer + n) +
                      scale * ((lower_faces + j).load(flux::tracer(n) + 1) -
                               (upper_faces + j).load(flux::tracer(n)));
      const V least = (row.faces + j).load(predicted::tracer(n) + 1);
      const V most = (row.faces + j).load(predicted::tracer(n) + 2);
      const V bounded = simd::clamp(exact, least, most);
      const auto by_rounding =
          simd::abs(exact - bounded) <= 16 * Limits::epsilon() * simd::max(most, -least);
      const V value = simd::select(by_rounding, bounded,
                                   simd::select(overdrawn, V(Limits::quiet_NaN()), exact));
      (out + j).store(slot::tracer + n, simd::select(simd::abs(value) < negligible, zero, value));
    }
  }
}

}  // namespace ismbox::detail::fv
