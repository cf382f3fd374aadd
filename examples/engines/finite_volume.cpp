// The engines of FiniteVolume<>, for programs that define ISMBOX_SHARED_ENGINES.

#include <ismbox/scheme/finite_volume.hpp>

namespace ismbox::detail::fv {

template class Stepper<MonotonisedCentral, double>;
template class Stepper<MonotonisedCentral, float>;

}  // namespace ismbox::detail::fv
