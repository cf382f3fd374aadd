#pragma once

#include <functional>
#include <span>
#include <string_view>
#include <variant>
#include <vector>

#include "ismbox/core/box.hpp"
#include "ismbox/core/field_view.hpp"
#include "ismbox/equations/equations.hpp"
#include "ismbox/io/recorded/field.hpp"
#include "ismbox/parallel/grid.hpp"
#include "ismbox/physics/physics.hpp"
#include "ismbox/solver/diagnostics.hpp"
#include "ismbox/solver/retry.hpp"
#include "ismbox/solver/run_state.hpp"
#include "ismbox/terms/additions.hpp"

namespace ismbox::app {

using InitialGas = std::function<GasState<>(const Position&)>;

/// What a scheme does in one cell, beside moving gas.
struct CellTerms {
  double shock_viscosity = 0;  ///< ζ_ν.
  double net_cooling = 0;      ///< ξ(ρΛ − Γ), per unit mass.
};

/// A Solver whose policies are chosen at run time, so that the code around it is compiled once.
/// Functions that Solver has too mean the same here.
class AnySolver {
 public:
  AnySolver() = default;
  AnySolver(const AnySolver&) = delete;
  AnySolver(AnySolver&&) = delete;
  AnySolver& operator=(const AnySolver&) = delete;
  AnySolver& operator=(AnySolver&&) = delete;
  virtual ~AnySolver() = default;

  virtual void initialise(const InitialGas& initial) = 0;
  virtual void start_run(const Start& start) = 0;
  virtual void restore(const RunState& state) = 0;
  virtual void step(double until) = 0;

  [[nodiscard]] double time() const { return state().time; }
  [[nodiscard]] const Box& box() const { return domain().box(); }
  [[nodiscard]] virtual const RunState& state() const = 0;
  [[nodiscard]] virtual const Domain& domain() const = 0;
  [[nodiscard]] virtual const Physics& physics() const = 0;
  [[nodiscard]] virtual Continuation continuation() const = 0;
  [[nodiscard]] virtual std::span<const Explosion> explosions() const = 0;
  [[nodiscard]] virtual std::span<const Retry> retries() const = 0;
  [[nodiscard]] virtual Diagnostics diagnostics() const = 0;

  [[nodiscard]] virtual GasState<> cell(Index index) const = 0;
  virtual void set_cell(Index index, const GasState<>& gas) = 0;

  [[nodiscard]] virtual std::string_view scheme_name() const = 0;
  [[nodiscard]] virtual std::string_view variable_name(int variable) const = 0;
  [[nodiscard]] virtual std::variant<FieldView<const float>, FieldView<const double>> stored(
      int variable) const = 0;
  [[nodiscard]] virtual std::variant<FieldView<float>, FieldView<double>> stored_for_writing(
      int variable) = 0;

  /// The function holds until the gas next changes. Collective.
  [[nodiscard]] virtual std::function<CellTerms(Index)> cell_terms() = 0;

  // The defaults below are those of a solver without additions.

  [[nodiscard]] virtual int stencil_order() const { return 0; }
  [[nodiscard]] virtual const Additions& additions() const {
    static const Additions none;
    return none;
  }
  [[nodiscard]] virtual std::span<const Account> accounts() const { return {}; }
  [[nodiscard]] virtual std::vector<NamedValue> saved_values() const { return {}; }
  [[nodiscard]] virtual int interval_variables() const { return 0; }
  [[nodiscard]] virtual BoxGas gas() const {
    return {domain(), physics().gas, time(), 0,
            [this](Index index, double* /*tracers*/) { return cell(index); }};
  }
  [[nodiscard]] virtual double tracer(Index /*index*/, int /*n*/) const { return 0; }
  virtual void set_tracer(Index /*index*/, int /*n*/, double /*share*/) {}
  void restore(const RunState& state, std::span<const NamedValue> saved) {
    restore_with(state, saved);
  }

  // Those below are of a solver without a magnetic field.

  [[nodiscard]] virtual bool is_magnetic() const { return false; }
  virtual void set_field(const MagneticField& /*field*/, double /*shear_offset*/) {}
  [[nodiscard]] virtual ismbox::detail::AnyFieldComponents magnetic_field() const { return {}; }
  [[nodiscard]] virtual FieldBoundary field_boundary() const { return FieldBoundary::outflow; }
  /// Of a field that has just been set, before any run. Collective.
  [[nodiscard]] virtual double magnetic_energy(double /*shear_offset*/) { return 0; }

 private:
  virtual void restore_with(const RunState& state, std::span<const NamedValue> /*saved*/) {
    restore(state);
  }
};

}  // namespace ismbox::app
