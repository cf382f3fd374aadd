#pragma once

#include <string_view>

#include "ismbox/scheme/engine.hpp"
#include "ismbox/scheme/finite_volume/options.hpp"
#include "ismbox/scheme/finite_volume/reconstruction.hpp"
#include "ismbox/scheme/finite_volume/stepper.hpp"
#include "ismbox/scheme/magnetic_engine.hpp"
#include "ismbox/scheme/scheme.hpp"

namespace ismbox {

/// A conservative scheme of second order: MUSCL-Hancock, split by direction. It uses HLLC, or with
/// a field HLLD and constrained transport.
template <ReconstructionPolicy Reconstruction = MonotonisedCentral,
          EquationsPolicy Equations = Euler>
struct FiniteVolume {
  FiniteVolumeOptions options{};
  Equations equations{};

  static constexpr std::string_view name = "fv";
  /// Each component of a field is that on the cell's lower face.
  static constexpr auto variables =
      detail::joined(detail::variables_of<Euler>("pressure", {}), Equations::variables);
  static constexpr int min_cells = 4;

  template <class Real, CoolingPolicy Cooling, BoundaryPolicy Boundary>
  using Engine =
      detail::EngineFor<Equations,
                        detail::Engine<detail::fv::Stepper<Reconstruction, Real, Equations>>>;

  static constexpr Transport default_transport(double spacing) {
    return {.viscous_length = 0, .conductive_length = Transport::paper(spacing).conductive_length};
  }

  /// The memory that the fields of this rank take.
  template <class Real>
  [[nodiscard]] double bytes(const Domain& domain, const Physics& physics) const {
    return detail::fv::Stepper<Reconstruction, Real, Equations>::bytes(domain, physics, options,
                                                                       equations);
  }

  void validate(const Box& /*box*/) const {
    options.validate();
    equations.validate();
  }
};

#ifdef ISMBOX_SHARED_ENGINES  // The program links examples/engines/processor.cpp.
extern template class detail::fv::Stepper<MonotonisedCentral, double>;
extern template class detail::fv::Stepper<MonotonisedCentral, float>;
#endif
#ifdef ISMBOX_SHARED_MHD_ENGINES  // It links examples/engines/processor_mhd.cpp.
extern template class detail::fv::Stepper<MonotonisedCentral, double, Mhd>;
extern template class detail::fv::Stepper<MonotonisedCentral, float, Mhd>;
#endif

}  // namespace ismbox
