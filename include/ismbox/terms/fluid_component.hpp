#pragma once

#include <string>
#include <vector>

#include "ismbox/terms/box_gas.hpp"

namespace ismbox::detail {

/// What a model measures and writes of a fluid that its equations add to the gas.
template <class Fluid>
class FluidComponent final : public Component {
 public:
  [[nodiscard]] std::string name() const override { return "fluid " + std::string{Fluid::name}; }

  [[nodiscard]] double energy_in(const Patch& patch, Index cell) const override {
    return Fluid::energy(amount(patch, cell));
  }

  [[nodiscard]] double pressure_in(const Patch& patch, Index cell) const override {
    return Fluid::pressure(amount(patch, cell));
  }
  void measure(const BoxGas& gas, Diagnostics& totals) const override {
    totals.fluid_energy += energy(gas);
  }

  [[nodiscard]] Columns columns(const BoxGas& gas, const Diagnostics& /*totals*/) const override {
    return {{{std::string{Fluid::name} + "_energy_erg", energy(gas) / units::erg}}};
  }

  [[nodiscard]] std::vector<Observable> observables(const BoxGas& /*gas*/) const override {
    const std::string pressure = std::string{Fluid::name} + "_pressure";
    return {{pressure, "dyn/cm**2", units::erg_cm3, pressure + "_dyn_cm2", units::erg_cm3,
             [](const Patch& patch, Index cell) { return Fluid::pressure(amount(patch, cell)); }}};
  }

 private:
  [[nodiscard]] static double amount(const Patch& patch, Index cell) {
    return patch.gas(cell).density * patch.carried(cell).front();
  }
  [[nodiscard]] double energy(const BoxGas& gas) const {
    return gas.integral([this](const Patch& patch, Index cell) { return energy_in(patch, cell); });
  }
};

}  // namespace ismbox::detail
