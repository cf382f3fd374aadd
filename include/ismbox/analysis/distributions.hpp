#pragma once

#include <array>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <numbers>
#include <optional>
#include <string_view>
#include <type_traits>
#include <vector>

#include "ismbox/analysis/gas_fields.hpp"
#include "ismbox/analysis/histogram.hpp"
#include "ismbox/analysis/lognormal.hpp"
#include "ismbox/analysis/selection.hpp"

namespace ismbox::analysis {

/// What has a distribution. Histograms are of log₁₀ of the value in the unit given here.
enum class Quantity : std::uint8_t {
  number_density,    ///< n, in cm⁻³.
  temperature,       ///< In K.
  random_speed,      ///< u₀, in km/s.
  mach_number,       ///< u₀/c_s.
  thermal_pressure,  ///< In dyn/cm².
  total_pressure,    ///< p + ρu₀²/3, in dyn/cm².
};
inline constexpr std::array quantities{Quantity::number_density,   Quantity::temperature,
                                       Quantity::random_speed,     Quantity::mach_number,
                                       Quantity::thermal_pressure, Quantity::total_pressure};

constexpr std::string_view name(Quantity quantity) {
  return std::array{"density_cm3",
                    "temperature_k",
                    "random_speed_km_s",
                    "mach_number",
                    "thermal_pressure_dyn_cm2",
                    "total_pressure_dyn_cm2"}
      .at(detail::ordinal(quantity));
}

/// Probability distributions by phase and region, over any number of snapshots.
class Distributions {
 public:
  explicit Distributions(const PhaseBorders& borders = {}, const RegionBorders& heights = {},
                         int bins_per_decade = 20)
      : borders_{borders},
        heights_{heights},
        blank_{bin_width(bins_per_decade)},
        regions_(regions.size(), blank_) {
    detail::require_phase_borders(borders);
    heights.validate();
  }

  /// `random_speed` is what find_random_speed() gives.
  template <std::floating_point Real>
  void add(const GasFields<Real>& fields,
           std::type_identity_t<FieldView<const Real>> random_speed) {
    fields.validate();
    detail::require_field("random_speed", random_speed, fields.box, detail::Sign::any);
    const auto measure = [&](int k) {
      Tally plane = blank_;
      detail::visit_cells(fields, random_speed, k, [&](const detail::AnalysedCell& cell) {
        plane.add(cell, borders_.phase(cell.state.density, cell.temperature));
      });
      return plane;
    };
    detail::reduce_planes(fields.box.cells().z, measure, [&](int k, const Tally& plane) {
      for (const Region region : regions) {
        if (heights_.contains(region, fields.box.z(k))) regions_[detail::ordinal(region)] += plane;
      }
    });
  }

  /// Weights are counts of cells, or sums of their densities.
  [[nodiscard]] Histogram histogram(Quantity quantity, Phase phase = Phase::all,
                                    Region region = Region::whole,
                                    Weight weight = Weight::volume) const {
    const Tally& tally = regions_[detail::ordinal(region)];
    Histogram sum{tally.joint.front().width()};
    for (const Phase part : phases) {
      if (phase != Phase::all && phase != part) continue;
      sum += tally.single[slot(detail::ordinal(part), detail::ordinal(quantity), weight)];
    }
    return sum;
  }

  /// Of log₁₀(T/K), the first coordinate, and log₁₀(n/cm⁻³).
  [[nodiscard]] const JointHistogram& joint(Region region = Region::whole,
                                            Weight weight = Weight::volume) const {
    return regions_[detail::ordinal(region)].joint[detail::ordinal(weight)];
  }

  /// The lognormal that fits n/cm⁻³ by volume. Absent for an empty phase.
  [[nodiscard]] std::optional<LognormalFit> density_fit(Phase phase,
                                                        Region region = Region::whole) const {
    LognormalFitter sum;
    for (const Phase part : phases) {
      if (phase != Phase::all && phase != part) continue;
      sum += regions_[detail::ordinal(region)].fitters.at(detail::ordinal(part));
    }
    return sum.fit();
  }

 private:
  static double bin_width(int bins_per_decade) {
    if (bins_per_decade < 1 || bins_per_decade > 100) {
      throw ParameterError{"bins per decade",
                           "must be from 1 to 100, but is " + std::to_string(bins_per_decade)};
    }
    return 1.0 / bins_per_decade;
  }

  static std::size_t slot(std::size_t phase, std::size_t quantity, Weight weight) {
    return (phase * quantities.size() + quantity) * weights.size() + detail::ordinal(weight);
  }

  /// The histograms of one plane or region.
  struct Tally {
    explicit Tally(double width)
        : single(phases.size() * quantities.size() * weights.size(), Histogram{width}),
          joint(weights.size(), JointHistogram{width}) {}

    void add(const detail::AnalysedCell& cell, int phase) {
      const double mass = cell.state.density;
      const std::array logarithms{
          std::log10(number_density(mass)),
          std::log10(cell.temperature),
          std::log10(cell.random_speed / units::km_s),
          std::log10(cell.random_speed / cell.sound_speed),
          std::log10(cell.state.pressure / units::erg_cm3),
          std::log10((cell.state.pressure + cell.turbulent_pressure) / units::erg_cm3)};
      for (std::size_t n = 0; n < logarithms.size(); ++n) {
        single[slot(phase, n, Weight::volume)].add(logarithms[n]);
        single[slot(phase, n, Weight::mass)].add(logarithms[n], mass);
      }
      joint[0].add(logarithms[1], logarithms[0]);
      joint[1].add(logarithms[1], logarithms[0], mass);
      fitters[phase].add_logarithm(logarithms[0] * std::numbers::ln10);
    }

    Tally& operator+=(const Tally& other) {
      for (std::size_t n = 0; n < single.size(); ++n) single[n] += other.single[n];
      for (std::size_t n = 0; n < joint.size(); ++n) joint[n] += other.joint[n];
      for (std::size_t n = 0; n < fitters.size(); ++n) fitters[n] += other.fitters[n];
      return *this;
    }

    std::vector<Histogram> single;
    std::vector<JointHistogram> joint;
    std::array<LognormalFitter, phases.size()> fitters{};
  };

  PhaseBorders borders_;
  RegionBorders heights_;
  Tally blank_;
  std::vector<Tally> regions_;
};

}  // namespace ismbox::analysis
