#pragma once

#include <array>

#include "ismbox/scheme/finite_volume/pointwise/tracers.hpp"
#include "ismbox/scheme/finite_volume/sweep_rows.hpp"

namespace ismbox::detail::fv {

template <class Reconstruction, class Real>
ISMBOX_KERNEL void predict_tracers(const std::array<Row<const Real>, 3>& rows,
                                   const SweepConstants<Real>& constants, Row<Real> out) {
  using V = simd::Pack<Real>;
  for (int n = 0; n < constants.tracers; ++n) {
    for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
      const V behind = (rows[0] + j).load(slot::tracer + n);
      const V own = (rows[1] + j).load(slot::tracer + n);
      const V ahead = (rows[2] + j).load(slot::tracer + n);
      (out + j).store(predicted::tracer(n), Reconstruction::slope(own - behind, ahead - own));
      const auto bounds = TracerBounds<V>::of(behind, own, ahead);
      (out + j).store(predicted::tracer(n) + 1, bounds.least);
      (out + j).store(predicted::tracer(n) + 2, bounds.most);
    }
  }
}

/// Finds their fluxes from that of mass, with an `order` of 1, or of 0 for first order.
template <class Real>
ISMBOX_KERNEL void carry_tracers(const SolvedFace<Real>& face,
                                 const SweepConstants<Real>& constants, Real order) {
  using V = simd::Pack<Real>;
  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const V mass = (face.fluxes + j).load(flux::for_lower);
    const auto rises = mass > V(Real{0});
    const auto of_donor = [&](Row<const Real> below, Row<const Real> above, int variable) {
      return simd::select(rises, (below + j).load(variable), (above + j).load(variable));
    };
    const V offset = slab_offset(mass, of_donor(face.below.cells, face.above.cells, slot::density),
                                 constants.courant, order);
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

/// For a batch of `cells` between two faces.
template <class Real>
ISMBOX_INLINE inline MassExchange<simd::Pack<Real>> exchange_of(Row<const Real> cells,
                                                                Row<const Real> lower,
                                                                Row<const Real> upper,
                                                                Real courant) {
  return {cells.load(slot::density), courant * lower.load(flux::for_upper),
          courant * upper.load(flux::for_lower), courant};
}

template <class Real>
ISMBOX_INLINE inline auto net_excess(Row<const Real> lower, Row<const Real> upper, int n) {
  return lower.load(flux::tracer(n) + 1) - upper.load(flux::tracer(n));
}

/// Comes before `update_cells`, as it needs the old density.
template <class Real>
ISMBOX_KERNEL void update_tracers(const PredictedRow<Real>& row, Row<const Real> lower,
                                  Row<const Real> upper, const SweepConstants<Real>& constants,
                                  Row<Real> out) {
  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const auto exchange = exchange_of(row.cells + j, lower + j, upper + j, constants.courant);
    for (int n = 0; n < constants.tracers; ++n) {
      (out + j).store(slot::tracer + n,
                      exchange.tracer((row.cells + j).load(slot::tracer + n),
                                      net_excess(lower + j, upper + j, n),
                                      {(row.faces + j).load(predicted::tracer(n) + 1),
                                       (row.faces + j).load(predicted::tracer(n) + 2)}));
    }
  }
}

}  // namespace ismbox::detail::fv
