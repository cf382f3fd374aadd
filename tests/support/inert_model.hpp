#pragma once

#include <memory>
#include <numeric>
#include <span>
#include <vector>

#include "ismbox/solver/box_model.hpp"
#include "ismbox/supernovae/source.hpp"

namespace ismbox::testing {

/// An engine that only holds values, in dense arrays with x fastest. Those of the gas all differ.
template <class Real>
class InertEngine final : public AnyEngine {
 public:
  InertEngine(const Region& block, const Additions& additions)
      : AnyEngine{block}, cells_{block.cells} {
    StateLayout all;
    for (const char* name : {"density", "velocity_x", "velocity_y", "velocity_z", "pressure"})
      all.add(name, VariableKind::gas);
    values.resize(all.size() * cells_.product());
    std::iota(values.begin(), values.end(), Real{1});
    for (const Tracer& tracer : additions.tracers()) all.add(tracer.name, VariableKind::tracer);
    values.resize(all.size() * cells_.product());
    set_layout(all);
    for (const auto& term : additions.terms()) accounts_.push_back({term->name()});
  }

  [[nodiscard]] FieldView<const Real> stored(int n) const {
    return {&values[n * cells_.product()], cells_};
  }
  FieldView<Real> stored(int n) { return {&values[n * cells_.product()], cells_}; }

  void read_gas(const Region& region, std::span<GasState<>> gas) const override {
    region.for_each([&](Index at) {
      gas[region.place(at)] = {
          stored(0)[at], {stored(1)[at], stored(2)[at], stored(3)[at]}, stored(4)[at]};
    });
  }
  void write_gas(const Region& region, std::span<const GasState<>> gas) override {
    region.for_each([&](Index at) {
      const auto& [density, u, pressure] = gas[region.place(at)];
      for (int n = 0; const double value : {density, u[0], u[1], u[2], pressure})
        stored(n++)[at] = static_cast<Real>(value);
    });
  }
  [[nodiscard]] AnyView view(int n) const override { return stored(n); }
  [[nodiscard]] AnyMutableView mutable_view(int n) override { return stored(n); }
  [[nodiscard]] std::vector<Account> accounts() const override { return accounts_; }
  void set_heating_factor(double /*factor*/) override {}
  StepLimit prepare(const StepContext& /*context*/) override { return {}; }
  StepOutcome advance(const StepContext& /*context*/, double /*time_step*/) override { return {}; }

  std::vector<Real> values;

 private:
  Index cells_;
  std::vector<Account> accounts_;
};

struct InertSetup {
  Index cells{4, 5, 6};
  double spacing = 4;
  Physics physics{};
  int order = 6;
  bool periodic_z = false;
  Additions additions{};
};

/// A model for tests of files, which takes no time to compile.
template <class Real>
class InertModel : public BoxModel {
 public:
  explicit InertModel(const InertSetup& setup = {}) : BoxModel{parts_of(setup)} {
    take_on(setup.additions, [](const Additions& /*all*/) {});
  }

  InertEngine<Real>& arrays() { return static_cast<InertEngine<Real>&>(engine()); }

 private:
  static detail::ModelParts parts_of(const InertSetup& setup) {
    const Domain domain{Box{setup.cells, setup.spacing}};
    return {domain,
            setup.physics,
            {},
            setup.periodic_z,
            {},
            "test",
            setup.order,
            detail::cooling_function(NoCooling{}),
            GasLaw{setup.physics},
            {},
            std::make_unique<detail::SupernovaeOf<NoSupernovae>>(NoSupernovae{}),
            std::make_unique<InertEngine<Real>>(domain.block(), setup.additions)};
  }
};

}  // namespace ismbox::testing
