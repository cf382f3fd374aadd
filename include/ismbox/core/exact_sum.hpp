#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include "ismbox/core/host_device.hpp"

namespace ismbox::detail {

/// A sum of doubles without rounding, so that it is the same in any order, on any number of threads
/// and ranks. It is a fixed-point number that spans the whole range of double, in 32-bit digits
/// held in 64-bit words. The spare bits take the carries of 2³¹ terms.
class ExactSum {
 public:
  void add(double term) {
    split(term, [this](std::size_t word, std::int64_t digit) { words_[word] += digit; });
  }

  /// Calls `add(word, digit)` for what `term` adds to each of a sum's words.
  template <class Add>
  ISMBOX_INLINE static void split(double term, const Add& add) {
    const auto bits = std::bit_cast<std::uint64_t>(term);
    const std::uint64_t exponent = (bits >> 52U) & 0x7ffU;
    if (exponent == 0x7ffU) {
      add(digits, 1);
      return;
    }
    const std::uint64_t fraction = bits & ((std::uint64_t{1} << 52U) - 1);
    const std::uint64_t mantissa = exponent == 0 ? fraction << 1U : fraction | (1ULL << 52U);
    const std::uint64_t shift = exponent % digit_bits;
    const std::uint64_t upper = mantissa >> (digit_bits - shift);
    const std::int64_t sign = bits >> 63U != 0 ? -1 : 1;
    const std::size_t first = exponent / digit_bits;
    add(first, sign * static_cast<std::int64_t>((mantissa << shift) & digit_mask));
    add(first + 1, sign * static_cast<std::int64_t>(upper & digit_mask));
    add(first + 2, sign * static_cast<std::int64_t>(upper >> digit_bits));
  }

  ExactSum& operator+=(const ExactSum& other) {
    for (std::size_t n = 0; n < words_.size(); ++n) words_[n] += other.words_[n];
    return *this;
  }

  /// The sum, within an ulp or two. NaN if any term was not finite.
  [[nodiscard]] double value() const {
    if (words_.back() != 0) return std::numeric_limits<double>::quiet_NaN();
    // Digits in [−2³¹, 2³¹) leave no long run of ones above a negative sum.
    constexpr std::int64_t base = std::int64_t{1} << digit_bits;
    double sum = 0;
    std::int64_t carry = 0;
    for (std::size_t n = 0; n < digits; ++n) {
      const std::int64_t word = words_[n] + carry;
      carry = (word + base / 2) >> digit_bits;
      const std::int64_t digit = word - carry * base;
      if (digit != 0) {
        sum += std::ldexp(static_cast<double>(digit), static_cast<int>(n * digit_bits) - 1075);
      }
    }
    return sum;
  }

  /// Adding two sums' words one by one adds the sums.
  [[nodiscard]] std::span<std::int64_t> words() { return words_; }

  static constexpr std::size_t word_count = 68;

 private:
  static constexpr std::uint64_t digit_bits = 32;
  static constexpr std::uint64_t digit_mask = 0xffffffffU;
  static constexpr std::size_t digits = word_count - 1;

  std::array<std::int64_t, word_count> words_{};  // The last counts terms that were not finite.
};

}  // namespace ismbox::detail
