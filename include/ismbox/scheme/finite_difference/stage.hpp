#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "ismbox/core/field.hpp"
#include "ismbox/physics/physics.hpp"
#include "ismbox/scheme/finite_difference/options.hpp"
#include "ismbox/scheme/finite_difference/state.hpp"

#include "ismbox/scheme/tally.hpp"

namespace ismbox::detail::fd {

/// Ends a Runge–Kutta stage: next = present + `repeat` × (present − previous) + `length` × rate.
/// The difference of two states stands in for the method's second register. It applies the floors,
/// and checks the result.
template <class Real>
class StageUpdate {
 public:
  /// `next` may be `previous`, or hold the rates.
  StageUpdate(const Field<Real>& previous, Field<Real>& next, double repeat, double length,
              const IdealGas& gas, const FiniteDifferenceOptions& options)
      : previous_{&previous},
        next_{&next},
        repeat_{static_cast<Real>(repeat)},
        length_{static_cast<Real>(length)},
        gamma_{gas.gamma},
        least_density_{static_cast<Real>(options.density_floor)},
        least_log_theta_{
            static_cast<Real>(std::log(gas.gas_constant() * options.temperature_floor))} {}

  /// Updates `padded` cells from `first`, given their `present` values and their `rates`, and
  /// prefetches the next row. What the floors add is noted as a rate over the stage.
  template <class Cells>
  [[gnu::noinline, gnu::flatten]] void apply(Index first, int padded, Cells present, Cells rates,
                                             Tally& tally) const {
    const Row<const Real> previous = previous_->row(first.x, first.z) + first.y;
    const Row<Real> next{next_->row(first.x, first.z).data + first.y, previous.pitch};
    const std::ptrdiff_t upcoming = next_->strides().x;
    const V repeat(repeat_);
    const V length(length_);
    for (int j = 0; j < padded; j += simd::lanes<Real>) {
      for (int variable = 0; variable < stored_variables; ++variable) {
        prefetch_line(previous[variable] + j + upcoming);
        prefetch_line(next[variable] + j + upcoming);
        const V now = (present + j).load(variable);
        (next + j).store(variable, now + (repeat * (now - (previous + j).load(variable)) +
                                          length * (rates + j).load(variable)));
      }
      const auto logs = logarithms(next + j);
      if (simd::any(!(is_finite(next + j, logs) & (logs.theta >= V(least_log_theta_)) &
                      ((next + j).load(slot::density) >= V(least_density_))))) [[unlikely]] {
        mend(next + j, {first.x, first.y + j, first.z}, tally);
      }
    }
  }

 private:
  using V = simd::Batch<Real>;

  [[nodiscard]] Logarithms<V> logarithms(Row<const Real> cell) const {
    return Logarithms<V>::of(cell.load(slot::density), cell.load(slot::entropy),
                             static_cast<Real>(gamma_));
  }

  // Whether p, θ and u² are all within the range of `Real`.
  static auto is_finite(Row<const Real> cell, const Logarithms<V>& logs) {
    using Limits = std::numeric_limits<Real>;
    const V range = simd::constant<V>(0.67 * Limits::max_exponent);  // Just under ln 2.
    const auto velocity = load_velocity(cell);
    return (simd::abs(logs.pressure) < range) & (simd::abs(logs.theta) < range) &
           (dot(velocity, velocity) < V(Limits::infinity()));
  }

  // Raises the density, at constant pressure, and then the temperature. A density that is not
  // positive stays, so that the step fails.
  [[gnu::noinline, gnu::cold]] void mend(Row<Real> cell, Index first, Tally& tally) const {
    const int cells = next_->cells().y;
    for (int lane = 0; lane < simd::lanes<Real>; ++lane) {
      const double old_density = cell[slot::density][lane];
      if (!(old_density > 0)) continue;
      const auto old_pressure = pressure_of<double>(old_density, cell[slot::entropy][lane], gamma_);
      const double density = std::max<double>(old_density, least_density_);
      const double pressure = std::max(old_pressure, density * std::exp(double{least_log_theta_}));
      if (density == old_density && pressure == old_pressure) continue;
      cell[slot::density][lane] = static_cast<Real>(density);
      cell[slot::entropy][lane] = static_cast<Real>(entropy_of(density, pressure, gamma_));
      if (first.y + lane >= cells) continue;
      const GasState<> added{density - old_density,
                             {cell[slot::velocity][lane], cell[slot::velocity + 1][lane],
                              cell[slot::velocity + 2][lane]}};
      tally.add(Gain::floor_mass, added.density / length_);
      tally.add(Gain::floor_energy,
                (kinetic_energy(added) + (pressure - old_pressure) / (gamma_ - 1)) / length_);
    }
    note_failures<V>(is_finite(cell, logarithms(cell)), first, cells, tally);
  }

  const Field<Real>* previous_;
  Field<Real>* next_;
  Real repeat_;
  Real length_;
  double gamma_;
  Real least_density_;
  Real least_log_theta_;
};

}  // namespace ismbox::detail::fd
