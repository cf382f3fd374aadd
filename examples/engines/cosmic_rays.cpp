// The engines of CosmicRayScheme<Euler>, for programs that define ISMBOX_SHARED_COSMIC_RAY_ENGINES.

#include <ismbox/cosmic_rays/scheme.hpp>

namespace ismbox::detail::fv {

template class Stepper<MonotonisedCentral, double, WithCosmicRays<Euler>>;
template class Stepper<MonotonisedCentral, float, WithCosmicRays<Euler>>;

}  // namespace ismbox::detail::fv
