// The engines of CosmicRayScheme, for programs that define ISMBOX_SHARED_COSMIC_RAY_ENGINES.

#include <ismbox/cosmic_rays/scheme.hpp>
#include <ismbox/scheme/any_scheme.hpp>

namespace ismbox::detail {

template class fv::Stepper<MonotonisedCentral, double, WithCosmicRays<Euler>>;
template class fv::Stepper<MonotonisedCentral, float, WithCosmicRays<Euler>>;
template class fv::Stepper<MonotonisedCentral, double, WithCosmicRays<Mhd>>;
template class fv::Stepper<MonotonisedCentral, float, WithCosmicRays<Mhd>>;
template std::unique_ptr<AnyScheme> any_scheme(const CosmicRayScheme<Euler>&);
template std::unique_ptr<AnyScheme> any_scheme(const CosmicRayScheme<Mhd>&);

}  // namespace ismbox::detail
