#pragma once

#include <functional>
#include <span>
#include <string_view>
#include <variant>
#include <vector>

#include "ismbox/app/any_solver.hpp"
#include "ismbox/physics/cooling.hpp"
#include "ismbox/solver/magnetism.hpp"

namespace ismbox::app::detail {

/// A Solver as an AnySolver.
template <class Concrete>
class SolverHolder final : public AnySolver {
 public:
  template <class... Policies>
  explicit SolverHolder(const Additions& parts, const Policies&... policies)
      : solver_{policies...} {
    solver_.add(parts);
  }

  void initialise(const InitialGas& initial) override { solver_.initialise(initial); }
  void start_run(const Start& start) override { solver_.start_run(start); }
  void restore(const RunState& state) override { solver_.restore(state); }
  void step(double until) override { solver_.step(until); }

  [[nodiscard]] const RunState& state() const override { return solver_.state(); }
  [[nodiscard]] const Domain& domain() const override { return solver_.domain(); }
  [[nodiscard]] const Physics& physics() const override { return solver_.physics(); }
  [[nodiscard]] Continuation continuation() const override { return solver_.continuation(); }
  [[nodiscard]] std::span<const Explosion> explosions() const override {
    return solver_.explosions();
  }
  [[nodiscard]] std::span<const Retry> retries() const override { return solver_.retries(); }
  [[nodiscard]] Diagnostics diagnostics() const override { return solver_.diagnostics(); }

  [[nodiscard]] GasState<> cell(Index index) const override { return solver_.cell(index); }
  void set_cell(Index index, const GasState<>& gas) override { solver_.set_cell(index, gas); }

  [[nodiscard]] std::string_view scheme_name() const override { return solver_.scheme_name(); }
  [[nodiscard]] std::string_view variable_name(int variable) const override {
    return solver_.variable_name(variable);
  }
  [[nodiscard]] std::variant<FieldView<const float>, FieldView<const double>> stored(
      int variable) const override {
    return solver_.stored(variable);
  }
  [[nodiscard]] std::variant<FieldView<float>, FieldView<double>> stored_for_writing(
      int variable) override {
    return solver_.stored_for_writing(variable);
  }

  [[nodiscard]] std::function<CellTerms(Index)> cell_terms() override {
    if constexpr (has_shock_terms) solver_.engine().prepare({state().steps, state().shear_offset});
    return [this](Index index) {
      const GasState<> gas = cell(index);
      const double temperature = physics().gas.temperature(gas);
      CellTerms terms{.net_cooling =
                          gas.density * cooling_rate(solver_.cooling(), temperature).lambda -
                          physics().heating.at(box().z(index.z), temperature)};
      if constexpr (has_shock_terms) {
        terms.shock_viscosity = solver_.engine().shock_viscosity(index);
        terms.net_cooling *= solver_.engine().cooling_suppression(index);
      }
      return terms;
    };
  }

  [[nodiscard]] int stencil_order() const override { return solver_.stencil_order(); }
  [[nodiscard]] const Additions& additions() const override { return solver_.additions(); }
  [[nodiscard]] std::span<const Account> accounts() const override { return solver_.accounts(); }
  [[nodiscard]] std::vector<NamedValue> saved_values() const override {
    return solver_.saved_values();
  }
  [[nodiscard]] int interval_variables() const override { return solver_.interval_variables(); }
  [[nodiscard]] BoxGas gas() const override { return solver_.gas(); }
  [[nodiscard]] double tracer(Index index, int n) const override {
    return solver_.tracer(index, n);
  }
  void set_tracer(Index index, int n, double share) override {
    solver_.set_tracer(index, n, share);
  }

  [[nodiscard]] bool is_magnetic() const override { return Concrete::magnetic; }
  void set_field([[maybe_unused]] const MagneticField& field,
                 [[maybe_unused]] double shear_offset) override {
    if constexpr (Concrete::magnetic) solver_.set_field(field, shear_offset);
  }
  [[nodiscard]] ismbox::detail::AnyFieldComponents magnetic_field() const override {
    if constexpr (Concrete::magnetic) return solver_.magnetic_field();
    return {};
  }
  [[nodiscard]] FieldBoundary field_boundary() const override {
    if constexpr (Concrete::magnetic) return solver_.field_boundary();
    return AnySolver::field_boundary();
  }
  [[nodiscard]] double magnetic_energy([[maybe_unused]] double shear_offset) override {
    Diagnostics totals;
    if constexpr (Concrete::magnetic)
      ismbox::detail::diagnose_field(solver_.engine(), domain(), shear_offset, totals);
    return totals.magnetic_energy;
  }

 private:
  void restore_with(const RunState& state, std::span<const NamedValue> saved) override {
    solver_.restore(state, saved);
  }

  static constexpr bool has_shock_terms =
      requires(Concrete& solver) { solver.engine().shock_viscosity(Index{}); };

  Concrete solver_;
};

}  // namespace ismbox::app::detail
