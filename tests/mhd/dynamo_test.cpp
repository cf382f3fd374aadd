#include <cmath>

#include "mhd/fd_models.hpp"
#include "support/catch.hpp"

namespace ismbox::testing {

TEMPLATE_TEST_CASE("The Roberts flow is a dynamo, with its known rate of growth", "[mhd]",
                   FvMhdDouble, FdMhdDouble) {
  constexpr double wavenumber = 16.0 / 29;  // Along z.
  // The largest eigenvalue of the induction equation in 17 × 17 Fourier modes, with η = 1/8.
  constexpr double exact = 0.17128;
  const auto flow = [](const Position& at) {
    const Vector u{std::cos(at.y()), std::sin(at.x()), std::sin(at.y()) + std::cos(at.x())};
    return GasState<>{1, as_array(u), 3 - u.squaredNorm() / 2};
  };
  auto solver = closed_box<TestType>({16, 16, 29}, two_pi / 16, plain_physics(),
                                     {.equations = {.resistivity = 0.125}});
  solver.initialise(flow, field_of(Vector::Zero(), [](const Position& at) -> Vector {
                      return 1e-8 * std::sin(wavenumber * at.z()) * Vector::UnitX();
                    }));
  const auto energy_at = [&](double time) {
    while (solver.time() < time) {
      solver.step(time);
      solver.for_each_cell(
          [&](Index cell) { solver.set_cell(cell, flow(solver.box().centre(cell))); });
    }
    return solver.diagnostics().magnetic_energy;
  };
  const double early = energy_at(14);
  CHECK(std::log(energy_at(18) / early) / 8 ==
        Approx(exact).epsilon(TestType::conservative ? 0.03 : 0.002));
}

}  // namespace ismbox::testing
