#pragma once

#include <functional>

#include "ismbox/scheme/finite_volume/sweep_rows.hpp"

namespace ismbox::detail::fv {

/// What the ledger needs from a row's sweep, beside the fluxes.
struct RowSources {
  double momentum = 0;  ///< Σρu_z in mid-step, on which gravity does work.
  FloorGains floors;
};

/// Writes the cells of `row` after the sweep to `out`, which may be the same row. A field or a
/// further fluid has by now added its sources to the cells' side of their lower faces.
template <bool Vertical, class Real>
ISMBOX_KERNEL RowSources update_cells(const PredictedRow<Real>& given_row,
                                      Row<const Real> lower_faces, Row<const Real> upper_faces,
                                      const SweepConstants<Real>& given,
                                      PotentialSteps<Real> potential, const Row<Real>& given_out) {
  using V = simd::Pack<Real>;
  const auto row = given_row;
  const auto out = given_out;
  const auto constants = given;
  const Row<const Real> lower{lower_faces[flux::for_upper], lower_faces.pitch};
  const Row<const Real> upper{upper_faces[flux::for_lower], lower_faces.pitch};
  const Real fall = -(potential.below + potential.above);  // gΔ.
  V momentum(Real{0});
  FloorGains floors;

  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const auto gas = load_gas(row.cells + j, constants.order);
    auto gain = zip(load_conserved(lower + j), load_conserved(upper + j), std::minus<V>{});
    if constexpr (Vertical)
      momentum +=
          constants.shape.without_padding(j, add_gravity(gas, fall, gain, constants.courant));
    auto updated = after_gaining(gas, gain, constants.gamma, constants.courant);
    apply_floors(updated, constants.floors, constants.gamma, constants.shape, j, floors);
    store_gas(out + j, updated, constants.order);
    (out + j).store(slot::mark,
                    constants.last ? V(Real{0}) : (row.faces + j).load(predicted::mark));
  }
  return {Vertical ? sum_lanes(momentum) : 0, floors};
}

}  // namespace ismbox::detail::fv
