#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

#include "ismbox/core/cold.hpp"
#include "ismbox/core/exact_sum.hpp"
#include "ismbox/core/threads.hpp"
#include "ismbox/parallel/grid.hpp"
#include "ismbox/physics/cooling.hpp"
#include "ismbox/physics/physics.hpp"

namespace ismbox {

/// Totals and averages over the whole box at one moment.
struct Diagnostics {
  /// The phases' shares are taken within this distance of the mid-plane, as in the paper.
  static constexpr double disc_height = 200 * units::pc;

  double mass = 0;
  double thermal_energy = 0;
  double kinetic_energy = 0;
  double rms_velocity = 0;                  ///< By volume.
  std::array<double, 3> phase_fractions{};  ///< Cold, warm and hot, by volume.
  double max_density = 0;
  double min_temperature = 0;
  double max_temperature = 0;
  /// The share of the mass whose Field wavelength, 2π(KT/ρ²Λ)^½, is shorter than a cell.
  double unresolved_mass_fraction = 0;
  double magnetic_energy = 0;
  std::array<double, 3> mean_field{};
  double max_divergence = 0;  ///< The largest |∇·B|Δ, over the rms field.
  /// The pressure less the vertical tension, B²/2 − B_z², in the planes nearest to z = 0.
  double midplane_magnetic_support = 0;

  [[nodiscard]] double energy() const { return thermal_energy + kinetic_energy + magnetic_energy; }
};

namespace detail {

/// Gathers Diagnostics row by row, so that they do not depend on threads or ranks.
class DiagnosticSums {
 public:
  template <class Cells, CoolingPolicy Cooling>
  [[gnu::noinline]] void add_row(const Cells& cells, const Box& box, const Physics& physics,
                                 const Cooling& cooling, int i, int k) {
    const IdealGas& law = physics.gas;
    const bool in_disc =
        std::abs(box.z(k)) <= std::max(Diagnostics::disc_height, box.spacing() / 2);
    // KT = γ/(γ − 1) pχ.
    const double conduction = simd::square(2 * std::numbers::pi / box.spacing()) * law.gamma *
                              physics.transport.conductive_length.value_or(0);
    std::array<double, terms> row{};
    const int length = box.cells().y;
    for (int first = 0; first < length; first += lanes) {
      // Λ costs more than all the rest, so it is found for a batch. The last cell pads the row.
      std::array<GasState<>, lanes> batch;
      std::array<double, lanes> temperatures{};
      for (int n = 0; n < lanes; ++n) {
        batch[n] = cells.cell({i, std::min(first + n, length - 1), k});
        temperatures[n] = law.temperature(batch[n]);
      }
      const auto lambdas = simd::to_array(
          cooling.at_log_temperature(simd::log(simd::load(temperatures.data()))).lambda);
      for (int n = 0; n < lanes && first + n < length; ++n) {
        const GasState<>& gas = batch[n];
        const double temperature = temperatures[n];
        row[mass] += gas.density;
        row[thermal] += law.thermal_energy(gas);
        row[kinetic] += kinetic_energy(gas);
        row[speed] += speed_squared(gas);
        if (in_disc) row[phases + PhaseBorders{}.phase(gas.density, temperature)] += 1;
        if (conduction * law.thermal_energy(gas) * law.sound_speed(temperature) <
            gas.density * gas.density * lambdas[n]) {
          row[unresolved] += gas.density;
        }
        note_extremes({gas.density, 1 / temperature, temperature});
      }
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
  static constexpr int lanes = simd::lanes<double>;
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
};

template <class Cells, CoolingPolicy Cooling>
ISMBOX_COLD Diagnostics diagnose(const Cells& cells, const Domain& domain, const Physics& physics,
                                 const Cooling& cooling) {
  const Block& block = domain.block();
  const int threads = thread_count();
  std::vector<DiagnosticSums> sums(threads);
  parallel_for(block.cells.z, threads, [&](int k, int thread) {
    for (int i = 0; i < block.cells.x; ++i) {
      sums[thread].add_row(cells, domain.box(), physics, cooling, block.first.x + i,
                           block.first.z + k);
    }
  });
  for (int thread = 1; thread < threads; ++thread) sums[0].merge(sums[thread]);
  return sums[0].result(domain);
}

}  // namespace detail
}  // namespace ismbox
