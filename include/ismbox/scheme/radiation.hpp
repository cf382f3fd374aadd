#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "ismbox/core/cold.hpp"
#include "ismbox/physics/physics.hpp"
#include "ismbox/scheme/radiant_row.hpp"
#include "ismbox/terms/declarations.hpp"

namespace ismbox::detail {

/// Heating and cooling, a row at a time. Only these kernels depend on the cooling policy, so
/// solvers that differ in it share all the others.
template <class Real>
class Radiation {
 public:
  template <CoolingPolicy Cooling>
  ISMBOX_COLD Radiation(const Cooling& cooling, const Physics& physics)
      : heats_itself_{HeatsItself<Cooling>} {
    for (const std::string_view name : input_names<Cooling>()) inputs_.push_back({name});
    if constexpr (!std::same_as<Cooling, NoCooling>) {
      const ThermalLaw<Cooling> law{cooling, physics.heating, {physics.heating, physics.gas}};
      kernel_ = [law, cliffs = cliffs_of(cooling)](const RadiantRow<Real>& row,
                                                   std::span<const Input> inputs,
                                                   const double* floor) {
        InputsOf<Cooling, const Real*> rows{};
        for (std::size_t n = 0; const Real*& input : rows) input = row.tracers[inputs[n++].tracer];
        find_radiant_rates(law, row, rows);
        return floor == nullptr ? RowRadiation{}
                                : integrate_radiation(law, cliffs, row, rows, *floor);
      };
    }
  }

  /// This, for a model with these `tracers`.
  [[nodiscard]] Radiation reading(const std::vector<Tracer>& tracers) const {
    Radiation bound = *this;
    for (Input& input : bound.inputs_) input.tracer = find_input(input.name, tracers);
    return bound;
  }

  /// Throws a ParameterError if the model lacks a tracer that the policy reads.
  void require_inputs() const {
    for (const Input& input : inputs_) {
      if (input.tracer < 0) throw missing_input(input.name);
    }
  }

  /// False for adiabatic gas, when none of the following may be called.
  explicit operator bool() const { return static_cast<bool>(kernel_); }

  /// Sets `lambda`, `slope` and `heating`, and returns the factor that makes Γ of the last.
  [[nodiscard]] double find_rates(const RadiantRow<Real>& row) const {
    kernel_(row, inputs_, nullptr);
    return heats_itself_ ? 1 : row.heating_rate;
  }

  /// Sets `result`. `floor` is the least temperature.
  [[nodiscard]] RowRadiation apply(const RadiantRow<Real>& row, double floor) const {
    return kernel_(row, inputs_, &floor);
  }

 private:
  struct Input {
    std::string_view name;
    int tracer = -1;
  };

  bool heats_itself_;
  std::vector<Input> inputs_;
  // Finds the rates, and then integrates them if it is given a floor.
  std::function<RowRadiation(const RadiantRow<Real>&, std::span<const Input>, const double*)>
      kernel_;
};

}  // namespace ismbox::detail
