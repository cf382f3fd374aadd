#pragma once

#include "ismbox/cosmic_rays/fluid.hpp"
#include "ismbox/scheme/finite_volume.hpp"

namespace ismbox {

/// Finite volumes for `Euler` or `Mhd` with cosmic rays.
template <class Equations>
using CosmicRayScheme = FiniteVolume<MonotonisedCentral, WithCosmicRays<Equations>>;

#ifdef ISMBOX_SHARED_COSMIC_RAY_ENGINES  // The program links the files in examples/engines/.
extern template class detail::fv::Stepper<MonotonisedCentral, double, WithCosmicRays<Euler>>;
extern template class detail::fv::Stepper<MonotonisedCentral, float, WithCosmicRays<Euler>>;
extern template class detail::fv::Stepper<MonotonisedCentral, double, WithCosmicRays<Mhd>>;
extern template class detail::fv::Stepper<MonotonisedCentral, float, WithCosmicRays<Mhd>>;
#endif

}  // namespace ismbox
