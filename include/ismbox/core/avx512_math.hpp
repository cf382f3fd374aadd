#pragma once

// exp and log from AVX-512's instructions for exponents and mantissas, which xsimd leaves unused.

#ifdef __AVX512F__

#include <numbers>

#include "ismbox/core/exp_log_series.hpp"
#include "ismbox/core/xsimd.hpp"

namespace ismbox::simd::detail::avx512 {

// NOLINTBEGIN(portability-simd-intrinsics): other processors use portable_math.hpp.

/// The instructions for one precision. The masked forms have no undefined operand to warn about.
template <class Real>
struct Instructions;

template <>
struct Instructions<float> {
  using Vector = __m512;
  static constexpr __mmask16 all = 0xffff;

  static Vector fill(double x) { return _mm512_set1_ps(static_cast<float>(x)); }
  static Vector clamp(Vector x, Vector most) {
    return _mm512_maskz_max_ps(all, -most, _mm512_maskz_min_ps(all, most, x));
  }
  static Vector round(Vector x) { return _mm512_maskz_roundscale_ps(all, x, 0); }
  static Vector scale(Vector x, Vector power) { return _mm512_maskz_scalef_ps(all, x, power); }
  static Vector exponent(Vector x) { return _mm512_maskz_getexp_ps(all, x); }
  static Vector mantissa(Vector x) {
    return _mm512_maskz_getmant_ps(all, x, _MM_MANT_NORM_p75_1p5, _MM_MANT_SIGN_nan);
  }
};

template <>
struct Instructions<double> {
  using Vector = __m512d;
  static constexpr __mmask8 all = 0xff;

  static Vector fill(double x) { return _mm512_set1_pd(x); }
  static Vector clamp(Vector x, Vector most) {
    return _mm512_maskz_max_pd(all, -most, _mm512_maskz_min_pd(all, most, x));
  }
  static Vector round(Vector x) { return _mm512_maskz_roundscale_pd(all, x, 0); }
  static Vector scale(Vector x, Vector power) { return _mm512_maskz_scalef_pd(all, x, power); }
  static Vector exponent(Vector x) { return _mm512_maskz_getexp_pd(all, x); }
  static Vector mantissa(Vector x) {
    return _mm512_maskz_getmant_pd(all, x, _MM_MANT_NORM_p75_1p5, _MM_MANT_SIGN_nan);
  }
};

// NOLINTEND(portability-simd-intrinsics)

template <class V, class Real = typename V::value_type, class Is = Instructions<Real>>
[[gnu::always_inline]] inline V exp(const V& given) {
  const V x = Is::clamp(given, Is::fill(1000));
  const V n = Is::round(x * std::numbers::log2e_v<Real>);
  return Is::scale(exp_of_remainder<Real>(x, n), n);
}

template <class V, class Real = typename V::value_type, class Is = Instructions<Real>>
[[gnu::always_inline]] inline V log(const V& x) {
  const V m = Is::mantissa(x);
  return log_of_parts<Real>(m, V(Is::exponent(x) - Is::exponent(m)));
}

}  // namespace ismbox::simd::detail::avx512

#endif
