#pragma once

#include <string>
#include <utility>
#include <vector>

#include "ismbox/app/model.hpp"
#include "ismbox/app/setting.hpp"
#include "ismbox/core/units.hpp"

namespace ismbox::app::detail {

/// The one list of settings, from which come the flags, --help, config files and the checks of
/// --resume. Stored runs hold these names, so none may be removed or change its unit.
class SettingList {
 public:
  SettingList(const Model& model, Settings& settings)
      : disc_{model.problem == Problem::galactic_disc},
        reads_table_{!disc_ || model.defaults.cooling == "table"} {
    add_run(settings);
    add_grid(settings);
    add_initial_state(settings);
    add_cooling(settings);
    add_supernovae(settings);
    add_physics(settings);
    add_schemes(settings);
  }

  [[nodiscard]] std::vector<Setting> take() && { return std::move(list_); }

 private:
  static constexpr Unit number{};
  static constexpr Unit file{"FILE"};
  static constexpr Unit duration{"HH:MM:SS"};
  static constexpr Unit pc{"pc", units::pc};
  static constexpr Unit myr{"Myr", units::Myr};
  static constexpr Unit kelvin{"K", units::K};
  static constexpr Unit g_cm3{"g/cm³", units::g_cm3};
  static constexpr Unit msun{"Msun", units::Msun};
  static constexpr Unit cm_s2{"cm/s²", units::cm_s2};
  static constexpr Unit km_s_kpc{"km/s/kpc", units::km_s_kpc};
  static constexpr Unit per_area{"1/kpc²/Myr", units::per_kpc2_Myr};

  void begin(const char* group, Role role = Role::model, bool offered = true) {
    group_ = group;
    role_ = role;
    offered_ = offered;
  }

  Setting& add(const char* name, Setting::Target target, Unit unit, const char* help,
               const char* library_name = "") {
    return list_.emplace_back(
        Setting{name, target, unit, help, group_, role_, offered_, library_name});
  }

  // clang-format off
  void add_run(Settings& s) {
    begin("The run", Role::action);
    add("out", &s.out, {"DIR"}, "The folder for the results");
    add("config", &s.config, file, "TOML with these flags' names as keys; flags win over it");
    add("resume", &s.resume, {}, "Continue the run in --out");
    add("overwrite", &s.overwrite, {}, "Replace the run in --out");
    add("dry-run", &s.dry_run, {}, "Check the input, and print the grid, memory and settings");
    begin("The run", Role::start);
    add("from", &s.from, file, "Start from this checkpoint, with its settings as the defaults");
    add("scale-density", &s.scale_density, number, "Multiplies the density of --from; keeps T and u");
    begin("The run", Role::control);
    add("until", &s.until, myr, "Stop at this time");
    add("max-steps", &s.max_steps, number, "Stop when the run has taken this many steps").unset = "none";
    add("wall-time", &s.wall_time, duration, "Stop, with all files written, within this time");
    add("threads", &s.threads, number, "Threads on each rank");
    begin("Output");
    add("history-every", &s.history_every, myr, "Between rows of the history");
    add("snapshot-every", &s.snapshot_every, myr, disc_ ? "Between snapshots" : "Between snapshots and radial cuts");
    begin("Output", Role::control);
    add("checkpoint-every", &s.checkpoint_every, myr, "Between checkpoints");
    add("checkpoint-wall-time", &s.checkpoint_wall_time, duration, "The longest wait for a checkpoint");
  }

  void add_grid(Settings& s) {
    begin("Grid and scheme");
    add("resolution", &s.resolution, pc, "The size of a cell");
    add("width", &s.width, pc, disc_ ? "Of the box, along x" : "Of the cube; auto fits the remnant at --until").unset = disc_ ? "" : "auto";
    begin("Grid and scheme", Role::model, disc_);
    add("length", &s.length, pc, "Of the box, along y; auto is the width");
    add("height", &s.height, pc, "Of the box, from bottom to top").unset = disc_ ? "" : "auto";
    begin("Grid and scheme");
    add("scheme", &s.scheme, {}, "The paper's finite differences, or finite volumes").choices = {"fd", "fv"};
    add("precision", &s.precision, {}, "Of the fields").choices = {"double", "single"};
  }

