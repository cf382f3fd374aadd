// The engines of both schemes for gas alone, for programs that define ISMBOX_SHARED_ENGINES.

#include <ismbox/scheme/any_scheme.hpp>
#include <ismbox/scheme/finite_difference.hpp>
#include <ismbox/scheme/finite_volume.hpp>

namespace ismbox::detail {

template class fd::Stepper<6, double>;
template class fd::Stepper<6, float>;
template std::unique_ptr<AnyScheme> any_scheme(const FiniteDifference<6>&);

template class fv::Stepper<MonotonisedCentral, double>;
template class fv::Stepper<MonotonisedCentral, float>;
template std::unique_ptr<AnyScheme> any_scheme(const FiniteVolume<>&);

}  // namespace ismbox::detail
