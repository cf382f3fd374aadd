#pragma once

#include <array>

#include "ismbox/physics/atomic/gas.hpp"
#include "ismbox/physics/heating.hpp"

namespace ismbox::detail {

/// As much of AtomicCooling as a step needs. It owns no table, so a GPU can have one too.
struct AtomicRates {
  static constexpr std::array inputs{"metals"};
  static constexpr double solar_metals = 0.0142;
  static constexpr bool continuous = true;

  AtomicGas gas;
  double fuv_background;
  double log_thermal_offset;  ///< ln(T/μ) less the solver's ln T.

  template <class V>
  [[nodiscard]] ISMBOX_INLINE V fuv_field(const V& rate) const {
    constexpr double per_rate = 1 / Heating{}.rate;
    return simd::max(rate * simd::constant<V>(per_rate), simd::constant<V>(fuv_background));
  }

  template <class V>
  ISMBOX_INLINE static V metallicity(const V& metals) {
    return metals * simd::constant<V>(1 / solar_metals);
  }

  template <class V>
  [[nodiscard]] ISMBOX_INLINE ThermalRates<V> in_zone(const Zone<V, 1>& zone) const {
    return gas.rates(zone.density, zone.log_temperature + simd::constant<V>(log_thermal_offset),
                     metallicity(zone.inputs[0]), fuv_field(zone.heating));
  }
};

}  // namespace ismbox::detail
