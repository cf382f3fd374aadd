#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ismbox/equations/magnetic_field.hpp"
#include "ismbox/solver/diagnostics.hpp"
#include "ismbox/solver/ledger.hpp"

// What a solver measures and saves of a magnetic field.

namespace ismbox::detail {

/// Adds the field's part to `diagnostics`. Collective.
template <class Engine>
void diagnose_field(const Engine& engine, const Domain& domain, double shear_offset,
                    Diagnostics& diagnostics) {
  double divergence = engine.max_divergence(shear_offset);
  std::array<ExactSum, 5> sums{};  // Of each component, of B², and of B² − 2B_z² in the mid-plane.
  const int planes = domain.box().cells().z;
  for (std::size_t axis = 0; const auto& component : engine.field(shear_offset)) {
    for (int k = 0; k < component.cells().z; ++k) {
      for (int i = 0; i < component.cells().x; ++i) {
        double sum = 0;
        double squares = 0;
        for (int j = 0; j < component.cells().y; ++j) {
          sum += component(i, j, k);
          squares += simd::square<double>(component(i, j, k));
        }
        sums[axis].add(sum);
        sums[3].add(squares);
        for (const int middle : {(planes - 1) / 2, planes / 2}) {
          if (domain.block().first.z + k == middle) sums[4].add(axis == 2 ? -squares : squares);
        }
      }
    }
    ++axis;
  }
  const auto total = totals(domain.communicator(), sums);
  domain.communicator().max({&divergence, 1});
  const auto cells = static_cast<double>(domain.box().cells().product());
  diagnostics.magnetic_energy = total[3] / 2 * domain.box().cell_volume();
  diagnostics.mean_field = {total[0] / cells, total[1] / cells, total[2] / cells};
  diagnostics.midplane_magnetic_support = total[4] / 4 / (cells / planes);
  diagnostics.max_divergence = total[3] > 0 ? divergence / std::sqrt(total[3] / cells) : 0;
}

/// The name of the three saved values that hold an engine's `uniform_field`.
inline constexpr std::string_view uniform_field_name = "maxwell_stress/uniform_field";

/// Zero if `values` has none.
inline std::array<double, 3> saved_uniform_field(std::span<const NamedValue> values) {
  std::vector<double> field = all_named(values, std::string{uniform_field_name});
  field.resize(3);
  return {field[0], field[1], field[2]};
}

inline constexpr std::string_view wall_values_name = "poynting_flux/walls";

/// Appends what the engine's stored variables leave out of the field.
template <class Engine>
void save_field_values(const Engine& engine, std::vector<NamedValue>& values) {
  for (const double component : engine.uniform_field())
    values.push_back({std::string{uniform_field_name}, component});
  for (const double value : engine.wall_values())
    values.push_back({std::string{wall_values_name}, value});
}

template <class Engine>
void restore_field_values(std::span<const NamedValue> values, Engine& engine) {
  engine.set_uniform_field(saved_uniform_field(values));
  engine.set_wall_values(all_named(values, std::string{wall_values_name}));
}

}  // namespace ismbox::detail
