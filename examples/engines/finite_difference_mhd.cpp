// The engines of FiniteDifference<6, Mhd>, for programs that define ISMBOX_SHARED_MHD_ENGINES.

#include <ismbox/scheme/finite_difference.hpp>

namespace ismbox::detail::fd {

template class Stepper<6, double, Mhd>;
template class Stepper<6, float, Mhd>;

}  // namespace ismbox::detail::fd
