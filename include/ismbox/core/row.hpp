#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
#include <type_traits>

#include "ismbox/core/box.hpp"
#include "ismbox/core/simd.hpp"

namespace ismbox::detail {

/// The cells along y at one x and z, for several variables that lie `pitch` elements apart.
/// Kernels work on whole rows, a SIMD batch at a time. `T` may be const.
template <class T>
struct Row {
  using Real = std::remove_const_t<T>;

  T* data = nullptr;
  std::ptrdiff_t pitch = 0;

  // NOLINTNEXTLINE(google-explicit-constructor): as a pointer does.
  ISMBOX_HOST_DEVICE operator Row<const Real>() const
    requires(!std::is_const_v<T>)
  {
    return {data, pitch};
  }

  ISMBOX_INLINE T* operator[](int variable) const { return data + variable * pitch; }
  ISMBOX_INLINE Row operator+(std::ptrdiff_t offset) const { return {data + offset, pitch}; }
  ISMBOX_INLINE Row operator-(std::ptrdiff_t offset) const { return {data - offset, pitch}; }

  [[nodiscard]] ISMBOX_INLINE simd::Pack<Real> load(int variable) const {
    return simd::load<Real>((*this)[variable]);
  }
  ISMBOX_INLINE void store(int variable, const simd::Pack<Real>& value) const {
    simd::store((*this)[variable], value);
  }
};

/// The length of rows. Each is periodic in y, and padded to whole batches with its own
/// continuation, so kernels need no remainder loop. Only sums must leave the padding out.
template <class Real>
class RowShape {
 public:
  using Batch = simd::Batch<Real>;
  static constexpr int lanes = simd::lanes<Real>;
  /// The ghost cells at each end of a row that has any. One width for all makes filling them cheap.
  static constexpr int halo = 4;

  explicit RowShape(int cells) : cells_{cells}, padded_{round_up(cells)} {}

  static constexpr int round_up(int count) { return (count + lanes - 1) / lanes * lanes; }

  [[nodiscard]] int cells() const { return cells_; }
  [[nodiscard]] int padded() const { return padded_; }

  /// `value`, the batch that starts at cell `j`, with zero in the padding.
  [[nodiscard, gnu::always_inline]] Batch without_padding(int j, const Batch& value) const {
    if (j + lanes <= cells_) [[likely]] {
      return value;
    }
    auto values = simd::to_array(value);
    std::fill(values.begin() + (cells_ - j), values.end(), Real{0});
    return simd::from_array<Batch>(values);
  }

  /// Fills the padding.
  void fill_padding(Real* values) const {
    for (int j = cells_; j < padded_; ++j) values[j] = values[j - cells_];
  }

  /// Fills `halo` cells beyond each end of a padded row, which must be at least that long.
  [[gnu::always_inline]] void fill_halo(Real* values) const {
    std::memcpy(values + padded_, values + (padded_ - cells_), halo * sizeof(Real));
    std::memcpy(values - halo, values + (cells_ - halo), halo * sizeof(Real));
  }

  /// Copies `count` cells of the periodic `values`, starting at cell `first`.
  void unroll(const Real* values, int first, int count, Real* copy) const {
    for (int start = wrap(first, cells_); count > 0; start = 0) {
      const int run = std::min(count, cells_ - start);
      copy = std::copy_n(values + start, run, copy);
      count -= run;
    }
  }

 private:
  int cells_;
  int padded_;
};

/// A GPU's thread has a row of one cell, whatever the grid.
template <simd::IsLane Real>
class RowShape<Real> {
 public:
  static constexpr int lanes = 1;

  constexpr explicit RowShape(int /*cells*/ = 1) {}

  static constexpr int cells() { return 1; }
  static constexpr int padded() { return 1; }
  static constexpr Real without_padding(int /*j*/, const Real& value) { return value; }
};

/// The sum of a batch's lanes, always taken in the same order.
template <class Real, std::size_t Lanes>
ISMBOX_INLINE inline double sum_lanes(const std::array<Real, Lanes>& values) {
  if constexpr (Lanes == 1) {
    return static_cast<double>(values[0]);
  } else {
    std::array<Real, Lanes / 2> folded{};
    for (std::size_t n = 0; n < Lanes / 2; ++n) folded[n] = values[n] + values[n + Lanes / 2];
    return sum_lanes(folded);
  }
}

template <class V>
ISMBOX_INLINE inline double sum_lanes(const V& value) {
  return sum_lanes(simd::to_array(value));
}

[[gnu::always_inline]] inline void prefetch_line(const void* address) {
  __builtin_prefetch(address, 0, 2);
  asm volatile("");  // Without this, GCC drops the calls of a function that only prefetches.
}

/// Asks for the part of an `upcoming` row of `Variables` that matches the batch at cell `j`.
/// Kernels call it as they go, so that memory works while they compute.
template <int Variables, class Real>
ISMBOX_INLINE inline void prefetch([[maybe_unused]] const Real* upcoming, [[maybe_unused]] int j) {
  if constexpr (!simd::IsLane<Real>) {
    constexpr int cache_line = 64 / sizeof(Real);
    for (int n = 0; n < Variables * simd::lanes<Real>; n += cache_line) {
      prefetch_line(upcoming + (j * Variables + n));
    }
  }
}

}  // namespace ismbox::detail
