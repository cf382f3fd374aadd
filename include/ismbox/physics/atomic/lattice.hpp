#pragma once

#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <type_traits>

#include "ismbox/core/simd.hpp"

// The nodes of the tables of atomic gas, and interpolation between them. The axes are ln(T/μ),
// which is known from p/ρ; n_H/χ; and Z. Interpolation is linear in the logarithm of each.

namespace ismbox::atomic::detail {

/// Where a value lies on an axis.
template <class V>
struct Place {
  V node;      ///< The one below, as a whole number.
  V fraction;  ///< Of the way to the next.
};

/// `value` within its bounds. NaN gives the lower one, so that no index leaves its table.
template <class V>
ISMBOX_INLINE inline V held(const V& value, double lowest, double highest) {
  const auto number = simd::constant<V>;
  return simd::select(value > number(lowest), simd::min(value, number(highest)), number(lowest));
}

template <class V>
using Format = simd::detail::portable::NumberFormat<simd::Number<V>>;

template <class V>
struct BitsOf {
  using type = typename Format<V>::Word;
};
template <std::floating_point Real>
struct BitsOf<simd::Batch<Real>> {
  using type = typename simd::detail::portable::Format<simd::Batch<Real>>::Bits;
};
template <class V>
using Bits = typename BitsOf<V>::type;

/// eˣ to 4e-6, for an x from a table, which cannot overflow. It is shorter than `simd::exp`.
template <class V>
ISMBOX_INLINE inline V quick_exp(const V& x) {
  const auto number = simd::constant<V>;
  const V shift(Format<V>::shifter + Format<V>::bias);
  const V octaves = x * number(std::numbers::log2e);
  const V biased = octaves + shift;
  const V r = octaves - (biased - shift);
  const V r2 = r * r;
  return std::bit_cast<V>(std::bit_cast<Bits<V>>(biased) << Format<V>::fraction_bits) *
         // NOLINTNEXTLINE(modernize-use-std-numbers): a minimax coefficient, not ln 2.
         (number(0.99999921) + number(0.69312009) * r +
          r2 * (number(0.24024889) + number(0.05594675) * r + number(0.0095798) * r2));
}

/// Nodes at the powers of two from 2^First on. A number's exponent is then its node, and the loads
/// need not wait for a logarithm.
template <int First, int Nodes>
struct OctaveAxis {
  static constexpr int nodes = Nodes;

  static constexpr double at(int node) {
    double value = 1;
    for (int n = 0; n < First + node; ++n) value *= 2;
    for (int n = 0; n > First + node; --n) value /= 2;
    return value;
  }
  static constexpr double lowest = at(0);
  static constexpr double highest = at(Nodes - 1) * (1 - 1e-6);

  template <class V>
  [[nodiscard]] ISMBOX_INLINE static Place<V> place(const V& value) {
    using Real = simd::Number<V>;
    using F = Format<V>;
    using Word = typename F::Word;
    const auto number = simd::constant<V>;
    const auto bits = std::bit_cast<Bits<V>>(held(value, lowest, highest));
    const auto with_exponent_of = [](Real power, const Bits<V>& fraction) {
      return std::bit_cast<V>(fraction | Bits<V>(std::bit_cast<Word>(power)));
    };
    const V node =
        with_exponent_of(F::shifter, bits >> F::fraction_bits) - V(F::shifter + (F::bias + First));
    const V t = with_exponent_of(1, bits & Bits<V>((Word{1} << F::fraction_bits) - 1)) - number(1);
    // log₂(1 + t) to 1e-3, and exactly at both ends.
    return {node, t + (t - t * t) * (number(0.4209) - number(0.1564) * t)};
  }
};

/// n_H/χ, from 1e-9 to 8e6 cm⁻³.
using DensityAxis = OctaveAxis<-30, 54>;
/// Z over the Sun's, from 1/128 to 16.
using MetalsAxis = OctaveAxis<-7, 12>;

/// T/μ from 2 to 4e9 K. The nodes are three times as close where Lyman α sets in and hydrogen is
/// ionised.
struct ThermalAxis {
  static constexpr double first = 0.7;
  static constexpr double fine_start = 8;
  static constexpr double fine_end = 11;
  static constexpr double step = 0.1;
  static constexpr int nodes = 274;
  static constexpr double last = nodes - 1.125;  // A position needs a node above it.

