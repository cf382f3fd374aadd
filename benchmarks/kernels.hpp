#pragma once

#include <benchmark/benchmark.h>

#include <cmath>
#include <string>
#include <vector>

#include "developed_gas.hpp"
#include "ismbox/physics/table_cooling.hpp"
#include "machine.hpp"

namespace ismbox::bench {

using detail::Field;

inline constexpr Index cube{64, 64, 64};

/// Positive values that differ from cell to cell, ghost cells included.
template <class Real>
Field<Real> rippled_field(const detail::FieldLayout& layout) {
  Field<Real> field{layout};
  for (int k = -layout.halo; k < layout.cells.z + layout.halo; ++k) {
    for (int i = -layout.halo; i < layout.cells.x + layout.halo; ++i) {
      for (int n = 0; n < layout.variables; ++n) {
        for (int j = 0; j < layout.cells.y; ++j)
          field.row(i, k)[n][j] = static_cast<Real>(2 + std::sin(i + 2 * j + 3 * k + n));
      }
      field.continue_periodically(field.row(i, k), 0, layout.variables);
    }
  }
  return field;
}

template <class Real>
detail::Problem<Real> cube_problem() {
  return *detail::Problem<Real>::of(Domain{Box{cube, spacing}}, {}, NoCooling{},
                                    ShearingBox{OpenVertical{}});
}

/// The fluxes and derivatives along each axis, for a row in cache.
template <int Order, class Real>
void stencil(benchmark::State& state) {
  namespace fd = detail::fd;
  constexpr int reach = Order / 2;
  const auto gas = rippled_field<Real>(fd::state_layout<Order>({1, 64, 1}));
  const auto shock = rippled_field<Real>({{1, 64, 1}, 1, 1});
  fd::Window<reach, Real> window{5.0 / 3};
  window.aim_at(gas, shock, {{0, 0, 0}, gas.cells()});
  for (int k = -reach; k <= reach; ++k) {
    for (int i = -reach; i <= reach; ++i) window.fetch(i, k);
  }
  const auto row = window.around(0, 0);
  const fd::FaceConstants<Real> constants{{.transport = Transport::paper(1)}, {}, 1};
  const fd::TileRows<Real, fd::face::count> faces;
  const fd::TileRows<Real, fd::gradient::count> terms;
  measure<Real>(state, 64, {.operations = 232 + 37 * Order}, [&] {
    fd::differentiate_along<Order, 1>(row, 0, 64, constants, Real{1}, faces[0], terms[0]);
    fd::differentiate_along<Order, 0>(row, 0, 64, constants, Real{0}, faces[0], terms[0]);
    fd::differentiate_along<Order, 2>(row, 0, 64, constants, Real{0}, faces[0], terms[0]);
  });
}

/// Λ from ln T, between 10 K and 1e8 K.
template <class Real, class Cooling>
void cooling_function(benchmark::State& state, const Cooling& cooling, double rows) {
  constexpr int count = 1024;
  std::vector<Real> values(2 * count);
  for (int n = 0; n < count; ++n) values[n] = static_cast<Real>(10.4 + 8 * std::sin(n));
  const double exp_operations = sizeof(Real) == 4 ? 16 : 23;
  measure<Real>(state, count, {.operations = 3 * rows + exp_operations}, [&] {
    Real* data = values.data();
    benchmark::DoNotOptimize(data);
    for (int n = 0; n < count; n += simd::lanes<Real>) {
      simd::store(data + count + n, cooling.at_log_temperature(simd::load(data + n)).lambda);
    }
  });
}

/// The divergence, its local maximum and its smoothing.
template <class Real>
void shock_diffusivity(benchmark::State& state) {
  const auto problem = cube_problem<Real>();
  const detail::Rung all{problem.domain};
  auto gas = rippled_field<Real>(detail::fd::state_layout<6>(cube));
  detail::HaloExchange<Real> halos{problem.domain, false, gas.layout(), 1};
  detail::fd::ShockDetector<6, Real> detector{problem};
  measure<Real>(state, 64 * 64 * 64, {.operations = 22 + 12 + 9, .values = 5 + 3 + 3},
                [&] { detector.update(gas, halos, all, all.planes(), 100, {}); });
}

/// HLLC and conduction on a row of faces, in cache.
template <class Real>
void riemann_solver(benchmark::State& state) {
  namespace fv = detail::fv;
  constexpr int length = 64;
  auto cells = rippled_field<Real>({{2, length, 1}, fv::slot::count});
  for (const int i : {0, 1}) std::fill_n(cells.row(i)[fv::slot::mark], length, 0);
  const auto faces = rippled_field<Real>({{2, length, 1}, fv::predicted::count});
  auto fluxes = Field<Real>::scratch(length, fv::flux::count);
  const fv::SweepConstants<Real> constants{
      cells.shape(), fv::components_for(0), Real{5} / 3, 0, 1, {0, 0}, 1};
  measure<Real>(state, length, {.operations = 84}, [&] {
    fv::solve_faces<fv::Method<MonotonisedCentral, Real, Euler>, Real>(
        {{cells.row(0), faces.row(0)}, {cells.row(1), faces.row(1)}, fluxes.row(0)}, {}, constants,
        {cells.row(0).data, cells.row(0).data});
  });
}

/// The sixth-order scheme's ghost cells, per ghost cell: copied along z, or slid along the x edges.
template <class Real>
void ghost_cells(benchmark::State& state, bool sliding) {
  const auto problem = cube_problem<Real>();
  const detail::Rung all{problem.domain};
  auto gas = rippled_field<Real>(detail::fd::state_layout<6>(cube));
  detail::HaloExchange<Real> halos{problem.domain, true, gas.layout(), 1};
  detail::fd::SlidingEdges<6, Real> edges{problem, {}};
  measure<Real>(state, 2 * 3 * 64 * 64, {.operations = sliding ? 155.0 : 0, .values = 2 * 5}, [&] {
    if (sliding) {
      halos.along_x(gas, {3, 0, 5}, all.planes());
      edges.apply(gas, all.planes(), 100);
    } else {
      halos.along_z(gas, {3, 0, 5}, 0);
    }
  });
}

template <class Real>
void add_kernels() {
  const std::string suffix = "/" + precision<Real>;
  add("stencil/2" + suffix, stencil<2, Real>);
  add("stencil/4" + suffix, stencil<4, Real>);
  add("stencil/6" + suffix, stencil<6, Real>);
  add("stencil/8" + suffix, stencil<8, Real>);
  add("cooling/wsw" + suffix,
      [](benchmark::State& state) { cooling_function<Real>(state, WswCooling{}, 10); });
  add("cooling/rbn" + suffix,
      [](benchmark::State& state) { cooling_function<Real>(state, RbnCooling{}, 6); });
  add("cooling/table" + suffix, [](benchmark::State& state) {
    cooling_function<Real>(state, TableCooling{{wsw_table.begin(), wsw_table.end()}}, 10);
  });
  add("shock_diffusivity" + suffix, shock_diffusivity<Real>);
  add("riemann" + suffix, riemann_solver<Real>);
  add("halo" + suffix, [](benchmark::State& state) { ghost_cells<Real>(state, false); });
  add("shear" + suffix, [](benchmark::State& state) { ghost_cells<Real>(state, true); });
}

}  // namespace ismbox::bench
