#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <ranges>
#include <span>
#include <utility>
#include <vector>

#include "ismbox/gravity/cloud_in_cell.hpp"
#include "ismbox/gravity/outer_sheets.hpp"
#include "ismbox/gravity/poisson.hpp"
#include "ismbox/terms/split_term.hpp"

namespace ismbox::detail {

/// The gravity of the gas and some particles. It solves again only if the mass has moved, so what
/// it gives never depends on what it was asked before.
class MassField {
 public:
  explicit MassField(const Domain& domain)
      : domain_{domain}, poisson_{domain}, density_(domain.block().cells.product()) {}

  /// Collective.
  void update(const BoxGas& gas, std::span<const Particle* const> particles) {
    const Continuation& continuation = gas.continuation();
    outer_pull_ = OuterSheets{particles, domain_.box(), continuation}.pull_inside();
    std::vector<Deposit> deposits = deposit(particles, continuation);
    std::vector<int> moved(domain_.block().cells.z);
    parallel_for(domain_.block().cells.z, thread_count(),
                 [&](int k, int /*thread*/) { moved[k] = read_plane(gas, k) ? 1 : 0; });
    double stale = std::ranges::max(moved);
    if (deposits != deposits_ || continuation.shear_offset != shear_offset_) stale = 1;
    domain_.communicator().max({&stale, 1});
    if (stale == 0) return;

    deposits_ = deposits;
    shear_offset_ = continuation.shear_offset;
    // Each deposit then holds what its cell had, to put it back exactly.
    for (auto& [place, value] : deposits) {
      value = std::exchange(density_[place], density_[place] + value);
    }
    densest_ = std::ranges::max(density_);
    domain_.communicator().max({&densest_, 1});
    poisson_.solve(view(), continuation);
    for (const auto& [place, value] : deposits | std::views::reverse) density_[place] = value;
  }

  /// Of the gas and the particles together, in the whole box.
  [[nodiscard]] double densest() const { return densest_; }
  [[nodiscard]] FieldView<const double> potential() const { return poisson_.potential(); }

  /// −∇Φ in one of this rank's cells, by global index.
  [[nodiscard]] Position acceleration(Index cell) const {
    const auto [i, j, k] = domain_.block().to_local(cell);
    const FieldView<const double> phi = potential();
    return Position{phi(i - 1, j, k) - phi(i + 1, j, k), phi(i, j - 1, k) - phi(i, j + 1, k),
                    phi(i, j, k - 1) - phi(i, j, k + 1)} /
               (2 * domain_.box().spacing()) +
           Position{0, 0, outer_pull_};
  }

  /// The pull along an axis, on the lower or the upper faces of a row of cells.
  struct FacePulls {
    const double* behind;
    const double* ahead;
    double inverse_spacing;
    double uniform;

    double operator[](int j) const { return inverse_spacing * (behind[j] - ahead[j]) + uniform; }
  };

  /// For row (`i`, `k`) of the block.
  [[nodiscard]] FacePulls pulls_on_faces(int axis, int side, int i, int k) const {
    const FieldView<const double> phi = potential();
    const std::ptrdiff_t stride =
        std::array{phi.strides().x, phi.strides().y, phi.strides().z}[axis];
    const double* behind = &phi(i, 0, k) - (side < 0 ? stride : 0);
    return {behind, behind + stride, 1 / domain_.box().spacing(), axis == 2 ? outer_pull_ : 0};
  }

  /// The `acceleration` along a row, times `duration`.
  [[gnu::noinline]] void find_kicks(Index first, double duration,
                                    const EditableGas::KickRow& kicks) const {
    const FieldView<const double> phi = potential();
    const double* row = &phi[domain_.block().to_local(first)];
    const double scale = duration / (2 * domain_.box().spacing());
    const std::array strides{phi.strides().x, phi.strides().y, phi.strides().z};
    for (int axis = 0; axis < 3; ++axis) {
      const double uniform = axis == 2 ? duration * outer_pull_ : 0;
      for (int j = 0; j < phi.cells().y; ++j) {
        kicks[axis][j] = scale * (row[j - strides[axis]] - row[j + strides[axis]]) + uniform;
      }
    }
  }

 private:
  using Deposit = std::pair<std::ptrdiff_t, double>;  // A place in `density_`, and a density.

  FieldView<double> view() {
    const Index cells = domain_.block().cells;
    return {density_.data(), cells, {cells.y, 1, std::ptrdiff_t{cells.x} * cells.y}};
  }

  // Returns whether the plane has changed.
  bool read_plane(const BoxGas& shared, int k) {
    const BoxGas gas = shared;  // NOLINT(performance-unnecessary-copy-initialization): per thread.
    const Block block = domain_.block();
    const FieldView<double> density = view();
    bool changed = false;
    for (int i = 0; i < block.cells.x; ++i) {
      for (int j = 0; j < block.cells.y; ++j) {
        const double now = gas.state(block.to_global({i, j, k})).density;
        if (std::exchange(density(i, j, k), now) != now) changed = true;
      }
    }
    return changed;
  }

  std::vector<Deposit> deposit(std::span<const Particle* const> particles,
                               const Continuation& continuation) {
    const Block& block = domain_.block();
    std::vector<Deposit> deposits;
    for (const Particle* particle : particles) {
      const double density = particle->mass / domain_.box().cell_volume();
      for (const auto& [cell, weight] :
           cells_around(particle->position, domain_.box(), continuation)) {
        if (weight == 0 || !block.contains(cell)) continue;
        deposits.emplace_back(&view()[block.to_local(cell)] - density_.data(), weight * density);
      }
    }
    return deposits;
  }

  Domain domain_;
  PoissonSolver poisson_;
  // What the potential is that of.
  std::vector<double> density_;
  std::vector<Deposit> deposits_;
  double shear_offset_ = 0;
  double densest_ = 0;
  double outer_pull_ = 0;  // Of the OuterSheets.
};

}  // namespace ismbox::detail
