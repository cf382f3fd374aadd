#pragma once

#include <concepts>
#include <span>
#include <string>

#include "ismbox/physics/atomic/cooling.hpp"
#include "ismbox/scheme/engine.hpp"
#include "ismbox/scheme/finite_volume/gpu/stepper.hpp"

namespace ismbox::detail::fv::gpu {

/// A policy whose rates are those of its `table`, and not those of a function that hides them.
template <class Cooling>
concept IsPowerLaws =
    !SeesZone<Cooling> &&
    std::same_as<decltype(&Cooling::template at_log_temperature<double>),
                 CoolingRate<> (PowerLawCooling<Cooling::table>::*)(const double&) const>;

/// Throws a ParameterError for a user's own policy.
template <class Cooling>
ISMBOX_COLD CoolingTables tables_of([[maybe_unused]] const Cooling& cooling) {
  if constexpr (std::same_as<Cooling, NoCooling>) {
    return {};
  } else if constexpr (std::same_as<Cooling, AtomicCooling>) {
    const std::span<const float> table = cooling.tables().rate_table();
    return {{}, {table.begin(), table.end()}, cooling.rates(), cliffs_of(cooling)};
  } else if constexpr (std::same_as<Cooling, TableCooling>) {
    return {.power_laws = cooling.table(), .cliffs = cliffs_of(cooling)};
  } else if constexpr (IsPowerLaws<Cooling>) {
    return {.power_laws = {Cooling::table.begin(), Cooling::table.end()},
            .cliffs = cliffs_of(cooling)};
  } else {
    throw ParameterError{"cooling",
                         "of your own is code for the host, which a GPU cannot call; "
                         "give it as a TableCooling, or use the cpu"};
  }
}

/// Throws a ParameterError for a user's own cooling.
template <CoolingPolicy Cooling, BoundaryPolicy Boundary>
ISMBOX_COLD Policies policies_of(const Cooling& cooling, const Boundary& boundary) {
  Policies policies{tables_of(cooling), {}};
  for (const int end : {0, 1})
    visit_end(boundary.vertical, sides[end],
              [&](const auto& policy) { policies.ends[end] = EndPolicy::of(policy); });
  return policies;
}

/// Throws a ParameterError for a term that acts within a step.
ISMBOX_COLD inline void require_no_rates(const Additions& additions) {
  if (additions.terms().empty()) return;
  throw ParameterError{"term", additions.terms().front()->name() +
                                   " has rates that are code for the host, which a GPU cannot call "
                                   "within a step; make it a SplitTerm, or use the cpu"};
}

/// An Engine whose variables are on a device. It moves those that the host asks for.
template <class Stepper>
class Engine : public detail::Engine<Stepper> {
  using Base = detail::Engine<Stepper>;

 public:
  template <class Scheme, CoolingPolicy Cooling, BoundaryPolicy Boundary>
  ISMBOX_COLD Engine(const Scheme& scheme, const Domain& domain, const Physics& physics,
                     const Cooling& cooling, const Boundary& boundary)
      : Base{complete(scheme, policies_of(cooling, boundary)), domain, physics, cooling, boundary} {
  }

  template <class Scheme>
  ISMBOX_COLD Engine(const Scheme& scheme, const Problem<typename Base::Real>& problem,
                     const Policies& policies)
      : Base{complete(scheme, policies), problem} {}

  ISMBOX_COLD void extend(const Additions& additions) final {
    require_no_rates(additions);
    // The old fields are still there, so their memory is checked only once they have gone.
    const Options& own = this->options();
    Stepper::open(own.device, this->problem().domain, 0,
                  static_cast<int>(additions.tracers().size()));
    Base::extend(additions);
  }

  /// Since the last part was added to the model.
  [[nodiscard]] DeviceTraffic traffic() const { return this->stepper().traffic(); }

  void read_gas(const Region& region, std::span<GasState<>> gas) const final {
    this->mutable_stepper().fetch(0, own(region));
    Base::read_gas(region, gas);
  }
  void write_gas(const Region& region, std::span<const GasState<>> gas) final {
    this->mutable_stepper().edit(0, own(region));
    Base::write_gas(region, gas);
  }

  [[nodiscard]] AnyView view(int variable) const final { return view_within(variable, block()); }
  [[nodiscard]] AnyView view_within(int variable, const Region& region) const final {
    this->mutable_stepper().fetch(variable, own(region));
    return Base::view(variable);
  }
  [[nodiscard]] AnyMutableView mutable_view(int variable) override {
    return Engine::mutable_view_within(variable, block());
  }
  [[nodiscard]] AnyMutableView mutable_view_within(int variable, const Region& region) override {
    this->mutable_stepper().edit(variable, own(region));
    return Base::mutable_view(variable);
  }

  [[nodiscard]] FluidOperator* fluid_operator(double shear_offset) final {
    return this->mutable_stepper().fluid_operator(shear_offset);
  }

 private:
  // A scheme whose options hold the cooling and the ends too.
  template <class Scheme>
  struct Completed {
    static constexpr auto variables = Scheme::variables;

    Options options;
    decltype(Scheme::equations) equations;
  };

  template <class Scheme>
  static Completed<Scheme> complete(const Scheme& scheme, const Policies& policies) {
    return {{scheme.options, scheme.device, policies}, scheme.equations};
  }

  [[nodiscard]] const Region& block() const { return this->problem().domain.block(); }
  [[nodiscard]] Region own(const Region& region) const {
    return {this->local(region.first), region.cells};
  }
};

}  // namespace ismbox::detail::fv::gpu
