#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "ismbox/scheme/finite_volume/options.hpp"
#include "ismbox/scheme/finite_volume/sweep_rows.hpp"
#include "ismbox/scheme/problem.hpp"

namespace ismbox::detail::fv {

/// The parts of a step. Each of the first kind is a pass over memory. Those from `sweep_y` on stay
/// within a row, and are done as each row leaves the pass before them, while it is in cache.
enum class Stage : std::uint8_t {
  sweep_x,
  sweep_z,          ///< With gravity.
  deeper_steps,     ///< Those of the rung below, whose fluxes the sweep along z needs.
  viscosity,        ///< If there is any.
  transport_field,  ///< Constrained transport moves the field on the faces, if there is one.
  sweep_y,          ///< With the background shear.
  sources,          ///< The winding of the field, rotation, and the terms that a model adds.
  centre_field,     ///< The cells take their field from the faces.
  cooling,          ///< And heating. Between sweeps, it would favour an axis.
  limits,           ///< Checks the gas, and finds the longest step that it allows.
};

using Stages = std::span<const Stage>;

constexpr bool stays_in_row(Stage stage) { return stage >= Stage::sweep_y; }

/// Steps alternate between these two orders, which makes each pair symmetric.
// clang-format off
inline constexpr std::array even_step{
    Stage::sweep_x, Stage::sweep_y, Stage::sources,
    Stage::deeper_steps,
    Stage::sweep_z,
    Stage::viscosity,
    Stage::transport_field, Stage::centre_field, Stage::cooling, Stage::limits};
inline constexpr std::array odd_step{
    Stage::viscosity,
    Stage::deeper_steps,
    Stage::sweep_z, Stage::sources, Stage::sweep_y,
    Stage::sweep_x,
    Stage::transport_field, Stage::centre_field, Stage::cooling, Stage::limits};
// clang-format on

/// One step of the planes of a rung.
struct Step {
  const Rung* rung = nullptr;
  double time = 0;  ///< At its start, as is the offset.
  double shear_offset = 0;
  double length = 0;
  bool odd = false;

  /// How much of it the sweeps have taken when the viscosity acts.
  [[nodiscard]] double before_viscosity() const { return odd ? 0 : length; }
};

template <class Real>
Floors<Real> floors_of(const Physics& physics) {
  return {static_cast<Real>(physics.floors.density),
          static_cast<Real>(physics.gas.gas_constant() * physics.floors.temperature)};
}

template <class Method, class Real = typename Method::Real>
SweepConstants<Real> constants_for(int axis, const Step& step,
                                   const Problem<simd::Number<Real>>& problem,
                                   const FiniteVolumeOptions& options) {
  const double gamma = problem.physics.gas.gamma;
  const double conduction =
      problem.physics.transport.conductive_length.value_or(0) / problem.spacing();
  return {.shape = RowShape<Real>{problem.cells().y},
          .order = components_for(axis),
          .gamma = static_cast<Real>(gamma),
          .courant = static_cast<Real>(step.length / problem.spacing()),
          .conductance = static_cast<Real>(2 * gamma / (gamma - 1) * conduction),
          .floors = floors_of<Real>(problem.physics),
          .shock_mark = static_cast<Real>(options.cure_odd_even ? mark::shocked : 0),
          .tracers = problem.tracers(),
          .fluids = Method::Fluid::count,
          .odd = step.odd,
          .shear_step = static_cast<Real>(problem.physics.rotation.shear_rate * problem.spacing())};
}

}  // namespace ismbox::detail::fv
