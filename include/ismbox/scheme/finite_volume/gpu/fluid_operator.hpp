#pragma once

#include "ismbox/scheme/finite_volume/gpu/context.hpp"
#include "ismbox/terms/any_state.hpp"

namespace ismbox::detail::fv::gpu {

/// What a FluidOperator works on.
template <class Real>
struct FluidMedium {
  FieldRef<Real> density;
  FieldRef<Real> per_mass;  ///< The fluid's variable.
  /// B at the cells' centres, or null. Its ghost rows are filled, and do not slide.
  FieldRef<Real> field;
};

/// In the place of a FluidOperator, for equations that have none.
struct NoFluidOperator {
  using Kernels = device::KernelList<>;

  explicit NoFluidOperator(const auto& /*context*/) {}
  static double bytes(Index /*cells*/) { return 0; }
};

template <class Fluid, class Real>
struct OperatorOf {
  using Type = NoFluidOperator;
};
template <class Fluid, class Real>
  requires requires { typename Fluid::template OnDevice<Real>; }
struct OperatorOf<Fluid, Real> {
  using Type = typename Fluid::template OnDevice<Real>;
};

}  // namespace ismbox::detail::fv::gpu
