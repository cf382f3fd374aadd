#pragma once

#include <vector>

#include "ismbox/analysis/wind_distribution.hpp"
#include "ismbox/app/analyse/inputs.hpp"
#include "ismbox/app/analyse/options.hpp"
#include "ismbox/app/analyse/table.hpp"

namespace ismbox::detail::analyse {

/// One for each of the --wind-heights. Of the default ones, those beyond the box are left out.
inline std::vector<analysis::WindDistribution> wind_distributions(const Job& job,
                                                                  const SnapshotInfo& info) {
  std::vector<analysis::WindDistribution> winds;
  if (is_uniform_medium(info)) return winds;
  for (const double height : job.wind_heights) {
    if (!(height > info.box.height() / 2)) {
      winds.emplace_back(height);
    } else if (job.given.contains("wind-heights")) {
      throw ParameterError{"--wind-heights", "has " + to_text(height) +
                                                 " pc, but the box ends at ±" +
                                                 to_text(info.box.height() / 2) + " pc"};
    }
  }
  return winds;
}

/// A row for each bin that has any gas.
inline void write_winds(Table table, const std::vector<analysis::WindDistribution>& winds) {
  using Wind = analysis::WindDistribution;
  for (const Wind& wind : winds) {
    const Eigen::ArrayXXd mass = wind.mass_flux() / flux_columns[0].unit;
    const Eigen::ArrayXXd energy = wind.energy_flux() / flux_columns[2].unit;
    for (int speed = 0; speed < Wind::bins; ++speed) {
      for (int sound = 0; sound < Wind::bins; ++sound) {
        if (mass(speed, sound) == 0) continue;
        table.write(Row{}
                        .add("z_pc", wind.height())
                        .add("log10_outward_speed_km_s", Wind::centre(speed))
                        .add("log10_sound_speed_km_s", Wind::centre(sound))
                        .add(flux_columns[0].name, mass(speed, sound))
                        .add(flux_columns[2].name, energy(speed, sound)));
      }
    }
  }
}

}  // namespace ismbox::detail::analyse
