#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "ismbox/core/error.hpp"
#include "ismbox/core/threads.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/physics/atomic/gas.hpp"
#include "ismbox/physics/atomic/lattice.hpp"
#include "ismbox/physics/atomic/thermochemistry.hpp"

namespace ismbox {
namespace atomic::detail {

/// The cooling over n_H of the same gas at another density, with χ and ξ in proportion. That leaves
/// the ionisation and the grains' charge as they are, so only the quenching of lines differs.
inline double cooling_at_density(Parcel gas, double n_h) {
  gas.environment.fuv_field *= n_h / gas.n_h;
  gas.environment.ionisation_rate *= n_h / gas.n_h;
  gas.n_h = n_h;
  return cooling(gas) / n_h;
}

/// A node of AtomicGas::rate_table, for `gas` in a field χ = 1.
inline std::array<double, AtomicGas::rate_values> rate_node(const Parcel& gas) {
  constexpr double mass = mass_per_hydrogen * units::hydrogen_mass / units::gram;
  constexpr double least_heating = 1e-15;  // Its logarithm must be finite.
  const double thin = cooling_at_density(gas, 1e-2);
  // n/loss is a straight line in n, which two densities fix.
  constexpr double dense = 500;
  constexpr double densest = 7000;
  const auto line = [&](double n_h) {
    const double loss =
        gas.temperature > hot_temperature ? 0 : 1 - cooling_at_density(gas, n_h) / thin;
    return n_h / std::max(loss, 1e-7 * n_h / (n_h + dense));
  };
  const double low = line(dense);
  const double high = line(densest);
  const double rise = std::clamp((high - low) / (densest - dense), 1.0, high / (densest + 1));
  return {std::log(thin / (mass * mass) * units::erg_cm3_g2_s),
          std::log(std::max(heating(gas) / mass * units::erg_g_s, least_heating)), 1 / rise,
          rise / (high - rise * densest)};
}

/// A node of AtomicGas::state_table.
inline std::array<double, AtomicGas::state_values> state_node(const Parcel& gas) {
  return {std::log(mass_per_hydrogen / (nuclei_per_hydrogen + gas.fractions.electrons)),
          std::log(gas.fractions.electrons)};
}

}  // namespace atomic::detail

/// Owns the tables of atomic gas, in which the ionisation rate follows the FUV field: ξ = ξ₁χ.
class AtomicTables {
 public:
  /// `ionisation_rate` is ξ₁, in 1/s. Throws a ParameterError unless it lies from 0 to 1e-13.
  explicit AtomicTables(double ionisation_rate = ionisation::Environment{}.ionisation_rate)
      : rates_(std::size_t{AtomicGas::rate_values} * atomic::detail::lattice_nodes),
        states_(std::size_t{AtomicGas::state_values} * atomic::detail::lattice_nodes) {
    detail::require_non_negative("ionisation_rate", ionisation_rate);
    if (ionisation_rate > 1e-13) {
      throw ParameterError{
          "ionisation_rate",
          "must be at most 1e-13 per second for each unit of the FUV field, but is " +
              detail::to_text(ionisation_rate)};
    }
    detail::parallel_for(atomic::detail::MetalsAxis::nodes, thread_count(),
                         [&](int metals, int /*thread*/) { fill(metals, ionisation_rate); });
  }

  [[nodiscard]] AtomicGas view() const& { return {rates_.data(), states_.data()}; }
  [[nodiscard]] AtomicGas view() const&& = delete;

  /// The numbers, to copy to a device that is to have its own AtomicGas.
  [[nodiscard]] std::span<const float> rate_table() const { return rates_; }
  [[nodiscard]] std::span<const float> state_table() const { return states_; }

 private:
  template <std::size_t Values>
  static void store(const std::array<double, Values>& node, std::size_t index,
                    std::vector<float>& table) {
    for (std::size_t n = 0; n < Values; ++n)
      table[Values * index + n] = static_cast<float>(node[n]);
  }

  void fill(int metals, double ionisation_rate) {
    using namespace atomic::detail;
    const atomic::Environment environment{MetalsAxis::at(metals), 1, ionisation_rate};
    for (int thermal = 0; thermal < ThermalAxis::nodes; ++thermal) {
      const double per_nucleus = atomic::mass_per_hydrogen * std::exp(ThermalAxis::at(thermal));
      atomic::Parcel gas{.fractions = {}};
      std::array<double, AtomicGas::rate_values> node{};
      for (int density = 0; density < DensityAxis::nodes; ++density) {
        // Hot gas is the same at any density.
        if (gas.temperature <= atomic::hot_temperature) {
          const double n_h = DensityAxis::at(density);
          gas = atomic::parcel_at_pressure(n_h, n_h * per_nucleus, environment);
          node = rate_node(gas);
        }
        const std::size_t index = lattice_index(thermal, density, metals);
        store(node, index, rates_);
        store(state_node(gas), index, states_);
      }
    }
  }

  std::vector<float> rates_;
  std::vector<float> states_;
};

}  // namespace ismbox
