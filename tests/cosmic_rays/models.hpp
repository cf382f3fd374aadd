#pragma once

#include <cmath>

#include "ismbox/cosmic_rays/scheme.hpp"
#include "ismbox/cosmic_rays/terms.hpp"
#include "support/models.hpp"

namespace ismbox::testing {

using RaysDouble = Method<CosmicRayScheme<Euler>, double>;
using RaysSingle = Method<CosmicRayScheme<Euler>, float>;
using MhdRaysDouble = Method<CosmicRayScheme<Mhd>, double>;
using MhdRaysSingle = Method<CosmicRayScheme<Mhd>, float>;

/// Adiabatic gas with cosmic rays that have no losses.
template <class M>
auto box_with_rays(Index cells, double spacing, double diffusivity,
                   VerticalKind ends = VerticalKind::periodic,
                   const Physics& physics = floored_at(1e-20), double courant = 0.8) {
  Solver solver{Grid<typename M::Real>{cells, spacing},
                typename M::Scheme{{.courant_number = courant}},
                NoCooling{},
                NoSupernovae{},
                ShearingBox{ChosenVertical{ends}},
                physics};
  solver.add(cosmic_ray_terms({.diffusivity = diffusivity, .losses = false}));
  return solver;
}

/// Gas so heavy that neither the cosmic rays nor a weak field move it.
inline auto heavy_gas(std::array<double, 3> velocity = {}) {
  return [velocity](const Position& /*at*/) { return GasState<>{1e12, velocity, 1e4}; };
}

/// Starts the run anew, with this energy density.
template <class Energy>
void set_rays(BoxModel& solver, const Energy& energy) {
  solver.for_each_cell([&](Index index) {
    const double amount = std::pow(energy(solver.box().centre(index)) / 3.0, 0.75);
    solver.set_variable(index, CosmicRayFluid::name, amount / solver.cell(index).density);
  });
  solver.start_run({});
}

inline double ray_energy(const BoxModel& solver, Index index) {
  const double amount = solver.cell(index).density * solver.variable(index, CosmicRayFluid::name);
  return 3 * std::pow(amount, 4.0 / 3);
}

/// The mean of `value(energy, position)` over the cells.
template <class Value>
double mean_of_rays(const BoxModel& solver, const Value& value) {
  double sum = 0;
  solver.for_each_cell(
      [&](Index index) { sum += value(ray_energy(solver, index), solver.box().centre(index)); });
  return sum / static_cast<double>(solver.box().cells().product());
}

inline double least_ray_energy(const BoxModel& solver) {
  double least = HUGE_VAL;
  solver.for_each_cell([&](Index index) { least = std::min(least, ray_energy(solver, index)); });
  return least;
}

}  // namespace ismbox::testing
