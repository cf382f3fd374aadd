#pragma once

#include <cmath>

#include "ismbox/core/error.hpp"
#include "ismbox/core/simd.hpp"
#include "ismbox/core/units.hpp"

namespace ismbox {

/// Photoelectric heating per unit mass: Γ = Γ₀ exp(−|z|/h) × ½[1 + tanh((T_c − T)/w)].
struct Heating {
  double rate = 0.0147 * units::erg_g_s;  ///< Γ₀.
  double scale_height = 300 * units::pc;  ///< h. Infinity gives the mid-plane's rate everywhere.
  double cutoff_temperature = 2e4 * units::K;  ///< T_c.
  double cutoff_width = 2000 * units::K;       ///< w.

  /// Γ well below the cut-off temperature.
  [[nodiscard]] double at_height(double z) const {
    return rate * std::exp(-std::abs(z) / scale_height);
  }

  /// The factor that turns the heating off in hot gas, as the equal 1/(1 + exp(2(T − T_c)/w)).
  template <class V>
  [[nodiscard]] ISMBOX_INLINE V cutoff(const V& temperature) const {
    const V exponent =
        (temperature - simd::constant<V>(cutoff_temperature)) * simd::constant<V>(2 / cutoff_width);
    const V largest = simd::constant<V>(40);  // Beyond it the factor is zero, without overflow.
    if (!simd::any(exponent < largest)) return simd::constant<V>(0);
    const V one = simd::constant<V>(1);
    return simd::select(exponent < largest, one / (one + simd::exp(simd::min(exponent, largest))),
                        simd::constant<V>(0));
  }

  [[nodiscard]] double at(double z, double temperature) const {
    return at_height(z) * cutoff(temperature);
  }

  void validate() const {
    detail::require_non_negative("heating.rate", rate, units::erg_g_s);
    if (!(scale_height > 0)) detail::require_positive("heating.scale_height", scale_height);
    detail::require_positive("heating.cutoff_temperature", cutoff_temperature);
    detail::require_positive("heating.cutoff_width", cutoff_width);
  }
};

}  // namespace ismbox
