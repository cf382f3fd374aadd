#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/analysis/balance.hpp"
#include "ismbox/analysis/correlation.hpp"
#include "ismbox/analysis/outflows.hpp"
#include "ismbox/analysis/spectra.hpp"
#include "ismbox/analysis/vorticity.hpp"
#include "ismbox/app/analyse/inputs.hpp"
#include "ismbox/app/analyse/results.hpp"

namespace ismbox::detail::analyse {

/// The columns of snapshots.csv that TIGRESS's pressures can be set beside.
inline std::vector<Entry> two_phase_entries(
    const std::optional<analysis::TwoPhaseSupport>& support) {
  using Support = analysis::TwoPhaseSupport;
  const auto entry = [&](const std::string& name, double Support::* which) {
    return Entry{"two_phase_" + name + "_dyn_cm2", member(support, which, units::erg_cm3)};
  };
  return {entry("thermal_pressure", &Support::thermal_pressure),
          entry("turbulent_pressure", &Support::turbulent_pressure),
          entry("magnetic_support", &Support::magnetic_support)};
}

/// The tables of outflows, vertical balance, motions and spectra: means over snapshots, row by row.
class Dynamics {
 public:
  Dynamics(SnapshotInfo info, const PhaseBorders& borders, Value spectrum_height,
           const std::optional<analysis::Driving>& driving)
      : info_{std::move(info)},
        borders_{borders},
        spectrum_height_{spectrum_height},
        driving_{driving} {
    if (spectrum_height) require_positive("--spectrum-height", *spectrum_height);
  }

  /// Also adds the snapshot's totals to `entries`. Its `gravity` may differ from the others'.
  template <class Real>
  void add(const analysis::GasFields<Real>& gas, const std::vector<double>& gravity,
           std::vector<Entry>& entries) {
    gravity_ = gravity;
    next_row_.clear();
    for (const auto phase : analysis::phases_and_all) {
      const auto support = analysis::vertical_support(gas, phase, borders_);
      if (phase == analysis::Phase::all) add_totals(support, entries);
      add_motions(phase, analysis::measure_layer(gas, phase, borders_),
                  analysis::measure_vorticity(gas, phase, borders_));
      if (is_uniform_medium(info_)) continue;
      add_balance(phase, support);
      add_fluxes(phase, analysis::flux_profile(gas, phase, borders_), gas.tracers);
    }
    add_spectra(gas);
  }

  void write(Results& results) {
    for (const char* name :
         {"balance.csv", "fluxes.csv", "outflows.csv", "motions.csv", "spectra.csv"}) {
      Table table = results.table(name);
      for (const Row& row : tables_[name]) table.write(row);
    }
  }

 private:
  static constexpr double msun_pc2 = units::Msun / (units::pc * units::pc);

  void average(const std::string& table, const Row& row) {
    std::vector<Row>& rows = tables_[table];
    if (const std::size_t n = next_row_[table]++; n < rows.size()) {
      rows[n] += row;
    } else {
      rows.push_back(row);
    }
  }

  [[nodiscard]] std::optional<Eigen::ArrayXd> weight(
      const analysis::VerticalSupport& support) const {
    if (gravity_.empty() || is_uniform_medium(info_)) return std::nullopt;
    return analysis::overlying_weight(info_.box, support.density, gravity_) / units::erg_cm3;
  }

  void add_totals(const analysis::VerticalSupport& all, std::vector<Entry>& entries) const {
    const auto middle = [&](const Eigen::ArrayXd& profile) {
      return (is_uniform_medium(info_) ? profile.mean() : analysis::at_midplane(profile)) /
             units::erg_cm3;
    };
    const auto load = weight(all);
    entries.insert(
        entries.end(),
        {{"surface_density_msun_pc2", all.density.sum() * info_.box.spacing() / msun_pc2},
         {"midplane_thermal_pressure_dyn_cm2", middle(all.thermal_pressure)},
         {"midplane_turbulent_pressure_dyn_cm2", middle(all.turbulent_pressure)},
         {"midplane_support_dyn_cm2", middle(all.total())},
         {"midplane_weight_dyn_cm2", load ? analysis::at_midplane(*load) : Value{}}});
    if (!info_.magnetised) return;
    entries.insert(entries.end(),
                   {{"midplane_magnetic_pressure_dyn_cm2", middle(all.magnetic_pressure)},
                    {"e_magnetic", all.magnetic_pressure.mean() / supernova_energy_kpc3}});
  }

  void add_balance(analysis::Phase phase, const analysis::VerticalSupport& support) {
    const auto load = weight(support);
    const Eigen::ArrayXd total = support.total();
    for (int k = 0; k < total.size(); ++k) {
      average("balance.csv",
              Row{}
                  .label("phase", name(phase))
                  .add("z_pc", info_.box.z(k))
                  .add("thermal_pressure_dyn_cm2", support.thermal_pressure[k] / units::erg_cm3)
                  .add("turbulent_pressure_dyn_cm2", support.turbulent_pressure[k] / units::erg_cm3)
                  .add("magnetic_pressure_dyn_cm2", support.magnetic_pressure[k] / units::erg_cm3)
                  .add("magnetic_tension_dyn_cm2", support.magnetic_tension[k] / units::erg_cm3)
                  .add("support_dyn_cm2", total[k] / units::erg_cm3)
                  .add("weight_dyn_cm2", load ? (*load)[k] : Value{}));
    }
  }

