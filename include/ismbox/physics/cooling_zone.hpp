#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <string>
#include <string_view>

#include "ismbox/core/error.hpp"
#include "ismbox/physics/cooling.hpp"
#include "ismbox/physics/gas.hpp"
#include "ismbox/physics/heating.hpp"

// How a cooling policy of either kind is asked for its rates in a Zone.

namespace ismbox {

/// What a policy that heats the gas itself returns. Its Γ replaces that of the Heating.
template <class V = double>
struct ThermalRates {
  V lambda{};         ///< Λ, in code units.
  V slope{};          ///< d ln Λ / d ln T.
  V heating{};        ///< Γ, per unit mass.
  V heating_slope{};  ///< d ln Γ / d ln T.
};

/// The values of the `inputs` of a policy, in their order.
template <class Cooling, class V = double>
using InputsOf = std::array<V, detail::input_count<Cooling>>;

template <class Cooling, class V = double>
using ZoneOf = Zone<V, detail::input_count<Cooling>>;

/// A policy with one input and a gas law of its own, as AtomicCooling is. The temperature in its
/// Zone is that of its `ideal_gas`, and only stands for p/ρ. `state` gives the true one, and the
/// electron fraction, from the density, the pressure, the input and the rate of the Heating.
template <class Cooling>
concept RealGasPolicy =
    detail::input_count<Cooling> == 1 && requires(const Cooling& gas, double x) {
      { gas.ideal_gas() } -> std::convertible_to<IdealGas>;
      { gas.state(x, x, x, x).temperature } -> std::convertible_to<double>;
      { gas.pressure(x, x, x, x) } -> std::convertible_to<double>;
    };

/// The inputs that stand in where there is no cell, as for an initial state.
template <CoolingPolicy Cooling>
InputsOf<Cooling> reference_inputs([[maybe_unused]] const Cooling& cooling) {
  if constexpr (detail::input_count<Cooling> > 0) {
    static_assert(
        requires { InputsOf<Cooling>{cooling.reference}; },
        "a cooling policy with `inputs` needs `reference`: a std::array of doubles, with a typical "
        "value of each");
    return cooling.reference;
  }
  return {};
}

namespace detail {

/// A CoolingRate, or the ThermalRates of a policy that heats.
template <class Cooling, class V>
ISMBOX_INLINE inline auto own_rates(const Cooling& cooling, const ZoneOf<Cooling, V>& zone) {
  if constexpr (SeesZone<Cooling>) {
    static_assert(
        requires { CoolingRate<V>{cooling.in_zone(zone).lambda, cooling.in_zone(zone).slope}; },
        "a cooling policy with N `inputs` needs `template <class V> CoolingRate<V> in_zone(const "
        "Zone<V, N>&) const`, which may also return ThermalRates<V>");
    return cooling.in_zone(zone);
  } else {
    return cooling.at_log_temperature(zone.log_temperature);
  }
}

template <class Cooling>
concept HeatsItself = SeesZone<Cooling> && requires(const Cooling& cooling, ZoneOf<Cooling> zone) {
  { cooling.in_zone(zone) } -> std::same_as<ThermalRates<>>;
};

/// A policy that sees a Zone, and promises that its rates have no jumps.
template <class Cooling>
concept IsContinuous = SeesZone<Cooling> && Cooling::continuous;

/// The names of the tracers that a policy reads.
template <class Cooling>
constexpr InputsOf<Cooling, std::string_view> input_names() {
  InputsOf<Cooling, std::string_view> names{};
  if constexpr (input_count<Cooling> > 0) {
    for (std::size_t n = 0; n < names.size(); ++n) names[n] = Cooling::inputs[n];
  }
  return names;
}

/// The place of `input` among the `tracers`, or −1.
template <class Tracers>
int find_input(std::string_view input, const Tracers& tracers) {
  for (int n = 0; const auto& tracer : tracers) {
    if (tracer.name == input) return n;
    ++n;
  }
  return -1;
}

inline ParameterError missing_input(std::string_view input) {
  return {"tracer", std::string{input} + ", which the cooling reads, is not in this model"};
}

/// The places of a policy's inputs among the `tracers`. Throws a ParameterError if one is missing.
template <class Cooling, class Tracers>
InputsOf<Cooling, int> input_tracers(const Tracers& tracers) {
  InputsOf<Cooling, int> places{};
  for (std::size_t n = 0; const std::string_view input : input_names<Cooling>()) {
    places[n] = find_input(input, tracers);
    if (places[n++] < 0) throw missing_input(input);
  }
  return places;
}

/// Λ(T) of a policy, with all else held fixed.
template <class Cooling>
struct CoolingSlice {
  Cooling cooling;
  ZoneOf<Cooling> fixed;

  template <class V>
  [[nodiscard]] CoolingRate<V> at_log_temperature(const V& log_temperature) const {
    ZoneOf<Cooling, V> zone{simd::exp(log_temperature), log_temperature,
                            simd::constant<V>(fixed.density), simd::constant<V>(fixed.heating)};
    for (std::size_t n = 0; const double input : fixed.inputs)
      zone.inputs[n++] = simd::constant<V>(input);
    const auto rates = own_rates<Cooling, V>(cooling, zone);
    return {rates.lambda, rates.slope};
  }
};

}  // namespace detail

/// The rates of any policy in a zone. Unless the policy has its own, Γ is the zone's `heating`
/// times the cut-off of `heating`.
template <CoolingPolicy Cooling, class V>
ThermalRates<V> thermal_rates(const Cooling& cooling, [[maybe_unused]] const Heating& heating,
                              const Zone<V, detail::input_count<Cooling>>& zone) {
  const auto rates = detail::own_rates<Cooling, V>(cooling, zone);
  if constexpr (detail::HeatsItself<Cooling>) {
    return rates;
  } else {
    const V cutoff = heating.cutoff(zone.temperature);
    return {rates.lambda, rates.slope, zone.heating * cutoff,
            simd::constant<V>(2 / heating.cutoff_width) * zone.temperature *
                (cutoff - simd::constant<V>(1))};
  }
}

/// Λ(T) of any policy at one density and these `inputs`, as a policy of the temperature alone.
template <CoolingPolicy Cooling>
auto cooling_curve(const Cooling& cooling, [[maybe_unused]] double density,
                   [[maybe_unused]] const InputsOf<Cooling>& inputs,
                   [[maybe_unused]] double heating_rate = Heating{}.rate) {
  if constexpr (detail::SeesZone<Cooling>) {
    return detail::CoolingSlice<Cooling>{cooling, {0, 0, density, heating_rate, inputs}};
  } else {
    return cooling;
  }
}

/// The same for its `reference` inputs.
template <CoolingPolicy Cooling>
auto cooling_curve(const Cooling& cooling, double density = units::protons_cm3) {
  return cooling_curve(cooling, density, reference_inputs(cooling));
}

}  // namespace ismbox
