#pragma once

#include <array>
#include <cmath>
#include <utility>

#include "ismbox/core/row.hpp"
#include "ismbox/physics/cooling.hpp"
#include "ismbox/physics/gas.hpp"
#include "ismbox/physics/heating.hpp"
#include "ismbox/scheme/finite_difference/cell_terms.hpp"
#include "ismbox/scheme/finite_difference/options.hpp"
#include "ismbox/scheme/finite_difference/state.hpp"

namespace ismbox::detail::fd {

/// Σξρ Γ and Σξρ²Λ over a row.
struct RowRadiation {
  double heating = 0;
  double cooling = 0;
};

/// ξ = exp(−C|∇ζ_χ|²).
template <class Real>
class Suppression {
 public:
  explicit Suppression(const FiniteDifferenceOptions& options)
      : converging_{static_cast<Real>(-options.cooling_suppression *
                                      simd::square(options.shock_conduction / 2))},
        diverging_{converging_ * static_cast<Real>(simd::square(options.expansion_suppression))} {}

  /// `change(variable, axis)` gives the difference between a cell's two neighbours.
  template <class Change>
  [[gnu::always_inline]] auto operator()(const Change& change) const {
    const std::array shock{change(slot::shock, 0), change(slot::shock, 1), change(slot::shock, 2)};
    using V = typename decltype(shock)::value_type;
    const V divergence =
        change(slot::velocity, 0) + change(slot::velocity + 1, 1) + change(slot::velocity + 2, 2);
    const V scale = simd::select(divergence > V(Real{0}), V(diverging_), V(converging_));
    const V least(Real{-40});  // Smaller values would turn subnormal.
    return simd::exp(simd::max(scale * dot(shock, shock), least));
  }

 private:
  Real converging_;
  Real diverging_;
};

/// Heating and cooling, suppressed in shocks.
template <class Real, CoolingPolicy Cooling>
class ThermalTerms {
 public:
  ThermalTerms(Cooling cooling, const Physics& physics, const FiniteDifferenceOptions& options)
      : cooling_{std::move(cooling)},
        heating_{physics.heating},
        suppression_{options},
        log_gas_constant_{static_cast<Real>(std::log(physics.gas.gas_constant()))},
        kelvin_{static_cast<Real>(1 / (physics.gas.gamma * physics.gas.gas_constant()))},
        inverse_heat_capacity_{static_cast<Real>(1 / physics.gas.heat_capacity())} {}

  /// Sets `rate::net_heating` and `rate::stiffness`. `heating_rate` is Γ at the row's height.
  template <int Reach>
  [[nodiscard, gnu::noinline, gnu::flatten]] RowRadiation evaluate(
      const RowStack<Reach, Real>& given_row, RowShape<Real> shape, Real heating_rate,
      TileRow<Real> rates) const {
    using V = simd::Batch<Real>;
    const auto row = given_row;  // Copies, which the stores below cannot alias.
    const Heating heating = heating_;
    V gained(Real{0});
    V lost(Real{0});
    for (int j = 0; j < shape.padded(); j += shape.lanes) {
      const auto cell = row + j;
      const V xi =
          suppression_([&](int variable, int axis) { return cell.change(variable, axis); });
      const V density = cell.load(slot::density);
      const V temperature = kelvin_ * simd::square(cell.load(slot::sound_speed));
      const auto cooling =
          cooling_.at_log_temperature(cell.load(slot::log_theta) - log_gas_constant_);
      const V gain = xi * heating_rate * heating.cutoff(temperature);
      const V loss = xi * density * cooling.lambda;
      const V per_energy = V(inverse_heat_capacity_) / temperature;
      (rates + j).store(rate::net_heating, (gain - loss) * per_energy);
      (rates + j).store(rate::stiffness, loss * cooling.slope * per_energy);
      const V mass = shape.without_padding(j, density);
      gained += mass * gain;
      lost += mass * loss;
    }
    return {sum_lanes(gained), sum_lanes(lost)};
  }

 private:
  Cooling cooling_;
  Heating heating_;
  Suppression<Real> suppression_;
  Real log_gas_constant_;
  Real kelvin_;  // T over c_s².
  Real inverse_heat_capacity_;
};

}  // namespace ismbox::detail::fd
