#pragma once

#include <concepts>
#include <span>

#include "ismbox/core/simd.hpp"
#include "ismbox/physics/cooling_cliffs.hpp"
#include "ismbox/physics/cooling_zone.hpp"
#include "ismbox/physics/gas.hpp"
#include "ismbox/physics/heating.hpp"

namespace ismbox {

template <class V = double>
struct ThermalUpdate {
  V temperature;  ///< At the end.
  V heated;       ///< ∫Γ dt / c_V, in K.
  V cooled;       ///< ∫ρΛ dt / c_V, in K.
};

namespace detail {

/// The constants in dT/dt, whose divisions would hold up every row.
struct ThermalScales {
  ThermalScales(const Heating& heating, const IdealGas& gas)
      : heat_capacity{gas.heat_capacity()},
        per_heat_capacity{1 / heat_capacity},
        cutoff_slope{2 / heating.cutoff_width} {}

  double heat_capacity;
  double per_heat_capacity;
  double cutoff_slope;
};

/// dT/dt of one zone, linearised about its present temperature.
template <class V>
class LinearisedZone {
 public:
  /// `rate` and `cutoff` are those of the cooling and the heating at `temperature`.
  ISMBOX_INLINE LinearisedZone(const CoolingRate<V>& rate, const V& cutoff,
                               const ThermalScales& scales, double heating_rate, const V& density,
                               const V& temperature)
      : temperature_{temperature},
        gain_{number(heating_rate * scales.per_heat_capacity) * cutoff},
        loss_{number(scales.per_heat_capacity) * density * rate.lambda},
        gain_slope_{number(scales.cutoff_slope) * gain_ * (cutoff - number(1))},
        loss_slope_{loss_ * (rate.slope / temperature)} {}

  /// For a policy with its own heating.
  ISMBOX_INLINE LinearisedZone(const ThermalRates<V>& rates, const ThermalScales& scales,
                               const V& density, const V& temperature)
      : temperature_{temperature},
        gain_{number(scales.per_heat_capacity) * rates.heating},
        loss_{number(scales.per_heat_capacity) * density * rates.lambda},
        gain_slope_{gain_ * (rates.heating_slope / temperature)},
        loss_slope_{loss_ * (rates.slope / temperature)} {}

  /// T over the longest substep: one that changes T by a tenth, or takes half a growth time or two
  /// decay times. Steady heating alone is linear, and may add a half.
  [[nodiscard]] ISMBOX_INLINE V pace() const {
    const auto only_heated =
        loss_ + number(20) * simd::abs(gain_slope_) * temperature_ < number(0.002) * gain_;
    return simd::max(simd::select(only_heated, number(2), number(10)) * simd::abs(net()),
                     simd::max(number(2) * jacobian(), number(-0.5) * jacobian()) * temperature_);
  }

  /// Whether `duration` needs substeps. Within 2% of a stable equilibrium, one does it all.
  [[nodiscard]] ISMBOX_INLINE auto must_split(const V& duration) const {
    const auto is_far = simd::abs(net()) >= simd::min(number(-0.02) * jacobian() * temperature_,
                                                      number(0.3) * (gain_ + loss_));
    return (pace() * duration > temperature_) & is_far;
  }

  /// Whether a stable equilibrium lies within this fraction of the temperature.
  [[nodiscard]] ISMBOX_HOST_DEVICE auto is_within(double fraction) const {
    return simd::abs(net()) < number(-fraction) * jacobian() * temperature_;
  }

  /// Whether dT/dt has changed its sign on the way here, from where it was `earlier`.
  [[nodiscard]] ISMBOX_INLINE auto has_turned(const V& earlier) const {
    const V zero = number(0);
    const V now = net();
    return ((earlier > zero) & (now < zero)) | ((earlier < zero) & (now >= zero));
  }

