#pragma once

#include "ismbox/cosmic_rays/scheme.hpp"
#include "ismbox/gpu.hpp"

namespace ismbox {

/// CosmicRayScheme on a GPU. Their diffusion stays on the host.
template <class Equations>
using GpuCosmicRayScheme = GpuFiniteVolume<MonotonisedCentral, WithCosmicRays<Equations>>;

#ifdef ISMBOX_SHARED_COSMIC_RAY_ENGINES  // The program links
                                         // examples/engines/device_cosmic_ray.cpp.
extern template class detail::fv::gpu::Stepper<MonotonisedCentral, double, WithCosmicRays<Euler>>;
extern template class detail::fv::gpu::Stepper<MonotonisedCentral, float, WithCosmicRays<Euler>>;
extern template class detail::fv::gpu::Stepper<MonotonisedCentral, double, WithCosmicRays<Mhd>>;
extern template class detail::fv::gpu::Stepper<MonotonisedCentral, float, WithCosmicRays<Mhd>>;
#endif

}  // namespace ismbox
