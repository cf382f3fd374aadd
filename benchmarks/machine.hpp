#pragma once

#include <benchmark/benchmark.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <string>
#include <utility>

#include "ismbox/core/memory.hpp"
#include "ismbox/core/simd.hpp"

namespace ismbox::bench {

template <class Work>
double seconds_for(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// What one core can do, at the best of several trials.
struct Machine {
  double vector_rate = 0;  ///< Vector instructions per second, half of them fused multiply-adds.
  double bandwidth = 0;    ///< Bytes per second read and written, as a large array is updated.

  static const Machine& measured() {
    static const Machine machine{measure_vector_rate(), measure_bandwidth()};
    return machine;
  }

 private:
  static double measure_vector_rate() {
    using V = simd::Batch<double>;
    constexpr int chains = simd::lanes<double> >= 8 ? 10 : 7;  // As many as the registers hold.
    // Another thread on the same core halves the rate while it runs, so the trials are many and
    // short.
    constexpr int rounds = 50'000;
    double best = 0;
    for (int trial = 0; trial < 20'000; ++trial) {
      double seed = 0.5;
      benchmark::DoNotOptimize(seed);
      const double seconds = seconds_for([seed] {
        const V half(seed);
        std::array<V, chains> products;
        std::array<V, chains> sums;
        for (int n = 0; n < chains; ++n) products[n] = sums[n] = V(seed + n);
        for (int round = 0; round < rounds; ++round) {
#pragma GCC unroll 10
          for (int n = 0; n < chains; ++n) {
            products[n] = products[n] * half + half;
            sums[n] += half;
          }
        }
        V total(0.0);
        for (int n = 0; n < chains; ++n) total += products[n] + sums[n];
        benchmark::DoNotOptimize(simd::to_array(total));
      });
      best = std::max(best, 2.0 * chains * rounds / seconds);
    }
    return best;
  }

  static double measure_bandwidth() {
    constexpr std::size_t count = std::size_t{1} << 25U;  // 256 MB, beyond the caches.
    const detail::AlignedArray<double> array{count};
    std::fill_n(array.data(), count, 0);
    double best = 0;
    for (int trial = 0; trial < 6; ++trial) {
      const double seconds = seconds_for([values = array.data()] {
        for (std::size_t n = 0; n < count; n += simd::lanes<double>)
          simd::store(values + n, simd::load(values + n) + 1);
        benchmark::ClobberMemory();
      });
      best = std::max(best, 2.0 * sizeof(double) * count / seconds);
    }
    return best;
  }
};

/// The least that a kernel must do for each cell.
struct Cost {
  double operations = 0;  ///< Arithmetic instructions, counted in its AVX-512 loops.
  double values = 0;      ///< Numbers read from or written to main memory.
};

/// Times `work`, which handles `cells` cells, and sets it beside the machine's limit for `cost`.
template <class Real, class Work>
void measure(benchmark::State& state, double cells, const Cost& cost, const Work& work) {
  const double seconds = seconds_for([&] {
    for ([[maybe_unused]] auto round : state) {
      work();
      benchmark::ClobberMemory();
    }
  });
  const double per_cell = seconds / static_cast<double>(state.iterations()) / cells;
  const double arithmetic = cost.operations / simd::lanes<Real> / Machine::measured().vector_rate;
  const double memory = cost.values * sizeof(Real) / Machine::measured().bandwidth;
  state.counters["ns_per_cell"] = 1e9 * per_cell;
  if (cost.operations == 0 && cost.values == 0) return;  // Not counted.
  state.counters["share_of_limit"] = std::max(arithmetic, memory) / per_cell;
  state.SetLabel(arithmetic > memory ? "arithmetic" : "memory");
}

template <class Real>
inline const std::string precision = sizeof(Real) == 4 ? "single" : "double";

template <class Function>
auto* add(const std::string& name, Function function) {
  return benchmark::RegisterBenchmark(name.c_str(), std::move(function))
      ->UseRealTime()
      ->Unit(benchmark::kMicrosecond);
}

}  // namespace ismbox::bench
