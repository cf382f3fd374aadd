#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numbers>
#include <span>
#include <vector>

#include "ismbox/core/cold.hpp"
#include "ismbox/core/exact_sum.hpp"
#include "ismbox/core/threads.hpp"
#include "ismbox/physics/cooling_zone.hpp"
#include "ismbox/physics/diagnostics.hpp"
#include "ismbox/solver/split_interval.hpp"
#include "ismbox/terms/additions.hpp"
#include "ismbox/terms/box_gas.hpp"

namespace ismbox::detail {

/// Writes the rates of each cell of a patch that is one row along y, or a part of it.
using RowCooling = std::function<void(const Patch&, std::span<ThermalRates<>>)>;
/// That of a model. It throws a ParameterError if the model lacks a tracer that the cooling reads.
using CoolingFunction = std::function<RowCooling(const BoxGas&)>;

template <CoolingPolicy Cooling>
void find_row_rates(const Cooling& cooling, const Physics& physics, double heating_rate,
                    const InputsOf<Cooling, int>& tracers, const Patch& row,
                    std::span<ThermalRates<>> rates) {
  using V = simd::Batch<double>;
  constexpr int lanes = simd::lanes<double>;
  const int length = row.region().cells.y;
  for (int first = 0; first < length; first += lanes) {
    const auto batch = [&](const auto& value) {
      std::array<double, lanes> values{};  // The last cell pads the batch.
      for (int n = 0; n < lanes; ++n)
        values[n] = value(row.region().to_global({0, std::min(first + n, length - 1), 0}));
      return simd::from_array<V>(values);
    };
    const V temperature = batch([&](Index cell) { return physics.gas.temperature(row.gas(cell)); });
    ZoneOf<Cooling, V> zone{temperature, simd::log(temperature),
                            batch([&](Index cell) { return row.gas(cell).density; }),
                            V(heating_rate)};
    for (std::size_t n = 0; const int tracer : tracers)
      zone.inputs[n++] = batch([&](Index cell) { return row.tracers(cell)[tracer]; });
    const ThermalRates<V> found = thermal_rates(cooling, physics.heating, zone);
    for (int n = 0; n < std::min(lanes, length - first); ++n) {
      rates[first + n] = {found.lambda.get(n), found.slope.get(n), found.heating.get(n),
                          found.heating_slope.get(n)};
    }
  }
}

template <CoolingPolicy Cooling>
CoolingFunction cooling_function(const Cooling& cooling) {
  return [cooling](const BoxGas& gas) -> RowCooling {
    const double factor = heating_factor(gas.additions());
    return [&cooling, &gas, tracers = input_tracers<Cooling>(gas.additions().tracers()), factor](
               const Patch& row, std::span<ThermalRates<>> rates) {
      const double z = gas.box().z(row.region().first.z);
      find_row_rates(cooling, gas.physics(), factor * gas.physics().heating.at_height(z), tracers,
                     row, rates);
    };
  };
}

/// Gathers the gas's Diagnostics row by row, so that they do not depend on threads or ranks.
class DiagnosticSums {
 public:
  [[gnu::noinline]] void add_row(const BoxGas& all, const RowCooling& cooling,
                                 const Region& cells) {
    all.read(cells, row_);
    rates_.resize(cells.cells.y);
    cooling(row_, rates_);
    const Box& box = all.box();
    const IdealGas law = all.physics().gas;
    const bool in_disc =
        std::abs(box.z(cells.first.z)) <= std::max(Diagnostics::disc_height, box.spacing() / 2);
    // KT = γ/(γ − 1) pχ.
    const double conduction = simd::square(2 * std::numbers::pi / box.spacing()) * law.gamma *
                              all.physics().transport.conductive_length.value_or(0);
    std::array<double, terms> row{};
    for (std::size_t j = 0; j < rates_.size(); ++j) {
      const GasState<>& gas = row_.gas()[j];
      const double temperature =
          all.thermal_state(row_, cells.to_global({0, static_cast<int>(j), 0})).temperature;
      row[mass] += gas.density;
      row[thermal] += law.thermal_energy(gas);
      row[kinetic] += kinetic_energy(gas);
      row[speed] += speed_squared(gas);
      if (in_disc) row[phases + PhaseBorders{}.phase(gas.density, temperature)] += 1;
      if (conduction * law.thermal_energy(gas) * law.sound_speed(law.temperature(gas)) <
          gas.density * gas.density * rates_[j].lambda) {
        row[unresolved] += gas.density;
      }
      note_extremes({gas.density, 1 / temperature, temperature});
    }
    for (std::size_t n = 0; n < terms; ++n) sums_[n].add(row[n]);
  }

  void merge(const DiagnosticSums& other) {
    for (std::size_t n = 0; n < terms; ++n) sums_[n] += other.sums_[n];
    note_extremes(other.extremes_);
  }

  /// Collective.
  [[nodiscard]] Diagnostics result(const Domain& domain) const {
    const auto sums = totals(domain.communicator(), sums_);
    auto extremes = extremes_;
    domain.communicator().max(extremes);
    const Box& box = domain.box();
    const double disc = sums[phases] + sums[phases + 1] + sums[phases + 2];
    return {
        .mass = sums[mass] * box.cell_volume(),
        .thermal_energy = sums[thermal] * box.cell_volume(),
        .kinetic_energy = sums[kinetic] * box.cell_volume(),
        .rms_velocity = std::sqrt(sums[speed] / static_cast<double>(box.cells().product())),
        .phase_fractions = {sums[phases] / disc, sums[phases + 1] / disc, sums[phases + 2] / disc},
        .max_density = extremes[0],
        .min_temperature = 1 / extremes[1],
        .max_temperature = extremes[2],
        .unresolved_mass_fraction = sums[unresolved] / sums[mass]};
  }

 private:
  static constexpr std::size_t mass = 0;
  static constexpr std::size_t thermal = 1;
  static constexpr std::size_t kinetic = 2;
  static constexpr std::size_t speed = 3;
  static constexpr std::size_t unresolved = 4;
  static constexpr std::size_t phases = 5;  // And the next two.
  static constexpr std::size_t terms = 8;

  void note_extremes(const std::array<double, 3>& values) {
    for (std::size_t n = 0; n < values.size(); ++n)
      extremes_[n] = std::max(extremes_[n], values[n]);
  }

  std::array<ExactSum, terms> sums_{};
  std::array<double, 3> extremes_{};  // The largest ρ, 1/T and T.
  Patch row_;
  std::vector<ThermalRates<>> rates_;
};

/// Those of the gas and of the medium's other components. Collective.
ISMBOX_COLD inline Diagnostics diagnose(const BoxGas& gas, const CoolingFunction& policy) {
  const RowCooling cooling = policy(gas);
  const Block& block = gas.domain().block();
  const int threads = thread_count();
  std::vector<DiagnosticSums> sums(threads);
  parallel_for(block.cells.z, threads, [&](int k, int thread) {
    for (int i = 0; i < block.cells.x; ++i) sums[thread].add_row(gas, cooling, block.row(i, k));
  });
  for (int thread = 1; thread < threads; ++thread) sums[0].merge(sums[thread]);
  Diagnostics result = sums[0].result(gas.domain());
  for (const Component* component : gas.components()) component->measure(gas, result);
  return result;
}

}  // namespace ismbox::detail
