#pragma once

#include <bit>
#include <concepts>
#include <cstdint>
#include <string_view>

#include "ismbox/core/simd.hpp"
#include "ismbox/equations/with_fluid.hpp"

namespace ismbox {

namespace detail::cosmic_rays {
template <class Real>
class DeviceDiffusion;
}

/// Cosmic rays as a fluid with γ = 4/3. The conserved amount is p^(3/4), so a shock compresses
/// them adiabatically, whatever the numerical method.
struct CosmicRayFluid {
  static constexpr std::string_view name = "cosmic_ray";

  /// \cond
  template <class Real>
  using OnDevice = detail::cosmic_rays::DeviceDiffusion<Real>;
  /// \endcond

  template <class V>
  ISMBOX_INLINE static V pressure(const V& amount) {
    return amount * cube_root(amount);
  }
  template <class V>
  ISMBOX_INLINE static V energy(const V& amount) {
    return simd::constant<V>(3) * pressure(amount);
  }
  template <class V>
  ISMBOX_INLINE static V stiffness(const V& amount) {
    return simd::constant<V>(4.0 / 3) * pressure(amount);
  }
  /// The inverse of `energy`.
  template <class V>
  ISMBOX_INLINE static V amount(const V& energy) {
    const V root = simd::sqrt(energy * simd::constant<V>(1.0 / 3));
    return root * simd::sqrt(root);
  }

 private:
  // A sweep takes several for each cell, so for floats this needs no division. A third of the bits
  // gives r = x^(−1/3) to 4%, and two steps of third order improve that.
  template <class V>
  ISMBOX_INLINE static V cube_root(const V& x) {
    if constexpr (std::floating_point<V> || std::same_as<simd::Number<V>, double>) {
      return simd::cbrt(x);
    } else {
      const auto number = simd::constant<V>;
      const auto improved = [&](const V& r) {
        const V error = number(1) - x * r * r * r;
        return r + r * error * (number(1.0 / 3) + number(2.0 / 9) * error);
      };
      const V r = improved(improved(rough_inverse_root(x)));
      return x * r * r;
    }
  }

  template <class V>
  ISMBOX_INLINE static V rough_inverse_root(const V& x) {
    const auto of_root = [](const V& bits) { return V(1.4199104e9F) - bits * V(1.0F / 3); };
    if constexpr (simd::IsLane<V>) {
      return std::bit_cast<V>(static_cast<std::int32_t>(of_root(std::bit_cast<std::int32_t>(x))));
    } else {
      using Bits = xsimd::batch<std::int32_t, typename V::arch_type>;
      return std::bit_cast<V>(xsimd::to_int(of_root(xsimd::to_float(std::bit_cast<Bits>(x)))));
    }
  }
};

/// `Euler` or `Mhd`, with cosmic rays. Only FiniteVolume takes them.
template <class Equations>
using WithCosmicRays = WithFluid<Equations, CosmicRayFluid>;

}  // namespace ismbox