  template <class Tracers>
  void add_fluxes(analysis::Phase phase, const std::vector<analysis::PlaneFlux>& profile,
                  const Tracers& tracers) {
    using analysis::LoadingFactors;
    const auto row_of = [&](int k, const analysis::PlaneFlux& flux) {
      Row row;
      row.label("phase", name(phase)).add("z_pc", info_.box.z(k));
      for (const auto& column : flux_columns)
        row.add(column.name, flux.*column.member / column.unit);
      for (std::size_t n = 0; n < tracers.size(); ++n)
        row.add(tracer_flux_column(tracers[n].name), flux.tracers[n] / msun_kpc2_Myr);
      return row;
    };
    for (int k = 0; k < std::ssize(profile); ++k) {
      average("fluxes.csv", row_of(k, profile[k]));
      if (info_.box.z(k) <= 0) continue;
      const analysis::PlaneFlux out = analysis::outflow(profile, k);
      std::optional<LoadingFactors> loading;
      if (driving_) loading = analysis::loading_factors(out, *driving_);
      average("outflows.csv",
              row_of(k, out)
                  .add("mass_loading", member(loading, &LoadingFactors::mass))
                  .add("momentum_loading", member(loading, &LoadingFactors::momentum))
                  .add("energy_loading", member(loading, &LoadingFactors::energy)));
    }
  }

  void add_motions(analysis::Phase phase, const std::optional<analysis::GasLayer>& layer,
                   const std::optional<analysis::Vorticity>& vorticity) {
    using analysis::GasLayer;
    using analysis::Vorticity;
    Row row;
    row.label("phase", name(phase))
        .add("surface_density_msun_pc2",
             member(layer, &GasLayer::surface_density, msun_pc2).value_or(0))
        .add("scale_height_pc",
             is_uniform_medium(info_) ? Value{} : member(layer, &GasLayer::scale_height));
    for (int axis = 0; axis < 3; ++axis) {
      row.add(std::string{"dispersion_"} + "xyz"[axis] + "_km_s",
              layer ? layer->dispersion[axis] : Value{});
    }
    average(
        "motions.csv",
        row.add("thermal_speed_km_s", member(layer, &GasLayer::thermal_speed))
            .add("alfven_speed_km_s", member(layer, &GasLayer::alfven_speed))
            .add("vorticity_rms_per_myr", member(vorticity, &Vorticity::rms, 1 / units::Myr))
            .add("divergence_rms_per_myr",
                 member(vorticity, &Vorticity::rms_divergence, 1 / units::Myr))
            .add("helicity_km_s_per_myr", member(vorticity, &Vorticity::helicity, 1 / units::Myr)));
  }

  template <class Real>
  void add_spectra(const analysis::GasFields<Real>& gas) {
    const auto planes =
        analysis::Layer{0, spectrum_height_ ? 2 * *spectrum_height_ : gas.box.height()}.planes(
            gas.box);
    const Box box{{gas.box.cells().x, gas.box.cells().y, static_cast<int>(planes.size())},
                  gas.box.spacing()};
    const Continuation edges{gas.continuation.shear_offset,
                             gas.continuation.periodic_z && box == gas.box};
    const auto part = [&](const FieldView<const Real>& field) {
      return FieldView<const Real>{&field(0, 0, planes.front()), box.cells(), field.strides()};
    };
    const auto of_vector = [&](const auto& field, double unit) {
      return analysis::power_spectrum(
          box, edges, std::array{part(field[0]), part(field[1]), part(field[2])}, unit);
    };
    add_spectrum("velocity_km_s", of_vector(gas.velocity, gas.units.velocity));
    add_spectrum("density_cm3", analysis::power_spectrum(box, edges, part(gas.density),
                                                         number_density(gas.units.density)));
    if (!gas.is_magnetised()) return;
    add_spectrum("magnetic_field_ug",
                 of_vector(gas.magnetic_field, gas.units.magnetic_field / units::microgauss));
  }

  /// The first row, at k = 0, also has the background, so that the rows add up to the mean square.
  void add_spectrum(const char* quantity, const analysis::PowerSpectrum& spectrum) {
    const bool split = !spectrum.compressive.empty();
    for (std::size_t n = 0; n < spectrum.power.size(); ++n) {
      average("spectra.csv",
              Row{}
                  .label("quantity", quantity)
                  .add("wavenumber_per_pc", static_cast<double>(n) * spectrum.shell_width)
                  .add("power", spectrum.power[n] + (n == 0 ? spectrum.background : 0))
                  .add("solenoidal", split ? spectrum.solenoidal(n) : Value{})
                  .add("compressive", split ? spectrum.compressive[n] : Value{}));
    }
  }

  SnapshotInfo info_;
  std::vector<double> gravity_;  // Of the snapshot that is being added.
  PhaseBorders borders_;
  Value spectrum_height_;
  std::optional<analysis::Driving> driving_;
  std::map<std::string, std::vector<Row>> tables_;
  std::map<std::string, std::size_t> next_row_;
};

}  // namespace ismbox::detail::analyse
