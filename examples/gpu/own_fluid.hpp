#pragma once

#include <ismbox/equations/with_fluid.hpp>
#include <ismbox/gpu.hpp>
#include <ismbox/ismbox.hpp>

/// A fluid with γ = 2, for the program and for its kernels.
struct StiffFluid {
  static constexpr std::string_view name = "stiff_fluid";

  template <class V>
  ISMBOX_HOST_DEVICE static V pressure(const V& amount) {
    return amount * amount;
  }
  template <class V>
  ISMBOX_HOST_DEVICE static V energy(const V& amount) {
    return pressure(amount);
  }
  template <class V>
  ISMBOX_HOST_DEVICE static V stiffness(const V& amount) {
    return ismbox::simd::constant<V>(2) * pressure(amount);
  }
};

using StiffGas = ismbox::WithFluid<ismbox::Euler, StiffFluid>;
using StiffScheme = ismbox::GpuFiniteVolume<ismbox::Minmod, StiffGas>;
