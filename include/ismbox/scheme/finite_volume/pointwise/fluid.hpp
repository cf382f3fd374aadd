#pragma once

#include <array>

#include "ismbox/equations/equations.hpp"
#include "ismbox/scheme/finite_volume/pointwise/predictor.hpp"

// A further fluid. The gas's predictor finds the total pressure on the faces, which keeps it in
// hydrostatic balance. This one finds how stiff that pressure is, and what energy comes with it.

namespace ismbox::detail::fv {

template <class V>
struct FluidAtFace {
  V per_mass;
  V gamma;  ///< As in a FaceGas.
  V energy_per_pressure;
};

/// For the lower and the upper face of `cells[1]`, where the gas has this `density` and total
/// `pressure`. It takes the amount per volume, so a cloud that moves through a uniform fluid leaves
/// that uniform.
template <class Reconstruction, class Equations, class V, class Mask>
ISMBOX_INLINE inline std::array<FluidAtFace<V>, 2> predict_fluid(
    const std::array<PointState<V>, 3>& cells, const HalfStep<V>& step,
    const FaceValues<V>& density, const FaceValues<V>& pressure, const Mask& first_order,
    simd::Scalar<V> gamma) {
  const PointState<V>& own = cells[1];
  const auto predict = [&](const V& behind, const V& value, const V& ahead, const V& stiffness) {
    const auto faces = step.compressed(
        value, half_slope<Reconstruction>(value - behind, ahead - value), stiffness);
    const V least = faces.least();
    const V zero = simd::constant<V>(0);
    const auto unsafe = first_order | (least <= zero);
    return FaceValues<V>{simd::select(unsafe, value, faces.lower),
                         simd::select(unsafe, value, faces.upper)};
  };
  const auto amount = predict(cells[0].fluid, own.fluid, cells[2].fluid, own.fluid);
  const auto thermal = predict(cells[0].gas.pressure, own.gas.pressure, cells[2].gas.pressure,
                               gamma * own.gas.pressure);
  const auto at = [&](V FaceValues<V>::* side) -> FluidAtFace<V> {
    const PointState<V> state{{density.*side, {}, thermal.*side}, {}, amount.*side};
    const V per_pressure = simd::constant<V>(1) / pressure.*side;
    return {amount.*side / density.*side, Equations::stiffness(state, gamma) * per_pressure,
            Equations::internal_energy(state, gamma) * per_pressure};
  };
  return {at(&FaceValues<V>::lower), at(&FaceValues<V>::upper)};
}

/// The energy that a fluid gives up if a `fraction` of `own` is replaced by `other`. Rounding
/// must not make it negative, as that could be more than all the heat of the gas.
template <class Fluid, class V>
ISMBOX_INLINE inline V released_by_mixing(const V& own, const V& other, simd::Scalar<V> fraction) {
  const V energy = Fluid::energy(own);
  return simd::max(fraction * (Fluid::energy(other) - energy) -
                       (Fluid::energy(own + fraction * (other - own)) - energy),
                   simd::constant<V>(0));
}

}  // namespace ismbox::detail::fv
