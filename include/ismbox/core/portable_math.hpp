#pragma once

#include <bit>
#include <cstdint>
#include <limits>
#include <numbers>
#include <type_traits>

#include "ismbox/core/exp_log_series.hpp"
#include "ismbox/core/xsimd.hpp"

// exp and log from the bits of IEEE numbers. xsimd's convert between doubles and integers, which
// most processors do one lane at a time.

namespace ismbox::simd::detail::portable {

template <class Real>
struct NumberFormat {
  using Word = std::conditional_t<sizeof(Real) == 4, std::uint32_t, std::uint64_t>;

  static constexpr int fraction_bits = std::numeric_limits<Real>::digits - 1;
  static constexpr int bias = std::numeric_limits<Real>::max_exponent - 1;
  /// Adding a number to this rounds it, and leaves it in the lowest bits.
  static constexpr auto shifter = static_cast<Real>(Word{1} << fraction_bits);
};

template <class V>
struct Format : NumberFormat<typename V::value_type> {
  using Real = typename V::value_type;
  using Bits = xsimd::batch<typename NumberFormat<Real>::Word, typename V::arch_type>;
};

/// It gives zero in place of subnormal numbers, and infinity from 1/√2 of the largest number.
template <class V, class F = Format<V>>
[[gnu::always_inline]] inline V exp(const V& given) {
  using Real = typename F::Real;
  const V lowest(-F::bias * std::numbers::ln2_v<Real>);
  const V highest((F::bias + 1) * std::numbers::ln2_v<Real>);
  const V x = xsimd::select(given < lowest, lowest, xsimd::select(given > highest, highest, given));
  const V biased = x * std::numbers::log2e_v<Real> + (F::shifter + F::bias);
  const auto power = std::bit_cast<V>(std::bit_cast<typename F::Bits>(biased) << F::fraction_bits);
  return power * exp_of_remainder<Real>(x, biased - (F::shifter + F::bias));
}

/// ln x for a positive x, from its exponent alone. It is too small by up to ln 2.
template <class V, class F = Format<V>>
[[gnu::always_inline]] inline V rough_log(const V& x) {
  using Bits = typename F::Bits;
  const Bits biased = std::bit_cast<Bits>(x) >> F::fraction_bits;
  const V n = std::bit_cast<V>(biased | Bits(std::bit_cast<typename F::Word>(F::shifter))) -
              (F::shifter + F::bias);
  return n * std::numbers::ln2_v<typename F::Real>;
}

/// ln x for a positive x that is neither subnormal nor infinite.
template <class V, class F = Format<V>>
[[gnu::always_inline]] inline V log_of_normal(const V& x) {
  using Real = typename F::Real;
  using Bits = typename F::Bits;
  const auto bits = [](Real value) { return Bits(std::bit_cast<typename F::Word>(value)); };
  // The offset carries into the exponent where the mantissa is 1½ or more.
  const Bits biased = (std::bit_cast<Bits>(x) + (bits(1) - bits(0.75))) >> F::fraction_bits;
  const auto m = std::bit_cast<V>(std::bit_cast<Bits>(x) + bits(1) - (biased << F::fraction_bits));
  const V n = std::bit_cast<V>(biased | bits(F::shifter)) - (F::shifter + F::bias);
  return log_of_parts<Real>(m, n);
}

template <class V, class F = Format<V>>
[[gnu::always_inline]] inline V log(const V& x) {
  using Real = typename F::Real;
  using Limits = std::numeric_limits<Real>;
  const V result = log_of_normal(x);
  const auto normal = x >= V(Limits::min());
  const auto ordinary = normal & (x <= V(Limits::max()));
  if (xsimd::all(ordinary)) [[likely]] {
    return result;
  }
  const V subnormal = log_of_normal(x * F::shifter) - F::fraction_bits * std::numbers::ln2_v<Real>;
  const V positive = xsimd::select(ordinary, result, xsimd::select(normal, x, subnormal));
  const V other = xsimd::select(x == V(0), V(-Limits::infinity()), V(Limits::quiet_NaN()));
  return xsimd::select(x > V(0), positive, other);
}

}  // namespace ismbox::simd::detail::portable
