#pragma once

#include <algorithm>
#include <vector>

#include "ismbox/boundary/boundary.hpp"
#include "ismbox/core/field.hpp"
#include "ismbox/parallel/halo_exchange.hpp"
#include "ismbox/scheme/finite_difference/shock_detector.hpp"
#include "ismbox/scheme/finite_difference/sliding_edges.hpp"
#include "ismbox/scheme/finite_difference/stage.hpp"
#include "ismbox/scheme/finite_difference/tile_walker.hpp"
#include "ismbox/scheme/tally.hpp"

namespace ismbox::detail::fd {

/// Evaluates the equations over a block: fills the ghost cells, finds the shocks, and shares out
/// the tiles. The gains in its tallies are per unit time.
template <int Order, class Real, CoolingPolicy Cooling, BoundaryPolicy Boundary>
class RightHandSide {
 public:
  RightHandSide(const Domain& domain, const Physics& physics,
                const FiniteDifferenceOptions& options, const Cooling& cooling,
                const Boundary& boundary, int threads)
      : domain_{domain},
        gamma_{static_cast<Real>(physics.gas.gamma)},
        boundary_{boundary},
        strict_{options.strict_steps},
        threads_{threads},
        halos_{domain, periodic_z, {domain.block().cells, stored_variables, 4, true}, threads},
        edges_{domain, physics.gas.gamma, options.mass_flux_limit, threads},
        shocks_{domain, physics.gas.gamma, Boundary::sliding, periodic_z, threads} {
    for (int thread = 0; thread < threads; ++thread) {
      walkers_.emplace_back(domain, physics, options, cooling);
    }
  }

  /// Starts a step: finds the shocks, the time derivative of `state`, and the limits on the step.
  Tally differentiate(Field<Real>& state, const StepContext& context, Field<Real>& tendency) {
    fill_ghosts(state, context.shear_offset);
    shocks_.update(state, halos_, context);
    return walk_tiles(state, {.tendency = &tendency});
  }

  /// Takes a later stage from `state`. Shocks move a small part of a cell in a step, so their
  /// diffusivities are kept.
  Tally advance(Field<Real>& state, const StepContext& context, const StageUpdate<Real>& update) {
    fill_ghosts(state, context.shear_offset);
    if (strict_) shocks_.update(state, halos_, context);
    return walk_tiles(state, {.update = &update});
  }

  [[nodiscard]] const Field<Real>& shock() const { return shocks_.measure(); }

 private:
  using Walker = TileWalker<Order, Real, Cooling, Boundary>;
  static constexpr bool periodic_z = is_periodic_in_z<Boundary>;
  static constexpr int reach = Order / 2;

  void fill_ghosts(Field<Real>& state, double shear_offset) {
    const HaloPart part{reach, 0, stored_variables};
    halos_.along_x(state, part);
    if constexpr (Boundary::sliding) edges_.apply(state, shear_offset);
    halos_.along_z(state, part, 1);
    fill_vertical_ghosts(
        state, domain_, boundary_.vertical, reach, 1,
        [&](Row<Real> cell) { return load_gas(cell, gamma_); },
        [&](Row<Real> cell, const auto& gas) { store_gas(cell, gas, gamma_); });
  }

  Tally walk_tiles(const Field<Real>& state, const typename Walker::Target& target) {
    constexpr int lanes = simd::lanes<Real>;
    const Index cells = state.cells();
    const int batches = state.shape().padded() / lanes;
    const int across = (cells.x - 1) / TileShape<Real>::columns + 1;
    const int along = (cells.y - 1) / TileShape<Real>::length + 1;
    // Threads need several tiles each, but a tile's ends cost about two planes.
    const int layers =
        threads_ == 1 ? 1 : std::clamp(8 * threads_ / (across * along), 1, cells.z / 16 + 1);
    parallel_for(across * along * layers, threads_, [&](int item, int thread) {
      const auto corner = [&](int step) {
        return Index{cells.x * (item / along % across + step) / across,
                     std::min(batches * (item % along + step) / along * lanes, cells.y),
                     cells.z * (item / along / across + step) / layers};
      };
      const Index first = corner(0);
      const Index end = corner(1);
      walkers_[thread].walk({first, {end.x - first.x, end.y - first.y, end.z - first.z}},
                            {&state, &shock(), &edges_}, target);
    });
    Tally tally;
    for (Walker& walker : walkers_) tally.absorb(walker.tally());
    return tally;
  }

  Domain domain_;
  Real gamma_;
  Boundary boundary_;
  bool strict_;
  int threads_;
  HaloExchange<Real> halos_;
  SlidingEdges<Order, Real> edges_;
  ShockDetector<Order, Real> shocks_;
  std::vector<Walker> walkers_;  // One for each thread.
};

}  // namespace ismbox::detail::fd
