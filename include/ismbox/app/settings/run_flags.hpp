#pragma once

#include "ismbox/app/settings.hpp"
#include "ismbox/app/settings/flags.hpp"

/// The flags of a run's course, output, grid and numerical method.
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
  flags.add("initial", &s.initial, in::file, "Start from this snapshot, which gives the box and the cell").since("0.5.0", "");
  flags.begin("The run", Role::control);
  flags.add("until", &s.until, in::myr, "Stop at this time");
  flags.add("max-steps", &s.max_steps, in::number, "Stop when the run has taken this many steps").unset = "none";
  flags.add("wall-time", &s.wall_time, in::duration, "Stop, with all files written, within this time").unset = "none";
  flags.add("threads", &s.threads, in::number, "Threads on each rank");
  flags.add("device", &s.device, {}, "Where fv takes its steps; emulated runs a GPU's kernels on the cpu, for tests").since("0.7.0", "cpu");
}

inline void add_recording_flags(Flags& flags, Settings& s, bool disc) {
  flags.begin("Output");
  flags.add("history-every", &s.history_every, in::myr, "Between rows of the history");
  flags.add("snapshot-every", &s.snapshot_every, in::myr, disc ? "Between snapshots" : "Between snapshots and radial cuts");
  flags.begin("Output", Role::model, disc);
  flags.add("flux-heights", &s.flux_heights, in::pc, "The |z|, between commas, through which to count mass and energy at every step", "gauge height").since("0.2.0", "");
  flags.add("phases", &s.phases, {"NAME,K,NAME,..."}, "By which the fluxes are sorted, with the temperatures between them").since("0.6.0");
  flags.begin("Output", Role::control);
  flags.add("slices-every", &s.slices_every, in::myr, "Between slices and projections, for movies").since("0.2.0", "none").unset = "none";
  flags.add("checkpoint-every", &s.checkpoint_every, in::myr, "Between checkpoints");
  flags.add("checkpoint-wall-time", &s.checkpoint_wall_time, in::duration, "The longest wait for a checkpoint").unset = "none";
}

inline void add_grid_flags(Flags& flags, Settings& s, bool disc) {
  flags.begin("Grid and scheme");
  flags.add("resolution", &s.resolution, in::pc, "The size of a cell");
  flags.add("width", &s.width, in::pc, disc ? "Of the box, along x" : "Of the cube; auto fits the remnant at --until").unset = disc ? "" : "auto";
  flags.begin("Grid and scheme", Role::model, disc);
  flags.add("length", &s.length, in::pc, "Of the box, along y; auto is the width");
  flags.add("height", &s.height, in::pc, "Of the box, from bottom to top; a uniform medium's is its width");
  flags.begin("Grid and scheme");
  if (s.scheme == SchemeKind::by_options) s.scheme = s.numerics == Numerics::standard && s.finite_difference == FiniteDifferenceOptions{} ? SchemeKind::fv : SchemeKind::fd;
  flags.add("scheme", &s.scheme, {}, "Finite volumes, or the paper's finite differences; a flag that only fd has selects fd").since("0.4.0", "fd");
  flags.add("precision", &s.precision, {}, "Of the fields");
}

inline void add_scheme_flags(Flags& flags, Settings& s) {
  FiniteDifferenceOptions& fd = s.finite_difference;
  flags.begin("For --scheme fd");
  flags.ignored(with_fv, [&s] { return !s.is_fd(); });
  flags.add("numerics", &s.numerics, {}, "authors-2012 does what the paper's code did, and sets C, the shock settings, --hyper-diffusion and --injection").since("0.2.0", "standard");
  flags.add("shock-viscosity", &fd.shock_viscosity, in::number, "c_ν");
  flags.add("shock-conduction", &fd.shock_conduction, in::number, "c_χ");
  flags.add("shock-tension", &fd.shock_tension, in::number, "The share of ζ_ν that resists expansion");
  flags.add("expansion-conduction", &fd.expansion_conduction, in::number, "The share of ζ_χ that conducts in expanding gas");
  flags.add("expansion-suppression", &fd.expansion_suppression, in::number, "The share of ζ_χ that ξ sees there");
  flags.add("hyper-diffusion", &fd.hyper_diffusion, in::number, "Damps the shortest waves, from 0 to 1, which is as much as upwinding; 0.5 can replace the viscosity").since("0.3.0", "0");
  flags.add("cooling-suppression", &fd.cooling_suppression, {"s²/km²"}, "C in ξ = exp(−C|∇ζ|²)");
  flags.add("mass-flux-limit", &fd.mass_flux_limit, in::number, "The most that a face carries, over the donor's ρu");
  flags.add("stability-margin", &fd.stability_margin, in::number, "The share of the stable time step that is used");
  flags.add("strict-steps", &fd.strict_steps, in::truth, "Always third order, with ζ found in every stage");
  flags.add("max-viscous-heating", &fd.max_viscous_heating, in::number, "In a step, as a share of the thermal energy");
  flags.add("max-density-change", &fd.max_density_change, in::number, "In a step, as a share of the density");
  FiniteVolumeOptions& fv = s.finite_volume;
  flags.begin("For --scheme fv");
  flags.ignored("with --scheme fd", [&s] { return s.is_fd(); });
  flags.add("courant-number", &fv.courant_number, in::number, "The share of a cell that a signal may cross in a step");
  flags.add("cure-odd-even", &fv.cure_odd_even, in::truth, "Damp ripples along shocks in the grid's planes");
  flags.begin("Floors and local steps");
  flags.add("local-steps", &fv.local_steps, in::truth, "Planes of slow gas take longer steps").since("0.2.0", "true");
  flags.add("temperature-floor", &s.physics.floors.temperature, in::kelvin, "The least temperature");
  flags.add("density-floor", &s.physics.floors.density, in::g_cm3, "The least density");
  flags.begin("Failed steps");
  flags.add("shorter-attempts", &s.retry.shorter_attempts, in::number, "Retries with a halved step", "retry.shorter_attempts");
  flags.add("diffusive-attempts", &s.retry.diffusive_attempts, in::number, "Then, retries with local diffusion", "retry.diffusive_attempts");
  flags.add("min-time-step", &s.retry.min_time_step, in::myr, "A shorter step ends the run", "retry.min_time_step");
}
// clang-format on

}  // namespace ismbox::app::detail
