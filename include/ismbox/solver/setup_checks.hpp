#pragma once

#include <string>
#include <utility>

#include "ismbox/boundary/boundary.hpp"
#include "ismbox/core/cold.hpp"
#include "ismbox/core/error.hpp"
#include "ismbox/core/memory.hpp"
#include "ismbox/parallel/grid.hpp"
#include "ismbox/physics/physics.hpp"
#include "ismbox/scheme/scheme.hpp"
#include "ismbox/supernovae/injection.hpp"

namespace ismbox {
namespace detail {

/// Any policy may have a `validate(box)` that throws a ParameterError.
template <class Policy>
void validate_policy(const Policy& policy, const Box& box) {
  if constexpr (requires { policy.validate(box); }) policy.validate(box);
}

ISMBOX_COLD inline void require_cells(const Box& box, int least) {
  const Index cells = box.cells();
  for (const auto& [side, count] :
       {std::pair{"width", cells.x}, std::pair{"length", cells.y}, std::pair{"height", cells.z}}) {
    if (count >= least) continue;
    throw ParameterError{side, "spans " + std::to_string(count) +
                                   " cells at this resolution, but the scheme's stencil needs " +
                                   std::to_string(least)};
  }
}

/// Collective, so that every rank fails or none does.
ISMBOX_COLD inline void require_memory(const Domain& domain, double bytes) {
  const Communicator& ranks = domain.communicator();
  double share = bytes * ranks.ranks_on_machine() / machine_memory();
  ranks.max({&share, 1});
  if (share <= 1) return;
  throw ParameterError{"resolution",
                       "of " + to_text(domain.box().spacing()) + " pc makes a grid of " +
                           describe_cells(domain.box().cells()) + " cells, which needs " +
                           to_text(share * machine_memory() / 1e9, 4) +
                           " GB of memory on a machine that has " +
                           to_text(machine_memory() / 1e9, 4) + " GB"};
}

template <SchemePolicy Scheme>
Physics with_default_transport(Physics physics, const Scheme& scheme, const Box& box) {
  physics.transport = physics.transport.or_else(scheme.default_transport(box.spacing()));
  return physics;
}

}  // namespace detail

/// The bytes that a solver's fields take on this rank.
template <GridPolicy Grid, SchemePolicy Scheme>
double memory_needed(const Grid& grid, const Scheme& scheme, const Physics& physics = {}) {
  return scheme.template bytes<typename Grid::Real>(
      grid.domain(), detail::with_default_transport(physics, scheme, grid.domain().box()));
}

/// The same with tracers, to within a few per cent.
template <GridPolicy Grid, SchemePolicy Scheme>
double memory_needed(const Grid& grid, const Scheme& scheme, const Physics& physics, int tracers) {
  return memory_needed(grid, scheme, physics) * (1 + tracers / 5.8);
}

/// Throws a ParameterError if a solver could not be made from these, memory apart. It allocates
/// nothing.
template <GridPolicy Grid, SchemePolicy Scheme, SupernovaPolicy Supernovae, BoundaryPolicy Boundary>
ISMBOX_COLD void check_setup(const Grid& grid, const Scheme& scheme, const Supernovae& supernovae,
                             const Boundary& boundary, const Physics& physics = {}) {
  const Box box = grid.domain().box();
  physics.validate();
  detail::require_cells(box, scheme.min_cells);
  detail::validate_policy(scheme, box);
  detail::validate_policy(supernovae, box);
  detail::validate_policy(boundary.vertical, box);
  for (const int side : {-1, 1}) {
    detail::visit_end(boundary.vertical, side,
                      [&](const auto& end) { detail::validate_policy(end, box); });
  }
  if (!Boundary::sliding && physics.rotation.shear_rate != 0) {
    throw ParameterError{"rotation.shear_rate",
                         "must be zero in a PeriodicBox; use a ShearingBox or Rotation::none()"};
  }
  if (const auto first = supernovae.next({}, box)) {
    detail::require_room(grid.domain(), {.periodic_z = has_periodic_z(boundary)},
                         supernovae.blast(*first));
  }
}

}  // namespace ismbox
