// The engines of GpuFiniteVolume<MonotonisedCentral, Mhd>, for programs that define
// ISMBOX_SHARED_MHD_ENGINES.

#include <ismbox/gpu.hpp>

namespace ismbox::detail::fv::gpu {

template class Stepper<MonotonisedCentral, double, Mhd>;
template class Stepper<MonotonisedCentral, float, Mhd>;

}  // namespace ismbox::detail::fv::gpu
