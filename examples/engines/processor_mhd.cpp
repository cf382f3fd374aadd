// The engines of both schemes with a field, for programs that define ISMBOX_SHARED_MHD_ENGINES.

#include <ismbox/scheme/any_scheme.hpp>
#include <ismbox/scheme/finite_difference.hpp>
#include <ismbox/scheme/finite_volume.hpp>

namespace ismbox::detail {

template class fd::Stepper<6, double, Mhd>;
template class fd::Stepper<6, float, Mhd>;
template std::unique_ptr<AnyScheme> any_scheme(const FiniteDifference<6, Mhd>&);

template class fv::Stepper<MonotonisedCentral, double, Mhd>;
template class fv::Stepper<MonotonisedCentral, float, Mhd>;
template std::unique_ptr<AnyScheme> any_scheme(const FiniteVolume<MonotonisedCentral, Mhd>&);

}  // namespace ismbox::detail
