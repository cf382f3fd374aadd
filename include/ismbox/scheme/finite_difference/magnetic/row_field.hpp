#pragma once

#include <type_traits>

#include "ismbox/scheme/finite_difference/magnetic/limits.hpp"
#include "ismbox/scheme/finite_difference/magnetic/poynting_flux.hpp"
#include "ismbox/scheme/finite_difference/magnetic/terms.hpp"
#include "ismbox/scheme/finite_difference/magnetic/vector_potential.hpp"
#include "ismbox/scheme/magnetic_engine.hpp"

namespace ismbox::detail::fd {

/// One thread's means of adding the field to the RowEquations. `add_terms` comes first for a row.
template <int Order, class Real>
class RowField {
 public:
  RowField(const Problem<Real>& problem, const FiniteDifferenceOptions& options,
           VectorPotential<Order, Real>& potential)
      : problem_{problem},
        potential_{potential},
        constants_{problem, options},
        limits_{problem.spacing(), options} {}

  /// Adds to the `tendency` and the `rates` of the gas in the row from `first`. ∂A/∂t waits for
  /// `update`, or with the first stage's other rates. Returns ΣB_xB_y.
  double add_terms(TileRow<const Real> gas, RowShape<Real> shape, Index first, bool is_first_stage,
                   TileRow<Real> rates, Row<Real> tendency) {
    const auto a = Differences<Order, Real>::at(potential_.potential(), first);
    const auto b = Differences<Order, Real>::at(potential_.field(), first);
    const Row<Real> change = is_first_stage
                                 ? potential_.stages.first.row(first.x, first.z) + first.y
                                 : change_[0].as_row();
    differentiate_field(a, b, shape.padded(), scratch_[0]);
    return add_magnetic_terms<Order, Real>(
        {gas, a.row, b.row, scratch_[0], rates, tendency, change}, shape, problem_.flow(first.x),
        constants_);
  }

  [[nodiscard]] PoyntingFlux<Order, Real> poynting_flux(RowShape<Real> shape, Index first) const {
    return {&problem_, &potential_.field(), {scratch_[0][magnetic::emf]}, shape, first};
  }

  void note_limits(TileRow<const Real> gas, RowShape<Real> shape, Index first, LimitRates& found) {
    limits_.note(gas, scratch_[0], shape, problem_.flow(first.x), first, found);
  }

  /// Ends a later stage, once the gas has.
  void update(RowShape<Real> shape, Index first, const StageUpdate<Real>& gas, Tally& tally) {
    potential_.update(first, shape.padded(), change_[0].as_row(), gas.stage());
    if (!potential_.in_last_stage()) return;
    const AddedGas added = limit_alfven_speed<Real>(
        potential_.field().row(first.x, first.z) + first.y, shape, problem_.mhd.max_alfven_speed,
        static_cast<Real>(problem_.physics.gas.gamma), gas.result(first));
    const int account = problem_.accounts.of_scheme(magnetic_account::alfven_limit);
    tally.add(entry::mass_of(account), added.mass);
    tally.add(entry::energy_of(account), added.energy);
  }

 private:
  const Problem<Real>& problem_;
  VectorPotential<Order, Real>& potential_;
  MagneticConstants<Order, Real> constants_;
  MagneticStepLimits<Order, Real> limits_;
  TileRows<Real, magnetic::count> scratch_;
  TileRows<Real, 3> change_;  // ∂A/∂t.
};

/// Stands for a magnetic part where there is no field.
struct NoField {
  template <class... Arguments>
  explicit NoField(const Arguments&... /*arguments*/) {}
};

template <class Equations, class Part>
using IfMagnetic = std::conditional_t<Equations::magnetic, Part, NoField>;

}  // namespace ismbox::detail::fd
