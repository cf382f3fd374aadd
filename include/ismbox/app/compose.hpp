#pragma once

#include <concepts>
#include <memory>
#include <type_traits>
#include <variant>

#include "ismbox/app/compose/choices.hpp"
#include "ismbox/app/compose/scheme.hpp"
#include "ismbox/app/model.hpp"
#include "ismbox/io/provenance.hpp"
#include "ismbox/ismbox.hpp"
#include "ismbox/physics/table_cooling.hpp"
#include "ismbox/solver/solver.hpp"

// From a flag to a kernel: settings/…_flags.hpp ties the flag to a member of Settings, `run` hands
// those to the driver's `policies`, and `compose` makes the Solver's arguments from them.

namespace ismbox::app {

/// The cooling that the settings name. `compose` gives the solver the policy that it holds.
struct ChosenCooling {
  std::variant<NoCooling, TableCooling, AtomicCooling> policy;

  template <class V>
  [[nodiscard]] CoolingRate<V> at_log_temperature(const V& log_temperature) const {
    const auto rate = [&]<class Held>(const Held& held) {
      if constexpr (CoolingCurve<Held>) {
        return held.at_log_temperature(log_temperature);
      } else {
        return cooling_curve(held).at_log_temperature(log_temperature);
      }
    };
    return std::visit(rate, policy);
  }
};

inline ChosenCooling chosen_cooling(const Setup& setup) {
  if (setup.atomic_cooling) return {*setup.atomic_cooling};
  if (setup.cooling_table.empty()) return {NoCooling{}};
  return {TableCooling{setup.cooling_table}};
}

namespace detail {

/// The arguments of a Solver but for its grid. A driver compiles a Solver for each precision, so
/// all that does not depend on that is kept apart.
template <class Cooling, class Supernovae, class Boundary>
struct Recipe {
  ChosenScheme scheme;
  Cooling cooling;
  Supernovae supernovae;
  Boundary boundary;
  Additions additions;
};

template <class Real, class Cooling, class Supernovae, class Boundary>
ISMBOX_COLD void complete(Blueprint& blueprint, const Setup& setup,
                          const std::shared_ptr<Recipe<Cooling, Supernovae, Boundary>>& recipe) {
  const Settings& settings = setup.settings;
  const Grid<Real> grid{settings.box_size(), setup.ranks};
  const ChosenScheme& scheme = recipe->scheme;
  const Additions& additions = recipe->additions;
  check_setup(grid, scheme, recipe->supernovae, recipe->boundary, settings.physics);
  const Physics physics = with_default_transport(settings.physics, scheme, grid.domain().box());
  blueprint.physics = physics;
  blueprint.magnetic = scheme.magnetic;
  blueprint.bytes =
      memory_needed(grid, scheme, physics, static_cast<int>(additions.tracers().size())) +
      bytes_of_terms(additions, grid.domain(), settings);
  blueprint.device = scheme.check_device<Real>(grid.domain(), physics, recipe->cooling, additions);
  blueprint.build = [grid, recipe, physics, retry = settings.retry]() -> std::unique_ptr<BoxModel> {
    auto* solver = new Solver<Grid<Real>, ChosenScheme, Cooling, Supernovae, Boundary>{
        grid,    recipe->scheme, recipe->cooling, recipe->supernovae, recipe->boundary,
        physics, retry};
    std::unique_ptr<BoxModel> model{solver};
    solver->add(recipe->additions);
    return model;
  };
}

template <class Cooling, class Supernovae, class Boundary, class InitialState>
ISMBOX_COLD Blueprint blueprint(const Setup& setup,
                                const Recipe<Cooling, Supernovae, Boundary>& given,
                                const InitialState& initial) {
  const Settings& settings = setup.settings;
  const auto recipe = std::make_shared<Recipe<Cooling, Supernovae, Boundary>>(given);
  Blueprint result{.domain = Domain{Box{settings.box_size()}, setup.ranks},
                   .physics = {},
                   .periodic_z = has_periodic_z(given.boundary),
                   .initial_gas = {},
                   .build = {},
                   .cooling = cooling_name<Cooling>(),
                   .cooling_table = cooling_rows(given.cooling),
                   .additions = given.additions,
                   .own_gas = !is_disc_of_the_flags<InitialState>,
                   .own_ends = !std::same_as<Boundary, ShearingBox<ChosenVertical>>,
                   .no_supernovae = std::same_as<Supernovae, NoSupernovae>};
  if (settings.is_single()) {
    complete<float>(result, setup, recipe);
  } else {
    complete<double>(result, setup, recipe);
  }
  ismbox::detail::input_tracers<Cooling>(given.additions.tracers());  // Before anything is written.
  result.explodes = given.supernovae.next({}, result.domain.box()).has_value();
  result.initial_gas = [settings, initial, physics = result.physics, recipe] {
    return chosen_gas(settings, initial, physics, recipe->cooling);
  };
  return result;
}

template <class Cooling, class Supernovae, class Boundary, class InitialState>
Blueprint with_chosen_parts(const Setup& setup, const ChosenScheme& scheme, const Cooling& cooling,
                            const Supernovae& supernovae, const Boundary& boundary,
                            const InitialState& initial, const Additions& own) {
  const auto ends = chosen_boundary(setup.settings, boundary);
  const Additions additions = with_chosen_additions(setup, own).add(setup.terms);
  const auto with_cooling = [&]<class Law>(const Law& law) {
    using Ends = std::remove_const_t<decltype(ends)>;
    return blueprint(setup, Recipe<Law, Supernovae, Ends>{scheme, law, supernovae, ends, additions},
                     initial);
  };
  if constexpr (std::same_as<Cooling, ChosenCooling>) {
    return std::visit(with_cooling, cooling.policy);
  } else {
    return with_cooling(cooling);
  }
}

template <CoolingPolicy Cooling, BoundaryPolicy Boundary, class InitialState>
Blueprint with_scheme(const Setup& setup, const ChosenScheme& scheme, const Cooling& cooling,
                      const Boundary& boundary, const InitialState& initial,
                      const Additions& additions = {}) {
  return with_chosen_parts(setup, scheme, cooling, ChosenSupernovae{setup}, boundary, initial,
                           additions);
}

template <CoolingPolicy Cooling, SupernovaPolicy Supernovae, BoundaryPolicy Boundary,
          class InitialState>
Blueprint with_scheme(const Setup& setup, const ChosenScheme& scheme, const Cooling& cooling,
                      const Supernovae& supernovae, const Boundary& boundary,
                      const InitialState& initial, const Additions& additions = {}) {
  if (!setup.settings.supernova_list.empty()) {
    throw ParameterError{"supernova-list",
                         "cannot be used, as this program has supernovae of its own"};
  }
  return with_chosen_parts(setup, scheme, cooling, supernovae, boundary, initial, additions);
}

}  // namespace detail

/// Joins a model's own policies and additions with the grid, precision, scheme and supernovae of
/// the settings. A ShearingBox of OpenVertical follows --vertical-boundary, and a StratifiedDisc
/// follows --medium.
template <CoolingPolicy Cooling, BoundaryPolicy Boundary, class InitialState>
Blueprint compose(const Setup& setup, const Cooling& cooling, const Boundary& boundary,
                  const InitialState& initial, const Additions& additions = {}) {
  return detail::with_scheme(setup, detail::chosen_scheme(setup.settings, Euler{}), cooling,
                             boundary, initial, additions);
}

/// The same with the model's own supernovae.
template <CoolingPolicy Cooling, SupernovaPolicy Supernovae, BoundaryPolicy Boundary,
          class InitialState>
Blueprint compose(const Setup& setup, const Cooling& cooling, const Supernovae& supernovae,
                  const Boundary& boundary, const InitialState& initial,
                  const Additions& additions = {}) {
  return detail::with_scheme(setup, detail::chosen_scheme(setup.settings, Euler{}), cooling,
                             supernovae, boundary, initial, additions);
}

}  // namespace ismbox::app
