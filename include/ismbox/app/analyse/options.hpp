#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "ismbox/analysis/ionisation.hpp"
#include "ismbox/analysis/outflows.hpp"
#include "ismbox/analysis/statistics.hpp"
#include "ismbox/app/analyse/inputs.hpp"
#include "ismbox/app/settings/flags.hpp"
#include "ismbox/core/threads.hpp"

namespace ismbox::detail::analyse {

/// What the command line of ismbox-analyse asks for.
struct Job {
  std::vector<std::filesystem::path> inputs;
  std::string out;
  std::string supernovae;  ///< If empty, that of a run's folder.
  TimeWindow window;
  analysis::Settings settings;
  analysis::Ionisation ionisation;
  std::optional<double> spectrum_height;
  std::vector<double> wind_heights{500, 1000, 2000, 3000};
  double mass_per_supernova = analysis::Driving{}.stellar_mass;
  bool find_borders = false;
  bool views = false;
  int threads = thread_count();
  std::set<std::string> given;  ///< The flags that were.
};

// clang-format off
inline app::Flags flags_of(Job& job) {
  namespace in = app::in;
  analysis::Settings& s = job.settings;
  app::Flags flags;
  flags.begin("Input and output", app::Role::action);
  flags.add("out", &job.out, in::folder, "The folder for the tables");
  flags.add("since", &job.window.since, {"Myr"}, "Leave out what is earlier; for a run's folder, its first half").unset = "auto";
  flags.add("until", &job.window.until, {"Myr"}, "Leave out what is later").unset = "none";
  flags.add("supernovae", &job.supernovae, in::file, "A table of explosions, if not supernovae.csv of a run's folder");
  flags.add("views", &job.views, {}, "Also write views.h5: slices, a thinned volume and streamlines of the last snapshot");
  flags.add("threads", &job.threads, in::number, "The results do not depend on it");
  flags.begin("Phases", app::Role::action);
  flags.add("cold-warm", &s.phases.cold_warm, in::kelvin, "The border of cold and warm gas", "cold-warm border");
  flags.add("warm-hot", &s.phases.warm_hot, in::kelvin, "The border of warm and hot gas", "warm-hot border");
  flags.add("find-borders", &job.find_borders, {}, "Put the borders at the minima of the distribution of T, where it has them");
  flags.begin("Statistics", app::Role::action);
  flags.add("smoothing-length", &s.smoothing_length, in::pc, "The Gaussian's width that divides mean from random flow", "smoothing length");
  flags.add("disc-height", &s.regions.disc, in::pc, "The |z| that divides disc from halo", "disc height");
  flags.add("midplane-height", &s.regions.midplane, in::pc, "The |z| that bounds the mid-plane", "mid-plane height");
  flags.add("heights", &s.layer_heights, in::pc, "Where to measure correlations", "layer height");
  flags.add("layer-thickness", &s.layer_thickness, in::pc, "The layers at those heights", "layer thickness");
  flags.add("bins-per-decade", &s.bins_per_decade, in::number, "Of the distributions", "bins per decade");
  flags.add("spectrum-height", &job.spectrum_height, in::pc, "The |z| within which to take spectra").unset = "all";
  flags.add("wind-heights", &job.wind_heights, in::pc, "The |z| at which to sort the outflow by its speeds", "wind height");
  flags.add("mass-per-supernova", &job.mass_per_supernova, in::msun, "The stars that form for each, for the mass loading; a run with stars has its own");
  flags.begin("Maps", app::Role::action);
  flags.add("ionised-above", &job.ionisation.temperature, in::kelvin, "Where gas counts as ionised", "ionisation temperature");
  flags.add("ionised-electrons", &job.ionisation.ionised, in::number, "Its n_e/n", "n_e/n of ionised gas");
  flags.add("neutral-electrons", &job.ionisation.neutral, in::number, "The n_e/n of cooler gas", "n_e/n of neutral gas");
  flags.adopt_defaults();
  return flags;
}
// clang-format on

}  // namespace ismbox::detail::analyse
