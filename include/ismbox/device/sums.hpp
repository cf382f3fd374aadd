#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "ismbox/core/exact_sum.hpp"
#include "ismbox/device/array.hpp"

// Sums and maxima over a device's threads, which do not depend on the order of those.

namespace ismbox::detail::device {

/// A kernel's view of ExactSums. It can stand for a Tally.
struct SumsRef {
  /// So many copies of them keep the threads out of each other's way.
  static constexpr int copies = 16;

  Pointer<std::int64_t> words;
  int count = 0;

  /// The copy for a cell's thread.
  [[nodiscard]] constexpr SumsRef of(Index cell) const {
    const auto copy = static_cast<unsigned>(cell.x + cell.y + cell.z) % copies;
    return {words + static_cast<std::ptrdiff_t>(copy * count * ExactSum::word_count), count};
  }

  ISMBOX_INLINE void add(int entry, double amount) const {
    if (amount == 0) return;
    std::int64_t* sum = &words[static_cast<std::ptrdiff_t>(entry * ExactSum::word_count)];
    ExactSum::split(amount,
                    [sum](std::size_t word, std::int64_t digit) { atomic_add(sum + word, digit); });
  }
};

/// ExactSums on a device.
class Sums {
 public:
  Sums(Backend& device, int count)
      : count_{count},
        copy_(ExactSum::word_count * SumsRef::copies * count),
        words_{device, copy_.size()} {}

  [[nodiscard]] SumsRef ref() const { return {words_.data(), count_}; }
  void clear() { words_.zero(); }

  /// Calls `tally.add(entry, part)` with the parts of each.
  template <class Tally>
  void add_to(Tally& tally) {
    words_.download(copy_);
    for (int n = 0; n < SumsRef::copies * count_; ++n) {
      ExactSum part;
      std::copy_n(&copy_[n * ExactSum::word_count], ExactSum::word_count, part.words().data());
      tally.add(n % count_, part);
    }
  }

 private:
  int count_;
  std::vector<std::int64_t> copy_;
  Array<std::int64_t> words_;
};

/// The base of work for EachCell that adds to a few `entries` in nearly every cell. Those are
/// summed over a row first.
template <int Count>
struct Summing {
  struct Totals {
    std::array<double, Count> values;

    ISMBOX_INLINE void absorb(const Totals& other) {
      for (int n = 0; n < Count; ++n) values[n] += other.values[n];
    }
  };

  /// A thread's Tally. Any other entry goes straight to the sums.
  struct Tally {
    Totals& totals;
    std::array<int, Count> entries;
    SumsRef sums;

    ISMBOX_INLINE void add(int entry, double amount) const {
      bool is_kept = false;
      for (int n = 0; n < Count; ++n) {
        if (entry != entries[n]) continue;
        totals.values[n] += amount;
        is_kept = true;
      }
      if (!is_kept) sums.add(entry, amount);
    }
  };

  SumsRef sums;
  std::array<int, Count> entries;

  [[nodiscard]] ISMBOX_INLINE Tally tally_of(Index cell, Totals& totals) const {
    return {totals, entries, sums.of(cell)};
  }
  ISMBOX_INLINE void commit(const Totals& totals, Index first) const {
    for (int n = 0; n < Count; ++n) sums.of(first).add(entries[n], totals.values[n]);
  }
};

/// Numbers that are not negative have the same order as their bits.
ISMBOX_INLINE inline std::uint64_t bits_of(double size) {
  return std::bit_cast<std::uint64_t>(size);
}

/// The base of work for EachCell that finds the largest of some sizes. NaN does not count.
struct Maximising {
  struct Totals {
    double most;

    ISMBOX_INLINE void absorb(const Totals& other) { most = std::max(most, other.most); }
  };

  Pointer<std::uint64_t> result;

  ISMBOX_INLINE void commit(const Totals& totals, Index /*first*/) const {
    atomic_max(result.get(), bits_of(totals.most));
  }
};

/// The result of Maximising work.
class Maximum {
 public:
  explicit Maximum(Backend& device) : bits_{device, 1} {}

  [[nodiscard]] Maximising start() {
    bits_.zero();
    return {bits_.data()};
  }
  [[nodiscard]] double value() const {
    std::uint64_t bits = 0;
    bits_.download({&bits, 1});
    return std::bit_cast<double>(bits);
  }

 private:
  Array<std::uint64_t> bits_;
};

}  // namespace ismbox::detail::device
