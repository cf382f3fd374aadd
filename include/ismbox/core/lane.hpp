#pragma once

#include <cmath>
#include <concepts>
#include <limits>
#include <type_traits>

#include "ismbox/core/host_device.hpp"

namespace ismbox::simd {

/// The result of comparing two Lanes.
struct LaneMask {
  bool value;

  ISMBOX_INLINE explicit operator bool() const { return value; }
  ISMBOX_INLINE LaneMask operator!() const { return {!value}; }
  ISMBOX_INLINE LaneMask operator&(LaneMask other) const { return {value && other.value}; }
  ISMBOX_INLINE LaneMask operator|(LaneMask other) const { return {value || other.value}; }
};

/// One number, as a GPU's thread holds it. A kernel that is compiled for this in the place of
/// `Real` sees a row of one cell, and a batch of one lane.
template <std::floating_point Real>
struct Lane {
  Real value;

  Lane() = default;
  template <class Number>
    requires std::is_arithmetic_v<Number>
  // NOLINTNEXTLINE(google-explicit-constructor): it mixes with numbers, as a batch does.
  ISMBOX_INLINE constexpr Lane(Number number) : value{static_cast<Real>(number)} {}

  template <class Number>
    requires std::is_arithmetic_v<Number>
  ISMBOX_INLINE explicit operator Number() const {
    return static_cast<Number>(value);
  }

  ISMBOX_INLINE Lane operator-() const { return -value; }
  ISMBOX_INLINE friend Lane operator+(Lane a, Lane b) { return a.value + b.value; }
  ISMBOX_INLINE friend Lane operator-(Lane a, Lane b) { return a.value - b.value; }
  ISMBOX_INLINE friend Lane operator*(Lane a, Lane b) { return a.value * b.value; }
  ISMBOX_INLINE friend Lane operator/(Lane a, Lane b) { return a.value / b.value; }
  ISMBOX_INLINE Lane& operator+=(Lane other) { return *this = *this + other; }
  ISMBOX_INLINE Lane& operator-=(Lane other) { return *this = *this - other; }
  ISMBOX_INLINE Lane& operator*=(Lane other) { return *this = *this * other; }
  ISMBOX_INLINE Lane& operator/=(Lane other) { return *this = *this / other; }

  ISMBOX_INLINE friend LaneMask operator<(Lane a, Lane b) { return {a.value < b.value}; }
  ISMBOX_INLINE friend LaneMask operator>(Lane a, Lane b) { return {a.value > b.value}; }
  ISMBOX_INLINE friend LaneMask operator<=(Lane a, Lane b) { return {a.value <= b.value}; }
  ISMBOX_INLINE friend LaneMask operator>=(Lane a, Lane b) { return {a.value >= b.value}; }
  ISMBOX_INLINE friend LaneMask operator==(Lane a, Lane b) { return {a.value == b.value}; }
  ISMBOX_INLINE friend LaneMask operator!=(Lane a, Lane b) { return {a.value != b.value}; }
};

template <class V>
concept IsLane = std::same_as<V, Lane<float>> || std::same_as<V, Lane<double>>;

#define ISMBOX_LANE_FUNCTION(name)                     \
  template <class Real>                                \
  ISMBOX_INLINE inline Lane<Real> name(Lane<Real> x) { \
    return std::name(x.value);                         \
  }

ISMBOX_LANE_FUNCTION(abs)
ISMBOX_LANE_FUNCTION(cbrt)
ISMBOX_LANE_FUNCTION(exp)
ISMBOX_LANE_FUNCTION(floor)
ISMBOX_LANE_FUNCTION(log)
ISMBOX_LANE_FUNCTION(sqrt)

#undef ISMBOX_LANE_FUNCTION

// A GPU has one instruction for each of these two, which passes over NaN. On the processor that
// would be a call.

template <class Real>
ISMBOX_INLINE inline Lane<Real> min(Lane<Real> a, Lane<Real> b) {
#ifdef __CUDA_ARCH__
  return std::fmin(a.value, b.value);
#else
  return a.value < b.value || std::isnan(b.value) ? a : b;
#endif
}

template <class Real>
ISMBOX_INLINE inline Lane<Real> max(Lane<Real> a, Lane<Real> b) {
#ifdef __CUDA_ARCH__
  return std::fmax(a.value, b.value);
#else
  return a.value > b.value || std::isnan(b.value) ? a : b;
#endif
}

}  // namespace ismbox::simd

/// \cond
template <class Real>
struct std::numeric_limits<ismbox::simd::Lane<Real>> : std::numeric_limits<Real> {};
/// \endcond