  [[nodiscard]] ISMBOX_INLINE ThermalUpdate<V> after(const V& step) const {
    // Padé forms of (e^z − 1)/z and (e^z − 1 − z)/z², with the right limits for large −z.
    const V z = jacobian() * step;
    const V scale = net() * step / (number(1) + z * (number(1.0 / 6) * z - number(2.0 / 3)));
    const V mean_change = scale * (number(0.5) - number(1.0 / 6) * z);
    return {temperature_ + scale * (number(1) - number(1.0 / 6) * z),
            step * (gain_ + gain_slope_ * mean_change), step * (loss_ + loss_slope_ * mean_change)};
  }

  [[nodiscard]] ISMBOX_HOST_DEVICE const V& temperature() const { return temperature_; }
  [[nodiscard]] ISMBOX_HOST_DEVICE const V& gain() const { return gain_; }
  [[nodiscard]] ISMBOX_HOST_DEVICE V net() const { return gain_ - loss_; }

 private:
  ISMBOX_HOST_DEVICE static V number(double value) { return simd::constant<V>(value); }
  [[nodiscard]] ISMBOX_HOST_DEVICE V jacobian() const { return gain_slope_ - loss_slope_; }

  V temperature_;
  V gain_;
  V loss_;
  V gain_slope_;
  V loss_slope_;
};

/// How closely gas settles on a jump in Λ. Single precision tells little finer values of ln T
/// apart.
inline constexpr double settling_tolerance = 2e-5;

/// The equation of a zone, at any temperature.
template <class V, CoolingPolicy Cooling>
struct ZoneEquation {
  const Cooling& cooling;
  const Heating& heating;
  ThermalScales scales;
  double heating_rate;
  V density;
  std::span<const Cliff> cliffs;  ///< Where the linearised equation cannot be trusted.
  InputsOf<Cooling, V> inputs{};

  [[nodiscard]] ISMBOX_KERNEL LinearisedZone<V> at(const V& temperature) const {
    const auto rates = own_rates<Cooling, V>(cooling, {temperature, simd::log(temperature), density,
                                                       simd::constant<V>(heating_rate), inputs});
    if constexpr (HeatsItself<Cooling>) {
      return {rates, scales, density, temperature};
    } else {
      return {rates, heating.cutoff(temperature), scales, heating_rate, density, temperature};
    }
  }

  /// How far gas may pass a balance, as a fraction of its temperature. Continuous rates bring it
  /// back by themselves.
  static constexpr double overshoot = IsContinuous<Cooling> ? 5e-3 : settling_tolerance;

  /// Whether the linearised equation may fail between two temperatures.
  [[nodiscard]] ISMBOX_INLINE auto is_doubtful(const V& from, const V& to) const {
    if constexpr (IsContinuous<Cooling>) {
      return simd::abs(to - from) > simd::constant<V>(0.02) * from;
    } else {
      return meets_cliff(cliffs, from, to);
    }
  }

