#include <cmath>
#include <numbers>

#include "mhd/waves.hpp"
#include "support/catch.hpp"
#include "support/random_gas.hpp"

// A reflecting top and bottom are perfect conductors.

using namespace ismbox;
using namespace ismbox::testing;

namespace {

using FdMhdWalls = Method<FiniteDifference<6, Mhd>, double>;

template <class M>
auto between_walls(Index cells, double spacing, const Mhd& equations = {},
                   const Physics& physics = plain_physics()) {
  return Solver{Grid<double>{cells, spacing},
                typename M::Scheme{.equations = equations},
                NoCooling{},
                NoSupernovae{},
                ShearingBox{ChosenVertical{VerticalKind::reflecting}},
                floored_at(1e-20, physics)};
}

/// A net field, with loops that pass through both walls of a unit cube.
MagneticField threading_field(double vertical) {
  return field_of({0.3, -0.5, vertical}, [](const Position& at) -> Vector {
    const Vector phase = two_pi * at;
    return 0.05 * Vector{std::sin(phase.y() + 2 * at.z()) + 4 * at.z() * at.z() * at.z(),
                         std::cos(phase.x() - phase.y() - 3 * at.z()) + at.z(),
                         std::sin(phase.x() + phase.y())};
  });
}

}  // namespace

TEMPLATE_TEST_CASE("Walls keep the net flux of stirred gas, and let no energy out", "[mhd][walls]",
                   FvMhdDouble, FdMhdWalls, GpuMhdDouble) {
  const double shear = GENERATE(0.0, -1.5);
  const Mhd equations{.resistivity = GENERATE(0.0, 0.01)};
  Physics physics = plain_physics();
  physics.rotation = {-shear, shear};
  physics.transport.viscous_length = 0.02;
  const auto make = [&] {
    return between_walls<TestType>({12, 12, 12}, 1.0 / 12, equations, physics);
  };
  auto solver = make();
  solver.initialise(
      [](const Position& at) {
        const Vector phase = two_pi * at;
        return GasState<>{1,
                          {0.3 * std::sin(phase.y() + at.z()), 0.2 * std::cos(phase.x()),
                           0.5 * std::sin(phase.x() + phase.y()) * std::cos(phase.z() / 2)},
                          1};
      },
      threading_field(0));
  const auto before = solver.diagnostics().mean_field;
  run_until(solver, 2);
  const Diagnostics now = solver.diagnostics();
  CHECK(now.mean_field[0] == Approx(before[0]).epsilon(1e-12));
  // The shear also winds the loops through the walls, where they are not the same at both.
  if (shear == 0) CHECK(now.mean_field[1] == Approx(before[1]).epsilon(1e-12));
  CHECK(now.mean_field[1] == Approx(before[1] + 2 * shear * before[0]).epsilon(1e-3));
  CHECK(now.max_divergence < 1e-12);
  CHECK(solver.account("poynting_flux").energy == 0);
  // In fd, the loops in the walls fade once the shear has wound them too finely for the grid.
  CHECK(energy_residual(solver) < (TestType::conservative ? 1e-13 : shear == 0 ? 5e-3 : 0.02));

  auto copy = make();
  for (int variable = 0; variable < 8; ++variable) {
    solver.for_each_cell([&](Index index) {
      copy.stored_for_writing(variable)[index] = solver.stored(variable)[index];
    });
  }
  copy.restore(solver.state(), solver.saved_state());
  run_until(solver, 2.1);
  run_until(copy, 2.1);
  CHECK(stored_values(copy) == stored_values(solver));
}

TEMPLATE_TEST_CASE("A field diffuses between walls to its mean, and those through them stay",
                   "[mhd][walls]", FvMhdDouble, FdMhdWalls, GpuMhdDouble) {
  constexpr double eta = 0.05;
  constexpr double pi = std::numbers::pi;
  const auto errors = [&](int cells) {
    auto solver = between_walls<TestType>({cells, 7, cells}, 1.0 / cells, {.resistivity = eta},
                                          Physics::uniform_medium());
    // B_y is the slowest mode with no current along the walls. The rest has no current at all.
    solver.initialise([](const Position& /*at*/) { return GasState<>{1e12, {}, 1e3}; },
                      field_of({0, 2, 0}, [](const Position& at) -> Vector {
                        return {-std::cos(pi * at.z()) / pi,
                                0.01 * std::sin(two_pi * at.x()) * std::cosh(two_pi * at.z()), 0};
                      }));
    run_until(solver, 1);
    Eigen::Array2d most = Eigen::Array2d::Zero();
    for_each_plasma(solver, [&](const auto& /*gas*/, const Vector& b, const Position& at) {
      const Eigen::Array2d exact{
          2 + std::sin(pi * at.z()) * std::exp(-eta * pi * pi),
          0.01 * two_pi * std::cos(two_pi * at.x()) * std::cosh(two_pi * at.z())};
      most = most.max((b.tail(2).array() - exact).abs());
    });
    return most;
  };
  const Eigen::Array2d fine = errors(48);
  CHECK(fine[0] < 5e-4);
  CHECK(fine[1] < 0.015);  // Of 0.73.
  CHECK(errors(24)[1] > 3 * fine[1]);
}

TEMPLATE_TEST_CASE("An Alfvén wave turns at a wall, which holds the field's feet", "[mhd][walls]",
                   FvMhdDouble, FdMhdWalls, GpuMhdDouble) {
  auto solver = between_walls<TestType>({7, 7, 96}, 1.0 / 96);
  const double error = returned_pulse_error(solver, 1);
  CHECK(error < (TestType::conservative ? 1e-6 : 2e-8));  // The pulse itself makes 4e-5.
}
