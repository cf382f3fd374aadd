// The engines of GpuFiniteVolume<MonotonisedCentral, Mhd>, for programs that define
// ISMBOX_SHARED_MHD_ENGINES.

#include <ismbox/gpu.hpp>
#include <ismbox/scheme/any_scheme.hpp>

namespace ismbox::detail {

template class fv::gpu::Stepper<MonotonisedCentral, double, Mhd>;
template class fv::gpu::Stepper<MonotonisedCentral, float, Mhd>;
template std::unique_ptr<AnyScheme> any_scheme(const GpuFiniteVolume<MonotonisedCentral, Mhd>&);

}  // namespace ismbox::detail
