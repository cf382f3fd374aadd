#pragma once

#include <array>

#include "ismbox/scheme/finite_volume/mhd/rows.hpp"
#include "ismbox/scheme/finite_volume/predictor.hpp"

namespace ismbox::detail::fv::mhd {

/// Follows `predict_faces`. Finds the field on both faces of each cell of `rows[1]`, half a step
/// on, and adds the Lorentz force to the gas there.
template <class Reconstruction, class Real>
[[gnu::noinline, gnu::flatten]] void predict_field(const std::array<Row<const Real>, 3>& rows,
                                                   const SweepConstants<Real>& given,
                                                   Row<Real> out) {
  using V = simd::Batch<Real>;
  const auto constants = given;
  const Components axes = axes_of(constants.order);
  const auto behind = of_cells(rows[0], constants.tracers);
  const auto own = of_cells(rows[1], constants.tracers);
  const auto ahead = of_cells(rows[2], constants.tracers);
  const Row<const Real> gas = rows[1];
  const Row<Real> faces = of_predicted(out, constants.tracers);

  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const auto first_order = (gas + j).load(slot::mark) == V(Real{mark::trouble});
    const V courant = simd::select(first_order, V(Real{0}), V(constants.courant));
    const auto b = load_vector(own + j, in_cell::field, axes);
    const auto slope = [&](int n) {
      const int variable = in_cell::field + axes[n];
      return simd::select(first_order, V(Real{0}),
                          half_slope<Reconstruction>(b[n] - (behind + j).load(variable),
                                                     (ahead + j).load(variable) - b[n]));
    };
    const std::array db{Real{0.5} * (own + j).load(in_cell::rise + axes[0]), slope(1), slope(2)};
    const auto lower = load_vector(out + j, predicted::lower + slot::velocity);
    const auto upper = load_vector(out + j, predicted::upper + slot::velocity);
    const auto du = vector_of([&](int n) { return Real{0.5} * (upper[n] - lower[n]); });

    const V carrier = (gas + j).load(constants.order[0]) + constants.drift;
    const auto centre = vector_of([&](int n) {
      return b[n] -
             courant * (n == 0 ? carrier * db[0] : carrier * db[n] + b[n] * du[0] - b[0] * du[n]);
    });
    store_vector(faces + j, in_predicted::lower, difference(centre, db));
    store_vector(faces + j, in_predicted::upper,
                 vector_of([&](int n) { return centre[n] + db[n]; }));

    const V scale = courant * (out + j).load(predicted::volume);
    const std::array force{-(b[1] * db[1] + b[2] * db[2]), b[0] * db[1], b[0] * db[2]};
    store_vector(out + j, predicted::lower + slot::velocity,
                 vector_of([&](int n) { return lower[n] + scale * force[n]; }));
    store_vector(out + j, predicted::upper + slot::velocity,
                 vector_of([&](int n) { return upper[n] + scale * force[n]; }));
  }
}

}  // namespace ismbox::detail::fv::mhd
