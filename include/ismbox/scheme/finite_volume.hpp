#pragma once

#include <array>
#include <string_view>

#include "ismbox/scheme/engine.hpp"
#include "ismbox/scheme/finite_volume/options.hpp"
#include "ismbox/scheme/finite_volume/reconstruction.hpp"
#include "ismbox/scheme/finite_volume/stepper.hpp"
#include "ismbox/scheme/scheme.hpp"

namespace ismbox {

/// A conservative scheme of second order: MUSCL-Hancock with HLLC, split by direction.
template <ReconstructionPolicy Reconstruction = MonotonisedCentral>
struct FiniteVolume {
  FiniteVolumeOptions options{};

  static constexpr std::string_view name = "fv";
  static constexpr std::array<std::string_view, stored_variables> variable_names{
      "density", "velocity_x", "velocity_y", "velocity_z", "pressure"};
  static constexpr int min_cells = 4;

  template <class Real, CoolingPolicy Cooling, BoundaryPolicy Boundary>
  using Engine = detail::Engine<detail::fv::Stepper<Reconstruction, Real>>;

  static constexpr Transport default_transport(double spacing) {
    return {.viscous_length = 0, .conductive_length = Transport::paper(spacing).conductive_length};
  }

  /// The memory that the fields of this rank take.
  template <class Real>
  static double bytes(const Domain& domain, const Physics& physics) {
    using Field = detail::Field<Real>;
    const Index cells = domain.block().cells;
    const bool viscous = physics.transport.viscous_length > 0;
    return 2 * Field::bytes(detail::fv::state_layout(cells)) +
           Field::bytes(viscous ? detail::fv::viscous_layout(cells)
                                : detail::fv::border_layout(domain));
  }

  void validate(const Box& /*box*/) const { options.validate(); }
};

#ifdef ISMBOX_SHARED_ENGINES  // The program links examples/engines/finite_volume.cpp.
extern template class detail::fv::Stepper<MonotonisedCentral, double>;
extern template class detail::fv::Stepper<MonotonisedCentral, float>;
#endif

}  // namespace ismbox
