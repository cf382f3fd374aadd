// The engines of GpuCosmicRayScheme, for programs that define ISMBOX_SHARED_COSMIC_RAY_ENGINES.

#include <ismbox/cosmic_rays/gpu_scheme.hpp>

namespace ismbox::detail::fv::gpu {

template class Stepper<MonotonisedCentral, double, WithCosmicRays<Euler>>;
template class Stepper<MonotonisedCentral, float, WithCosmicRays<Euler>>;
template class Stepper<MonotonisedCentral, double, WithCosmicRays<Mhd>>;
template class Stepper<MonotonisedCentral, float, WithCosmicRays<Mhd>>;

}  // namespace ismbox::detail::fv::gpu
