#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "ismbox/core/cold.hpp"
#include "ismbox/core/row.hpp"
#include "ismbox/scheme/tally.hpp"

namespace ismbox::detail {

/// A number for each Limit.
struct ByLimit {
  std::array<double, limit_names.size()> values{};

  static constexpr ByLimit ones() {
    ByLimit all;
    all.values.fill(1);
    return all;
  }
  constexpr double& operator[](Limit limit) { return values[static_cast<std::size_t>(limit)]; }
};

/// For each Limit, the inverse of the longest step that it allows, and the cell that sets it.
struct LimitRates {
  ByLimit rates;
  std::array<Index, limit_names.size()> cells{};
  /// The greater of the rates of advection and diffusion, were the gas at rest along z.
  double flat = 0;

  void note(Limit limit, double value, Index cell) {
    if (!(value > rates[limit])) return;
    rates[limit] = value;
    cells[static_cast<std::size_t>(limit)] = cell;
  }

  /// Notes `scale` times the `largest` of the `values` of the row from `first`.
  template <class Real>
  [[gnu::always_inline]] void note_row(Limit limit, const simd::Batch<Real>& largest,
                                       const Real* values, int count, Index first,
                                       double scale = 1) {
    // The margin is for rounding, so that the order of the rows does not matter.
    if (!simd::any(static_cast<Real>(1.00001 * scale) * largest >
                   simd::constant<simd::Batch<Real>>(rates[limit])))
      return;
    const Real most = std::ranges::max(simd::to_array(largest));
    if (!(scale * most > rates[limit])) return;
    const auto j = static_cast<int>(std::find(values, values + count - 1, most) - values);
    note(limit, scale * most, {first.x, first.y + j, first.z});
  }

  void absorb(const LimitRates& other) {
    flat = std::max(flat, other.flat);
    for (std::size_t n = 0; n < cells.size(); ++n) {
      note(static_cast<Limit>(n), other.rates.values[n], other.cells[n]);
    }
  }
};

/// The limits on the step of each plane of the block, as the threads find them.
class PlaneLimits {
 public:
  ISMBOX_COLD PlaneLimits(const Domain& domain, int threads)
      : found_(static_cast<std::size_t>(threads) * domain.block().cells.z),
        planes_(domain.block().cells.z) {}

  /// Where a thread notes those of plane `k`. Cells are local to the block.
  LimitRates& for_thread(int thread, int k) { return found_[thread * planes_.size() + k]; }

  /// Replaces the limits of `planes` by what the threads have found.
  void collect(std::span<const int> planes) {
    for (const int k : planes) {
      planes_[k] = {};
      for (std::size_t n = k; n < found_.size(); n += planes_.size()) {
        planes_[k].absorb(found_[n]);
        found_[n] = {};
      }
    }
  }

  LimitRates& operator[](int k) { return planes_[k]; }

  /// Sets the rate of each plane of the box: the largest of its own, each times its `weight`.
  /// Collective.
  void agree(const Domain& domain, const ByLimit& weights, std::span<double> rates) const {
    std::ranges::fill(rates, 0);
    for (std::size_t k = 0; k < planes_.size(); ++k) {
      rates[domain.block().first.z + k] = std::ranges::max(weighted(planes_[k], weights).values);
    }
    domain.communicator().max(rates);
  }

  /// The same without the motion along z. Collective.
  void agree_flat(const Domain& domain, std::span<double> rates) const {
    std::ranges::fill(rates, 0);
    for (std::size_t k = 0; k < planes_.size(); ++k) {
      ByLimit own = planes_[k].rates;
      own[Limit::advection] = own[Limit::diffusion] = planes_[k].flat;
      rates[domain.block().first.z + k] = std::ranges::max(own.values);
    }
    domain.communicator().max(rates);
  }

  /// Over the whole box. Collective.
  [[nodiscard]] ISMBOX_COLD StepLimit tightest(const Domain& domain, const ByLimit& weights) const {
    LimitRates own;
    for (const LimitRates& plane : planes_) own.absorb(plane);
    const ByLimit mine = weighted(own, weights);
    auto all = mine.values;
    domain.communicator().max(all);
    const auto n = static_cast<std::size_t>(std::ranges::max_element(all) - all.begin());
    const auto cell =
        first_of_all(domain, all[n] == mine.values[n] ? std::optional{own.cells[n]} : std::nullopt);
    return {1 / all[n], static_cast<Limit>(n), cell.value_or(Index{})};
  }

 private:
  static ByLimit weighted(const LimitRates& limits, ByLimit weights) {
    for (std::size_t n = 0; n < weights.values.size(); ++n) {
      weights.values[n] *= limits.rates.values[n];
    }
    return weights;
  }

  std::vector<LimitRates> found_;  // By thread, and then by plane.
  std::vector<LimitRates> planes_;
};

/// In a step, an acceleration may move gas, and heating may move sound, by this share of a cell.
inline constexpr double source_reach = 0.1;

}  // namespace ismbox::detail
