#pragma once

#include <memory>
#include <vector>

#include "ismbox/physics/cooling_zone.hpp"
#include "ismbox/physics/physics.hpp"
#include "ismbox/terms/local_gas.hpp"

namespace ismbox {

/// What follows from the density and the pressure of a cell.
struct ThermalState {
  double temperature = 0;
  double electron_fraction = 0;  ///< n_e/n_H of real gas. Zero for an ideal gas.
};

/// A model's relation between p, ρ and T: that of its cooling policy if it has one, as real gas
/// does, and otherwise that of its IdealGas. Real gas depends on a tracer and on the starlight,
/// which varies with the height `z`.
class GasLaw {
 public:
  explicit GasLaw(const Physics& physics) : ideal_{physics.gas}, heating_{physics.heating} {}

  template <CoolingPolicy Cooling>
  GasLaw([[maybe_unused]] const Cooling& cooling, const Physics& physics) : GasLaw{physics} {
    if constexpr (RealGasPolicy<Cooling>) {
      if (cooling.ideal_gas().mean_molecular_weight != ideal_.mean_molecular_weight) {
        throw ParameterError{"mean_molecular_weight",
                             "must be that of the IdealGas which the cooling was made with"};
      }
      real_ = std::make_shared<const RealGasOf<Cooling>>(cooling);
    }
  }

  /// Finds its tracer among those of a model.
  template <class Tracers>
  void read_from(const Tracers& tracers) {
    if (real_) tracer_ = detail::find_input(real_->input, tracers);
  }
  /// Over that of the Physics.
  void set_heating_factor(double factor) { heating_factor_ = factor; }

  [[nodiscard]] bool is_real() const { return real_ != nullptr; }

  [[nodiscard]] ThermalState state(const GasState<>& gas, const TracerValues& tracers,
                                   double z) const {
    if (!real_) return {ideal_.temperature(gas)};
    return real_->state(gas.density, gas.pressure, input(tracers), heating(z));
  }
  [[nodiscard]] double pressure(double density, double temperature, const TracerValues& tracers,
                                double z) const {
    if (!real_) return ideal_.pressure(density, temperature);
    return real_->pressure(density, temperature, input(tracers), heating(z));
  }
  /// The tracer that real gas reads: its metals.
  [[nodiscard]] std::string_view input_name() const { return real_->input; }

 private:
  struct RealGas {
    RealGas(std::string_view name, double typical) : input{name}, reference{typical} {}
    RealGas(const RealGas&) = delete;
    RealGas& operator=(const RealGas&) = delete;
    virtual ~RealGas() = default;
    [[nodiscard]] virtual ThermalState state(double density, double pressure, double tracer,
                                             double heating) const = 0;
    [[nodiscard]] virtual double pressure(double density, double temperature, double tracer,
                                          double heating) const = 0;
    std::string_view input;
    double reference;
  };

  template <class Cooling>
  struct RealGasOf final : RealGas {
    explicit RealGasOf(const Cooling& cooling)
        : RealGas{Cooling::inputs[0], cooling.reference[0]}, policy{cooling} {}
    [[nodiscard, gnu::flatten]] ThermalState state(double density, double pressure, double tracer,
                                                   double heating) const override {
      const auto found = policy.state(density, pressure, tracer, heating);
      return {found.temperature, found.electron_fraction};
    }
    [[nodiscard]] double pressure(double density, double temperature, double tracer,
                                  double heating) const override {
      return policy.pressure(density, temperature, tracer, heating);
    }
    Cooling policy;
  };

  [[nodiscard]] double input(const TracerValues& tracers) const {
    return tracer_ < 0 ? real_->reference : tracers[tracer_];
  }
  [[nodiscard]] double heating(double z) const { return heating_factor_ * heating_.at_height(z); }

  IdealGas ideal_;
  Heating heating_;
  std::shared_ptr<const RealGas> real_;
  int tracer_ = -1;
  double heating_factor_ = 1;
};

}  // namespace ismbox
