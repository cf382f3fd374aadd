#pragma once

#include <array>

#include "ismbox/core/row.hpp"
#include "ismbox/scheme/finite_difference/face_fluxes.hpp"
#include "ismbox/scheme/finite_difference/state.hpp"
#include "ismbox/scheme/finite_difference/stencil.hpp"

namespace ismbox::detail::fd {

/// The fluxes of mass and energy up through the upper `faces` of a row, summed along it.
template <int Order, class Real>
[[gnu::noinline]] std::array<double, 2> upward_flow(const RowStack<Order / 2, Real>& row,
                                                    RowShape<Real> shape, TileRow<const Real> faces,
                                                    double gamma) {
  using V = simd::Batch<Real>;
  const V half = simd::constant<V>(0.5);
  V mass(Real{0});
  V energy(Real{0});
  for (int j = 0; j < shape.padded(); j += shape.lanes) {
    const auto cell = row + j;
    const TileRow<const Real> flux = faces + j;
    const auto lower = load_velocity(cell);
    const auto upper = load_velocity(cell.template moved<2>(1));
    const std::array stress{flux.load(face::stress), flux.load(face::stress + 1),
                            flux.load(face::stress + 2)};
    const V heat = -flux.load(face::heat) * simd::constant<V>(1 / (gamma - 1));
    const V motion = half * (flux.load(face::mass) * dot(lower, upper) - dot(stress, lower) -
                             dot(stress, upper));
    mass += shape.without_padding(j, flux.load(face::mass));
    energy += shape.without_padding(j, heat + motion);
  }
  return {sum_lanes(mass), sum_lanes(energy)};
}

}  // namespace ismbox::detail::fd
