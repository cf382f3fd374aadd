#pragma once

#include <array>
#include <string>
#include <vector>

#include "ismbox/analysis/remnant.hpp"
#include "ismbox/app/remnant/setup.hpp"
#include "ismbox/io/csv_file.hpp"
#include "ismbox/supernovae/surroundings.hpp"

namespace ismbox::app::detail {

using namespace ismbox::detail;

/// Measures a run's remnant. Collective.
class RemnantProbe {
 public:
  RemnantProbe(const Settings& settings, BoxModel& solver)
      : theory_{RemnantTheory::of(settings)},
        sound_speed_{ambient_sound_speed(settings, solver)},
        solver_{&solver},
        centre_{Surroundings{solver.domain(), {}, Position::Zero()}.centre()} {}

  /// Adds the remnant's columns to a row of the history, and returns its radius.
  double add_columns(CsvRow& row) const {
    const auto remnant =
        analysis::measure_remnant(*solver_, solver_->domain(), solver_->physics().gas, centre_);
    row.add("radius_pc", remnant.radius)
        .add("shell_speed_km_s", remnant.shell_speed)
        .add("momentum_msun_km_s", remnant.momentum / units::Msun)
        .add("kinetic_energy_erg", remnant.kinetic_energy / units::erg)
        .add("thermal_energy_erg", remnant.thermal_energy / units::erg)
        .add("ambient_sound_speed_km_s", sound_speed_);
    const double time = solver_->time();
    const auto add_curve = [&](const std::string& name, const auto& curve) {
      row.add("radius_" + name + "_pc", curve.radius(time))
          .add("speed_" + name + "_km_s", time > 0 ? curve.speed(time) : 0.0);
    };
    add_curve("sedov", theory_.sedov);
    add_curve("snowplough", theory_.snowplough);
    add_curve("cioffi", theory_.cioffi);
    return remnant.radius;
  }

  /// The rows of cuts.csv: averages over spheres, out to the nearest face.
  [[nodiscard]] std::vector<CsvRow> cut_rows() const {
    const BoxGas all = solver_->gas();
    solver_->engine().prepare({solver_->state().steps, solver_->state().shear_offset});
    const auto values = [&](Index cell, const Position& outward) {
      const GasState<> gas = solver_->cell(cell);
      const double temperature = all.thermal_state(all.read({cell, {1, 1, 1}}), cell).temperature;
      const ShockTerms shock = solver_->engine().shock_terms(cell);
      const ThermalRates<> rates = solver_->thermal_rates_in(cell);
      const double net_cooling = gas.density * rates.lambda - rates.heating;
      return std::array{number_density(gas.density), temperature,
                        Position{gas.velocity.data()}.dot(outward), shock.viscosity / units::kpc,
                        shock.cooling_suppression * net_cooling / units::erg_g_s};
    };
    std::vector<CsvRow> rows;
    for (const auto& shell : analysis::spherical_averages<5>(solver_->domain(), centre_, values)) {
      if (shell.radius > solver_->box().width() / 2) break;
      rows.emplace_back()
          .add("time_myr", solver_->time() / units::Myr)
          .add("radius_pc", shell.radius)
          .add("density_cm3", shell.values[0])
          .add("temperature_k", shell.values[1])
          .add("velocity_km_s", shell.values[2])
          .add("shock_viscosity_km_s_kpc", shell.values[3])
          .add("net_cooling_erg_g_s", shell.values[4]);
    }
    return rows;
  }

 private:
  static double ambient_sound_speed(const Settings& settings, const BoxModel& solver) {
    const double density = settings.ambient.density;
    const std::vector<double> metals(solver.additions().tracers().size(),
                                     settings.real_gas.metallicity * AtomicCooling::solar_metals);
    const double pressure =
        solver.gas().law().pressure(density, settings.ambient.temperature.value(),
                                    {metals.data(), static_cast<int>(metals.size())}, 0);
    return std::sqrt(settings.physics.gas.gamma * pressure / density);
  }

  RemnantTheory theory_;
  double sound_speed_;
  BoxModel* solver_;
  Position centre_;
};

}  // namespace ismbox::app::detail
