#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <variant>
#include <vector>

#include "ismbox/app/model.hpp"
#include "ismbox/io/provenance.hpp"
#include "ismbox/ismbox.hpp"
#include "ismbox/physics/table_cooling.hpp"

namespace ismbox::app {
namespace detail {

/// Random or listed supernovae as one policy, which halves the solvers to compile.
class ChosenSupernovae {
 public:
  explicit ChosenSupernovae(const Setup& setup) : random_{setup.settings.supernovae} {
    if (setup.supernova_list) listed_.emplace(*setup.supernova_list, random_.blast({}));
  }

  [[nodiscard]] std::optional<Supernova> next(const Supernova& previous, const Box& box) const {
    return listed_ ? listed_->next(previous, box) : random_.next(previous, box);
  }
  [[nodiscard]] Position site(const Supernova& supernova, int attempt, const Box& box) const {
    return listed_ ? listed_->site(supernova, attempt, box) : random_.site(supernova, attempt, box);
  }
  [[nodiscard]] Blast blast(const Supernova& supernova) const {
    return listed_ ? listed_->blast(supernova) : random_.blast(supernova);
  }
  [[nodiscard]] SiteRules site_rules() const {
    return listed_ ? ListedSupernovae::site_rules() : random_.site_rules();
  }
  void validate(const Box& box) const {
    if (listed_) listed_->validate(box);
  }

 private:
  RandomSupernovae random_;
  std::optional<ListedSupernovae> listed_;
};

template <class Concrete>
class SolverHolder final : public AnySolver {
 public:
  template <class... Policies>
  explicit SolverHolder(const Policies&... policies) : solver_{policies...} {}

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

 private:
  static constexpr bool has_shock_terms =
      requires(Concrete& solver) { solver.engine().shock_viscosity(Index{}); };

  Concrete solver_;
};

template <class Real, class Scheme, class Cooling, class Boundary, class InitialState>
Blueprint blueprint(const Setup& setup, const Scheme& scheme, const Cooling& cooling,
                    const Boundary& boundary, const InitialState& initial) {
  const Grid<Real> grid{setup.settings.box_size(), setup.ranks};
  const ChosenSupernovae supernovae{setup};
  check_setup(grid, scheme, supernovae, boundary, setup.settings.physics);
  const Physics physics =
      ismbox::detail::with_default_transport(setup.settings.physics, scheme, grid.domain().box());
  return {.domain = grid.domain(),
          .physics = physics,
          .periodic_z = is_periodic_in_z<Boundary>,
          .bytes = memory_needed(grid, scheme, physics),
          .initial_gas = [=]() -> InitialGas { return initial.profile(physics, cooling); },
          .build = [=, retry = setup.settings.retry]() -> std::unique_ptr<AnySolver> {
            using Concrete = Solver<Grid<Real>, Scheme, Cooling, ChosenSupernovae, Boundary>;
            return std::make_unique<SolverHolder<Concrete>>(grid, scheme, cooling, supernovae,
                                                            boundary, physics, retry);
          },
          .cooling = cooling_name<Cooling>(),
          .cooling_table = cooling_rows(cooling)};
}

}  // namespace detail

/// Joins a model's own policies with the grid, precision, scheme and supernovae of the settings.
template <CoolingPolicy Cooling, BoundaryPolicy Boundary, class InitialState>
Blueprint compose(const Setup& setup, const Cooling& cooling, const Boundary& boundary,
                  const InitialState& initial) {
  const auto with = [&](const auto& scheme) {
    return setup.settings.precision == "single"
               ? detail::blueprint<float>(setup, scheme, cooling, boundary, initial)
               : detail::blueprint<double>(setup, scheme, cooling, boundary, initial);
  };
  FiniteDifferenceOptions differences = setup.settings.finite_difference;
  // One flag serves both schemes, unless the driver has given this one a floor of its own.
  if (differences.temperature_floor == FiniteDifferenceOptions{}.temperature_floor) {
    differences.temperature_floor = setup.settings.finite_volume.temperature_floor;
  }
  return setup.settings.scheme == "fv" ? with(FiniteVolume<>{setup.settings.finite_volume})
                                       : with(FiniteDifference<6>{differences});
}

/// The cooling that the settings name, whichever it is.
inline TableCooling chosen_cooling(const Setup& setup) {
  constexpr PowerLaw out_of_reach{.temperature = 1e30, .coefficient = 1};  // Λ is zero below it.
  return TableCooling{setup.cooling_table.empty() ? std::vector{out_of_reach}
                                                  : setup.cooling_table};
}

}  // namespace ismbox::app
