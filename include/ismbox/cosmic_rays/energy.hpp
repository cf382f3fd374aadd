#pragma once

#include <array>
#include <vector>

#include "ismbox/core/field.hpp"
#include "ismbox/cosmic_rays/fluid.hpp"
#include "ismbox/terms/editable_gas.hpp"

// The energy density of a model's cosmic rays, a row at a time and in the model's precision.

namespace ismbox::detail::cosmic_rays {

/// Throws a ParameterError unless the model's equations have them.
inline void require_fluid(const BoxGas& gas) {
  if (gas.layout().find(CosmicRayFluid::name)) return;
  throw ParameterError{"cosmic rays",
                       "need a FiniteVolume scheme whose equations are WithCosmicRays"};
}

/// Calls `use(k, i, density, per_mass)` on all threads, with a padded copy of each row of the
/// block.
template <class Real, class Use>
void for_each_row(const BoxGas& gas, const Use& use) {
  const auto density = std::get<FieldView<const Real>>(gas.stored("density"));
  const auto per_mass = std::get<FieldView<const Real>>(gas.stored(CosmicRayFluid::name));
  const Index cells = gas.domain().block().cells;
  const RowShape<Real> shape{cells.y};
  parallel_for(cells.z, thread_count(), [&](int k, int /*thread*/) {
    std::vector<Real> copy(2 * static_cast<std::size_t>(shape.padded()));
    const Row<Real> row{copy.data(), shape.padded()};
    for (int i = 0; i < cells.x; ++i) {
      shape.unroll(&density(i, 0, k), 0, shape.padded(), row[0]);
      shape.unroll(&per_mass(i, 0, k), 0, shape.padded(), row[1]);
      use(k, i, row[0], row[1]);
    }
  });
}

/// Gives each batch of cells the amount per mass `change(cell, density, per_mass)`, where `cell` is
/// the first, by local index. The energy that this adds is counted.
template <class Real, class Change>
void change_amounts(EditableGas& gas, const Change& change) {
  using V = simd::Batch<Real>;
  const auto stored = std::get<FieldView<Real>>(gas.stored_for_writing(CosmicRayFluid::name));
  const RowShape<Real> shape{stored.cells().y};
  std::vector<ExactSum> gains(stored.cells().z);
  for_each_row<Real>(gas, [&](int k, int i, const Real* densities, Real* per_mass) {
    V gain(Real{0});
    for (int j = 0; j < shape.padded(); j += shape.lanes) {
      const V density = simd::load(densities + j);
      const V before = simd::load(per_mass + j);
      const V after = change(Index{i, j, k}, density, before);
      simd::store(per_mass + j, after);
      gain += shape.without_padding(
          j, CosmicRayFluid::energy(density * after) - CosmicRayFluid::energy(density * before));
    }
    gains[k].add(sum_lanes(gain));
    std::copy_n(per_mass, shape.cells(), &stored(i, 0, k));
  });
  for (const ExactSum& gain : gains) gas.count_energy(gain);
}

/// Calls `use(Real{})` with the model's precision.
template <class Use>
void in_precision(const BoxGas& gas, const Use& use) {
  std::visit([&]<class Real>(const FieldView<const Real>& /*density*/) { use(Real{}); },
             gas.stored("density"));
}

}  // namespace ismbox::detail::cosmic_rays
