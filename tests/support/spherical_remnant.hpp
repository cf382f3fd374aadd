#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <limits>
#include <numbers>
#include <optional>
#include <vector>

#include "ismbox/physics/cooling.hpp"
#include "ismbox/physics/equilibrium.hpp"
#include "ismbox/physics/gas.hpp"
#include "ismbox/physics/heating.hpp"
#include "ismbox/theory/sedov_taylor.hpp"

/// A reference for the three-dimensional schemes that shares no numerics with them: one remnant by
/// spherical Lagrangian hydrodynamics on a staggered mesh, with an artificial viscosity.
namespace ismbox::testing {

/// Heat at the centre of uniform gas, which has the mid-plane's heating unless it does not cool.
struct SphericalSetup {
  double density = 1e-24 * units::g_cm3;
  std::optional<double> temperature{};  ///< Thermal equilibrium unless set; 1e4 K without cooling.
  double energy = 1e51 * units::erg;
  double zones_per_e_fold = 300;  ///< In the initial radius.
};

struct RemnantSample {
  double time = 0;
  double radius = 0;    ///< Of peak density.
  double momentum = 0;  ///< Total, radial.
  double kinetic_energy = 0;
};

template <CoolingPolicy Cooling>
class SphericalRemnant {
 public:
  /// The zones resolve the remnant from the time `first`, and contain it until `last`.
  SphericalRemnant(const Cooling& cooling, const SphericalSetup& setup, double first, double last)
      : cooling_{cooling}, longest_step_{1e-9 * first} {
    double temperature = setup.temperature.value_or(1e4);
    if (radiates && !setup.temperature)
      temperature = equilibrium_temperature(cooling, setup.density);
    if constexpr (RealGasPolicy<Cooling>) {  // From here on, it stands for p/ρ.
      const double pressure =
          cooling.pressure(setup.density, temperature, cooling.reference[0], heating_.rate);
      temperature = gas_.temperature({.density = setup.density, .pressure = pressure});
    }
    const SedovTaylor adiabatic{{setup.density, setup.energy}};
    const double core = 0.5 * adiabatic.radius(first);
    const double edge = 1.1 * adiabatic.radius(last) + gas_.sound_speed(temperature) * last;
    // One wide central zone takes the heat: narrow ones would be hot enough to stall the steps.
    for (double inner = 0; inner < edge; inner = zones_.back().radius) {
      const double outer =
          inner == 0 ? 0.1 * core : inner + (inner + core) / setup.zones_per_e_fold;
      zones_.push_back({.radius = outer,
                        .mass = setup.density * (sphere(outer) - sphere(inner)),
                        .density = setup.density,
                        .heat = gas_.heat_capacity() * temperature});
    }
    zones_[0].heat += setup.energy / zones_[0].mass;
  }

  RemnantSample advance_to(double time) {
    while (time_ < time) {
      // Steps lengthen slowly, since the limit does not foresee the first kick from the centre.
      longest_step_ = std::min(prepare_step(), 1.1 * longest_step_);
      const double step = std::min(longest_step_, time - time_);
      move(step);
      if constexpr (radiates) {
        for (std::size_t i = 0; i < active_; ++i) radiate(zones_[i], step);
      }
      time_ += step;
      const bool disturbed = std::abs(zones_[active_ - 4].velocity) > 1e-6 * units::km_s;
      if (disturbed && active_ + 1 < zones_.size()) ++active_;
    }
    return measure();
  }

 private:
  static constexpr bool radiates = !std::same_as<Cooling, NoCooling>;

  /// A shell of gas, with the radius and velocity of its outer face.
  struct Zone {
    double radius = 0;
    double velocity = 0;
    double mass = 0;
    double density = 0;
    double heat = 0;    // Per unit mass.
    double stress = 0;  // The pressure plus the artificial viscosity.
  };

  static double sphere(double radius) {
    return 4 * std::numbers::pi / 3 * radius * radius * radius;
  }
  [[nodiscard]] double face_mass(std::size_t i) const {
    return 0.5 * (zones_[i].mass + zones_[i + 1].mass);
  }

