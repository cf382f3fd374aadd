#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/analysis/ionisation.hpp"
#include "ismbox/core/threads.hpp"
#include "ismbox/io/snapshot/fields.hpp"
#include "ismbox/terms/additions.hpp"

/// The pictures of one frame of a movie. All are collective, and give every rank the same bits
/// however the box is divided.
namespace ismbox::detail {

/// x runs fastest.
struct Picture {
  std::string name;
  int width = 0;
  std::vector<float> values{};
};

/// Two slices through the centre of the box, of each of the named quantities.
inline void add_slices(std::vector<Picture>& frame, const BoxGas& gas,
                       const std::vector<std::pair<std::string, PatchValue>>& quantities) {
  const Index cells = gas.box().cells();
  for (const bool upright : {true, false}) {
    const Region slice = upright ? Region{{0, cells.y / 2, 0}, {cells.x, 1, cells.z}}
                                 : Region{{0, 0, cells.z / 2}, {cells.x, cells.y, 1}};
    const Patch own = gas.read(intersection(slice, gas.domain().block()));
    for (const auto& quantity : quantities) {
      std::vector<double> values(slice.cells.product());
      own.region().for_each([&](Index cell) {
        values[static_cast<std::size_t>(upright ? cell.z : cell.y) * cells.x + cell.x] =
            quantity.second(own, cell);
      });
      share(gas.domain().communicator(), values);
      frame.push_back(
          {(upright ? "xz/" : "xy/") + quantity.first, cells.x, {values.begin(), values.end()}});
    }
  }
}

/// The column density and the emission measure along y and along z.
inline void add_projections(std::vector<Picture>& frame, const BoxGas& all,
                            const analysis::Ionisation& ionisation) {
  const Box& box = all.box();
  const Index cells = box.cells();
  const Block& block = all.domain().block();
  // The pictures lie one above the other: n along y and along z, and then n_e² likewise.
  const std::array<int, 5> first_row{0, cells.z, cells.z + cells.y, 2 * cells.z + cells.y,
                                     2 * (cells.z + cells.y)};
  const auto for_each_term = [&](const auto& use) {
    parallel_for(block.cells.x, thread_count(), [&](int i, int /*thread*/) {
      const std::size_t column = std::size_t{1} * (block.first.x + i) * first_row[4];
      const Patch sheet = all.read({block.to_global({i, 0, 0}), {1, cells.y, block.cells.z}});
      sheet.region().for_each([&](Index at) {
        const GasState<>& gas = sheet.gas(at);
        const ThermalState thermal = all.thermal_state(sheet, at);
        const double electrons =
            all.law().is_real() ? electron_density(gas.density, thermal.electron_fraction)
                                : ionisation.electron_density(gas.density, thermal.temperature);
        use(column + first_row[0] + at.z, gas.density);
        use(column + first_row[1] + at.y, gas.density);
        use(column + first_row[2] + at.z, electrons * electrons);
        use(column + first_row[3] + at.y, electrons * electrons);
      });
    });
  };
  // Integers add up alike in any order. Each pixel counts in 2⁻⁴⁰ of its largest term.
  std::vector<double> scale(std::size_t{1} * cells.x * first_row[4]);
  for_each_term(
      [&](std::size_t pixel, double term) { scale[pixel] = std::max(scale[pixel], term); });
  all.domain().communicator().max(scale);
  for (double& each : scale) each = each > 0 ? 0x1p40 / each : 1;
  std::vector<std::int64_t> sums(scale.size());
  for_each_term([&](std::size_t pixel, double term) {
    sums[pixel] += static_cast<std::int64_t>(term * scale[pixel]);
  });
  all.domain().communicator().sum(sums);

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

inline std::vector<Picture> take_frame(const BoxGas& gas, const analysis::Ionisation& ionisation) {
  std::vector<std::pair<std::string, PatchValue>> quantities;
  const auto add = [&](const std::string& name, auto of_gas) {
    quantities.emplace_back(
        name, [=](const Patch& patch, Index cell) { return of_gas(patch.gas(cell)); });
  };
  add("density_cm3", [](const GasState<>& cell) { return number_density(cell.density); });
  quantities.emplace_back("temperature_k", [&](const Patch& patch, Index cell) {
    return gas.thermal_state(patch, cell).temperature;
  });
  for (const int axis : {0, 1, 2}) {
    add(std::string{"velocity_"} + "xyz"[axis] + "_km_s",
        [axis](const GasState<>& cell) { return cell.velocity[axis]; });
  }
  for (int n = 0; const Tracer& tracer : gas.additions().tracers()) {
    quantities.emplace_back(tracer_field(tracer.name), [n = n++](const Patch& patch, Index cell) {
      return patch.tracers(cell)[n];
    });
  }
  for (const Component* component : gas.components()) {
    for (const Observable& own : component->observables(gas)) {
      quantities.emplace_back(own.movie_name, [own](const Patch& patch, Index cell) {
        return own.value(patch, cell) / own.movie_scale;
      });
    }
  }
  std::vector<Picture> frame;
  add_slices(frame, gas, quantities);
  add_projections(frame, gas, ionisation);
  return frame;
}

}  // namespace ismbox::detail
