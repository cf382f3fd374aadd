#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "ismbox/core/cold.hpp"
#include "ismbox/core/exact_sum.hpp"
#include "ismbox/parallel/collective.hpp"
#include "ismbox/parallel/grid.hpp"
#include "ismbox/physics/physics.hpp"
#include "ismbox/terms/local_gas.hpp"

namespace ismbox {

class Additions;

/// A solver's gas at one moment, to look at. `total`, `mean` and `draw` are collective, and give
/// the same bits on any number of ranks. It holds until the solver next steps.
class BoxGas {
 public:
  using Value = std::function<double(const LocalGas&)>;
  /// Returns the gas of a cell, and writes its tracers.
  using Reader = std::function<GasState<>(Index, double*)>;

  BoxGas(const Domain& domain, const IdealGas& law, double time, int tracers, Reader read)
      : domain_{&domain},
        physics_{.gas = law},
        time_{time},
        read_{std::move(read)},
        tracers_(tracers) {}

  /// The mean Type II rate of the supernova policy per unit area, over the coming `span` of time.
  /// It is empty for a policy that does not tell.
  std::function<double(double span)> imposed_type2_rate;
  bool supernovae_are_listed = false;

  /// Tells it of the rest of the model, as a solver does.
  BoxGas& in_model(const Physics& physics, const Continuation& continuation,
                   const Additions& additions) {
    physics_ = physics;
    continuation_ = continuation;
    additions_ = &additions;
    return *this;
  }

  [[nodiscard]] const Domain& domain() const { return *domain_; }
  [[nodiscard]] const Box& box() const { return domain_->box(); }
  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] const Physics& physics() const { return physics_; }
  [[nodiscard]] const Continuation& continuation() const { return continuation_; }
  /// Throws an Error unless this is a solver's gas.
  [[nodiscard]] const Additions& additions() const {
    if (!additions_) throw Error{"this gas belongs to no solver, so it has no additions"};
    return *additions_;
  }

  /// One of this rank's cells, without its place and tracers. Each thread needs its own BoxGas.
  [[nodiscard]] GasState<> state(Index index) const { return read_(index, tracers_.data()); }

  /// One of this rank's cells, by global index. Its tracers hold until the next call.
  [[nodiscard]] LocalGas cell(Index index) const {
    const GasState<> gas = state(index);
    return {gas,
            box().centre(index),
            time_,
            physics_.gas.temperature(gas),
            {tracers_.data(), static_cast<int>(tracers_.size())}};
  }

  /// The integral of `per_volume(gas)` over the box.
  [[nodiscard]] double total(const Value& per_volume) const {
    const std::vector<double> planes = plane_sums(per_volume);
    return std::accumulate(planes.begin(), planes.end(), 0.0) * box().cell_volume();
  }

  /// The mean of `value(gas)` by volume.
  [[nodiscard]] double mean(const Value& value) const { return total(value) / box().volume(); }

  /// The centre of a cell, with a chance in proportion to `weight(gas)`, which must not be
  /// negative. `random` lies in (0, 1). There is none if every weight is zero.
  [[nodiscard]] std::optional<Position> draw(const Value& weight, double random) const {
    const Block& block = domain_->block();
    const std::vector<double> planes = plane_sums(weight);
    double left = random * std::accumulate(planes.begin(), planes.end(), 0.0);
    if (!std::isfinite(left) || left < 0) {
      throw ParameterError{"weight", "must be finite and not negative, to draw a place from it"};
    }
    if (left == 0) return std::nullopt;
    const int k = pick(planes, left);
    const auto on_every_rank = [&](int count, const auto& index_of, const auto& value) {
      std::vector<double> values(count);
      for (int n = 0; n < count; ++n) {
        if (block.contains(index_of(n))) values[n] = std::max(0.0, value(index_of(n)));
      }
      domain_->communicator().max(values);
      return values;
    };
    const int i = pick(on_every_rank(
                           box().cells().x, [&](int n) { return Index{n, 0, k}; },
                           [&](Index row) { return row_sum(weight, row.x, row.z); }),
                       left);
    const int j = pick(on_every_rank(
                           box().cells().y, [&](int n) { return Index{i, n, k}; },
                           [&](Index index) { return weight(cell(index)); }),
                       left);
    return box().centre({i, j, k});
  }

 private:
  [[nodiscard]] double row_sum(const Value& value, int i, int k) const {
    double sum = 0;
    for (int j = 0; j < box().cells().y; ++j) sum += value(cell({i, j, k}));
    return sum;
  }

  [[nodiscard]] ISMBOX_COLD std::vector<double> plane_sums(const Value& value) const {
    const Block& block = domain_->block();
    std::vector<detail::ExactSum> sums(box().cells().z);
    for (int k = block.first.z; k < block.first.z + block.cells.z; ++k) {
      for (int i = 0; i < block.cells.x; ++i) sums[k].add(row_sum(value, block.first.x + i, k));
    }
    return detail::totals(domain_->communicator(), std::move(sums));
  }

  // The part in which `left` falls, which then becomes what is left within that part.
  static int pick(const std::vector<double>& parts, double& left) {
    int chosen = 0;
    double before = 0;
    double sum = 0;
    for (std::size_t n = 0; n < parts.size() && sum <= left; ++n) {
      if (parts[n] <= 0) continue;
      chosen = static_cast<int>(n);
      before = std::exchange(sum, sum + parts[n]);
    }
    left -= before;
    return chosen;
  }

  const Domain* domain_;
  Physics physics_;
  Continuation continuation_;
  const Additions* additions_ = nullptr;
  double time_;
  Reader read_;
  mutable std::vector<double> tracers_;
};

}  // namespace ismbox
