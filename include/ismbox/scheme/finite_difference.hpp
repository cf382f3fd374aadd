#pragma once

#include <algorithm>
#include <string_view>
#include <type_traits>

#include "ismbox/equations/equations.hpp"
#include "ismbox/scheme/finite_difference/engine.hpp"
#include "ismbox/scheme/finite_difference/options.hpp"
#include "ismbox/scheme/magnetic_engine.hpp"
#include "ismbox/scheme/scheme.hpp"

namespace ismbox {

/// The paper's scheme: central differences for ρ, u and s, third-order Runge–Kutta steps, and
/// shocks spread by diffusion. The paper's order is 6. With Mhd it evolves the vector potential
/// too.
template <int Order = 6, EquationsPolicy Equations = Euler>
  requires(Order == 2 || Order == 4 || Order == 6 || Order == 8)
struct FiniteDifference {
  static_assert(std::is_void_v<typename Equations::Fluid>,
                "fd has no further fluid: WithFluid needs FiniteVolume");

  FiniteDifferenceOptions options{};
  Equations equations{};

  static constexpr std::string_view name = "fd";
  /// The entropy is s/c_V = ln(p/ρ^γ), in code units. The potential lies at the cells' centres.
  static constexpr auto variables =
      detail::variables_of<Equations>("entropy", {"potential_x", "potential_y", "potential_z"});
  static constexpr int order = Order;
  static constexpr int min_cells = std::max(Order + 1, 4);

  template <class Real, CoolingPolicy Cooling, BoundaryPolicy Boundary>
  using Engine = detail::EngineFor<Equations, detail::fd::Engine<Order, Real, Equations>>;

  static constexpr Transport default_transport(double spacing) { return Transport::paper(spacing); }

  /// The memory that the fields of this rank take.
  template <class Real>
  static double bytes(const Domain& domain, const Physics& /*physics*/) {
    using Field = detail::Field<Real>;
    const Index cells = domain.block().cells;
    return detail::fd::BlockFieldOf<Order, Real, Equations>::bytes(
               cells, detail::fd::backup_planes(domain)) +
           3 * Field::bytes(detail::fd::state_layout<Order>(cells)) +
           Field::bytes(
               {{cells.x, cells.y, detail::fd::backup_planes(domain)}, detail::stored_variables}) +
           Field::bytes(detail::fd::FluxRegister<Order, Real>::layout(domain)) +
           detail::fd::ShockDetector<Order, Real>::bytes(cells);
  }

  void validate(const Box& /*box*/) const {
    options.validate();
    equations.validate();
  }
};

#ifdef ISMBOX_SHARED_ENGINES  // The program links examples/engines/processor.cpp.
extern template class detail::fd::Stepper<6, double>;
extern template class detail::fd::Stepper<6, float>;
#endif
#ifdef ISMBOX_SHARED_MHD_ENGINES  // And examples/engines/processor_mhd.cpp.
extern template class detail::fd::Stepper<6, double, Mhd>;
extern template class detail::fd::Stepper<6, float, Mhd>;
#endif

}  // namespace ismbox
