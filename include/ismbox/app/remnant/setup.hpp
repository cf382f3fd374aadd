#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ismbox/app/model.hpp"
#include "ismbox/app/settings/flags.hpp"
#include "ismbox/app/settings/implied.hpp"
#include "ismbox/physics/equilibrium.hpp"
#include "ismbox/physics/table_cooling.hpp"
#include "ismbox/theory/snowplough.hpp"

namespace ismbox::app::detail {

/// The analytic remnants for a run's settings.
struct RemnantTheory {
  SedovTaylor sedov;
  Snowplough snowplough;
  CioffiRemnant cioffi;

  static RemnantTheory of(const Settings& settings) {
    const Blast& blast = settings.supernovae.blast;
    const PointExplosion explosion{settings.ambient.density, blast.energy};
    const CioffiOptions ejecta =
        blast.ejecta_mass > 0 ? CioffiOptions{blast.ejecta_mass} : CioffiOptions{};
    return {SedovTaylor{explosion, settings.physics.gas.gamma}, Snowplough{explosion},
            CioffiRemnant{explosion, ejecta}};
  }
};

/// The shell is near the edge when fewer cells than this lie between them.
inline constexpr int clear_cells = 4;

/// A width, in an even number of cells, that holds the remnant at `until`.
inline double fitting_width(const Settings& settings) {
  const RemnantTheory theory = RemnantTheory::of(settings);
  double shell = theory.sedov.radius(settings.until);
  if (settings.cooling == CoolingKind::wsw || settings.cooling == CoolingKind::rbn) {
    shell = std::min(shell, 1.25 * theory.cioffi.radius(settings.until));
  } else if (settings.is_atomic()) {  // With fewer metals, the shell forms later.
    const double growth = std::pow(std::clamp(settings.real_gas.metallicity, 0.03, 1.0), -0.08);
    shell = std::min(shell, 1.25 * growth * theory.cioffi.radius(settings.until));
  }
  const Blast& blast = settings.supernovae.blast;
  const double at_start =
      1.6 *
      std::max(blast.min_radius_cells * settings.resolution,
               std::cbrt(0.75 / std::numbers::pi * blast.enclosed_mass / settings.ambient.density));
  // In the end the shock decays into a sound wave.
  const double sound =
      settings.physics.gas.sound_speed(settings.ambient.temperature.value()) * settings.until;
  const double radius = std::max(1.03 * std::hypot(shell, sound), at_start);
  return 2 * (std::ceil(radius / settings.resolution) + clear_cells) * settings.resolution;
}

/// Settles the remnant's temperature and width, as numbers that the stored settings keep.
inline void complete_remnant(Flags& flags, const Settings& settings, const Setup& setup) {
  if (!settings.ambient.temperature) {
    const auto equilibrium = [&](const auto& cooling) {
      return equilibrium_temperature(cooling, settings.ambient.density,
                                     in_effect(settings).physics.heating);
    };
    double temperature = 1e4 * units::K;
    if (setup.atomic_cooling) {
      temperature = equilibrium(*setup.atomic_cooling);
    } else if (!setup.cooling_table.empty()) {
      temperature = equilibrium(TableCooling{setup.cooling_table});
    }
    flags["temperature"].assign(to_text(temperature, 15), Origin::preset);
  }
  RemnantTheory::of(settings);  // It checks the settings that the history's curves need.
  if (!settings.width) flags["width"].assign(to_text(fitting_width(settings), 15), Origin::preset);
}

}  // namespace ismbox::app::detail
