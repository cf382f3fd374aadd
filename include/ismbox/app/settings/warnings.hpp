#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ismbox/app/mhd/flags.hpp"
#include "ismbox/app/model.hpp"
#include "ismbox/app/run/console.hpp"
#include "ismbox/physics/table_cooling.hpp"

/// Settings that can run, but are unlikely to be what was meant.
namespace ismbox::app::detail {

inline void warn_of_ignored_flags(const Flags& flags, Console& console) {
  for (const Flag& flag : flags.all()) {
    for (const Exemption& exemption : flag.exemptions) {
      if (!flag.is_asked_for() || !exemption.applies()) continue;
      console.warn("--" + flag.name + " has no effect " + exemption.situation);
      break;
    }
  }
}

inline void warn_of_rotation(const Rotation& rotation, Console& console) {
  if (rotation.epicyclic_frequency_squared() >= 0) return;
  const auto shown = [](double rate) { return to_text(rate / units::km_s_kpc); };
  console.warn("with --angular-velocity " + shown(rotation.angular_velocity) +
               " and --shear-rate " + shown(rotation.shear_rate) +
               ", κ² = 2Ω(2Ω + S) is negative, so orbits are unstable and any flow grows "
               "exponentially; a flat rotation curve has --shear-rate " +
               shown(-rotation.angular_velocity));
}

inline void warn_of_site_rules(const SiteRules& rules, Console& console) {
  if (rules.max_attempts > SiteRules::most_attempts) {
    console.warn("--site-max-attempts acts as " + std::to_string(SiteRules::most_attempts) +
                 ", the most that are tried");
  }
  const double density = rules.max_density / units::g_cm3;
  if (density <= 1e-15 || rules.max_density >= SiteRules::by_injection) return;
  console.warn("--site-max-density is in g/cm³, so " + to_text(density) + " rejects no site; " +
               to_text(density) + " cm⁻³ is " +
               to_text(density * units::protons_cm3 / units::g_cm3, 3) + " g/cm³");
}

/// Gas of 1000 cm⁻³ stands for the densest that a run resolves.
inline void warn_of_missing_phases(const std::vector<PowerLaw>& table, const Heating& heating,
                                   Console& console) {
  if (table.empty()) return;
  const TableCooling cooling{table};
  const auto cools = [&](double temperature) {
    return 1000 * units::protons_cm3 * cooling_rate(cooling, temperature).lambda >
           heating.at(0, temperature);
  };
  double least = 10 * units::K;
  while (least < 1e9 * units::K && !cools(least)) least *= 1.001;
  if (least < PhaseBorders{}.cold_warm) return;
  const bool lacks_warm = least > 8000 * units::K;
  console.warn("this cooling takes no gas below " + rounded_text(least, 2) +
               " K, even at 1000 cm⁻³, so it cannot make cold gas" +
               (lacks_warm ? " or warm neutral gas" : "") +
               "; those need a table that reaches lower temperatures");
}

inline void warn_of_undamped_noise(const Settings& settings, Console& console) {
  const std::optional<double> length = settings.physics.transport.viscous_length;
  if (!settings.is_fd() || settings.finite_difference.hyper_diffusion > 0) return;
  if (!length || *length >= 0.1 * settings.resolution) return;
  console.warn(
      "with a --viscous-length below a tenth of a cell and no --hyper-diffusion, little damps "
      "noise on the scale of the grid");
}

/// On wider cells than the paper's, `fd` radiates a supernova's heat before a bubble has formed.
inline void warn_of_coarse_differences(const Settings& settings, const Blueprint& blueprint,
                                       Console& console) {
  if (!settings.is_fd() || settings.resolution <= 4 * units::pc || blueprint.cooling == "none" ||
      !(blueprint.explodes || settings.star_formation))
    return;
  console.warn("cells of " + to_text(settings.resolution) +
               " pc are too coarse for supernovae in --scheme fd, which then has almost no hot "
               "gas; use --scheme fv, or cells of 4 pc or less");
}

inline void warn_of_settings(const Flags& flags, const Settings& settings,
                             const Blueprint& blueprint, Console& console) {
  warn_of_ignored_flags(flags, console);
  warn_of_coarse_differences(settings, blueprint, console);
  warn_of_rotation(settings.physics.rotation, console);
  warn_of_undamped_noise(settings, console);
  warn_of_noise_scale(settings, console);
  warn_of_site_rules(settings.supernovae.site_rules, console);
  if (!settings.is_atomic()) {
    warn_of_missing_phases(blueprint.cooling_table, settings.physics.heating, console);
  } else if (const double metals = settings.real_gas.metallicity; metals < 0.03 || metals > 3) {
    console.warn(
        "--metallicity is in units of the Sun's, and real gas is tested from 0.03 to 3 only");
  }
}

}  // namespace ismbox::app::detail
