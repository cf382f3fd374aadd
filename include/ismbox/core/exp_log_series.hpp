#pragma once

#include <concepts>
#include <numbers>

// exp and log of a vector `V` of `Real`, once its power of two has been split off. They are right
// to 3 ulp, and pass NaN on.

namespace ismbox::simd::detail {

constexpr double inverse_factorial(int n) {
  double value = 1;
  for (int m = 2; m <= n; ++m) value /= m;
  return value;
}
constexpr double inverse_odd_number(int n) { return 1.0 / (2 * n + 1); }

/// The sum of `Coefficient(First + n × Stride)` xⁿ up to term `End`. Even and odd powers are summed
/// apart (Estrin's scheme), which makes the chain of dependent operations short.
template <class Real, double (*Coefficient)(int), int End, int First = 1, int Stride = 1, class V>
[[gnu::always_inline]] inline V series(const V& x) {
  if constexpr (First + Stride >= End) {
    constexpr auto coefficient = static_cast<Real>(Coefficient(First));
    return V(coefficient);
  } else {
    return series<Real, Coefficient, End, First, 2 * Stride>(x * x) +
           x * series<Real, Coefficient, End, First + Stride, 2 * Stride>(x * x);
  }
}

/// eˣ/2ⁿ, where n is the whole number nearest to x/ln 2.
template <class Real, class V>
[[gnu::always_inline]] inline V exp_of_remainder(const V& x, const V& n) {
  constexpr int terms = std::same_as<Real, float> ? 8 : 14;
  // ln 2 in two parts. The first has few bits, so its product with n is exact.
  constexpr Real ln2_head = Real{355} / 512;
  constexpr auto ln2_tail = static_cast<Real>(std::numbers::ln2_v<long double> - ln2_head);
  const V r = (x - n * ln2_head) - n * ln2_tail;
  return Real{1} + r * series<Real, inverse_factorial, terms>(r);
}

/// ln(2ⁿm) = n ln 2 + 2 artanh[(m − 1)/(m + 1)], for ¾ ≤ m < 1½.
template <class Real, class V>
[[gnu::always_inline]] inline V log_of_parts(const V& m, const V& n) {
  constexpr int terms = std::same_as<Real, float> ? 5 : 11;
  const V s = (m - Real{1}) / (m + Real{1});
  // The two large terms may cancel, so they meet before the small ones are added.
  return (n * std::numbers::ln2_v<Real> + (s + s)) +
         (s + s) * (s * s) * series<Real, inverse_odd_number, terms>(s * s);
}

}  // namespace ismbox::simd::detail
