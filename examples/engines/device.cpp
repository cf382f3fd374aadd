// The engines of GpuFiniteVolume<>, for programs that define ISMBOX_SHARED_ENGINES. They hold the
// host's part, and the kernels as the emulated device runs them.

#include <ismbox/gpu.hpp>

namespace ismbox::detail::fv::gpu {

template class Stepper<MonotonisedCentral, double>;
template class Stepper<MonotonisedCentral, float>;

}  // namespace ismbox::detail::fv::gpu
