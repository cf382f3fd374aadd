// The engines of FiniteDifference<6>, for programs that define ISMBOX_SHARED_ENGINES.

#include <ismbox/scheme/any_scheme.hpp>
#include <ismbox/scheme/finite_difference.hpp>

namespace ismbox::detail {

template class fd::Stepper<6, double>;
template class fd::Stepper<6, float>;
template std::unique_ptr<AnyScheme> any_scheme(const FiniteDifference<6>&);

}  // namespace ismbox::detail
