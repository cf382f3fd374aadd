#pragma once

#include <array>
#include <string>

#include "ismbox/analysis/scale_heights.hpp"
#include "ismbox/analysis/statistics.hpp"
#include "ismbox/app/analyse/table.hpp"

namespace ismbox::detail::analyse {

/// A quantity that has a profile, with the unit in which tables give it.
struct Column {
  const char* name;
  const char* unit_name;
  analysis::Moments analysis::GasMoments::* moments;
  double unit;
  bool has_scale_height = false;
};

inline constexpr auto gas_columns = [] {
  using M = analysis::GasMoments;
  return std::array{
      Column{"density", "_cm3", &M::density, units::protons_cm3, true},
      Column{"temperature", "_k", &M::temperature, units::K},
      Column{"velocity_z", "_km_s", &M::velocity_z, units::km_s},
      Column{"random_speed", "_km_s", &M::random_speed, units::km_s},
      Column{"mach_number", "", &M::mach_number, 1},
      Column{"thermal_pressure", "_dyn_cm2", &M::thermal_pressure, units::erg_cm3, true},
      Column{"turbulent_pressure", "_dyn_cm2", &M::turbulent_pressure, units::erg_cm3, true},
      Column{"total_pressure", "_dyn_cm2", &M::total_pressure, units::erg_cm3, true}};
}();

inline void add_moments(Row& row, const analysis::GasMoments& gas) {
  for (const Column& column : gas_columns) {
    const std::string name = column.name;
    row.add(name + column.unit_name, mean(gas.*column.moments, column.unit))
        .add(name + "_std" + column.unit_name, deviation(gas.*column.moments, column.unit));
  }
}

inline void write_profiles(Table table, const analysis::Profiles& profiles) {
  const Box& box = profiles.box();
  for (const auto phase : analysis::phases_and_all) {
    const auto flux = profiles.contribution(&analysis::GasMoments::mass_flux, phase);
    const auto outflow = profiles.contribution(&analysis::GasMoments::outflow, phase);
    for (int k = 0; k < box.cells().z; ++k) {
      Row row;
      row.label("phase", name(phase)).add("z_pc", box.z(k) / units::pc);
      add_moments(row, profiles.in_plane(k, phase));
      table.write(row.add("mass_flux_msun_kpc2_yr", flux[k] / mass_flux_unit)
                      .add("outflow_msun_kpc2_yr", outflow[k] / mass_flux_unit));
    }
  }
}

inline void write_phases(Table table, const analysis::Statistics& statistics) {
  using analysis::Moments;
  for (const auto phase : analysis::phases_and_all) {
    for (const auto region : analysis::regions) {
      const auto gas =
          statistics.profiles().in_region(region, phase, statistics.settings().regions);
      Row row;
      row.label("phase", name(phase)).label("region", name(region)).add("cells", gas.cells());
      add_moments(row, gas);
      table.write(
          row.add("u_rms_km_s", statistic(gas.speed, &Moments::rms))
              .add("u0_rms_km_s", statistic(gas.random_speed, &Moments::rms))
              .add("min_density_cm3", statistic(gas.density, &Moments::min, units::protons_cm3))
              .add("max_density_cm3", statistic(gas.density, &Moments::max, units::protons_cm3))
              .add("min_temperature_k", statistic(gas.temperature, &Moments::min))
              .add("max_temperature_k", statistic(gas.temperature, &Moments::max)));
    }
  }
}

inline void write_scale_heights(Table table, const analysis::Profiles& profiles) {
  for (const Column& column : gas_columns) {
    if (!column.has_scale_height) continue;
    for (const auto phase : analysis::phases_and_all) {
      const auto heights =
          analysis::scale_heights(profiles.box(), profiles.contribution(column.moments, phase));
      table.write(Row{}
                      .label("quantity", column.name)
                      .label("phase", name(phase))
                      .add("rms_pc", heights.rms)
                      .add("equivalent_pc", heights.equivalent)
                      .add("e_folding_pc", heights.e_folding));
    }
  }
}

/// P(z, u_z), which integrates to 1 over each phase.
inline void write_vertical_velocity(Table table, const analysis::Profiles& profiles) {
  const Box& box = profiles.box();
  for (const auto phase : analysis::phases) {
    const double cells = profiles.in_region(analysis::Region::whole, phase).cells();
    for (int k = 0; k < box.cells().z; ++k) {
      const auto bins = profiles.vertical_velocity(k, phase);
      for (int n = 0; n < bins.size(); ++n) {
        if (bins[n] == 0) continue;
        const double area = (bins.edge(n + 1) - bins.edge(n)) * box.spacing();
        table.write(Row{}
                        .label("phase", name(phase))
                        .add("z_pc", box.z(k))
                        .add("low_km_s", bins.edge(n))
                        .add("high_km_s", bins.edge(n + 1))
                        .add("probability_per_pc_km_s", bins[n] / (cells * area)));
      }
    }
  }
}

}  // namespace ismbox::detail::analyse
