#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ismbox/terms/box_gas.hpp"

namespace ismbox {

/// A variable that a FluxOperator changes, and the quantity that its flux carries.
///
/// | `name` | A stencil shows | The flux is that of |
/// |---|---|---|
/// | A tracer or a fluid's variable | Its value c, per unit mass | ρc |
/// | The same, with both functions | `to_density(c, ρ)` | That |
/// | "temperature" | T | The thermal energy |
struct ChangedVariable {
  std::string name;
  /// What a stencil shows just beyond a top or bottom that is not periodic. Unless it is set,
  /// nothing flows through them.
  std::optional<double> outside{};
  std::function<double(double value, double density)> to_density{};
  std::function<double(double amount, double density)> from_density{};  ///< Its inverse.
};

struct FluxOptions {
  std::vector<ChangedVariable> changes;
  /// Other quantities that the stencils show. They stay fixed during the substeps.
  std::vector<BoxGas::Value> reads{};
  /// Unless it is set, an interval is at most 0.1/|S|, and the time in which the gas's rms signal
  /// speed by volume crosses a cell.
  std::optional<double> longest_interval{};
  /// Whether the sliding edge is interpolated linearly, which makes no new extremum but diffuses a
  /// little along y. Otherwise it is cubic, which suits smooth variables.
  bool monotone_edge = true;

  void validate() const {
    for (const ChangedVariable& variable : changes) {
      const std::string& name = variable.name;
      if (std::ranges::count(changes, name, &ChangedVariable::name) > 1)
        throw ParameterError{"changes", "names " + name + " twice"};
      if (!variable.to_density != !variable.from_density ||
          (variable.to_density && name == "temperature")) {
        throw ParameterError{"to_density", "and from_density of " + name +
                                               " come together, and only for a tracer or a fluid"};
      }
      detail::require_finite("outside of " + name, variable.outside.value_or(0));
    }
    detail::require_positive("longest_interval", longest_interval.value_or(1), units::Myr);
  }
};

namespace detail {

/// Where a model keeps a ChangedVariable.
class ChangedSlot {
 public:
  /// Throws a ParameterError if the model has no such variable.
  ChangedSlot(const ChangedVariable& variable, const BoxGas& gas)
      : variable_{&variable}, law_{gas.physics().gas} {
    if (variable.name == "temperature" && gas.law().is_real()) {
      throw ParameterError{"changes",
                           "cannot name the temperature of real gas, whose heat capacity varies"};
    }
    if (variable.name == "temperature") return;
    const std::vector<int>& carried = gas.layout().carried();
    const auto found = std::ranges::find(carried, gas.layout().find(variable.name).value_or(-1));
    if (found == carried.end()) {
      throw ParameterError{"changes", "names " + variable.name +
                                          ", which is neither temperature nor a tracer or a fluid "
                                          "of this model"};
    }
    place_ = static_cast<int>(found - carried.begin());
  }

  [[nodiscard]] bool is_temperature() const { return place_ < 0; }

  /// The conserved density that a unit of the shown value stands for.
  [[nodiscard]] double capacity(double density) const {
    if (variable_->to_density) return 1;
    return is_temperature() ? density * law_.heat_capacity() : density;
  }

  [[nodiscard]] double get(const Patch& patch, Index cell) const {
    const GasState<>& gas = patch.gas(cell);
    if (is_temperature()) return law_.temperature(gas);
    const double value = patch.carried(cell)[place_];
    return variable_->to_density ? variable_->to_density(value, gas.density) : value;
  }

  /// A cell whose value is unchanged keeps its bits.
  void set(Patch& patch, Index cell, double shown) const {
    if (shown == get(patch, cell)) return;
    GasState<> gas = patch.gas(cell);
    if (is_temperature()) {
      gas.pressure = law_.pressure(gas.density, shown);
      patch.set_gas(cell, gas);
    } else {
      patch.carried(cell)[place_] =
          variable_->from_density ? variable_->from_density(shown, gas.density) : shown;
    }
  }

 private:
  const ChangedVariable* variable_;
  IdealGas law_;
  int place_ = -1;  // Among a cell's carried values.
};

}  // namespace detail
}  // namespace ismbox
