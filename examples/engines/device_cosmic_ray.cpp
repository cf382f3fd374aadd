// The engines of GpuCosmicRayScheme, for programs that define ISMBOX_SHARED_COSMIC_RAY_ENGINES.

#include <ismbox/cosmic_rays/gpu_scheme.hpp>
#include <ismbox/scheme/any_scheme.hpp>

namespace ismbox::detail {

template class fv::gpu::Stepper<MonotonisedCentral, double, WithCosmicRays<Euler>>;
template class fv::gpu::Stepper<MonotonisedCentral, float, WithCosmicRays<Euler>>;
template class fv::gpu::Stepper<MonotonisedCentral, double, WithCosmicRays<Mhd>>;
template class fv::gpu::Stepper<MonotonisedCentral, float, WithCosmicRays<Mhd>>;
template std::unique_ptr<AnyScheme> any_scheme(const GpuCosmicRayScheme<Euler>&);
template std::unique_ptr<AnyScheme> any_scheme(const GpuCosmicRayScheme<Mhd>&);

}  // namespace ismbox::detail
