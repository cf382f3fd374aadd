#pragma once

#include <array>

#include "ismbox/app/settings.hpp"
#include "ismbox/app/settings/model_flags.hpp"

/// The flags that describe a galaxy, and those of its cosmic rays.
namespace ismbox::app::detail {

/// A galaxy's rules give these, unless the user does.
inline constexpr std::array derived_flags{
    "disc-acceleration", "disc-height",  "halo-acceleration", "shear-rate",   "type1-rate",
    "type1-height",      "type2-rate",   "type2-height",      "halo-density", "fuv-field",
    "star-heating",      "flux-heights", "dispersion-squared"};

// clang-format off
inline void add_galaxy_flags(Flags& flags, Settings& s) {
  for (const char* name : derived_flags) flags[name].has_rule = true;
  flags["midplane-density"].offered = false;
  flags["midplane-density"].withheld = "follows from --surface-density in this program";
  flags["surface-density"].help = "Of the gas";
  flags["midplane-temperature"].help = "Of the warm disc; auto is 8000 K";
  flags["dispersion-squared"].help = "σ² in P = ρσ², with turbulence and the field";
  flags["halo-density"].help = "Of the hot halo, in the mid-plane";
  flags["type2-rate"].help = "Of Type II, which stir the disc until its own stars do";
  flags["star-heating-reference"].ignored("in a disc of real gas", [&s] { return s.is_atomic() && !s.is_uniform(); });

  Galaxy& galaxy = s.galaxy;
  flags.begin("The galaxy's stars and dark matter, which set the flags that are auto");
  flags.add("shear-parameter", &galaxy.shear_parameter, in::number, "q = −S/Ω; 1 is a flat rotation curve");
  flags.ignored(with_uniform, is_uniform(s));
  flags.add("stellar-surface-density", &galaxy.stellar_surface_density, in::msun_pc2, "Σ* of the old stars");
  flags.add("stellar-height", &galaxy.stellar_height, in::pc, "z* in ρ* ∝ (1 + z²/z*²)^(−3/2)");
  flags.add("dark-matter-density", &galaxy.dark_matter_density, {"Msun/pc³", in::msun_pc2.size / units::pc}, "In the mid-plane");

  CosmicRayOptions& rays = s.cosmic_ray_options;
  flags.begin("Cosmic rays");
  flags.add("cosmic-rays", &s.cosmic_rays, in::truth, "A fluid that supernovae feed, and that pushes the gas; for --scheme fv");
  flags.ignored("without --cosmic-rays", [&s] { return !s.cosmic_rays; });
  flags.add("cosmic-ray-fraction", &rays.fraction, in::number, "Of each supernova's energy; the gas gets the rest");
  flags.add("cosmic-ray-diffusivity", &rays.diffusivity, {"cm²/s", units::cm * units::cm_s}, "κ along the field; without one, in all directions");
  flags.add("cosmic-ray-losses", &rays.losses, in::truth, "Collisions with the gas take their energy");
  flags.add("cosmic-ray-stages", &rays.max_stages, in::number, "The most in a super-step of their diffusion; 1 is explicit");
}
// clang-format on

}  // namespace ismbox::app::detail
