#pragma once

#include "ismbox/app/settings.hpp"
#include "ismbox/app/settings/flags.hpp"

/// The flags of the physical model.
namespace ismbox::app::detail {

// clang-format off
inline constexpr const char* initial_disc = "The initial disc";
inline constexpr const char* with_uniform = "with --medium uniform";
inline constexpr const char* with_atomic = "with --cooling atomic";
inline constexpr const char* with_list = "with --supernova-list";
inline auto is_uniform(const Settings& s) { return [&s] { return s.is_uniform(); }; }
inline auto is_atomic(const Settings& s) { return [&s] { return s.is_atomic(); }; }
inline auto is_listed(const Settings& s) { return [&s] { return !s.supernova_list.empty(); }; }

inline void add_medium_flags(Flags& flags, Settings& s, bool disc) {
  flags.begin("The medium", Role::model, disc);
  flags.add("medium", &s.medium, {}, "uniform is a periodic cube without gravity").since("0.2.0", "disc");
  flags.begin(initial_disc, Role::initial_state, disc);
  flags.ignored(with_uniform, is_uniform(s));
  flags.add("midplane-density", &s.disc.midplane_density, in::g_cm3, "ρ₀");
  flags.add("surface-density", &s.surface_density, in::msun_pc2, "Of the gas in the box, in place of ρ₀").since("0.2.0", "none").unset = "none";
  flags.add("midplane-temperature", &s.disc.midplane_temperature, in::kelvin, "T₀; auto is thermal equilibrium");
  flags.add("dispersion-squared", &s.disc.dispersion_squared, {"km²/s²"}, "c² in ρ = ρ₀ exp(−Φ/c²)");
  flags.add("halo-density", &s.disc.halo_density, in::g_cm3, "The least density");
  if (disc) {
    flags.begin("For --medium uniform", Role::initial_state);
    flags.ignored("with --medium disc", [&s] { return !s.is_uniform(); });
    flags.add("density", &s.ambient.density, in::g_cm3, "At the start").since("0.2.0");
    flags.add("temperature", &s.ambient.temperature, in::kelvin, "At the start; auto is thermal equilibrium").since("0.2.0");
    flags.add("supernova-rate", &s.supernova_rate, in::per_kpc3_myr, "The default is the disc's, in its mid-plane").since("0.2.0")
        .ignored(with_list, is_listed(s)).role = Role::model;
  } else {
    flags.begin("The ambient gas");
    flags.add("density", &s.ambient.density, in::g_cm3, "Its density");
    flags.add("temperature", &s.ambient.temperature, in::kelvin, "auto is thermal equilibrium, or 1e4 K without cooling");
  }
}

inline void add_heating_flags(Flags& flags, Settings& s, bool disc) {
  Heating& heating = s.physics.heating;
  flags.begin("Heating");
  flags.ignored("with --cooling none", [&s] { return s.is_adiabatic(); });
  flags.add("heating-height", &heating.scale_height, in::pc, "The heating's scale height", "heating.scale_height").ignored(with_uniform, is_uniform(s)).offered = disc;
  flags.ignored(with_atomic, is_atomic(s));
  flags.add("heating-rate", &heating.rate, {"erg/g/s", units::erg_g_s}, "Γ₀, in the mid-plane", "heating.rate");
  flags.add("heating-cutoff", &heating.cutoff_temperature, in::kelvin, "Hotter gas is not heated", "heating.cutoff_temperature");
  flags.add("heating-cutoff-width", &heating.cutoff_width, in::kelvin, "The width of that cut-off", "heating.cutoff_width");
}

inline void add_real_gas_flags(Flags& flags, Settings& s) {
  constexpr const char* release = "0.6.0";
  RealGasOptions& gas = s.real_gas;
  flags.begin("Real gas");
  flags.ignored("without --cooling atomic", [&s] { return !s.is_atomic(); });
  flags.add("metallicity", &gas.metallicity, in::number, "Of the gas and its dust at the start, over the Sun's").since(release);
  flags.add("fuv-field", &gas.fuv_field, in::number, "χ in Draine's units, in the mid-plane, where the stars do not set it").since(release);
  flags.add("ionisation-rate", &gas.ionisation_rate, {"1/s"}, "By cosmic rays, where χ is --fuv-field; it follows χ, and auto is 2e-16 χ").since(release);
  flags.add("ejecta-metals", &gas.ejecta_metals, in::number, "The fraction of --ejecta-mass that is metals").since(release);
}

inline void add_supernova_flags(Flags& flags, Settings& s, bool disc) {
  RandomSupernovaeOptions& random = s.supernovae;
  flags.begin("Supernovae");
  flags.add("supernova-energy", &random.blast.energy, in::erg, "E_SN", "blast.energy")
      .ignored("with --supernova-list-energies", [&s] { return s.list.energies && !s.supernova_list.empty(); });
  flags.add("kinetic-fraction", &random.blast.kinetic_fraction, in::number, "The share of it that is motion", "blast.kinetic_fraction");
  flags.add("ejecta-mass", &random.blast.ejecta_mass, in::msun, "The mass that each adds", "blast.ejecta_mass");
  flags.add("enclosed-mass", &random.blast.enclosed_mass, in::msun, "The mass within r_SN", "blast.enclosed_mass");
  flags.add("min-radius-cells", &random.blast.min_radius_cells, in::number, "The least r_SN, in cells", "blast.min_radius_cells");
  flags.add_choice("injection", &random.blast.injection, {{"auto", Injection::automatic}, {"paper", Injection::paper}},
                   "auto gives an unresolved remnant its momentum").since("0.2.0", "paper");
  flags.add("ejecta-tracer", &s.ejecta_tracer, in::truth, "Follow the share of the mass that is ejecta").since("0.2.0", "false");
  flags.ignored(with_list, [&s] { return !s.supernova_list.empty() && s.field.noise == 0 && !s.star_formation; });
  flags.add("seed", &random.seed, in::number, disc ? "Of their times and places" : "No effect: nothing here is random");
  flags.begin("Supernovae", Role::model, disc);
  flags.ignored(with_list, is_listed(s));
  flags.ignored(with_uniform, is_uniform(s));
  flags.add("type1-rate", &random.type1_rate, in::per_kpc2_myr, "Of Type I");
  flags.add("type2-rate", &random.type2_rate, in::per_kpc2_myr, "Of Type II");
  flags.add("type1-height", &random.type1_height, in::pc, "h in exp(−z²/h²), for Type I");
  flags.add("type2-height", &random.type2_height, in::pc, "The same for Type II");
  flags.add("fluctuation", &random.fluctuation, in::number, "The relative swing of the Type II rate");
  flags.add("fluctuation-period", &random.fluctuation_period, in::myr, "Its period");
  flags.begin("Supernovae", Role::model, disc);
  flags.ignored(with_list, is_listed(s));
  flags.add("site-max-density", {&random.site_rules.max_density, SiteRules::by_injection}, in::g_cm3, "Denser sites are rejected; auto is 2 per cm³ with --injection paper, and otherwise inf", "site_rules.max_density").since("0.4.0", "3.34524384e-24");
  flags.add("site-max-temperature", &random.site_rules.max_temperature, in::kelvin, "So are sites that would become hotter", "site_rules.max_temperature");
  flags.add("site-max-attempts", &random.site_rules.max_attempts, in::number, "Sites to try before one is skipped", "site_rules.max_attempts");
}

inline void add_physics_flags(Flags& flags, Settings& s, bool disc) {
  Physics& physics = s.physics;
  flags.begin("Gas");
  flags.add("gamma", &physics.gas.gamma, in::number, "The adiabatic index");
  flags.add("mean-molecular-weight", &physics.gas.mean_molecular_weight, in::number, "μ").ignored(with_atomic, is_atomic(s));
  flags.add("viscous-length", &physics.transport.viscous_length, in::pc, "ν/c_s; auto is the scheme's, for the cell size", "transport.viscous_length");
  flags.add("conductive-length", &physics.transport.conductive_length, in::pc, "χ/c_s; likewise", "transport.conductive_length");
  flags.begin("The galaxy", Role::model, disc);
  flags.add("angular-velocity", &physics.rotation.angular_velocity, in::km_s_kpc, "Ω", "rotation.angular_velocity");
  flags.add("shear-rate", &physics.rotation.shear_rate, in::km_s_kpc, "S; −Ω is a flat rotation curve", "rotation.shear_rate");
  flags.add_choice("vertical-boundary", &s.vertical_boundary,
                   {{"open", VerticalKind::open}, {"diode", VerticalKind::diode}, {"reflecting", VerticalKind::reflecting}, {"periodic", VerticalKind::periodic}},
                   "The top and bottom; open is the paper's").since("0.2.0", "open");
  flags.ignored(with_uniform, is_uniform(s));
  flags.add("disc-acceleration", &physics.gravity.disc_acceleration, in::cm_s2, "a₁, of the stars' gravity", "gravity.disc_acceleration");
  flags.add("disc-height", &physics.gravity.disc_height, in::pc, "z₁", "gravity.disc_height");
  flags.add("halo-acceleration", &physics.gravity.halo_acceleration, in::cm_s2, "a₂, of the dark halo's gravity", "gravity.halo_acceleration");
  flags.add("halo-height", &physics.gravity.halo_height, in::pc, "z₂", "gravity.halo_height");
  flags.add("boundary-density-scale", &s.open_boundary.density_scale, in::pc, "The density's scale height beyond the open top")
      .ignored("unless --vertical-boundary is open", [&s] { return s.vertical_boundary != VerticalKind::open; });
}

inline void add_star_flags(Flags& flags, Settings& s, bool disc) {
  constexpr const char* release = "0.3.0";
  StarFormationOptions& stars = s.stars;
  flags.begin("Self-gravity and stars", Role::model, disc);
  flags.add("self-gravity", &s.self_gravity, in::truth, "The gas and its stars pull on each other").since(release, "false");
  flags.add("self-gravity-step", &s.gravity_options.step_share, in::number, "The time between solves, times (4πGρ)^½ of the densest cell", "self_gravity.step_share").since(release)
      .ignored("without --self-gravity", [&s] { return !s.self_gravity; });
  flags.add("star-formation", &s.star_formation, in::truth, "Gas forms clusters, whose supernovae replace the imposed Type II").since(release, "false");
  flags.ignored("without --star-formation", [&s] { return !s.star_formation; });
  flags.add("star-efficiency", &stars.efficiency, in::number, "The share of the gas that forms stars in a free-fall time", "stars.efficiency").since(release);
  flags.add("star-density", &stars.least_density, in::g_cm3, "Only denser gas forms stars", "stars.least_density").since(release);
  flags.add("star-jeans-cells", &stars.jeans_cells, in::number, "And only with a shorter Jeans length; inf drops this rule", "stars.jeans_cells").since(release);
  flags.add("star-cluster-mass", &stars.cluster_mass, in::msun, "Of a cluster; more if more is due at once, and at most half of its cell", "stars.cluster_mass").since(release);
  flags.add("star-mass-per-supernova", &stars.mass_per_supernova, in::msun, "The stars that yield one Type II", "stars.mass_per_supernova").since(release);
  flags.add("runaway-fraction", &stars.runaway_fraction, in::number, "Of the stars that explode: those that leave their cluster first", "stars.runaway_fraction").since("0.6.0", "0");
  flags.add("star-fade", &stars.fade_time, in::myr, "The imposed Type II rate falls to zero in this time; inf keeps it", "stars.fade_time").since(release);
  flags.add("star-heating", &stars.scales_heating, in::truth, "The heating follows the massive stars that are alive").since(release)
      .ignored("with --cooling none", [&s] { return s.is_adiabatic(); });
  flags.add("star-heating-reference", &stars.reference_rate, in::per_kpc2_myr, "The steady Type II rate whose stars give --heating-rate", "stars.reference_rate").since(release)
      .ignored("without --star-heating", [&stars] { return !stars.scales_heating; });
}
// clang-format on

}  // namespace ismbox::app::detail
