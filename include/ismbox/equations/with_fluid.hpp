#pragma once

#include <array>
#include <concepts>
#include <string_view>
#include <type_traits>

#include "ismbox/core/simd.hpp"
#include "ismbox/equations/equations.hpp"

namespace ismbox {

/// A fluid that moves with the gas, and whose pressure follows from a conserved amount per unit
/// volume. `energy` is per unit volume, and `stiffness` is ρ dp/dρ. Each is a template over a
/// number or a SIMD batch, and must be finite for an amount of zero.
template <class Fluid>
concept FluidPolicy = requires(double amount, simd::Batch<float> amounts) {
  { Fluid::name } -> std::convertible_to<std::string_view>;
  { Fluid::pressure(amount) } -> std::same_as<double>;
  { Fluid::energy(amount) } -> std::same_as<double>;
  { Fluid::stiffness(amount) } -> std::same_as<double>;
  { Fluid::pressure(amounts) } -> std::same_as<simd::Batch<float>>;
  { Fluid::energy(amounts) } -> std::same_as<simd::Batch<float>>;
  { Fluid::stiffness(amounts) } -> std::same_as<simd::Batch<float>>;
};

/// The equations `Base` with a further fluid, whose amount is stored per unit mass.
template <EquationsPolicy Base, FluidPolicy Added>
struct WithFluid : Base {
  static_assert(std::is_void_v<typename Base::Fluid>, "WithFluid: equations take only one fluid");

  using Fluid = Added;
  static constexpr auto variables =
      detail::joined(Base::variables, std::array{Variable{Fluid::name, VariableKind::fluid}});

  template <class V>
  ISMBOX_INLINE static V pressure(const PointState<V>& at) {
    return Base::pressure(at) + Fluid::pressure(at.fluid);
  }
  template <class V, class Real>
  ISMBOX_INLINE static V internal_energy(const PointState<V>& at, Real gamma) {
    return Base::internal_energy(at, gamma) + Fluid::energy(at.fluid);
  }
  template <class V, class Real>
  ISMBOX_INLINE static V stiffness(const PointState<V>& at, Real gamma) {
    return Base::stiffness(at, gamma) + Fluid::stiffness(at.fluid);
  }
  template <class V, class Real>
  ISMBOX_INLINE static V fast_stiffness(const PointState<V>& at, Real gamma) {
    return Base::fast_stiffness(at, gamma) + Fluid::stiffness(at.fluid);
  }
};

}  // namespace ismbox
