#pragma once

#include <string>
#include <string_view>

#include "ismbox/analysis/statistics.hpp"
#include "ismbox/app/analyse/table.hpp"

namespace ismbox::detail::analyse {

inline Row& add_filling(Row& row, const analysis::Filling& filling) {
  using analysis::FillingFactor;
  return row.add("f_V", filling.volume_fraction)
      .add("f_M", filling.mass_fraction)
      .add("phi", member(filling.density, &FillingFactor::phase))
      .add("Phi", member(filling.density, &FillingFactor::volume))
      .add("phi_T", member(filling.temperature, &FillingFactor::phase))
      .add("Phi_T", member(filling.temperature, &FillingFactor::volume));
}

/// What an observer would make of a phase's Φ, taking it to be lognormal with the fitted width.
inline Value lognormal_volume(const analysis::Statistics& statistics, analysis::Phase phase,
                              analysis::Region region) {
  const auto fit = statistics.distributions().density_fit(phase, region);
  const auto filling = statistics.phase_filling().in_region(static_cast<int>(phase), region,
                                                            statistics.settings().regions);
  if (!fit || !filling.density) return {};
  return analysis::estimate_fractional_volume(filling.density->volume, fit->s);
}

/// The three phases, and then the seven bands.
inline void write_filling(Table totals, Table profiles, const analysis::Statistics& statistics) {
  const auto write = [&](const analysis::FillingFactors& factors, int range, std::string_view label,
                         const auto& estimate) {
    for (const auto region : analysis::regions) {
      const auto filling = factors.in_region(range, region, statistics.settings().regions);
      Row row;
      row.label("range", label)
          .label("region", name(region))
          .add("from_k", range > 0 ? factors.borders()[range - 1] : Value{})
          .add("below_k", range + 1 < factors.ranges() ? factors.borders()[range] : Value{});
      totals.write(
          add_filling(row, filling)
              .add("f_V_homogeneous", member(filling.density, &analysis::FillingFactor::volume))
              .add("f_V_lognormal", estimate(region)));
    }
    for (int k = 0; k < statistics.box().cells().z; ++k) {
      Row row;
      row.label("range", label).add("z_pc", statistics.box().z(k));
      profiles.write(add_filling(row, factors.in_plane(range, k)));
    }
  };
  for (const auto phase : analysis::phases) {
    write(statistics.phase_filling(), static_cast<int>(phase), name(phase),
          [&](analysis::Region region) { return lognormal_volume(statistics, phase, region); });
  }
  for (int band = 0; band < statistics.band_filling().ranges(); ++band) {
    write(statistics.band_filling(), band, "band_" + std::to_string(band + 1),
          [](analysis::Region) { return Value{}; });
  }
}

}  // namespace ismbox::detail::analyse
