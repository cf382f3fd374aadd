#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/boundary/end_rules.hpp"
#include "ismbox/core/field.hpp"
#include "ismbox/core/threads.hpp"
#include "ismbox/parallel/halo_exchange.hpp"
#include "ismbox/scheme/plane_limits.hpp"
#include "ismbox/scheme/radiation.hpp"
#include "ismbox/scheme/rung.hpp"
#include "ismbox/scheme/strata.hpp"

namespace ismbox::detail {

/// All of a model but its method and its gas: what the parts of an engine share, and do not change.
template <class Real>
struct Problem {
  Domain domain;
  Physics physics;
  bool sliding;
  EndRules<Real> ends;
  Radiation<Real> radiation;
  std::vector<std::string> own_accounts;  ///< The scheme's.
  int threads = thread_count();
  Additions additions{};
  AccountList accounts{additions, domain.box(), own_accounts};
  Strata strata{domain, physics, ends.periodic(), additions, accounts};

  template <CoolingPolicy Cooling, BoundaryPolicy Boundary>
  static Problem of(const Domain& domain, const Physics& physics, const Cooling& cooling,
                    const Boundary& boundary, std::vector<std::string> own_accounts = {}) {
    return {domain,
            physics,
            Boundary::sliding,
            {boundary, domain.box().spacing()},
            {cooling, physics},
            std::move(own_accounts)};
  }

  [[nodiscard]] Problem with(const Additions& added) const {
    return {domain, physics, sliding, ends, radiation, own_accounts, threads, added};
  }

  [[nodiscard]] Index cells() const { return domain.block().cells; }
  [[nodiscard]] double spacing() const { return domain.box().spacing(); }
  [[nodiscard]] int tracers() const { return static_cast<int>(additions.tracers().size()); }
  [[nodiscard]] int terms() const { return static_cast<int>(additions.terms().size()); }

  /// U = Sx, in a column of the block.
  [[nodiscard]] Real flow(int i) const {
    return static_cast<Real>(physics.rotation.shear_rate *
                             domain.box().x(domain.block().first.x + i));
  }
  /// 1 over the longest step in which gravity and rotation change plane `k` but little.
  [[nodiscard]] double body_force_rate(int k) const {
    const double gravity = (strata.potential(k + 1) - strata.potential(k - 1)) / (2 * spacing());
    return std::max({acceleration_rate(gravity, spacing()),
                     4 * std::abs(physics.rotation.angular_velocity),
                     4 * std::abs(physics.rotation.shear_rate)});
  }
  /// How fast the shear offset grows.
  [[nodiscard]] double slide() const { return physics.rotation.shear_rate * domain.box().width(); }
  [[nodiscard]] bool slides_at(int side) const { return sliding && domain.at_x_edge(side); }
  /// Whether the block ends at a top or bottom that is not periodic.
  [[nodiscard]] bool ends_at(int side) const { return !ends.periodic() && domain.at_z_edge(side); }
  /// Whether gas must be able to rest against that end.
  [[nodiscard]] bool has_wall_at(int side) const {
    return ends_at(side) && ends[side].passage != Passage::free;
  }
};

/// Which rows beyond the top and bottom to fill.
struct GhostLayers {
  int depth = 0;
  int x_depth = 0;       ///< Ghost columns at each end.
  int first_tracer = 0;  ///< Tracers lie in this and all later variables.
  double time = 0;
};

/// Fills the rows beyond the ends that `rung` comes near, from their rules. `load(row)` and
/// `store(row, gas)` translate between a scheme's variables and the gas.
template <class Real, class Load, class Store>
void fill_vertical_ghosts(Field<Real>& field, const Problem<Real>& problem, const Rung& rung,
                          const GhostLayers& layers, const Load& load, const Store& store) {
  const Index cells = field.cells();
  const int length = field.shape().padded();
  const auto fill_column = [&](int side, int i) {
    const auto row = [&](int layer) { return field.row(i, beyond(side, layer, cells.z)); };
    for (int j = 0; j < length; j += simd::lanes<Real>) {
      std::array<GasState<simd::Batch<Real>>, 4> inside;
      for (int n = 0; n < std::max(layers.depth, 2); ++n) inside[n] = load(row(-n) + j);
      for (int layer = 1; layer <= layers.depth; ++layer) {
        const Index first = problem.domain.block().to_global({i, j, beyond(side, layer, cells.z)});
        store(row(layer) + j, problem.ends[side].ghost({&problem.domain.box(), first, side, layer,
                                                        layers.time, inside.data()}));
      }
    }
    for (int layer = 1; layer <= layers.depth; ++layer) {
      for (int n = layers.first_tracer; n < field.layout().variables; ++n) {
        const auto& inflow = problem.additions.tracers()[n - layers.first_tracer].options.inflow;
        if (inflow && !problem.has_wall_at(side)) {
          std::fill_n(row(layer)[n], length, static_cast<Real>(*inflow));
        } else {
          std::copy_n(row(0)[n], length, row(layer)[n]);
        }
      }
      field.continue_periodically(row(layer), 0, field.layout().variables);
    }
  };
  for (const int side : sides) {
    if (!problem.ends_at(side) || !rung.comes_near(beyond(side, 1, cells.z), layers.depth))
      continue;
    parallel_for(cells.x + 2 * layers.x_depth, problem.threads,
                 [&](int column, int /*thread*/) { fill_column(side, column - layers.x_depth); });
  }
}

}  // namespace ismbox::detail
