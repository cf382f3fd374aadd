#pragma once

#include "ismbox/app/settings.hpp"
#include "ismbox/app/settings/flags.hpp"

/// The flags of a run's course and of its grid.
namespace ismbox::app::detail {

// clang-format off
inline void add_run_flags(Flags& flags, Settings& s) {
  flags.begin("The run", Role::action);
  flags.add("out", &s.out, in::folder, "The folder for the results");
  flags.add("config", &s.config, in::file, "TOML with these flags' names as keys; flags win over it");
  flags.add("resume", &s.resume, {}, "Continue the run in --out");
  flags.add("overwrite", &s.overwrite, {}, "Replace the run in --out");
  flags.add("dry-run", &s.dry_run, {}, "Check the input, and print the grid, the cost and the settings");
  flags.begin("The run", Role::start);
  flags.add("from", &s.from, in::file, "Start from this checkpoint, with its settings as the defaults");
  flags.add("from-state", &s.from_state, {"ID"}, "The state that --from must hold; auto takes any").since("0.2.0", "auto");
  flags.add("scale-density", &s.scale_density, in::number, "Multiplies the density of --from; keeps T and u");
  flags.begin("The run", Role::control);
  flags.add("until", &s.until, in::myr, "Stop at this time");
  flags.add("max-steps", &s.max_steps, in::number, "Stop when the run has taken this many steps").unset = "none";
  flags.add("wall-time", &s.wall_time, in::duration, "Stop, with all files written, within this time");
  flags.add("threads", &s.threads, in::number, "Threads on each rank");
}

inline void add_grid_flags(Flags& flags, Settings& s, bool disc) {
  flags.begin("Grid and scheme");
  flags.add("resolution", &s.resolution, in::pc, "The size of a cell");
  flags.add("width", &s.width, in::pc, disc ? "Of the box, along x" : "Of the cube; auto fits the remnant at --until").unset = disc ? "" : "auto";
  flags.begin("Grid and scheme", Role::model, disc);
  flags.add("length", &s.length, in::pc, "Of the box, along y; auto is the width");
  flags.add("height", &s.height, in::pc, "Of the box, from bottom to top; a uniform medium's is its width");
  flags.begin("Grid and scheme");
  if (s.scheme.empty()) s.scheme = s.numerics == "standard" && s.finite_difference == FiniteDifferenceOptions{} ? "fv" : "fd";
  flags.add("scheme", &s.scheme, {}, "Finite volumes, or the paper's finite differences; a flag that only fd has selects fd").since("0.4.0", "fd").choices = {"fv", "fd"};
  flags.add("precision", &s.precision, {}, "Of the fields").choices = {"double", "single"};
}
// clang-format on

}  // namespace ismbox::app::detail