  /// Whether one linearised step from `start` to the temperature `end` may have passed a balance.
  /// Without known cliffs, that takes the rates at `end`. The policy is never asked for those at a
  /// temperature that a stiff cell could not reach.
  [[nodiscard]] ISMBOX_INLINE auto may_skip_balance(const LinearisedZone<V>& start,
                                                    const V& end) const {
    if constexpr (SeesZone<Cooling> && !IsContinuous<Cooling>) {
      const V half = simd::constant<V>(0.5) * start.temperature();
      const LinearisedZone<V> there = at(simd::clamp(end, half, simd::constant<V>(4) * half));
      return there.has_turned(start.net()) & !there.is_within(settling_tolerance);
    } else {
      return is_doubtful(start.temperature(), end);
    }
  }
};

/// Narrows in on the temperature between `near` and `far` at which dT/dt changes its sign, and
/// returns the end on the side of `near`.
template <class V, CoolingPolicy Cooling>
ISMBOX_NOINLINE V find_balance(const ZoneEquation<V, Cooling>& equation, V near, V far) {
  const V zero = simd::constant<V>(0);
  const V direction = far - near;
  const auto probe = [&](const V& temperature) {
    const auto inside = (simd::abs(far - near) > simd::constant<V>(settling_tolerance) * near) &
                        ((temperature - near) * (temperature - far) < zero);
    if (!simd::any(inside)) return false;
    const auto goes_on =
        equation.at(simd::select(inside, temperature, near)).net() *
            simd::select(direction > zero, simd::constant<V>(1), simd::constant<V>(-1)) >
        zero;
    near = simd::select(inside & goes_on, temperature, near);
    far = simd::select(inside, simd::select(goes_on, far, temperature), far);
    return true;
  };
  for (const Cliff& cliff : equation.cliffs) {
    probe(simd::constant<V>(cliff.foot));
    probe(simd::constant<V>(cliff.top));
  }
  while (probe(simd::constant<V>(0.5) * (near + far))) {
  }
  return near;
}

/// `heat_and_cool`, from a `zone` that is already linearised. The temperature cannot pass a value
/// at which dT/dt changes its sign, so a substep that does ends there, for the rest of the time.
template <class V, CoolingPolicy Cooling>
ISMBOX_NOINLINE ThermalUpdate<V> take_substeps(LinearisedZone<V> zone,
                                               const ZoneEquation<V, Cooling>& equation,
                                               V remaining) {
  constexpr int most_substeps = 1000;  // Five times what it takes to cross any table.
  const V zero = simd::constant<V>(0);
  ThermalUpdate<V> result{zone.temperature(), zero, zero};
  for (int substep = 0; substep < most_substeps && simd::any(remaining > zero); ++substep) {
    const V before = zone.temperature();
    V step = simd::select(zone.must_split(remaining), simd::min(before / zone.pace(), remaining),
                          remaining);
    ThermalUpdate<V> update = zone.after(step);
    const auto doubtful = equation.is_doubtful(before, update.temperature);
    if (simd::any(doubtful | (step < remaining))) {
      const V net = zone.net();
      zone = equation.at(update.temperature);
      const auto turned = zone.has_turned(net);
      const auto passed = doubtful & turned;
      const V far = simd::select(
          passed, simd::select(zone.is_within(equation.overshoot), before, update.temperature),
          before);
      if (const auto settles = far != before; simd::any(settles)) {
        const V balance = find_balance(equation, before, far);
        zone = equation.at(simd::select(settles, balance, update.temperature));
        const V cooled = simd::max(zone.gain() * remaining - (balance - before),
                                   simd::max(before - balance, zero));
        update = {zone.temperature(),
                  simd::select(settles, cooled + (balance - before), update.heated),
                  simd::select(settles, cooled, update.cooled)};
        step = simd::select(settles, remaining, step);
      }
    }
    result = {update.temperature, result.heated + update.heated, result.cooled + update.cooled};
    remaining -= step;
  }
  return result;
}

}  // namespace detail

/// Integrates c_V dT/dt = Γ(T) − ρΛ(T) at constant density, for a number or a SIMD batch, at any
/// ratio of `duration` to the cooling time. `heating_rate` is `heating.at_height(z)`.
///
/// Each substep solves the equation linearised about its start, which is of second order and lands
/// on an equilibrium instead of overshooting it. Where the rates vary, a substep changes T by about
/// a tenth at most. Gas settles on a jump in Λ that lies between net heating and net cooling.
///
/// `inputs` are the values of those that the policy names, if any.
template <class V, CoolingPolicy Cooling, std::same_as<V>... Inputs>
ThermalUpdate<V> heat_and_cool(const Cooling& cooling, const Heating& heating, const IdealGas& gas,
                               double heating_rate, const V& density, const V& temperature,
                               double duration, const Inputs&... inputs) {
  static_assert(
      sizeof...(Inputs) == detail::input_count<Cooling>,
      "heat_and_cool takes a value for each of the policy's `inputs`, after the duration");
  const detail::ZoneEquation<V, Cooling> equation{
      cooling, heating, {heating, gas}, heating_rate, density, detail::anywhere, {inputs...}};
  return detail::take_substeps(equation.at(temperature), equation, simd::constant<V>(duration));
}

}  // namespace ismbox
