#include "ismbox/terms/split_term.hpp"

#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "support/catch.hpp"
#include "support/models.hpp"

namespace ismbox::testing {
namespace {

// Notes each call in a list that outlives the solver's copy of it.
class Noting : public SplitTerm {
 public:
  Noting(std::string name, double interval, std::vector<NamedValue>& calls)
      : SplitTerm{std::move(name)}, interval_{interval}, calls_{&calls} {}

  [[nodiscard]] double longest_interval(const BoxGas& /*gas*/) const override { return interval_; }
  void open(EditableGas& gas, double /*interval*/) override {
    calls_->push_back({"open " + name(), gas.time()});
  }
  void close(EditableGas& gas, double /*interval*/) override {
    calls_->push_back({"close " + name(), gas.time()});
  }

 private:
  double interval_;
  std::vector<NamedValue>* calls_;
};

// Doubles one cell's density at a set time.
class Dropping : public SplitTerm {
 public:
  explicit Dropping(double time) : SplitTerm{"drop"}, time_{time} {}

  [[nodiscard]] double longest_interval(const BoxGas& /*gas*/) const override { return 100; }
  [[nodiscard]] double next_event() const override { return time_; }
  void handle_events(EditableGas& gas) override {
    GasState<> cell = gas.state({1, 2, 3});
    cell.density *= 2;
    gas.set_cell({1, 2, 3}, cell);
    time_ = std::numeric_limits<double>::infinity();
  }

 private:
  double time_;
};

GasState<> drifting_gas(const Position& /*at*/) { return {3, {2, 0, 0}, 300}; }

}  // namespace

TEST_CASE("Split terms share equal intervals of many steps, which end where a run stops") {
  std::vector<NamedValue> calls;
  auto solver = closed_box<FvDouble>({4, 4, 4}, 1);
  solver.add(Noting{"a", 5, calls}).add(Noting{"b", 0.7, calls});
  solver.initialise(drifting_gas);
  run_until(solver, 1);
  CHECK(solver.state().steps > 10);
  CHECK(calls == std::vector<NamedValue>{{"open a", 0},
                                         {"open b", 0},
                                         {"close b", 0.5},
                                         {"close a", 0.5},
                                         {"open a", 0.5},
                                         {"open b", 0.5},
                                         {"close b", 1},
                                         {"close a", 1}});
  solver.step(1 + 1e-14);  // Far below the least step.
  CHECK(calls.back() == NamedValue{"close a", 1 + 1e-14});
}

TEST_CASE("A split term's event ends a step, and goes into its own account") {
  std::vector<NamedValue> calls;
  auto solver = closed_box<FvDouble>({4, 4, 4}, 2);
  solver.add(Dropping{0.01}).add(Noting{"idle", 1, calls}).add(FluxGauge{0});
  solver.initialise(drifting_gas);
  solver.step();
  CHECK(solver.time() == 0.01);
  CHECK(solver.account("drop").mass == Approx(3 * 8));
  CHECK(solver.account("drop").energy == Approx(0.5 * 3 * 4 * 8));
  CHECK(solver.account("idle").mass == 0);
  CHECK(mass_residual(solver) < 1e-14);
  CHECK(energy_residual(solver) < 1e-14);
}

TEST_CASE("A split term that would stall the run is named") {
  std::vector<NamedValue> calls;
  auto solver = closed_box<FvDouble>({4, 4, 4}, 2);
  SECTION("by its interval") {
    solver.add(Noting{"drop", GENERATE(0.0, std::numeric_limits<double>::quiet_NaN()), calls});
  }
  SECTION("by its event") { solver.add(Dropping{0}); }
  solver.initialise(drifting_gas);
  CHECK_THROWS_WITH(solver.step(), ContainsSubstring("the term drop"));
}

}  // namespace ismbox::testing