  [[nodiscard]] static constexpr double at(int node) {
    const double even = first + node * step;
    if (even < fine_start) return even;
    const double fine = fine_start + (even - fine_start) / 3;
    return fine < fine_end ? fine : even - 2 * (fine_end - fine_start);
  }

  template <class V>
  [[nodiscard]] ISMBOX_INLINE static V position(const V& value) {
    const auto number = simd::constant<V>;
    const V fine = simd::clamp(value, number(fine_start), number(fine_end)) - number(fine_start);
    return (value - number(first) + (fine + fine)) * number(1 / step);
  }

  template <class V>
  [[nodiscard]] ISMBOX_INLINE static Place<V> place(const V& position) {
    const V inside = held(position, 0, last);
    const V node = simd::floor(inside);
    return {node, inside - node};
  }

  /// d position/d value in the interval above `node`, and zero beyond the axis.
  template <class V>
  [[nodiscard]] ISMBOX_INLINE static V stretch(const V& position, const V& node) {
    const auto number = simd::constant<V>;
    constexpr double start = (fine_start - first) / step - 0.5;
    constexpr double end = start + 3 * (fine_end - fine_start) / step;
    const auto between = [&](const V& value, double low, double high) {
      const auto above = value > number(low);
      const auto below = value < number(high);
      return above & below;
    };
    const V within = simd::select(between(node, start, end), number(3 / step), number(1 / step));
    return simd::select(between(position, 0, last), within, number(0));
  }
};

inline constexpr int lattice_nodes = ThermalAxis::nodes * DensityAxis::nodes * MetalsAxis::nodes;

/// Neighbours in T/μ lie side by side, so one load gets both.
constexpr int lattice_index(int thermal, int density, int metals) {
  return (metals * DensityAxis::nodes + density) * ThermalAxis::nodes + thermal;
}

template <class V>
struct Interpolated {
  V value;
  V slope;  ///< With respect to ln(T/μ).
};

/// The distances from a node to its neighbours, in a table with `Values` numbers at each.
template <int Values>
inline constexpr int to_denser = Values * lattice_index(0, 1, 0);
template <int Values>
inline constexpr int to_richer = Values * lattice_index(0, 0, 1);

/// For each lane, the numbers of the node at `table[index]` and of the next in T/μ, interpolated by
/// these fractions along the density and the metals.
template <int Values, class V>
ISMBOX_INLINE inline std::array<V, 2 * Values> blend_corners(const float* table, const V& index,
                                                             const V& denser, const V& richer) {
  using Real = simd::Scalar<V>;
  const auto indices = simd::to_array(index);
  const auto u = simd::to_array(denser);
  const auto v = simd::to_array(richer);
  std::array<std::array<Real, indices.size()>, 2 * Values> lanes;
  for (std::size_t lane = 0; lane < indices.size(); ++lane) {
    const float* corner = table + static_cast<int>(indices[lane]);
    for (int n = 0; n < 2 * Values; ++n) {
      const auto along = [&](const float* from) {
        return from[n] + u[lane] * (Real{from[n + to_denser<Values>]} - from[n]);
      };
      const Real poor = along(corner);
      lanes[n][lane] = poor + v[lane] * (along(corner + to_richer<Values>) - poor);
    }
  }
  std::array<V, 2 * Values> result;
  for (int n = 0; n < 2 * Values; ++n) result[n] = simd::from_array<V>(lanes[n]);
  return result;
}

#ifdef __AVX2__

/// The same with no gather. A load holds the eight numbers of one lane, and a transposition then
/// sorts them.
template <int Values, class Real>
  requires(Values == 4 && sizeof(Real) == 4)
[[gnu::always_inline]] inline std::array<simd::Batch<Real>, 8> blend_corners(
    const float* table, const simd::Batch<Real>& index, const simd::Batch<Real>& denser,
    const simd::Batch<Real>& richer) {
  using Eight = xsimd::batch<float, xsimd::avx2>;
  constexpr int lanes = simd::lanes<Real>;
  std::array<std::int32_t, lanes> indices;
  xsimd::to_int(index).store_unaligned(indices.data());
  auto u = simd::to_array(denser);
  auto v = simd::to_array(richer);
  // A broadcast from memory needs no shuffle, so the compiler must not keep these in registers.
  asm("" : "+m"(indices), "+m"(u), "+m"(v));
  const auto blend = [&](int lane) {
    const auto along = [&](const float* from) {
      const Eight near = Eight::load_unaligned(from);
      return near + Eight(u[lane]) * (Eight::load_unaligned(from + to_denser<4>) - near);
    };
    const float* corner = table + indices[lane];
    const Eight poor = along(corner);
    return poor + Eight(v[lane]) * (along(corner + to_richer<4>) - poor);
  };
  // Transposes four rows from `first` on, within each half of a register.
  const auto four = [&](int first) -> std::array<Eight, 4> {
    const std::array rows{blend(first), blend(first + 1), blend(first + 2), blend(first + 3)};
    const __m256 low01 = _mm256_unpacklo_ps(rows[0], rows[1]);
    const __m256 low23 = _mm256_unpacklo_ps(rows[2], rows[3]);
    const __m256 high01 = _mm256_unpackhi_ps(rows[0], rows[1]);
    const __m256 high23 = _mm256_unpackhi_ps(rows[2], rows[3]);
    return {_mm256_shuffle_ps(low01, low23, 0x44), _mm256_shuffle_ps(low01, low23, 0xee),
            _mm256_shuffle_ps(high01, high23, 0x44), _mm256_shuffle_ps(high01, high23, 0xee)};
  };
  std::array<std::array<Real, lanes>, 8> sorted;
  for (int first = 0; first < lanes; first += 8) {
    const std::array<Eight, 4> a = four(first);
    const std::array<Eight, 4> b = four(first + 4);
    for (int n = 0; n < 4; ++n) {
      _mm256_storeu_ps(&sorted[n][first], _mm256_permute2f128_ps(a[n], b[n], 0x20));
      _mm256_storeu_ps(&sorted[n + 4][first], _mm256_permute2f128_ps(a[n], b[n], 0x31));
    }
  }
  std::array<simd::Batch<Real>, 8> result;
  for (int n = 0; n < 8; ++n) result[n] = simd::load(sorted[n].data());
  return result;
}

#endif

/// Trilinear interpolation in a table with `Values` numbers at each node. Beyond an end of an axis
/// they keep their last values.
template <int Values, class V>
ISMBOX_INLINE inline std::array<Interpolated<V>, Values> interpolate(const float* table,
                                                                     const V& log_thermal,
                                                                     const V& density_over_field,
                                                                     const V& metallicity) {
  const auto number = simd::constant<V>;
  const V position = ThermalAxis::position(log_thermal);
  const Place<V> thermal = ThermalAxis::place(position);
  const Place<V> density = DensityAxis::place(density_over_field);
  const Place<V> metals = MetalsAxis::place(metallicity);
  static_assert(Values * lattice_nodes < 1 << 24, "a float must hold the index exactly");
  const V index = number(Values) * thermal.node + number(to_denser<Values>) * density.node +
                  number(to_richer<Values>) * metals.node;
  const auto ends = blend_corners<Values>(table, index, density.fraction, metals.fraction);
  const V stretch = ThermalAxis::stretch(position, thermal.node);
  std::array<Interpolated<V>, Values> result;
  for (int n = 0; n < Values; ++n) {
    const V rise = ends[Values + n] - ends[n];
    result[n] = {ends[n] + thermal.fraction * rise, stretch * rise};
  }
  return result;
}

}  // namespace ismbox::atomic::detail