  void add_initial_state(Settings& s) {
    begin("The initial disc", Role::disc, disc_);
    add("midplane-density", &s.disc.midplane_density, g_cm3, "ρ₀");
    add("midplane-temperature", &s.disc.midplane_temperature, kelvin, "T₀; auto is thermal equilibrium");
    add("dispersion-squared", &s.disc.dispersion_squared, {"km²/s²"}, "c² in ρ = ρ₀ exp(−Φ/c²)");
    add("halo-density", &s.disc.halo_density, g_cm3, "The least density");
    begin("The ambient gas", Role::model, !disc_);
    add("density", &s.ambient.density, g_cm3, "Its density");
    add("temperature", &s.ambient.temperature, kelvin, "auto is thermal equilibrium, or 1e4 K without cooling");
  }

  void add_cooling(Settings& s) {
    begin("Cooling", Role::model, !disc_);
    add("cooling", &s.cooling, {}, "none turns the heating off too").choices = {"wsw", "rbn", "none", "table"};
    begin("Cooling", Role::model, reads_table_);
    add("cooling-table", &s.cooling_table, file, "A cooling function");
    add("cooling-units", &s.cooling_units, {}, "What its rows mean; a table needs this").choices = {"paper", "nH2", "nenH", "none"};
    add("cooling-column", &s.cooling_file.column, number, "Its column of Λ, from 1, if there are several").unset = "none";
    add("cooling-temperature-column", &s.cooling_file.temperature_column, number, "Its column of T");
    add("cooling-temperature-scale", &s.cooling_temperature_scale, {}, "How T is written").choices = {"auto", "linear", "log10"};
    add("cooling-rate-scale", &s.cooling_rate_scale, {}, "How Λ is written").choices = {"auto", "linear", "log10"};
    add("hydrogen-fraction", &s.cooling_file.hydrogen_fraction, number, "X in n_H = Xρ/m_p");
    add("electrons-per-hydrogen", &s.cooling_file.electrons_per_hydrogen, number, "x_e in n_e = x_e n_H");
    Heating& heating = s.physics.heating;
    begin("Heating");
    add("heating-rate", &heating.rate, {"erg/g/s", units::erg_g_s}, "Γ₀, in the mid-plane", "heating.rate");
    add("heating-cutoff", &heating.cutoff_temperature, kelvin, "Hotter gas is not heated", "heating.cutoff_temperature");
    add("heating-cutoff-width", &heating.cutoff_width, kelvin, "The width of that cut-off", "heating.cutoff_width");
    add("heating-height", &heating.scale_height, pc, "Its scale height", "heating.scale_height").offered = disc_;
  }

  void add_supernovae(Settings& s) {
    RandomSupernovaeOptions& random = s.supernovae;
    begin("Supernovae");
    add("supernova-energy", &random.blast.energy, {"erg", units::erg}, "E_SN", "blast.energy");
    add("kinetic-fraction", &random.blast.kinetic_fraction, number, "The share of it that is motion", "blast.kinetic_fraction");
    add("ejecta-mass", &random.blast.ejecta_mass, msun, "The mass that each adds", "blast.ejecta_mass");
    add("enclosed-mass", &random.blast.enclosed_mass, msun, "The mass within r_SN", "blast.enclosed_mass");
    add("min-radius-cells", &random.blast.min_radius_cells, number, "The least r_SN, in cells", "blast.min_radius_cells");
    add("seed", &random.seed, number, disc_ ? "Of their times and places" : "No effect: nothing here is random");
    begin("Supernovae", Role::model, disc_);
    add("type1-rate", &random.type1_rate, per_area, "Of Type I");
    add("type2-rate", &random.type2_rate, per_area, "Of Type II");
    add("type1-height", &random.type1_height, pc, "h in exp(−z²/h²), for Type I");
    add("type2-height", &random.type2_height, pc, "The same for Type II");
    add("fluctuation", &random.fluctuation, number, "The relative swing of the Type II rate");
    add("fluctuation-period", &random.fluctuation_period, myr, "Its period");
    add("site-max-density", &random.site_rules.max_density, g_cm3, "Denser sites are rejected; inf rejects none", "site_rules.max_density");
    add("site-max-temperature", &random.site_rules.max_temperature, kelvin, "So are sites that would become hotter", "site_rules.max_temperature");
    add("site-max-attempts", &random.site_rules.max_attempts, number, "Sites to try before one is skipped", "site_rules.max_attempts");
    add("supernova-list", &s.supernova_list, file, "Replay a supernovae.csv, in place of random ones");
  }