  /// Leaves the artificial viscosity in `stress`, and returns the longest stable step.
  double prepare_step() {
    double step = std::numeric_limits<double>::infinity();
    Zone inner;
    for (std::size_t i = 0; i <= active_; ++i) {
      Zone& zone = zones_[i];
      const double sound = std::sqrt(gas_.gamma * (gas_.gamma - 1) * zone.heat);
      const double jump = inner.velocity - zone.velocity;
      const double signal = jump > 0 ? 1.5 * jump + 0.3 * sound : 0;
      zone.stress = zone.density * signal * jump;
      step = std::min(step,
                      0.5 * (zone.radius - inner.radius) / (sound + 2 * signal + std::abs(jump)));
      inner = zone;
    }
    return step;
  }

  /// The pressure is predicted at mid-step. The same forces then push the faces and work on the
  /// zones, which conserves energy.
  void move(double step) {
    double inner_volume = 0;
    for (std::size_t i = 0; i <= active_; ++i) {
      Zone& zone = zones_[i];
      const double outer_volume = sphere(zone.radius + 0.5 * step * zone.velocity);
      const double density = zone.mass / (outer_volume - inner_volume);
      const double stress = zone.stress + (gas_.gamma - 1) * zone.density * zone.heat;
      const double heat = zone.heat - stress * (1 / density - 1 / zone.density);
      zone.stress += (gas_.gamma - 1) * density * heat;
      inner_volume = outer_volume;
    }
    inner_volume = 0;
    double inner_swept = 0;
    for (std::size_t i = 0; i < active_; ++i) {
      Zone& zone = zones_[i];
      const double midway = zone.radius + 0.5 * step * zone.velocity;
      const double area = 4 * std::numbers::pi * midway * midway;
      const double kick = step * area * (zone.stress - zones_[i + 1].stress) / face_mass(i);
      const double distance = step * (zone.velocity + 0.5 * kick);
      zone.velocity += kick;
      zone.radius += distance;
      zone.heat -= zone.stress * (area * distance - inner_swept) / zone.mass;
      zone.density = zone.mass / (sphere(zone.radius) - inner_volume);
      inner_swept = area * distance;
      inner_volume = sphere(zone.radius);
    }
  }

  [[nodiscard]] ThermalRates<> thermal_rates([[maybe_unused]] double density,
                                             double temperature) const {
    if constexpr (RealGasPolicy<Cooling>) {
      return cooling_.in_zone(ZoneOf<Cooling>{temperature, std::log(temperature), density,
                                              heating_.rate, cooling_.reference});
    } else {
      const CoolingRate<> rate = cooling_rate(cooling_, temperature);
      return {rate.lambda, rate.slope, heating_.rate * heating_.cutoff(temperature)};
    }
  }

  /// Linearly implicit substeps, each of which changes the temperature by 5% at most.
  void radiate(Zone& zone, double step) const {
    for (double left = step; left > 0;) {
      const double temperature = zone.heat / gas_.heat_capacity();
      const ThermalRates<> rate = thermal_rates(zone.density, temperature);
      const double loss = zone.density * rate.lambda;
      const double net = rate.heating - loss;
      const double substep = std::min(left, 0.05 * zone.heat / std::abs(net));
      zone.heat += substep * net / (1 + substep * std::max(rate.slope, 0.0) * loss / zone.heat);
      left -= substep;
    }
  }

  [[nodiscard]] RemnantSample measure() const {
    RemnantSample sample{.time = time_};
    const auto peak =
        std::ranges::max_element(zones_.begin() + 1, zones_.end(), {}, &Zone::density);
    sample.radius = 0.5 * (peak->radius + (peak - 1)->radius);
    for (std::size_t i = 0; i < active_; ++i) {
      sample.momentum += face_mass(i) * zones_[i].velocity;
      sample.kinetic_energy += 0.5 * face_mass(i) * zones_[i].velocity * zones_[i].velocity;
    }
    return sample;
  }

  Cooling cooling_;
  double longest_step_;
  IdealGas gas_;
  Heating heating_;
  std::vector<Zone> zones_;
  std::size_t active_ = 8;  // The zones beyond these have not been disturbed.
  double time_ = 0;
};

/// The remnant at each of `times`, which are positive and rising.
template <CoolingPolicy Cooling>
std::vector<RemnantSample> spherical_remnant(const Cooling& cooling, const SphericalSetup& setup,
                                             const std::vector<double>& times) {
  SphericalRemnant remnant{cooling, setup, times.at(0), times.back()};
  std::vector<RemnantSample> samples;
  samples.reserve(times.size());
  for (const double time : times) samples.push_back(remnant.advance_to(time));
  return samples;
}

}  // namespace ismbox::testing
