#pragma once

#include <array>
#include <cmath>
#include <memory>

#include "ismbox/core/error.hpp"
#include "ismbox/core/find_root.hpp"
#include "ismbox/core/simd.hpp"
#include "ismbox/physics/atomic/rates.hpp"
#include "ismbox/physics/atomic/tables.hpp"
#include "ismbox/physics/cooling_zone.hpp"
#include "ismbox/physics/gas.hpp"
#include "ismbox/physics/heating.hpp"
#include "ismbox/physics/thermal_update.hpp"

namespace ismbox {

struct AtomicOptions {
  double metallicity = 1;          ///< Over the Sun's, where there is no cell with its own.
  double ionisation_rate = 2e-16;  ///< By cosmic rays, in 1/s, where χ = 1. It follows χ.
  double fuv_background = 0.006;   ///< The least χ: that between the galaxies.

  void validate() const {
    using Axis = atomic::detail::MetalsAxis;
    const bool is_tabled = metallicity >= Axis::lowest && metallicity <= Axis::at(Axis::nodes - 1);
    if (!is_tabled) {
      throw ParameterError{"metallicity", "must lie from 1/128 to 16 times the Sun's, but is " +
                                              detail::to_text(metallicity)};
    }
    detail::require_positive("fuv_background", fuv_background);
  }
};

/// The heating and cooling of real gas, as a cooling policy. It reads the tracer "metals".
///
/// The temperature that it is given is that of an IdealGas with a fixed μ, and only stands for
/// p/ρ: `state` has the true one. The model's Heating stands for the FUV field, with χ = 1 at the
/// default rate. Copies share the tables.
class AtomicCooling {
 public:
  static constexpr const char* name = "atomic";
  static constexpr std::array inputs = detail::AtomicRates::inputs;
  /// The mass fraction of metals in the protosolar mixture.
  static constexpr double solar_metals = detail::AtomicRates::solar_metals;
  /// Neither Λ nor Γ jumps.
  static constexpr bool continuous = detail::AtomicRates::continuous;

  std::array<double, 1> reference;

  /// `gas` must be that of the solver.
  explicit AtomicCooling(const AtomicOptions& options = {}, const IdealGas& gas = {})
      : reference{options.metallicity * solar_metals},
        gas_{gas},
        rates_{{}, options.fuv_background, std::log(AtomicGas::kelvin * gas.gas_constant())} {
    options.validate();
    gas.validate();
    tables_ = std::make_shared<const AtomicTables>(options.ionisation_rate);
    rates_.gas = tables_->view();
  }

  /// The rate of a Heating that stands for this χ.
  static constexpr double heating_rate(double fuv_field) { return fuv_field * Heating{}.rate; }

  /// χ, where the model's Heating has this rate.
  template <class V>
  [[nodiscard, gnu::always_inline]] V fuv_field(const V& rate) const {
    return rates_.fuv_field(rate);
  }

  template <class V>
  [[nodiscard, gnu::always_inline]] ThermalRates<V> in_zone(const Zone<V, 1>& zone) const {
    return rates_.in_zone(zone);
  }

  /// The true T, μ and x_e of a cell, from its tracer and the `rate` of the Heating there.
  template <class V>
  [[nodiscard]] AtomicState<V> state(const V& density, const V& pressure, const V& metals,
                                     const V& rate) const {
    return rates_.gas.state(density, pressure, detail::AtomicRates::metallicity(metals),
                            fuv_field(rate));
  }

  /// The inverse of `state`: the pressure of gas at a true temperature.
  [[nodiscard]] double pressure(double density, double temperature, double metals,
                                double rate) const {
    // μ lies between these two, at any metallicity in the tables.
    const double unit = density * temperature / AtomicGas::kelvin;
    const std::array ends{unit / 1.3, unit / 0.6};
    const auto excess = [&](double guess) {
      return state(density, guess, metals, rate).temperature - temperature;
    };
    return detail::find_root(excess, ends, {excess(ends[0]), excess(ends[1])}, 44);
  }

  /// The pressure that a cell has after it was heated and cooled for any `duration`.
  [[nodiscard]] double pressure_after(double density, double pressure, double metals, double rate,
                                      double duration) const;

  [[nodiscard]] const IdealGas& ideal_gas() const { return gas_; }
  [[nodiscard]] const AtomicTables& tables() const { return *tables_; }
  /// \cond
  [[nodiscard]] const detail::AtomicRates& rates() const { return rates_; }
  /// \endcond

 private:
  IdealGas gas_;
  detail::AtomicRates rates_;
  std::shared_ptr<const AtomicTables> tables_;
};

inline double AtomicCooling::pressure_after(double density, double pressure, double metals,
                                            double rate, double duration) const {
  const double before = gas_.temperature({.density = density, .pressure = pressure});
  return gas_.pressure(
      density,
      heat_and_cool(rates_, {}, gas_, rate, density, before, duration, metals).temperature);
}

}  // namespace ismbox
