#pragma once

#include <cmath>
#include <numbers>
#include <optional>
#include <string>
#include <vector>

#include "ismbox/analysis/statistics.hpp"
#include "ismbox/analysis/supernova_statistics.hpp"
#include "ismbox/app/analyse/table.hpp"
#include "ismbox/physics/table_cooling.hpp"
#include "ismbox/theory/thermal_balance.hpp"

namespace ismbox::detail::analyse {

/// What a lognormal predicts for bin n of a histogram of log₁₀, per dex.
inline Value fitted_density(const std::optional<analysis::LognormalFit>& fit,
                            const analysis::Histogram& histogram, int n) {
  if (!fit) return {};
  const auto below = [&](int edge) {
    return fit->probability_below(histogram.edge(edge) * std::numbers::ln10);
  };
  return (below(n + 1) - below(n)) / histogram.width();
}

inline void write_distributions(Table table, const analysis::Distributions& distributions) {
  using analysis::Quantity;
  for (const Quantity quantity : analysis::quantities) {
    for (const auto phase : analysis::phases_and_all) {
      for (const auto region : analysis::regions) {
        const auto volume = distributions.histogram(quantity, phase, region);
        const auto mass = distributions.histogram(quantity, phase, region, analysis::Weight::mass);
        std::optional<analysis::LognormalFit> fit;
        if (quantity == Quantity::number_density) fit = distributions.density_fit(phase, region);
        for (int n = 0; n < volume.size(); ++n) {
          table.write(Row{}
                          .label("quantity", name(quantity))
                          .label("phase", name(phase))
                          .label("region", name(region))
                          .add("log10_low", volume.edge(n))
                          .add("log10_high", volume.edge(n + 1))
                          .add("volume_per_dex", volume.probability_density(n))
                          .add("mass_per_dex", mass.probability_density(n))
                          .add("lognormal_per_dex", fitted_density(fit, volume, n)));
        }
      }
    }
  }
}

inline void write_joint_distribution(Table table, const analysis::Distributions& distributions) {
  const auto& volume = distributions.joint();
  const auto& mass = distributions.joint(analysis::Region::whole, analysis::Weight::mass);
  for (int n = 0; n < volume.size(); ++n) {
    for (int m = 0; m < volume[n].size(); ++m) {
      if (volume[n][m] == 0) continue;
      table.write(Row{}
                      .add("log10_temperature_k", volume.centre(n))
                      .add("log10_density_cm3", volume[n].centre(m))
                      .add("volume_per_dex2", volume.probability_density(n, m))
                      .add("mass_per_dex2", mass.probability_density(n, m)));
    }
  }
}

inline void write_lognormal_fits(Table table, const analysis::Distributions& distributions) {
  using analysis::LognormalFit;
  for (const auto phase : analysis::phases_and_all) {
    for (const auto region : analysis::regions) {
      const auto fit = distributions.density_fit(phase, region);
      table.write(Row{}
                      .label("phase", name(phase))
                      .label("region", name(region))
                      .add("mu_n", member(fit, &LognormalFit::mu))
                      .add("s_n", member(fit, &LognormalFit::s))
                      .add("ks_distance", member(fit, &LognormalFit::ks_distance)));
    }
  }
}

/// The run's Λ beside the paper's two, and the densities at which the cooling time has set values.
inline void write_cooling(Table table, const std::optional<TableCooling>& cooling,
                          const IdealGas& gas) {
  constexpr int points_per_decade = 50;
  const WswCooling wsw;
  const RbnCooling rbn;
  for (int point = points_per_decade; point <= 9 * points_per_decade; ++point) {
    const double temperature = std::pow(10.0, static_cast<double>(point) / points_per_decade);
    const auto lambda = [&](const auto& law) {
      return cooling_rate(law, temperature).lambda / units::erg_cm3_g2_s;
    };
    Row row;
    row.add("temperature_k", temperature)
        .add("lambda_erg_cm3_g2_s", cooling ? lambda(*cooling) : 0)
        .add("wsw_erg_cm3_g2_s", lambda(wsw))
        .add("rbn_erg_cm3_g2_s", lambda(rbn));
    // The cooling time goes as 1/n.
    const double time =
        cooling ? cooling_time(*cooling, units::protons_cm3, temperature, gas) : HUGE_VAL;
    for (int power = 4; power <= 9; ++power) {
      row.add("density_cooling_in_1e" + std::to_string(power) + "yr_cm3",
              time / (std::pow(10.0, power) * units::yr));
    }
    table.write(row);
  }
}

inline void write_supernova_distributions(Table table,
                                          const analysis::SupernovaStatistics& supernovae) {
  const auto write = [&](const char* quantity, const analysis::Histogram& histogram,
                         const std::optional<analysis::LognormalFit>& fit) {
    for (int n = 0; n < histogram.size(); ++n) {
      table.write(Row{}
                      .label("quantity", quantity)
                      .add("log10_low", histogram.edge(n))
                      .add("log10_high", histogram.edge(n + 1))
                      .add("probability_per_dex", histogram.probability_density(n))
                      .add("lognormal_per_dex", fitted_density(fit, histogram, n)));
    }
  };
  write("radius_pc", supernovae.log_radius, supernovae.radius_fitter.fit());
  write("energy_erg", supernovae.log_energy, std::nullopt);
}

inline const char* velocity_name(int axis) { return std::array{"u_x", "u_y", "u_z"}.at(axis); }

inline void write_correlations(Table scales, Table functions,
                               const std::vector<analysis::VelocityCorrelation>& correlations) {
  for (const auto& each : correlations) {
    Row key;
    key.add("z_pc", each.layer.height / units::pc).label("component", velocity_name(each.axis));
    scales.write(Row{key}
                     .add("u_rms_km_s", mean(each.rms))
                     .add("u_rms_scatter_km_s", each.rms.scatter())
                     .add("l0_pc", mean(each.correlation_length))
                     .add("l0_scatter_pc", each.correlation_length.scatter()));
    for (std::size_t n = 0; n < each.mean.value.size(); ++n) {
      functions.write(Row{key}
                          .add("separation_pc", each.mean.separation[n])
                          .add("structure_function_km2_s2", each.mean.value[n])
                          .add("autocorrelation", each.mean.autocorrelation(n)));
    }
  }
}

}  // namespace ismbox::detail::analyse
