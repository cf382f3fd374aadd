#pragma once

#include <string>
#include <string_view>

#include "ismbox/cosmic_rays/gpu_diffusion.hpp"
#include "ismbox/device/device.hpp"
#include "ismbox/scheme/finite_volume.hpp"
#include "ismbox/scheme/finite_volume/gpu/engine.hpp"

namespace ismbox {

/// FiniteVolume on a GPU, with one for each rank. The program must be linked with a file that nvcc
/// has compiled from ismbox/gpu_kernels.cuh, unless the `device` is emulated.
template <ReconstructionPolicy Reconstruction = MonotonisedCentral,
          EquationsPolicy Equations = Euler>
struct GpuFiniteVolume {
  FiniteVolumeOptions options{};
  Equations equations{};
  Device device = Device::gpu;

  /// The same scheme on the processor. Checkpoints pass between the two.
  using OnProcessor = FiniteVolume<Reconstruction, Equations>;

  static constexpr std::string_view name = OnProcessor::name;
  static constexpr auto variables = OnProcessor::variables;
  static constexpr int min_cells = OnProcessor::min_cells;

  /// \cond
  template <class Real>
  using Stepper = detail::fv::gpu::Stepper<Reconstruction, Real, Equations>;
  /// \endcond
  template <class Real, CoolingPolicy Cooling, BoundaryPolicy Boundary>
  using Engine = detail::EngineFor<Equations, detail::fv::gpu::Engine<Stepper<Real>>>;

  static constexpr Transport default_transport(double spacing) {
    return OnProcessor::default_transport(spacing);
  }

  /// The memory that this rank takes on the host.
  template <class Real>
  [[nodiscard]] double bytes(const Domain& domain, const Physics& physics) const {
    return Stepper<Real>::host_bytes(domain.block().cells) +
           (device == Device::emulated ? device_bytes<Real>(domain, physics) : 0);
  }
  /// And on the device.
  template <class Real>
  [[nodiscard]] double device_bytes(const Domain& domain, const Physics& physics,
                                    const Additions& additions = {}) const {
    return Stepper<Real>::device_bytes(domain, physics, options, detail::mhd_of(*this), additions);
  }

  /// Returns the name of this rank's device. Throws a ParameterError if it could not run this
  /// model, as the Solver would. Collective.
  template <class Real, CoolingPolicy Cooling>
  [[nodiscard]] std::string check_device(const Domain& domain, const Physics& physics,
                                         const Cooling& cooling, const Additions& additions) const {
    detail::fv::gpu::tables_of(cooling);
    detail::fv::gpu::require_no_rates(additions);
    return Stepper<Real>::open(device, domain, device_bytes<Real>(domain, physics, additions),
                               static_cast<int>(additions.tracers().size()))
        ->properties()
        .name;
  }

  void validate(const Box& box) const { OnProcessor{options, equations}.validate(box); }
};

#ifdef ISMBOX_SHARED_ENGINES  // The program links examples/engines/device.cpp.
extern template class detail::fv::gpu::Stepper<MonotonisedCentral, double>;
extern template class detail::fv::gpu::Stepper<MonotonisedCentral, float>;
#endif
#ifdef ISMBOX_SHARED_MHD_ENGINES  // It links examples/engines/device_mhd.cpp.
extern template class detail::fv::gpu::Stepper<MonotonisedCentral, double, Mhd>;
extern template class detail::fv::gpu::Stepper<MonotonisedCentral, float, Mhd>;
#endif

}  // namespace ismbox
