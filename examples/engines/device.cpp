// The engines of GpuFiniteVolume<>, for programs that define ISMBOX_SHARED_ENGINES. They hold the
// host's part, and the kernels as the emulated device runs them.

#include <ismbox/gpu.hpp>
#include <ismbox/scheme/any_scheme.hpp>

namespace ismbox::detail {

template class fv::gpu::Stepper<MonotonisedCentral, double>;
template class fv::gpu::Stepper<MonotonisedCentral, float>;
template std::unique_ptr<AnyScheme> any_scheme(const GpuFiniteVolume<>&);

}  // namespace ismbox::detail
