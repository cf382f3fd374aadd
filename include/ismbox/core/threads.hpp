#pragma once

#include <algorithm>
#include <span>

#include "ismbox/core/cold.hpp"
#include "ismbox/core/work_ref.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace ismbox {

/// How many threads a solver made now would use.
inline int thread_count() {
#ifdef _OPENMP
  return omp_get_max_threads();
#else
  return 1;
#endif
}

/// Sets OpenMP's number of threads, for solvers made from now on. Without OpenMP it stays 1.
inline void set_thread_count([[maybe_unused]] int threads) {
#ifdef _OPENMP
  omp_set_num_threads(threads);
#endif
}

namespace detail {

/// Calls `work(item, thread)` for each item in [0, count), in no set order. `work` must not throw.
ISMBOX_COLD inline void parallel_for(int count, [[maybe_unused]] int threads,
                                     WorkRef<int, int> work) {
#ifdef _OPENMP
  if (threads > 1) {
    const int chunk = std::max(1, count / (8 * threads));
#pragma omp parallel for num_threads(threads) schedule(dynamic, chunk)
    for (int item = 0; item < count; ++item) work(item, omp_get_thread_num());
    return;
  }
#endif
  for (int item = 0; item < count; ++item) work(item, 0);
}

/// The same for each of a list of items.
ISMBOX_COLD inline void parallel_for(std::span<const int> items, int threads,
                                     WorkRef<int, int> work) {
  parallel_for(static_cast<int>(items.size()), threads,
               [&](int n, int thread) { work(items[n], thread); });
}

}  // namespace detail
}  // namespace ismbox
