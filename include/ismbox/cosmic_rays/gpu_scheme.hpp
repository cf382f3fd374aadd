#pragma once

#include "ismbox/cosmic_rays/scheme.hpp"
#include "ismbox/gpu.hpp"

namespace ismbox {

/// CosmicRayScheme on a GPU.
template <class Equations>
using GpuCosmicRayScheme = GpuFiniteVolume<MonotonisedCentral, WithCosmicRays<Equations>>;

#ifdef ISMBOX_SHARED_COSMIC_RAY_ENGINES  // The program links the files in examples/engines/.
extern template class detail::fv::gpu::Stepper<MonotonisedCentral, double, WithCosmicRays<Euler>>;
extern template class detail::fv::gpu::Stepper<MonotonisedCentral, float, WithCosmicRays<Euler>>;
extern template class detail::fv::gpu::Stepper<MonotonisedCentral, double, WithCosmicRays<Mhd>>;
extern template class detail::fv::gpu::Stepper<MonotonisedCentral, float, WithCosmicRays<Mhd>>;
#endif

}  // namespace ismbox
