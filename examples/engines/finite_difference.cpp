// The engines of FiniteDifference<6>, for programs that define ISMBOX_SHARED_ENGINES.

#include <ismbox/scheme/finite_difference.hpp>

namespace ismbox::detail::fd {

template class Stepper<6, double>;
template class Stepper<6, float>;

}  // namespace ismbox::detail::fd
