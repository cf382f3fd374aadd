#pragma once

#include "ismbox/app/settings.hpp"
#include "ismbox/app/settings/flags.hpp"

/// The flags of the numerical method.
namespace ismbox::app::detail {

// clang-format off
inline void add_scheme_flags(Flags& flags, Settings& s) {
  FiniteDifferenceOptions& fd = s.finite_difference;
  flags.begin("For --scheme fd");
  flags.ignored(with_fv, [&s] { return s.scheme == "fv"; });
  flags.add("numerics", &s.numerics, {}, "authors-2012 does what the paper's code did, and sets C, the shock settings, --hyper-diffusion and --injection").since("0.2.0", "standard").choices = {"standard", "authors-2012"};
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
  flags.add("max-cooling", &fd.max_cooling, in::number, "No effect; old scripts may set it").ignored("now that cooling limits no step", [] { return true; });
  flags.add("max-density-change", &fd.max_density_change, in::number, "In a step, as a share of the density");
  FiniteVolumeOptions& fv = s.finite_volume;
  flags.begin("For --scheme fv");
  flags.ignored("with --scheme fd", [&s] { return s.scheme == "fd"; });
  flags.add("courant-number", &fv.courant_number, in::number, "The share of a cell that a signal may cross in a step");
  flags.add("cure-odd-even", &fv.cure_odd_even, in::truth, "Damp ripples along shocks in the grid's planes");
  flags.begin("Floors and local steps");
  flags.add("local-steps", &fv.local_steps, in::truth, "Planes of slow gas take longer steps").since("0.2.0", "true");
  flags.add("temperature-floor", &fv.temperature_floor, in::kelvin, "The least temperature");
  flags.add("density-floor", &fv.density_floor, in::g_cm3, "The least density");
  flags.begin("Failed steps");
  flags.add("shorter-attempts", &s.retry.shorter_attempts, in::number, "Retries with a halved step", "retry.shorter_attempts");
  flags.add("diffusive-attempts", &s.retry.diffusive_attempts, in::number, "Then, retries with local diffusion", "retry.diffusive_attempts");
  flags.add("min-time-step", &s.retry.min_time_step, in::myr, "A shorter step ends the run", "retry.min_time_step");
}
// clang-format on

}  // namespace ismbox::app::detail
