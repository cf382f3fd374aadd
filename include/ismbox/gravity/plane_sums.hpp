#pragma once

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include "ismbox/core/threads.hpp"
#include "ismbox/terms/box_gas.hpp"

// Several sums over the gas in one pass on all threads. `terms(index, state)` returns a cell's
// `Count` terms. They are collective, and the same on any number of threads and ranks.

namespace ismbox::detail {

template <std::size_t Count, class Terms>
[[gnu::noinline]] void sum_plane(const BoxGas& shared, int k, const Terms& terms, ExactSum* sums) {
  const BoxGas gas = shared;  // NOLINT(performance-unnecessary-copy-initialization): per thread.
  const Block& block = gas.domain().block();
  for (int i = block.first.x; i < block.first.x + block.cells.x; ++i) {
    std::array<double, Count> row{};
    for (int j = 0; j < block.cells.y; ++j) {
      const std::array<double, Count> values = terms(Index{i, j, k}, gas.state({i, j, k}));
      for (std::size_t n = 0; n < Count; ++n) row[n] += values[n];
    }
    for (std::size_t n = 0; n < Count; ++n) sums[n].add(row[n]);
  }
}

template <std::size_t Count, class Terms>
std::vector<ExactSum> own_plane_sums(const BoxGas& gas, const Terms& terms) {
  const Block& block = gas.domain().block();
  std::vector<ExactSum> sums(Count * gas.box().cells().z);
  parallel_for(block.cells.z, thread_count(), [&](int k, int /*thread*/) {
    sum_plane<Count>(gas, block.first.z + k, terms, &sums[Count * (block.first.z + k)]);
  });
  return sums;
}

/// Those of the bottom plane, and so on up.
template <std::size_t Count, class Terms>
std::vector<double> plane_sums(const BoxGas& gas, const Terms& terms) {
  return totals(gas.domain().communicator(), own_plane_sums<Count>(gas, terms));
}

template <std::size_t Count, class Terms>
std::array<double, Count> box_sums(const BoxGas& gas, const Terms& terms) {
  std::array<ExactSum, Count> sums{};
  for (std::size_t n = 0; const ExactSum& part : own_plane_sums<Count>(gas, terms)) {
    sums[n++ % Count] += part;
  }
  return totals(gas.domain().communicator(), sums);
}

}  // namespace ismbox::detail
