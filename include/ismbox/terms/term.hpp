#pragma once

#include <array>
#include <limits>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/terms/box_gas.hpp"
#include "ismbox/terms/local_gas.hpp"
#include "ismbox/terms/outputs.hpp"

namespace ismbox {

/// Cells that follow each other along y, with an array for each quantity.
struct GasRow {
  Index first;     ///< The global index of its first cell.
  Position start;  ///< The centre of that cell.
  double spacing = 0;
  double time = 0;
  IdealGas law;
  std::span<const double> density;
  std::array<std::span<const double>, 3> velocity;
  std::span<const double> pressure;
  std::span<const double> tracers;                 ///< One whole row after another.
  std::array<std::span<const double>, 3> field{};  ///< B, which is zero in a model without one.
  std::array<std::span<const double>, 3> curl{};   ///< ∇×B.
  const GasLaw* real_gas = nullptr;  ///< If set, it gives the temperature in place of `law`.

  [[nodiscard]] int size() const { return static_cast<int>(density.size()); }

  LocalGas operator[](int j) const {
    const GasState<> gas{density[j], {velocity[0][j], velocity[1][j], velocity[2][j]}, pressure[j]};
    const auto at = [j](const std::array<std::span<const double>, 3>& rows) {
      return rows[0].empty() ? std::array<double, 3>{}
                             : std::array{rows[0][j], rows[1][j], rows[2][j]};
    };
    const TracerValues own{tracers.data() + j, static_cast<int>(tracers.size()) / size(), size()};
    const ThermalState thermal = real_gas != nullptr ? real_gas->state(gas, own, start.z())
                                                     : ThermalState{law.temperature(gas)};
    return {gas,      {start.x(), start.y() + j * spacing, start.z()},
            time,     thermal.temperature,
            own,      at(field),
            at(curl), thermal.electron_fraction};
  }

  /// The thermal energy for each unit of mass that a cell would gain in coming to a temperature.
  [[nodiscard]] double heat_to_reach(double temperature, const LocalGas& cell) const {
    if (real_gas == nullptr) return law.heat_capacity() * (temperature - cell.temperature);
    const double wanted = real_gas->pressure(cell.density, temperature, cell.tracers, start.z());
    return (wanted - cell.pressure) / ((law.gamma - 1) * cell.density);
  }
};

/// What a term does to the cells of a GasRow. All of it starts at zero.
struct RateRow {
  std::array<std::span<double>, 3> acceleration;
  std::span<double> heating;    ///< Per unit mass.
  std::span<double> mass;       ///< Per unit volume, with the cell's velocity, T and tracers.
  std::span<double> tracers{};  ///< Of their mass fractions, as in a GasRow.
};

/// A term of the equations. It has an Account of the same name, limits the step by its rates, and
/// is undone with a failed step.
class Term {
 public:
  explicit Term(std::string name) : name_{std::move(name)} {}
  virtual ~Term() = default;

  [[nodiscard]] const std::string& name() const { return name_; }

  /// Several threads call this at once, at any time within a step. It must not throw or change
  /// anything, and a rate that is not finite fails the step.
  virtual void find_rates(const GasRow& gas, const RateRow& rates) const = 0;

  /// For a term that changes with time faster than its rates show.
  [[nodiscard]] virtual double longest_step() const {
    return std::numeric_limits<double>::infinity();
  }

  /// Collective, before each step: for what follows from the whole gas.
  virtual void before_step(const BoxGas& /*gas*/) {}
  /// Collective, after each step that succeeded: the only place to change the `state`.
  virtual void after_step(const BoxGas& /*gas*/, double /*time_step*/) {}

  /// What a checkpoint must keep.
  [[nodiscard]] virtual std::vector<double> state() const { return {}; }
  virtual void restore(std::span<const double> /*state*/) {}

  /// Its own columns of the history. Collective.
  [[nodiscard]] virtual std::vector<NamedValue> columns(const BoxGas& /*gas*/) const { return {}; }
  /// What it adds to a snapshot of this gas. Collective.
  [[nodiscard]] virtual SnapshotParts snapshot_parts(const BoxGas& /*gas*/) const { return {}; }
  /// The events of the last step, which a driver adds to NAME.csv. The tables are always the same
  /// ones, each with a column time_myr.
  [[nodiscard]] virtual std::vector<NamedTable> event_tables() const { return {}; }

 protected:
  Term(const Term&) = default;
  Term(Term&&) = default;
  Term& operator=(const Term&) = default;
  Term& operator=(Term&&) = default;

 private:
  std::string name_;
};

/// A term that only looks at the gas, in `after_step`, and has no Account.
class Monitor : public Term {
 public:
  using Term::Term;
  void find_rates(const GasRow& /*gas*/, const RateRow& /*rates*/) const final {}
};

}  // namespace ismbox
