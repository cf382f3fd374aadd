#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "ismbox/core/box.hpp"
#include "ismbox/core/host_device.hpp"

// A kernel's view of a GPU.

namespace ismbox::detail::device {

/// Every block has 8 strips of 32 threads. A strip lies along y, and is a warp.
inline constexpr int strip_length = 32;
inline constexpr int strips = 8;
inline constexpr int block_size = strips * strip_length;

/// The most blocks along one axis of a launch.
inline constexpr int most_blocks = 65535;

struct Thread {
  Index block;
  int strip;
  int lane;
  void* shared;  ///< The block's own memory, which starts unset.

  [[nodiscard]] constexpr int index() const { return strip * strip_length + lane; }
};

/// A kernel is a plain struct of its arguments. Each thread calls `run<Phase>` for each of its
/// `phases`, and all of a block's threads end one phase before any begins the next. Blocks come in
/// no set order.
template <class Arguments>
concept Kernel = std::is_trivially_copyable_v<Arguments> && sizeof(Arguments) <= 4096 &&
                 requires(const Arguments& kernel, Thread thread) {
                   { Arguments::phases } -> std::convertible_to<int>;
                   { kernel.blocks() } -> std::same_as<Index>;
                   { kernel.shared_bytes() } -> std::same_as<std::size_t>;
                   kernel.template run<0>(thread);
                 };

/// How many parts of this `size` cover `count`.
constexpr int parts_of(int count, int size) { return (count + size - 1) / size; }

// Threads share only integers, so their order never shows in a result.

// NOLINTBEGIN(readability-non-const-parameter): the check cannot see into the built-in functions.
ISMBOX_INLINE inline void atomic_add(std::int64_t* sum, std::int64_t term) {
#ifdef __CUDA_ARCH__
  atomicAdd(reinterpret_cast<unsigned long long*>(sum), static_cast<unsigned long long>(term));
#else
  __atomic_fetch_add(sum, term, __ATOMIC_RELAXED);
#endif
}

ISMBOX_INLINE inline void atomic_max(std::uint64_t* most, std::uint64_t value) {
#ifdef __CUDA_ARCH__
  atomicMax(reinterpret_cast<unsigned long long*>(most), static_cast<unsigned long long>(value));
#else
  std::uint64_t seen = __atomic_load_n(most, __ATOMIC_RELAXED);
  while (seen < value && !__atomic_compare_exchange_n(most, &seen, value, true, __ATOMIC_RELAXED,
                                                      __ATOMIC_RELAXED)) {
  }
#endif
}
// NOLINTEND(readability-non-const-parameter)

}  // namespace ismbox::detail::device
