#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "ismbox/core/row.hpp"
#include "ismbox/physics/thermal_update.hpp"
#include "ismbox/scheme/accounts.hpp"

// The kernels of heating and cooling.

namespace ismbox::detail {

/// The variables of a row that is being heated and cooled. A scheme sets the first four.
namespace radiant {
inline constexpr int density = 0;
inline constexpr int temperature = 1;
inline constexpr int log_temperature = 2;
inline constexpr int duration = 3;
inline constexpr int lambda = 4;
inline constexpr int slope = 5;
inline constexpr int heating = 6;        ///< The cut-off of the Heating, or a policy's own Γ.
inline constexpr int result = 7;         ///< The new temperature.
inline constexpr int heating_slope = 8;  ///< Of a policy's own Γ, and otherwise left at zero.
inline constexpr int count = 9;
}  // namespace radiant

/// The energy per unit volume that a row's cells gained and lost. All are positive.
struct RowRadiation {
  double heating = 0;
  double cooling = 0;
  double floor = 0;

  ISMBOX_HOST_DEVICE void add_to(auto& tally) const {
    tally.add(entry::of(&Ledger::heating), heating);
    tally.add(entry::of(&Ledger::cooling), -cooling);
    tally.add(entry::of(&Ledger::floor_energy), floor);
  }
};

/// A row that is being heated and cooled.
template <class Real>
struct RadiantRow {
  Row<Real> values;         ///< The `radiant` variables.
  Row<const Real> tracers;  ///< All of the model's.
  RowShape<Real> shape;
  double heating_rate;  ///< Γ at its height.
};

template <class Cooling>
struct ThermalLaw {
  Cooling cooling;
  Heating heating;
  ThermalScales scales;
};

/// Those of a CoolingCurve. Any other policy's may differ from cell to cell.
template <class Cooling>
std::vector<Cliff> cliffs_of([[maybe_unused]] const Cooling& cooling) {
  if constexpr (SeesZone<Cooling>) {
    return {anywhere.begin(), anywhere.end()};
  } else {
    return find_cliffs(cooling);
  }
}

template <class Real, std::size_t Count>
ISMBOX_INLINE inline auto load_inputs(const std::array<const Real*, Count>& rows, int j) {
  std::array<simd::Pack<Real>, Count> values{};
  for (std::size_t n = 0; const Real* row : rows) values[n++] = simd::load(row + j);
  return values;
}

/// Most cells need one substep, whose rates are found in short passes, as the processor overlaps
/// their batches.
template <class Cooling, class Real>
ISMBOX_KERNEL void find_radiant_rates(const ThermalLaw<Cooling>& law, RadiantRow<Real> row,
                                      InputsOf<Cooling, const Real*> inputs) {
  using V = simd::Pack<Real>;
  [[maybe_unused]] const Heating heating = law.heating;  // The stores cannot alias a copy.
  for (int j = 0; j < row.shape.padded(); j += simd::lanes<Real>) {
    const Row<Real> cell = row.values + j;
    const auto rates = own_rates<Cooling, V>(
        law.cooling,
        {cell.load(radiant::temperature), cell.load(radiant::log_temperature),
         cell.load(radiant::density), simd::constant<V>(row.heating_rate), load_inputs(inputs, j)});
    cell.store(radiant::lambda, rates.lambda);
    cell.store(radiant::slope, rates.slope);
    if constexpr (HeatsItself<Cooling>) {
      cell.store(radiant::heating, rates.heating);
      cell.store(radiant::heating_slope, rates.heating_slope);
    } else {
      cell.store(radiant::heating, heating.cutoff(cell.load(radiant::temperature)));
    }
  }
}

template <class Cooling, class Real, class V = simd::Pack<Real>>
ISMBOX_INLINE inline LinearisedZone<V> linearise(Row<Real> cell, const ThermalScales& scales,
                                                 [[maybe_unused]] double heating_rate) {
  const CoolingRate<V> rate{cell.load(radiant::lambda), cell.load(radiant::slope)};
  const V heating = cell.load(radiant::heating);
  const V density = cell.load(radiant::density);
  const V temperature = cell.load(radiant::temperature);
  if constexpr (HeatsItself<Cooling>) {
    return {{rate.lambda, rate.slope, heating, cell.load(radiant::heating_slope)},
            scales,
            density,
            temperature};
  } else {
    return {rate, heating, scales, heating_rate, density, temperature};
  }
}

/// Follows `find_radiant_rates`, and sets the `result`. `floor` is the least temperature.
template <class Cooling, class Real>
ISMBOX_KERNEL RowRadiation integrate_radiation(const ThermalLaw<Cooling>& law,
                                               std::span<const Cliff> cliffs, RadiantRow<Real> row,
                                               InputsOf<Cooling, const Real*> inputs,
                                               double floor) {
  using V = simd::Pack<Real>;
  const ThermalScales scales = law.scales;
  V heated(Real{0});
  V cooled(Real{0});
  V raised(Real{0});
  const V least = simd::constant<V>(floor);
  const V clear = simd::max(least, simd::constant<V>(cliffs.empty() ? 0 : cliffs.back().top));
  for (int j = 0; j < row.shape.padded(); j += simd::lanes<Real>) {
    const Row<Real> cell = row.values + j;
    const V density = cell.load(radiant::density);
    const V duration = cell.load(radiant::duration);
    const LinearisedZone<V> zone = linearise<Cooling>(cell, scales, row.heating_rate);
    auto update = zone.after(duration);
    const V mass = row.shape.without_padding(j, density);
    const auto stiff = zone.must_split(duration);
    if (simd::any(stiff | (simd::min(zone.temperature(), update.temperature) < clear)))
        [[unlikely]] {
      const ZoneEquation<V, Cooling> equation{law.cooling,           law.heating, scales,
                                              row.heating_rate,      density,     cliffs,
                                              load_inputs(inputs, j)};
      if (const auto hard = stiff | equation.may_skip_balance(zone, update.temperature);
          simd::any(hard)) {
        const auto careful = take_substeps(zone, equation, duration);
        update = {simd::select(hard, careful.temperature, update.temperature),
                  simd::select(hard, careful.heated, update.heated),
                  simd::select(hard, careful.cooled, update.cooled)};
      }
      const V kept = simd::select(update.temperature < least, least, update.temperature);
      raised += mass * (kept - update.temperature);
      update.temperature = kept;
    }
    cell.store(radiant::result, update.temperature);
    heated += mass * update.heated;
    cooled += mass * update.cooled;
  }
  return {scales.heat_capacity * sum_lanes(heated), scales.heat_capacity * sum_lanes(cooled),
          scales.heat_capacity * sum_lanes(raised)};
}

}  // namespace ismbox::detail
