#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "ismbox/analysis/ionisation.hpp"
#include "ismbox/core/threads.hpp"
#include "ismbox/io/recorded/additions.hpp"
#include "ismbox/io/recorded/field.hpp"
#include "ismbox/io/snapshot/fields.hpp"
#include "ismbox/parallel/grid.hpp"

/// The pictures of one frame of a movie. All are collective, and give every rank the same bits
/// however the box is divided.
namespace ismbox::detail {

/// x runs fastest.
struct Picture {
  std::string name;
  int width = 0;
  std::vector<float> values{};
};

/// Two slices through the centre of the box, of each of the named quantities that
/// `values(cell, into)` gives.
template <class Values>
void add_slices(std::vector<Picture>& frame, const Domain& domain,
                const std::vector<std::string>& names, const Values& values) {
  const Index cells = domain.box().cells();
  std::vector<double> own(names.size());
  for (const bool upright : {true, false}) {
    const int rows = upright ? cells.z : cells.y;
    const std::size_t size = std::size_t{1} * rows * cells.x;
    // One rank has each cell, so a sum of the bits gathers them.
    std::vector<std::int64_t> bits(names.size() * size);
    for (std::size_t pixel = 0; pixel < size; ++pixel) {
      const int i = static_cast<int>(pixel % cells.x);
      const int row = static_cast<int>(pixel / cells.x);
      const Index cell = upright ? Index{i, cells.y / 2, row} : Index{i, row, cells.z / 2};
      if (!domain.block().contains(cell)) continue;
      values(cell, own);
      for (std::size_t n = 0; n < own.size(); ++n)
        bits[n * size + pixel] = std::bit_cast<std::int64_t>(own[n]);
    }
    domain.communicator().sum(bits);
    for (std::size_t n = 0; n < names.size(); ++n) {
      Picture& picture = frame.emplace_back(Picture{(upright ? "xz/" : "xy/") + names[n], cells.x});
      for (std::size_t pixel = 0; pixel < size; ++pixel) {
        picture.values.push_back(static_cast<float>(std::bit_cast<double>(bits[n * size + pixel])));
      }
    }
  }
}

/// The column density and the emission measure along y and along z.
template <class Model>
void add_projections(std::vector<Picture>& frame, const Model& solver,
                     const analysis::Ionisation& ionisation) {
  const Box& box = solver.box();
  const Index cells = box.cells();
  const Block& block = solver.domain().block();
  const IdealGas& law = solver.physics().gas;
  // The pictures lie one above the other: n along y and along z, and then n_e² likewise.
  const std::array<int, 5> first_row{0, cells.z, cells.z + cells.y, 2 * cells.z + cells.y,
                                     2 * (cells.z + cells.y)};
  const auto for_each_term = [&](const auto& use) {
    parallel_for(block.cells.x, thread_count(), [&](int i, int /*thread*/) {
      const std::size_t column = std::size_t{1} * (block.first.x + i) * first_row[4];
      for (int k = 0; k < block.cells.z; ++k) {
        for (int j = 0; j < block.cells.y; ++j) {
          const Index at = block.to_global({i, j, k});
          const GasState<> gas = solver.cell(at);
          const double electrons = ionisation.electron_density(gas.density, law.temperature(gas));
          use(column + first_row[0] + at.z, gas.density);
          use(column + first_row[1] + at.y, gas.density);
          use(column + first_row[2] + at.z, electrons * electrons);
          use(column + first_row[3] + at.y, electrons * electrons);
        }
      }
    });
  };
  // Integers add up alike in any order. Each pixel counts in 2⁻⁴⁰ of its largest term.
  std::vector<double> scale(std::size_t{1} * cells.x * first_row[4]);
  for_each_term(
      [&](std::size_t pixel, double term) { scale[pixel] = std::max(scale[pixel], term); });
  solver.domain().communicator().max(scale);
  for (double& each : scale) each = each > 0 ? 0x1p40 / each : 1;
  std::vector<std::int64_t> sums(scale.size());
  for_each_term([&](std::size_t pixel, double term) {
    sums[pixel] += static_cast<std::int64_t>(term * scale[pixel]);
  });
  solver.domain().communicator().sum(sums);

  const std::array names{"along_y/column_density_cm2", "along_z/column_density_cm2",
                         "along_y/emission_measure_pc_cm6", "along_z/emission_measure_pc_cm6"};
  for (std::size_t n = 0; n < names.size(); ++n) {
    const double factor = box.spacing() * (n < 2 ? number_density(1) / units::cm : 1 / units::pc);
    Picture& picture = frame.emplace_back(Picture{names[n], cells.x});
    for (int row = first_row[n]; row < first_row[n + 1]; ++row) {
      for (std::size_t pixel = row; pixel < sums.size(); pixel += first_row[4]) {
        picture.values.push_back(
            static_cast<float>(factor * static_cast<double>(sums[pixel]) / scale[pixel]));
      }
    }
  }
}

template <class Model>
std::vector<Picture> take_frame(const Model& solver, const analysis::Ionisation& ionisation) {
  std::vector<std::string> names{"density_cm3", "temperature_k", "velocity_x_km_s",
                                 "velocity_y_km_s", "velocity_z_km_s"};
  const std::vector<Tracer>& tracers = recorded_additions(solver).tracers();
  for (const Tracer& tracer : tracers) names.push_back(tracer_field(tracer.name));
  const RecordedField field{solver};
  if (field.exists()) names.insert(names.end(), {"field_x_ug", "field_y_ug", "field_z_ug"});
  std::vector<Picture> frame;
  add_slices(frame, solver.domain(), names, [&](Index cell, std::vector<double>& values) {
    const GasState<> gas = solver.cell(cell);
    values = {number_density(gas.density), solver.physics().gas.temperature(gas), gas.velocity[0],
              gas.velocity[1], gas.velocity[2]};
    for (int n = 0; n < std::ssize(tracers); ++n)
      values.push_back(recorded_tracer(solver, cell, n));
    if (!field.exists()) return;
    for (const double component : field.at(cell)) values.push_back(component / units::microgauss);
  });
  add_projections(frame, solver, ionisation);
  return frame;
}

}  // namespace ismbox::detail
