#include <array>
#include <vector>

#include "support/catch.hpp"
#include "support/models.hpp"
#include "support/random_gas.hpp"
#include "support/sabotage.hpp"

using namespace ismbox;
using namespace ismbox::literals;
using namespace ismbox::testing;

namespace {

template <class M>
auto sabotaged_box(const ListedSupernovae& supernovae = ListedSupernovae{{}}) {
  auto solver =
      open_box<Method<Sabotaged<typename M::Scheme>, double>>({10, 10, 10}, 4_pc, supernovae);
  solver.initialise(RandomGas{.density = 1});
  return solver;
}

}  // namespace

TEMPLATE_TEST_CASE("A failed step leaves no trace, and is tried again at half the length",
                   "[retry]", FdDouble, FvDouble) {
  auto solver = sabotaged_box<TestType>();
  solver.engine().failures = 2;
  solver.step();
  REQUIRE(solver.retries().size() == 2);
  CHECK(solver.state().retries == 2);
  CHECK(solver.time() == solver.retries()[0].time_step / 4);

  auto unharmed = sabotaged_box<TestType>();
  unharmed.step(solver.time());
  CHECK(stored_values(solver) == stored_values(unharmed));
  CHECK(solver.state().ledger == unharmed.state().ledger);
}

TEMPLATE_TEST_CASE("Later retries add diffusion, and keep the ledger", "[retry]", FdDouble,
                   FvDouble) {
  auto solver = sabotaged_box<TestType>();
  solver.engine().failures = 5;
  solver.step();
  CHECK_FALSE(solver.retries()[3].added_diffusion);
  CHECK(solver.retries()[4].added_diffusion);
  CHECK(mass_residual(solver) < 1e-14);
  CHECK(energy_residual(solver) < (TestType::conservative ? 1e-14 : 1e-2));

  auto unharmed = sabotaged_box<TestType>();
  unharmed.step(solver.time());
  CHECK(solver.diagnostics().kinetic_energy < unharmed.diagnostics().kinetic_energy);
}

TEMPLATE_TEST_CASE("Retries neither skip nor move an explosion", "[retry]", FdDouble, FvDouble) {
  auto solver = sabotaged_box<TestType>(ListedSupernovae{{{100_yr, {4, 8, 0}}}});
  solver.engine().failures = 1;
  solver.step();
  CHECK(solver.time() == 50_yr);
  CHECK(solver.explosions().empty());
  solver.step();
  REQUIRE(solver.explosions().size() == 1);
  CHECK(solver.time() == 100_yr);
  CHECK(solver.explosions()[0].centre == Position{4, 8, 0});
}

TEMPLATE_TEST_CASE("When no retry succeeds, the last good state is kept and the cell named",
                   "[retry]", FdDouble, FvDouble) {
  auto solver = sabotaged_box<TestType>();
  solver.step();
  const auto values = stored_values(solver);
  const RunState state = solver.state();
  solver.engine().failures = 100;
  CHECK_THROWS_WITH(solver.step(), ContainsSubstring("Myr") && ContainsSubstring("12 attempts") &&
                                       ContainsSubstring("cell (") &&
                                       ContainsSubstring("temperature") &&
                                       ContainsSubstring("limit allowed"));
  CHECK(stored_values(solver) == values);
  CHECK(solver.state() == state);
}

TEMPLATE_TEST_CASE("A step that makes an absurd temperature has failed", "[retry]", FdDouble,
                   FvDouble) {
  auto solver = closed_box<TestType>({8, 8, 8}, 4_pc);
  // Too brief for the limit on the step to see.
  solver.add(
      HeatSource{"flash", [](const Position& /*at*/, double time) { return time > 0 ? 1e15 : 0; }});
  solver.initialise(UniformGas{1, 1e4});
  try {
    solver.step();
  } catch (const StepFailure& failure) {
    CHECK_THAT(failure.what(),
               ContainsSubstring("absurd temperature") && ContainsSubstring("flash"));
  }
  CHECK_FALSE(solver.retries().empty());
  CHECK(solver.diagnostics().max_temperature < 1e14_K);
}

TEST_CASE("A retry's diffusion follows the sliding edge, and stops at an open top") {
  const Domain domain{Box{{12, 20, 12}, 1}};
  detail::Field<double> field{detail::fv::state_layout(domain.block().cells)};
  const std::array spots{Index{11, 10, 11}};
  const auto marks = field.view(detail::fv::slot::mark);
  detail::fv::mark_around(domain, {.shear_offset = 8}, spots, [&](Index at) { marks[at] = 2; });
  CHECK(marks(11, 10, 11) == 2);
  CHECK(marks(0, 2, 11) == 2);  // f(x + L, y + δ) = f(x, y).
  CHECK(marks(0, 10, 11) == 0);
  CHECK(marks.xy_plane(0).sum() == 0);
  CHECK(marks.xy_plane(8).sum() == 2 * 7 * 7);
}

TEMPLATE_TEST_CASE("A collapsed time step stops the run", "[retry]", FdDouble, FvDouble) {
  auto solver = sabotaged_box<TestType>();
  solver.set_cell({2, 3, 4}, {1e-30, {}, 1});
  CHECK_THROWS_WITH(solver.step(), ContainsSubstring("collapsed") && ContainsSubstring("cell ("));
}