  void add_physics(Settings& s) {
    Physics& physics = s.physics;
    begin("Gas");
    add("gamma", &physics.gas.gamma, number, "The adiabatic index");
    add("mean-molecular-weight", &physics.gas.mean_molecular_weight, number, "μ");
    add("viscous-length", &physics.transport.viscous_length, pc, "ν/c_s; auto is the scheme's, for the cell size", "transport.viscous_length");
    add("conductive-length", &physics.transport.conductive_length, pc, "χ/c_s; likewise", "transport.conductive_length");
    begin("The galaxy", Role::model, disc_);
    add("angular-velocity", &physics.rotation.angular_velocity, km_s_kpc, "Ω", "rotation.angular_velocity");
    add("shear-rate", &physics.rotation.shear_rate, km_s_kpc, "S; −Ω is a flat rotation curve", "rotation.shear_rate");
    add("disc-acceleration", &physics.gravity.disc_acceleration, cm_s2, "a₁, of the stars' gravity", "gravity.disc_acceleration");
    add("disc-height", &physics.gravity.disc_height, pc, "z₁", "gravity.disc_height");
    add("halo-acceleration", &physics.gravity.halo_acceleration, cm_s2, "a₂, of the dark halo's gravity", "gravity.halo_acceleration");
    add("halo-height", &physics.gravity.halo_height, pc, "z₂", "gravity.halo_height");
    add("boundary-density-scale", &s.open_boundary.density_scale, pc, "The density's scale height beyond the open top");
  }

  void add_schemes(Settings& s) {
    FiniteDifferenceOptions& fd = s.finite_difference;
    begin("For --scheme fd");
    add("shock-viscosity", &fd.shock_viscosity, number, "c_ν");
    add("shock-conduction", &fd.shock_conduction, number, "c_χ");
    add("shock-tension", &fd.shock_tension, number, "The share of ζ_ν that resists expansion");
    add("expansion-conduction", &fd.expansion_conduction, number, "The share of ζ_χ that conducts in expanding gas");
    add("expansion-suppression", &fd.expansion_suppression, number, "The share of ζ_χ that ξ sees there");
    add("cooling-suppression", &fd.cooling_suppression, {"s²/km²"}, "C in ξ = exp(−C|∇ζ|²)");
    add("mass-flux-limit", &fd.mass_flux_limit, number, "The most that a face carries, over the donor's ρu");
    add("stability-margin", &fd.stability_margin, number, "The share of the stable time step that is used");
    add("strict-steps", &fd.strict_steps, {"true|false"}, "Always third order, with ζ found in every stage");
    add("max-viscous-heating", &fd.max_viscous_heating, number, "In a step, as a share of the thermal energy");
    add("max-cooling", &fd.max_cooling, number, "Likewise");
    add("max-density-change", &fd.max_density_change, number, "In a step, as a share of the density");
    FiniteVolumeOptions& fv = s.finite_volume;
    begin("For --scheme fv");
    add("courant-number", &fv.courant_number, number, "The share of a cell that a signal may cross in a step");
    add("cure-odd-even", &fv.cure_odd_even, {"true|false"}, "Damp ripples along shocks in the grid's planes");
    begin("Floors");
    add("temperature-floor", &fv.temperature_floor, kelvin, "The least temperature");
    add("density-floor", &fd.density_floor, g_cm3, "The least density, for --scheme fd");
    begin("Failed steps");
    add("shorter-attempts", &s.retry.shorter_attempts, number, "Retries with a halved step", "retry.shorter_attempts");
    add("diffusive-attempts", &s.retry.diffusive_attempts, number, "Then, retries with local diffusion", "retry.diffusive_attempts");
    add("min-time-step", &s.retry.min_time_step, myr, "A shorter step ends the run", "retry.min_time_step");
  }
  // clang-format on

  bool disc_;
  bool reads_table_;
  std::string group_;
  Role role_ = Role::model;
  bool offered_ = true;
  std::vector<Setting> list_;
};

}  // namespace ismbox::app::detail
