#pragma once

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <type_traits>

#include "ismbox/core/avx512_math.hpp"
#include "ismbox/core/lane.hpp"
#include "ismbox/core/portable_math.hpp"
#include "ismbox/core/xsimd.hpp"

/// Arithmetic that reads the same for a number and for a SIMD batch of numbers. Policies that the
/// kernels call are written with it, as templates over the value type `V`.
namespace ismbox::simd {

/// The widest vector of `Real` that the compiler's flags allow.
template <std::floating_point Real>
using Batch = xsimd::batch<Real>;

template <class Real>
inline constexpr int lanes = static_cast<int>(Batch<Real>::size);
/// \cond
template <class Real>
inline constexpr int lanes<Lane<Real>> = 1;
/// \endcond

namespace detail {
template <class V>
struct ScalarOf {
  using type = V;
};
template <class Real, class Architecture>
struct ScalarOf<xsimd::batch<Real, Architecture>> {
  using type = Real;
};

template <class Real>
struct NumberOf {
  using type = Real;
  using pack_type = Batch<Real>;
};
template <class Real>
struct NumberOf<Lane<Real>> {
  using type = Real;
  using pack_type = Lane<Real>;
};
}  // namespace detail

/// What a kernel takes of a row of `Real` at once: a Batch, or one Lane.
template <class Real>
using Pack = typename detail::NumberOf<Real>::pack_type;

/// The type of one lane of `V`: `float` or `double`, or on a GPU a Lane.
template <class V>
using Scalar = typename detail::ScalarOf<V>::type;

/// `float` or `double`, on a GPU too.
template <class V>
using Number = typename detail::NumberOf<Scalar<V>>::type;

/// `value` in every lane, rounded to the precision of `V`.
template <class V>
ISMBOX_INLINE inline V constant(double value) {
  return V(static_cast<Scalar<V>>(value));
}

using xsimd::abs;
using xsimd::cbrt;
using xsimd::exp;
using xsimd::floor;
using xsimd::log;
using xsimd::max;
using xsimd::min;
using xsimd::sqrt;

/// \cond
// xsimd's own for two numbers are not for a GPU.
constexpr double min(double a, double b) { return a > b ? b : a; }
constexpr double max(double a, double b) { return a < b ? b : a; }
/// \endcond

namespace detail {
#ifdef __AVX512F__
namespace math = avx512;
#else
namespace math = portable;
#endif
}  // namespace detail

// These two take about half the operations of xsimd's.

template <std::floating_point Real>
[[gnu::always_inline]] inline Batch<Real> exp(const Batch<Real>& x) {
  return detail::math::exp(x);
}

template <std::floating_point Real>
[[gnu::always_inline]] inline Batch<Real> log(const Batch<Real>& x) {
  return detail::math::log(x);
}

namespace detail {

template <class Mask, class V>
[[gnu::always_inline]] inline V blend(const Mask& condition, const V& a, const V& b) {
#if defined(__AVX2__) && !defined(__AVX512F__) && !defined(__clang__)
  // GCC would first compare the mask with zero, which is a tenth of the work in some kernels.
  if constexpr (sizeof(V) == 32 && std::floating_point<Scalar<V>>) {
    typename V::register_type result;
    if constexpr (sizeof(Scalar<V>) == 4) {
      asm("vblendvps %3, %2, %1, %0"
          : "=x"(result)
          : "x"(b.data), "xm"(a.data), "x"(condition.data));
    } else {
      asm("vblendvpd %3, %2, %1, %0"
          : "=x"(result)
          : "x"(b.data), "xm"(a.data), "x"(condition.data));
    }
    return result;
  }
#endif
  return xsimd::select(condition, a, b);
}

}  // namespace detail

/// `condition ? a : b`, lane by lane.
template <class Mask, class V>
ISMBOX_INLINE inline V select(const Mask& condition, const V& a, const V& b) {
  if constexpr (std::floating_point<V> || IsLane<V>) {
    return condition ? a : b;
  } else {
    return detail::blend(condition, a, b);
  }
}

/// Whether `condition` holds in some lane.
template <class Mask>
ISMBOX_INLINE inline bool any(const Mask& condition) {
  if constexpr (std::is_arithmetic_v<Mask> || std::same_as<Mask, LaneMask>) {
    return static_cast<bool>(condition);
  } else {
    return xsimd::any(condition);
  }
}

/// For a finite number. xsimd's own does not compile for AVX-512 without optimisation.
[[gnu::always_inline]] inline Batch<double> cbrt(const Batch<double>& x) {
  const Batch<double> size = max(abs(x), Batch<double>(1e-300));
  const Batch<double> rough = exp(log(size) * (-1.0 / 3));
  const Batch<double> inverse = rough + rough * (1.0 - size * rough * rough * rough) * (1.0 / 3);
  return x * inverse * inverse;
}

template <class V>
ISMBOX_INLINE inline V clamp(const V& value, const V& lowest, const V& highest) {
  return min(max(value, lowest), highest);
}

template <class V>
ISMBOX_INLINE inline V square(const V& value) {
  return value * value;
}

template <std::floating_point Real>
[[gnu::always_inline]] inline Batch<Real> load(const Real* address) {
  return Batch<Real>::load_unaligned(address);
}

template <std::floating_point Real>
[[gnu::always_inline]] inline void store(Real* address, const Batch<Real>& value) {
  value.store_unaligned(address);
}

template <IsLane Real>
ISMBOX_INLINE inline Real load(const Real* address) {
  return *address;
}

template <IsLane Real>
ISMBOX_INLINE inline void store(Real* address, const Real& value) {
  *address = value;
}

/// The lanes of `value`, for work that cannot be vectorised. A number has one lane.
template <class V>
ISMBOX_HOST_DEVICE auto to_array(const V& value) {
  std::array<Scalar<V>, std::floating_point<V> ? 1 : lanes<Scalar<V>>> result{};
  if constexpr (std::floating_point<V>) {
    result[0] = value;
  } else {
    store(result.data(), value);
  }
  return result;
}

/// The inverse of `to_array`.
template <class V, std::size_t Lanes>
ISMBOX_HOST_DEVICE V from_array(const std::array<Scalar<V>, Lanes>& values) {
  if constexpr (std::floating_point<V>) {
    return values[0];
  } else {
    return load(values.data());
  }
}

}  // namespace ismbox::simd
