#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>

#include "ismbox/core/exact_sum.hpp"
#include "ismbox/core/row.hpp"
#include "ismbox/parallel/grid.hpp"
#include "ismbox/scheme/scheme.hpp"

namespace ismbox::detail {

/// For each Limit, the inverse of the longest step that it allows, and the cell that sets it.
struct LimitRates {
  static constexpr std::size_t kinds = static_cast<std::size_t>(Limit::density) + 1;

  std::array<double, kinds> rates{};
  std::array<Index, kinds> cells{};

  double& rate(Limit limit) { return rates[static_cast<std::size_t>(limit)]; }

  void note(Limit limit, double value, Index cell) {
    if (!(value > rate(limit))) return;
    rate(limit) = value;
    cells[static_cast<std::size_t>(limit)] = cell;
  }

  [[nodiscard]] StepLimit tightest() const {
    const auto n = static_cast<std::size_t>(std::ranges::max_element(rates) - rates.begin());
    return {1 / rates[n], static_cast<Limit>(n), cells[n]};
  }
};

/// Adds `weight` × `gains` to the like terms of `total`, which is Gains or a Ledger.
template <class Total>
void add_gains(Total& total, const Gains& gains, double weight = 1) {
  total.boundary_mass += weight * gains.boundary_mass;
  total.boundary_energy += weight * gains.boundary_energy;
  total.heating += weight * gains.heating;
  total.cooling += weight * gains.cooling;
  total.gravity_work += weight * gains.gravity_work;
  total.shear_work += weight * gains.shear_work;
  total.floor_energy += weight * gains.floor_energy;
  total.floor_mass += weight * gains.floor_mass;
}

/// The members of Gains, in order.
enum class Gain : std::uint8_t {
  boundary_mass,
  boundary_energy,
  heating,
  cooling,
  gravity_work,
  shear_work,
  floor_energy,
  floor_mass,
};

/// What one thread learns as it passes over rows. Merged tallies do not depend on which thread or
/// rank had which row. Cells are local to the block until the results are agreed.
class Tally {
 public:
  /// `amount` is per unit volume, and summed over the cells of a row.
  void add(Gain gain, double amount) { gains_[static_cast<std::size_t>(gain)].add(amount); }

  /// Notes the largest of the `rates` of a row from `first`.
  template <class Real>
  void note_rates(const RowShape<Real>& shape, const Real* rates, Limit limit, Index first) {
    auto largest = simd::load(rates);
    for (int j = shape.lanes; j < shape.padded(); j += shape.lanes) {
      largest = simd::max(largest, simd::load(rates + j));
    }
    if (!simd::any(largest > simd::constant<simd::Batch<Real>>(limits_.rate(limit)))) return;
    for (int j = 0; j < shape.cells(); ++j) {
      limits_.note(limit, rates[j], {first.x, first.y + j, first.z});
    }
  }

  void note_failure(Index cell) {
    const auto order = [](Index at) { return std::array{at.z, at.x, at.y}; };
    if (!failed_cell_ || order(cell) < order(*failed_cell_)) failed_cell_ = cell;
  }

  /// Takes over what `other` has learnt, and clears it.
  void absorb(Tally& other) {
    for (std::size_t n = 0; n < gains_.size(); ++n) gains_[n] += other.gains_[n];
    for (std::size_t n = 0; n < LimitRates::kinds; ++n) {
      limits_.note(static_cast<Limit>(n), other.limits_.rates[n], other.limits_.cells[n]);
    }
    if (other.failed_cell_) note_failure(*other.failed_cell_);
    other = {};
  }

  // The results over all ranks. Each is collective.

  [[nodiscard]] Gains agreed_gains(const Domain& domain) const {
    auto sums = totals(domain.communicator(), gains_);
    for (double& sum : sums) sum *= domain.box().cell_volume();
    return {sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7]};
  }

  [[nodiscard]] LimitRates agreed_rates(const Domain& domain) const {
    LimitRates agreed = limits_;
    domain.communicator().max(agreed.rates);
    std::array<std::int64_t, LimitRates::kinds> keys{};
    for (std::size_t n = 0; n < keys.size(); ++n) {
      keys[n] = agreed.rates[n] == limits_.rates[n] ? key_of(domain, limits_.cells[n]) : nothing;
    }
    domain.communicator().min(keys);
    for (std::size_t n = 0; n < keys.size(); ++n) agreed.cells[n] = cell_of(domain, keys[n]);
    return agreed;
  }

  [[nodiscard]] std::optional<Index> agreed_failure(const Domain& domain) const {
    std::int64_t key = failed_cell_ ? key_of(domain, *failed_cell_) : nothing;
    domain.communicator().min({&key, 1});
    return key == nothing ? std::nullopt : std::optional{cell_of(domain, key)};
  }

 private:
  static constexpr std::int64_t nothing = std::numeric_limits<std::int64_t>::max();

  static std::int64_t key_of(const Domain& domain, Index local) {
    const Index cell = domain.block().to_global(local);
    const Index cells = domain.box().cells();
    return (std::int64_t{cell.z} * cells.x + cell.x) * cells.y + cell.y;
  }

  static Index cell_of(const Domain& domain, std::int64_t key) {
    const Index cells = domain.box().cells();
    return {static_cast<int>(key / cells.y % cells.x), static_cast<int>(key % cells.y),
            static_cast<int>(key / cells.y / cells.x)};
  }

  std::array<ExactSum, 8> gains_{};
  LimitRates limits_;
  std::optional<Index> failed_cell_;
};

/// Notes the first lane of the batch at `cell` in which `healthy` is false.
template <class V, class Mask>
[[gnu::always_inline]] inline void note_failures(const Mask& healthy, Index cell, int length,
                                                 Tally& tally) {
  if (!simd::any(!healthy)) [[likely]] {
    return;
  }
  const auto flags =
      simd::to_array(simd::select(healthy, simd::constant<V>(0), simd::constant<V>(1)));
  int lane = 0;
  while (flags[lane] == 0) ++lane;
  tally.note_failure({cell.x, (cell.y + lane) % length, cell.z});
}

}  // namespace ismbox::detail
