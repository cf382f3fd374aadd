#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "ismbox/app/model.hpp"
#include "ismbox/app/run/console.hpp"
#include "ismbox/physics/table_cooling.hpp"

/// Settings that can run, but are unlikely to be what was meant.
namespace ismbox::app::detail {

/// A config.toml holds every setting, so a default in a file does not count as asked for.
inline void warn_of_ignored_flags(const Flags& flags, Console& console) {
  for (const Flag& flag : flags.all()) {
    const bool asked =
        flag.origin == Origin::flag || (flag.origin == Origin::config_file &&
                                        flag.text != flag.preset && flag.text != flag.former);
    for (const Exemption& exemption : flag.exemptions) {
      if (!asked || !exemption.applies()) continue;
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
  if (density <= 1e-15 || std::isinf(density)) return;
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
  if (settings.scheme != "fd" || settings.finite_difference.hyper_diffusion > 0) return;
  if (!length || *length >= 0.1 * settings.resolution) return;
  console.warn(
      "with a --viscous-length below a tenth of a cell and no --hyper-diffusion, little damps "
      "noise on the scale of the grid");
}

inline void warn_of_settings(const Flags& flags, const Settings& settings,
                             const std::vector<PowerLaw>& cooling_table, Console& console) {
  warn_of_ignored_flags(flags, console);
  warn_of_rotation(settings.physics.rotation, console);
  warn_of_undamped_noise(settings, console);
  warn_of_site_rules(settings.supernovae.site_rules, console);
  warn_of_missing_phases(cooling_table, settings.physics.heating, console);
}

}  // namespace ismbox::app::detail
