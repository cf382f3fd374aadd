#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "ismbox/core/cold.hpp"
#include "ismbox/core/exact_sum.hpp"
#include "ismbox/core/threads.hpp"
#include "ismbox/parallel/collective.hpp"
#include "ismbox/parallel/grid.hpp"
#include "ismbox/physics/physics.hpp"
#include "ismbox/terms/any_state.hpp"
#include "ismbox/terms/gas_law.hpp"

namespace ismbox {

class Additions;

/// A model's gas at one moment, to look at. `total`, `mean` and `draw` are collective, and give the
/// same bits on any number of ranks. It holds until the model next steps. Indices are global.
class BoxGas {
 public:
  using Value = std::function<double(const LocalGas&)>;
  /// Gives a cell of a Patch as users' functions see it.
  using Describer = std::function<LocalGas(const Patch&, Index)>;

  /// All that it refers to must outlive it.
  BoxGas(const AnyState& state, const Domain& domain, const Physics& physics,
         const Additions& additions, const Continuation& continuation, double time)
      : state_{&state},
        domain_{&domain},
        physics_{&physics},
        additions_{&additions},
        continuation_{continuation},
        time_{time},
        law_{physics} {}

  /// The mean Type II rate of the supernova policy per unit area, over the coming `span` of time.
  /// It is empty for a policy that does not tell.
  std::function<double(const BoxGas& now, double span)> imposed_type2_rate;
  bool supernovae_are_listed = false;

  [[nodiscard]] const Domain& domain() const { return *domain_; }
  [[nodiscard]] const Box& box() const { return domain_->box(); }
  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] const Physics& physics() const { return *physics_; }
  [[nodiscard]] const Continuation& continuation() const { return continuation_; }
  [[nodiscard]] const Additions& additions() const { return *additions_; }
  [[nodiscard]] const GasLaw& law() const { return law_; }
  /// \cond
  void set_law(GasLaw law) { law_ = std::move(law); }
  /// \endcond
  [[nodiscard]] const StateLayout& layout() const { return state_->layout(); }
  [[nodiscard]] const std::vector<detail::Component*>& components() const {
    return state_->components();
  }

  /// One of this rank's cells.
  [[nodiscard]] GasState<> state(Index index) const { return state_->cell(index); }

  /// A copy of a region within this rank's block.
  void read(const Region& region, Patch& patch) const { state_->read(region, patch); }
  [[nodiscard]] Patch read(const Region& region) const {
    Patch patch;
    read(region, patch);
    return patch;
  }

  /// The temperature and the electrons of a cell of a copy.
  [[nodiscard]] ThermalState thermal_state(const Patch& patch, Index cell) const {
    return law_.state(patch.gas(cell), patch.tracers(cell), box().z(cell.z));
  }
  /// A variable of the layout, such as "density", "velocity_x" or a tracer, without a copy.
  [[nodiscard]] AnyView stored(std::string_view name) const {
    return state_->view(layout().at(name));
  }

  /// Several threads call `visit(patch)` at once, for each plane of this rank's block.
  ISMBOX_COLD void for_each_plane(detail::WorkRef<const Patch&> visit) const {
    const Block& block = domain_->block();
    std::vector<Patch> patches(thread_count());
    detail::parallel_for(block.cells.z, thread_count(), [&](int k, int thread) {
      read(block.plane(k), patches[thread]);
      visit(patches[thread]);
    });
  }

  /// Collective, as ∇×B needs the neighbouring ranks. The result may be called from any thread.
  [[nodiscard]] ISMBOX_COLD Describer describer() const {
    std::vector<detail::Component::Describer> parts;
    for (const detail::Component* component : components()) {
      if (auto part = component->describer(*this)) parts.push_back(std::move(part));
    }
    return [parts = std::move(parts), box = box(), law = law_, time = time_](const Patch& patch,
                                                                             Index index) {
      const GasState<>& gas = patch.gas(index);
      const auto [temperature, electrons] = law.state(gas, patch.tracers(index), box.z(index.z));
      LocalGas cell{gas, box.centre(index), time, temperature, patch.tracers(index)};
      cell.electron_fraction = electrons;
      for (const auto& part : parts) part(index, cell);
      return cell;
    };
  }

  /// The integral over the box of `per_volume(patch, index)`, which several threads call at once.
  [[nodiscard]] double integral(const detail::PatchValue& per_volume) const {
    const std::vector<double> planes = plane_sums(per_volume);
    return std::accumulate(planes.begin(), planes.end(), 0.0) * box().cell_volume();
  }

  /// The integral of `per_volume(gas)` over the box.
  [[nodiscard]] double total(const Value& per_volume) const {
    return integral(of_patches(per_volume));
  }

  /// The mean of `value(gas)` by volume.
  [[nodiscard]] double mean(const Value& value) const { return total(value) / box().volume(); }

  /// The centre of a cell, with a chance in proportion to `weight(gas)`, which must not be
  /// negative. `random` lies in (0, 1). There is none if every weight is zero.
  [[nodiscard]] std::optional<Position> draw(const Value& weight, double random) const {
    const Block& block = domain_->block();
    const detail::PatchValue weigh = of_patches(weight);
    const std::vector<double> planes = plane_sums(weigh);
    double left = random * std::accumulate(planes.begin(), planes.end(), 0.0);
    if (!std::isfinite(left) || left < 0) {
      throw ParameterError{"weight", "must be finite and not negative, to draw a place from it"};
    }
    if (left == 0) return std::nullopt;
    const int k = pick(planes, left);
    const Patch plane =
        read(intersection(block, {{0, 0, k}, {box().cells().x, box().cells().y, 1}}));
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
                           [&](Index row) { return row_sum(weigh, plane, row.x, row.z); }),
                       left);
    const int j = pick(on_every_rank(
                           box().cells().y, [&](int n) { return Index{i, n, k}; },
                           [&](Index index) { return weigh(plane, index); }),
                       left);
    return box().centre({i, j, k});
  }

 private:
  [[nodiscard]] detail::PatchValue of_patches(const Value& value) const {
    return [&value, describe = describer()](const Patch& patch, Index index) {
      return value(describe(patch, index));
    };
  }

  [[gnu::noinline]] static double row_sum(const detail::PatchValue& value, const Patch& patch,
                                          int i, int k) {
    double sum = 0;
    for (int j = 0; j < patch.region().cells.y; ++j) sum += value(patch, {i, j, k});
    return sum;
  }

  [[nodiscard]] ISMBOX_COLD std::vector<double> plane_sums(const detail::PatchValue& value) const {
    std::vector<detail::ExactSum> sums(box().cells().z);
    for_each_plane([&](const Patch& plane) {
      const auto [first, cells] = plane.region();
      for (int i = first.x; i < first.x + cells.x; ++i)
        sums[first.z].add(row_sum(value, plane, i, first.z));
    });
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

  const AnyState* state_;
  const Domain* domain_;
  const Physics* physics_;
  const Additions* additions_;
  Continuation continuation_;
  double time_;
  GasLaw law_;
};

}  // namespace ismbox
