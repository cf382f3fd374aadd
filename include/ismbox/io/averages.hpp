#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/core/exact_sum.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/io/csv_file.hpp"
#include "ismbox/mhd/component.hpp"
#include "ismbox/parallel/collective.hpp"
#include "ismbox/physics/gas.hpp"
#include "ismbox/solver/box_model.hpp"
#include "ismbox/winds/phase_fluxes.hpp"

namespace ismbox {
namespace detail {

/// The means over each horizontal plane of some terms: those of the bottom plane, and so on up.
/// `add(patch, cell, sums)` adds a cell's terms. Collective, and the same on any threads and ranks.
template <class Add>
std::vector<double> means_over_planes(const BoxGas& gas, std::size_t terms, const Add& add) {
  const Index cells = gas.box().cells();
  std::vector<ExactSum> sums(terms * cells.z);
  gas.for_each_plane([&](const Patch& plane) {
    const Region& region = plane.region();
    std::vector<double> row(terms);
    for (int i = 0; i < region.cells.x; ++i) {
      region.row(i, 0).for_each([&](Index cell) { add(plane, cell, row); });
      for (std::size_t n = 0; n < terms; ++n) {
        if (row[n] != 0) sums[terms * region.first.z + n].add(std::exchange(row[n], 0));
      }
    }
  });
  std::vector<double> means = totals(gas.domain().communicator(), std::move(sums));
  for (double& mean : means) mean = mean / cells.x / cells.y;
  return means;
}

/// Adds the mean and the rms field to each plane's row. Collective.
inline void add_field_averages(std::vector<CsvRow>& rows, const BoxGas& gas,
                               const CentredField& field) {
  const auto means =
      means_over_planes(gas, 4, [&](const Patch& /*plane*/, Index at, std::vector<double>& sums) {
        for (std::size_t axis = 0; const double component : field.at(at)) {
          sums[axis++] += component;
          sums[3] += component * component;
        }
      });
  constexpr std::array names{"mean_field_x_ug", "mean_field_y_ug", "mean_field_z_ug",
                             "rms_field_ug"};
  for (std::size_t n = 0; n < means.size(); ++n) {
    const double value = n % 4 < 3 ? means[n] : std::sqrt(means[n]);
    rows[n / 4].add(names[n % 4], to_text(value / units::microgauss, 8));
  }
}

/// Writes a plane's mean fluxes, which are in the order of their FluxPlaces.
class FluxColumns {
 public:
  FluxColumns(const BoxGas& gas, const Phases& phases, const FluxPlaces& places)
      : phases_{&phases}, places_{places} {
    for (const auto& column : flux_columns) quantities_.emplace_back(column.name, column.unit);
    for (const Tracer& tracer : gas.additions().tracers())
      quantities_.emplace_back(tracer_flux_column(tracer.name), msun_kpc2_Myr);
  }

  /// Upward is positive.
  void add_net(CsvRow& row, std::span<const double> means) const {
    add(row, "", [&](std::size_t phase, std::size_t n) {
      double sum = 0;
      for (const Heading heading : {Heading::outward, Heading::inward, Heading::neither})
        sum += means[places_.of(phase, heading) + n];
      return sum;
    });
  }

  /// Those of the gas that moves away from the mid-plane, and toward it, each along its own way.
  void add_directed(CsvRow& row, std::span<const double> means, double z) const {
    for (const auto& [heading, name] : named_headings) {
      add(row, std::string{name} + "_", [&, way = heading](std::size_t phase, std::size_t n) {
        return FluxPlaces::sign(way, n, z) * means[places_.of(phase, way) + n] + 0.0;  // Not −0.
      });
    }
  }

 private:
  template <class Flux>
  void add(CsvRow& row, const std::string& prefix, const Flux& flux) const {
    for (std::size_t n = 0; n < quantities_.size(); ++n) {
      const std::string column = prefix + quantities_[n].first;
      const double unit = quantities_[n].second;
      double total = 0;
      for (std::size_t phase = 0; phase < phases_->size(); ++phase) total += flux(phase, n);
      row.add(column, to_text(total / unit, 8));
      for (std::size_t phase = 0; phase < phases_->size(); ++phase)
        row.add(phases_->name(phase) + "_" + column, to_text(flux(phase, n) / unit, 8));
    }
  }

  const Phases* phases_;
  FluxPlaces places_;
  std::vector<std::pair<std::string, double>> quantities_;  // With their units.
};

}  // namespace detail

/// The rows of averages.csv for the present time: averages by volume over each horizontal plane,
/// from the bottom up, and the fluxes through it. Collective.
inline std::vector<CsvRow> horizontal_average_rows(const BoxModel& solver,
                                                   const Phases& phases = {}) {
  const BoxGas gas = solver.gas();
  const Box& box = solver.box();
  const detail::PhaseFluxes fluxes{gas, phases};
  // The terms are n, T, u_z and a further fluid's pressure; each phase's volume; and the fluxes.
  constexpr std::size_t first_volume = 4;
  const std::size_t first_flux = first_volume + phases.size();
  const std::size_t terms = first_flux + fluxes.places().size();
  const auto means = detail::means_over_planes(
      gas, terms, [&](const Patch& plane, Index at, std::span<double> sums) {
        const double temperature = gas.thermal_state(plane, at).temperature;
        sums[0] += number_density(plane.gas(at).density);
        sums[1] += temperature;
        sums[2] += plane.gas(at).velocity[2] / units::km_s;
        for (const detail::Component* part : gas.components())
          sums[3] += part->pressure_in(plane, at);
        const std::size_t phase = phases.of(plane.gas(at).density, temperature);
        sums[first_volume + phase] += 1;
        fluxes.add(plane, at, phase, sums.subspan(first_flux));
      });

  const detail::FluxColumns columns{gas, phases, fluxes.places()};
  std::vector<CsvRow> rows(box.cells().z);
  for (int k = 0; k < box.cells().z; ++k) {
    const auto mean = std::span{means}.subspan(terms * k, terms);
    const auto add = [&](const std::string& name, double value) {
      rows[k].add(name, detail::to_text(value, 8));
    };
    rows[k].add("time_myr", solver.time() / units::Myr).add("z_pc", box.z(k));
    add("density_cm3", mean[0]);
    add("temperature_k", mean[1]);
    add("velocity_z_km_s", mean[2]);
    columns.add_net(rows[k], mean.subspan(first_flux));
  }
  if (fluxes.field()) detail::add_field_averages(rows, gas, *fluxes.field());
  for (int k = 0; k < box.cells().z; ++k) {
    const auto mean = std::span{means}.subspan(terms * k, terms);
    for (std::size_t n = 0; n < phases.size(); ++n)
      rows[k].add(phases.name(n) + "_volume_fraction", detail::to_text(mean[first_volume + n], 6));
    columns.add_directed(rows[k], mean.subspan(first_flux), box.z(k));
    if (gas.layout().fluids() == 0) continue;
    rows[k].add(gas.layout().name(gas.layout().carried().front()) + "_pressure_dyn_cm2",
                detail::to_text(mean[3] / units::erg_cm3, 8));
  }
  return rows;
}

}  // namespace ismbox
