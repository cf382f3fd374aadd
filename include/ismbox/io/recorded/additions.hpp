#pragma once

#include "ismbox/core/box.hpp"
#include "ismbox/terms/additions.hpp"

/// What writers ask a model of its additions. A host's own model need not have any.
namespace ismbox::detail {

template <class Model>
const Additions& recorded_additions(const Model& solver) {
  if constexpr (requires { solver.additions(); }) {
    return solver.additions();
  } else {
    static const Additions none;
    return none;
  }
}

template <class Model>
double recorded_tracer([[maybe_unused]] const Model& solver, [[maybe_unused]] Index cell,
                       [[maybe_unused]] int tracer) {
  if constexpr (requires { solver.additions(); }) {
    return solver.tracer(cell, tracer);
  } else {
    return 0;
  }
}

}  // namespace ismbox::detail
