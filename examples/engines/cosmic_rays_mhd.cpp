// The engines of CosmicRayScheme<Mhd>, for programs that define ISMBOX_SHARED_COSMIC_RAY_ENGINES.

#include <ismbox/cosmic_rays/scheme.hpp>

namespace ismbox::detail::fv {

template class Stepper<MonotonisedCentral, double, WithCosmicRays<Mhd>>;
template class Stepper<MonotonisedCentral, float, WithCosmicRays<Mhd>>;

}  // namespace ismbox::detail::fv
