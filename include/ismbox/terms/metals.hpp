#pragma once

#include "ismbox/physics/atomic/cooling.hpp"
#include "ismbox/terms/declarations.hpp"

namespace ismbox {

/// The mass fraction of metals in the ejecta of a supernova: 2 of 10 M☉, as in TIGRESS.
inline constexpr double ejecta_metals = 0.2;

/// The tracer that `cooling` reads. It starts at that policy's metallicity everywhere, and
/// supernovae enrich it.
inline Tracer metals_tracer(const AtomicCooling& cooling, double in_ejecta = ejecta_metals) {
  detail::require_fraction("ejecta_metals", in_ejecta);
  const auto initial = [fraction = cooling.reference[0]](const Position&) { return fraction; };
  return {AtomicCooling::inputs[0], {.ejecta = in_ejecta, .initial = initial}};
}

}  // namespace ismbox
