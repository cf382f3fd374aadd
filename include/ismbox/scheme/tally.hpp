#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "ismbox/core/cold.hpp"
#include "ismbox/core/exact_sum.hpp"
#include "ismbox/core/row.hpp"
#include "ismbox/parallel/grid.hpp"
#include "ismbox/scheme/accounts.hpp"
#include "ismbox/scheme/scheme.hpp"

namespace ismbox::detail {

/// Gas hotter than this would carry sound faster than light. A step that makes any has failed.
inline constexpr double absurd_temperature = 1e14 * units::K;

/// The first of all ranks' cells, if any rank has one. `local` is in its block. Collective.
ISMBOX_COLD inline std::optional<Index> first_of_all(const Domain& domain,
                                                     const std::optional<Index>& local) {
  constexpr std::int64_t nothing = std::numeric_limits<std::int64_t>::max();
  const Index cells = domain.box().cells();
  std::int64_t key = nothing;
  if (local) {
    const Index cell = domain.block().to_global(*local);
    key = (std::int64_t{cell.z} * cells.x + cell.x) * cells.y + cell.y;
  }
  domain.communicator().min({&key, 1});
  if (key == nothing) return std::nullopt;
  return Index{static_cast<int>(key / cells.y % cells.x), static_cast<int>(key % cells.y),
               static_cast<int>(key / cells.y / cells.x)};
}

/// The gains and the failure that one thread finds as it passes over rows.
class alignas(128) Tally {
 public:
  explicit Tally(int entries = 0) : gains_(entries) {}

  /// `amount` is per unit volume, and summed over the cells of a row.
  void add(int entry, double amount) {
    if (amount != 0) gains_[entry].add(amount);
  }

  void add(int entry, const ExactSum& amounts) { gains_[entry] += amounts; }

  /// `cell` is local to the block.
  void note_failure(Index cell) {
    const auto order = [](Index at) { return std::array{at.z, at.x, at.y}; };
    if (!failed_cell_ || order(cell) < order(*failed_cell_)) failed_cell_ = cell;
  }

 private:
  friend class Tallies;

  std::vector<ExactSum> gains_;
  std::optional<Index> failed_cell_;
};

/// A Tally for each thread. Their results do not depend on which thread or rank had which row.
class Tallies {
 public:
  ISMBOX_COLD Tallies(int threads, int entries)
      : tallies_(threads, Tally{entries}),
        message_(entries * ExactSum::word_count),
        totals_(entries) {}

  Tally& operator[](int thread) { return tallies_[thread]; }

  void clear() {
    for (Tally& tally : tallies_) {
      std::ranges::fill(tally.gains_, ExactSum{});
      tally.failed_cell_.reset();
    }
  }

  /// Collective.
  [[nodiscard]] std::optional<Index> agreed_failure(const Domain& domain) {
    for (const Tally& tally : tallies_) {
      if (tally.failed_cell_) tallies_[0].note_failure(*tally.failed_cell_);
    }
    return first_of_all(domain, tallies_[0].failed_cell_);
  }

  /// That of a step that succeeded, once between two calls of `clear`. Collective.
  ISMBOX_COLD StepOutcome agreed_outcome(const Domain& domain) {
    std::vector<ExactSum>& sums = tallies_[0].gains_;
    for (const Tally& other : std::span{tallies_}.subspan(1)) {
      for (std::size_t n = 0; n < sums.size(); ++n) sums[n] += other.gains_[n];
    }
    add_other_ranks(domain.communicator(), sums, message_);
    StepOutcome outcome{.gains = {}, .accounts = std::span{totals_}.subspan(entry::mass_of(0))};
    for (std::size_t n = 0; n < totals_.size(); ++n) {
      totals_[n] = sums[n].value() * domain.box().cell_volume();
      if (n < ledger_entries.size()) outcome.gains.*ledger_entries[n].member = totals_[n];
    }
    return outcome;
  }

 private:
  std::vector<Tally> tallies_;
  std::vector<std::int64_t> message_;
  std::vector<double> totals_;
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
