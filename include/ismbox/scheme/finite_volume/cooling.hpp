#pragma once

#include "ismbox/scheme/finite_volume/state.hpp"
#include "ismbox/scheme/radiant_row.hpp"

namespace ismbox::detail::fv {

/// Heats and cools a row for a step. `radiate()` must find the `radiant::result` in `scratch`.
template <class Real, class Radiate>
ISMBOX_NOINLINE RowRadiation radiate_row(Row<Real> row, RowShape<Real> shape, Real gas_constant,
                                         double time_step, Row<Real> scratch,
                                         const Radiate& radiate) {
  using V = simd::Pack<Real>;
  for (int j = 0; j < shape.padded(); j += shape.lanes) {
    const V density = (row + j).load(slot::density);
    const V temperature = (row + j).load(slot::pressure) / (gas_constant * density);
    (scratch + j).store(radiant::density, density);
    (scratch + j).store(radiant::temperature, temperature);
    (scratch + j).store(radiant::log_temperature, simd::log(temperature));
    (scratch + j).store(radiant::duration, simd::constant<V>(time_step));
  }
  const RowRadiation radiation = radiate();
  for (int j = 0; j < shape.padded(); j += shape.lanes) {
    (row + j).store(slot::pressure, gas_constant * (scratch + j).load(radiant::density) *
                                        (scratch + j).load(radiant::result));
  }
  return radiation;
}

}  // namespace ismbox::detail::fv
