#pragma once

#include <unistd.h>
#ifdef __linux__
#include <sys/auxv.h>
#endif

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <thread>

#include "ismbox/core/threads.hpp"
#include "ismbox/parallel/communicator.hpp"

namespace ismbox::app::detail {

/// OpenMP's own count, but no more than this rank's share of the machine unless the user set it.
inline int default_threads(const Communicator& ranks) {
  if (std::getenv("OMP_NUM_THREADS") != nullptr) return thread_count();
  const auto cores = static_cast<int>(std::thread::hardware_concurrency());
  return std::clamp(cores / ranks.ranks_on_machine(), 1, thread_count());
}

/// GCC's idle threads spin for milliseconds, which slows a run many times over if other work shares
/// its cores. The limit is read only as a program loads, so this sets it and starts the program
/// again, unless the user has chosen how threads wait.
inline void restart_with_short_spins([[maybe_unused]] char** argv) {
#if defined(__linux__) && defined(_OPENMP) && !defined(__clang__)
  if (thread_count() == 1 || std::getenv("GOMP_SPINCOUNT") != nullptr ||
      std::getenv("OMP_WAIT_POLICY") != nullptr) {
    return;
  }
  // Once OpenMP has bound this thread, a new start would see a single core.
  if (omp_get_proc_bind() != omp_proc_bind_false) return;
  const auto* program = std::bit_cast<const char*>(getauxval(AT_EXECFN));
  std::error_code ignored;
  if (program != nullptr && std::filesystem::equivalent(program, "/proc/self/exe", ignored) &&
      setenv("GOMP_SPINCOUNT", "1000", 0) == 0) {
    execv(program, argv);  // If it fails, the run goes on as it is.
  }
#endif
}

}  // namespace ismbox::app::detail
