#pragma once

#include <algorithm>
#include <array>

#include "ismbox/core/field.hpp"
#include "ismbox/parallel/halo_exchange.hpp"
#include "ismbox/scheme/problem.hpp"

namespace ismbox::detail {

/// The gas outside the end `side` once the wave from its collision with the `edge` has passed out
/// through it. A scheme without a Riemann solver needs that, as it blows up beside a jump in
/// velocity that never gives way. The impedances are those of fv's solver.
template <class V>
GasState<V> after_meeting(GasState<V> ghost, const GasState<V>& edge, int side, double gamma) {
  const auto number = [](double value) { return simd::constant<V>(value); };
  const V approach = number(side) * (edge.velocity[2] - ghost.velocity[2]);
  const V push = edge.pressure - ghost.pressure;
  const V inner_sound = simd::sqrt(number(gamma) * edge.pressure * edge.density);
  const V outer_sound = simd::sqrt(number(gamma) * ghost.pressure * ghost.density);
  const V steepening = number((gamma + 1) / 2) *
                       (simd::abs(approach) + simd::abs(push) / (inner_sound + outer_sound));
  const V inner = inner_sound + steepening * edge.density;
  const V outer = outer_sound + steepening * ghost.density;
  const V change = (inner * approach + push) / (inner + outer);
  // Gas that continues the flow smoothly is left as it is.
  const auto changes = (number(side) * ghost.velocity[2] * ghost.density + outer > number(0)) &
                       (number(4) * simd::abs(approach) * edge.density > inner_sound);
  ghost.velocity[2] += simd::select(changes, number(side) * change, number(0));
  ghost.pressure = simd::select(
      changes, simd::max(ghost.pressure + outer * change, number(0.1) * ghost.pressure),
      ghost.pressure);
  ghost.density *= simd::select(changes, outer / (outer - ghost.density * change), number(1));
  return ghost;
}

/// Which rows beyond the top and bottom to fill.
struct GhostLayers {
  int depth = 0;
  int x_depth = 0;       ///< Ghost columns at each end.
  int first_tracer = 0;  ///< Tracers start at this variable, if the field has it.
  double time = 0;
  bool meets_edge = false;  ///< Whether to use `after_meeting`.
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
    std::array<GasState<simd::Batch<Real>>, 4> inside;
    for (int j = 0; j < length; j += simd::lanes<Real>) {
      for (int n = 0; n < std::max(layers.depth, 2); ++n) inside[n] = load(row(-n) + j);
      for (int layer = 1; layer <= layers.depth; ++layer) {
        const Index first = problem.domain.block().to_global({i, j, beyond(side, layer, cells.z)});
        auto gas = problem.ends[side].ghost(
            {&problem.domain.box(), first, side, layer, layers.time, inside.data()});
        if (layers.meets_edge && problem.watches(side))
          gas = after_meeting(gas, inside[0], side, problem.physics.gas.gamma);
        store(row(layer) + j, gas);
      }
    }
    for (int layer = 1; layer <= layers.depth; ++layer) {
      const int end = std::min(layers.first_tracer + problem.tracers(), field.layout().variables);
      for (int n = layers.first_tracer; n < end; ++n) {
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
