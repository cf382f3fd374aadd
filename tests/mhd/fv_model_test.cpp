#include <cmath>
#include <tuple>
#include <vector>

#include "mhd/waves.hpp"
#include "support/catch.hpp"
#include "support/random_gas.hpp"
#include "support/sabotage.hpp"

using namespace ismbox;
using namespace ismbox::literals;
using namespace ismbox::testing;

namespace {

/// A net field along every axis, and loops a few cells wide that fit `box`.
MagneticField tangled_field(const Box& box, double strength) {
  return field_of(strength * Vector{0.3, -0.5, 0.4}, [box, strength](const Position& at) -> Vector {
    const Vector phase = two_pi * at.cwiseQuotient(Vector{box.width(), box.length(), box.height()});
    return strength * box.spacing() *
           Vector{std::sin(phase.y() + 9 * phase.z()), std::cos(2 * phase.x() - 5 * phase.z()),
                  std::sin(phase.x() + 2 * phase.y())};
  });
}

/// Rough gas in a box that slides quickly, with a hot layer that needs short steps.
template <class Model>
void start_rough_gas(Model& solver, double hot_height) {
  const auto noise = RandomGas{.density = 1}.profile(solver.physics(), NoCooling{});
  solver.initialise(
      [&](const Position& at) {
        GasState<> gas = noise(at);
        gas.density /= 1 + 300 * std::exp(-simd::square((at.z() - hot_height) / 6_pc));
        return gas;
      },
      tangled_field(solver.box(), 4_uG));
}

}  // namespace

TEST_CASE("In fv, rough magnetised gas keeps its sums across sliding edges and borders",
          "[mhd][fv]") {
  const double hot_height = GENERATE(20_pc, 150_pc);  // The second straddles the periodic top.
  const double resistivity = GENERATE(0, 10);
  constexpr double shear = -3;
  const auto run = [&](bool local, int threads) {
    const int usual = thread_count();
    set_thread_count(threads);
    auto solver = closed_box<FvMhdDouble>({9, 10, 80}, 4_pc, {.rotation = {3, shear}},
                                          {{.local_steps = local}, {.resistivity = resistivity}});
    set_thread_count(usual);
    solver.add(Tracer{
        "dye", {.initial = [](const Position& at) { return 0.5 + 0.5 * std::sin(at.sum() / 7); }}});
    start_rough_gas(solver, hot_height);
    const auto dye = [&] {
      return solver.gas().total([](const LocalGas& gas) { return gas.density * gas.tracers[0]; });
    };
    const double before = dye();
    run_until(solver, 0.2_Myr);
    const Diagnostics now = solver.diagnostics();
    CHECK(mass_residual(solver) < 1e-14);
    CHECK(energy_residual(solver) < 1e-13);
    CHECK(dye() == Approx(before).epsilon(1e-14));
    CHECK(now.max_divergence < 1e-13);
    CHECK(now.mean_field[0] / 4_uG == Approx(0.3).epsilon(1e-13));
    CHECK(now.mean_field[1] / 4_uG ==
          Approx(-0.5 + 0.3 * shear * 0.2_Myr).epsilon(local ? 1e-4 : 1e-13));
    CHECK(now.mean_field[2] / 4_uG == Approx(0.4).epsilon(1e-13));
    CHECK(solver.state().retries == 0);
    return std::tuple{solver.state(), stored_values(solver), now.magnetic_energy};
  };
  const auto local = run(true, 1);
  const auto global = run(false, 1);
  CHECK(2 * std::get<0>(local).steps < std::get<0>(global).steps);
  // Longer steps damp the roughness a little less.
  CHECK(std::get<2>(local) == Approx(std::get<2>(global)).epsilon(0.02));
  CHECK((run(true, 3) == local));
}

TEST_CASE("In fv, a field leaves the momentum as it is", "[mhd][fv]") {
  auto solver = closed_box<FvMhdDouble>({9, 10, 40}, 4_pc);
  start_rough_gas(solver, 0);
  const auto momentum = [&] {
    return mean(solver, [](const GasState<>& gas, const Position& /*at*/) {
      return gas.density * velocity_of(gas).dot(Vector{1, 2, 3});
    });
  };
  const double before = momentum();
  run_until(solver, 0.2_Myr);
  CHECK(momentum() == Approx(before).epsilon(0).margin(1e-13));
}

TEST_CASE("In fv, the shear winds a uniform field, and does the work that this takes",
          "[mhd][fv]") {
  auto solver = closed_box<FvMhdDouble>({8, 9, 4}, 0.125, keplerian());
  solver.initialise([](const Position& /*at*/) { return GasState<>{1, {}, 1}; },
                    MagneticField{{0.5, 0.25, 0}});
  run_until(solver, 2);
  const Vector wound{0.5, -1.25, 0};
  for_each_plasma(solver, [&](const GasState<>& gas, const Vector& field, const Position& /*at*/) {
    REQUIRE((field - wound).norm() < 1e-12);
    REQUIRE(velocity_of(gas).norm() < 1e-12);
    REQUIRE(gas.pressure == Approx(1).epsilon(1e-12));
  });
  CHECK(solver.account("maxwell_stress").energy ==
        Approx(0.75 * solver.box().volume()).epsilon(1e-12));
}

TEST_CASE("In fv, no ripple grows, whatever the flow and the field", "[mhd][fv]") {
  const double pressure = GENERATE(0.003, 0.03, 3.0);
  const Vector flow =
      GENERATE(Vector{0, 0, 0}, Vector{1, -1, 0.1}, Vector{9, 1, -9}, Vector{-20, 20, 20});
  auto solver = closed_box<FvMhdDouble>({8, 8, 8}, 1_pc, floored_at(1e-9));
  const auto noise = RandomGas{.speed = 1e-8}.profile(solver.physics(), NoCooling{});
  solver.initialise(
      [&](const Position& at) {
        return GasState<>{1, as_array(flow + velocity_of(noise(at))), pressure};
      },
      MagneticField{{0.6, 0.55, -0.58}});
  take_steps(solver, 300);
  CHECK(largest(solver, [&](const GasState<>& gas, const Position& /*at*/) {
          return (velocity_of(gas) - flow).norm();
        }) < 3e-9);
}

TEST_CASE("In fv, cold gas at a β of 1e-3 keeps its temperature in single precision", "[mhd][fv]") {
  constexpr double pressure = 5e-4;
  auto solver = ObliqueWave::box<FvMhdSingle>(16, {}, floored_at(1e-9));
  start_circular_wave(solver, 1e-3, pressure);
  solver.for_each_cell([&](Index index) {
    GasState<> gas = solver.cell(index);
    gas.velocity[0] += 3;
    solver.set_cell(index, gas);
  });
  run_until(solver, 5);
  // The wave's own energy would add 0.13%.
  CHECK(largest(solver, [](const GasState<>& gas, const Position& /*at*/) {
          return gas.pressure / gas.density / pressure - 1;
        }) < 0.01);
}

TEST_CASE("In fv, mass limits the Alfvén speed, and the ledger shows it", "[mhd][fv]") {
  auto solver = closed_box<FvMhdDouble>({4, 4, 4}, 1_pc, plain_physics(),
                                        {{}, {.max_alfven_speed = 100_km_s}});
  solver.initialise([](const Position& /*at*/) { return GasState<>{1e-6, {3, 0, 0}, 1}; },
                    MagneticField{{0, 6, 8}});
  solver.step();
  CHECK(solver.cell({1, 2, 3}).density == Approx(0.01));
  CHECK(solver.account("alfven_limit").mass == Approx((0.01 - 1e-6) * 64));
  CHECK(mass_residual(solver) < 1e-10);
  CHECK(energy_residual(solver) < 1e-14);
}

TEST_CASE("In fv, a magnetised disc with supernovae closes its ledger, and restarts", "[mhd][fv]") {
  const FieldBoundary ends = GENERATE(FieldBoundary::outflow, FieldBoundary::vertical);
  const auto make = [&] {
    const Physics physics{.transport = {.viscous_length = ends == FieldBoundary::vertical ? 1 : 0}};
    return open_box<FvMhdDouble>({12, 11, 50}, 16_pc, RandomSupernovae{}, physics,
                                 {{}, {.resistivity = 1, .boundary = ends}});
  };
  auto solver = make();
  solver.initialise(StratifiedDisc{}, tangled_field(solver.box(), 3_uG));
  run_until(solver, 8_Myr);
  REQUIRE(solver.state().supernovae > 2);
  CHECK(energy_residual(solver) < 1e-13);
  CHECK(mass_residual(solver) < 1e-13);
  CHECK(solver.diagnostics().max_divergence < 1e-13);
  CHECK(solver.diagnostics().mean_field[2] == Approx(0.4 * 3_uG).epsilon(1e-13));

  auto copy = make();
  for (int variable = 0; variable < 8; ++variable) {
    solver.for_each_cell([&](Index index) {
      copy.stored_for_writing(variable)[index] = solver.stored(variable)[index];
    });
  }
  copy.restore(solver.state(), solver.saved_state());
  run_until(solver, 9_Myr);
  run_until(copy, 9_Myr);
  CHECK(stored_values(copy) == stored_values(solver));
  CHECK(copy.state() == solver.state());
}

TEST_CASE("In fv, field that flows out of the top is counted as Poynting flux", "[mhd][fv]") {
  auto solver = box_between<FvMhdDouble>(
      VerticalEnds{InflowVertical{GasState<>{1, {0, 0, 5}, 1}}, OpenVertical{}}, {4, 4, 64}, 1_pc);
  solver.initialise([](const Position& /*at*/) { return GasState<>{1, {0, 0, 5}, 1}; },
                    field_of(Vector::Zero(), [](const Position& at) -> Vector {
                      return 1e-3 * std::max(at.z(), 0.0) * Vector::UnitX();
                    }));
  run_until(solver, 2);
  CHECK(solver.account("poynting_flux").energy == Approx(-1e-6 * 5 * 2 * 16).epsilon(1e-3));
  CHECK(energy_residual(solver) < 1e-14);
}

TEST_CASE("In fv, walls hold magnetised gas", "[mhd][fv]") {
  auto solver = box_between<FvMhdDouble>(VerticalEnds{ReflectingVertical{}, DiodeVertical{}},
                                         {8, 8, 24}, 4_pc);
  start_rough_gas(solver, 0);
  run_until(solver, 1_Myr);
  CHECK(solver.state().ledger.boundary_mass < 0);
  CHECK(energy_residual(solver) < 1e-13);
  CHECK(mass_residual(solver) < 1e-14);
  CHECK(solver.diagnostics().max_divergence < 1e-13);
}

TEST_CASE("In fv, a failed step leaves the field as it was", "[mhd][fv]") {
  const auto make = [] {
    auto solver =
        closed_box<FvMhdDouble>({9, 10, 40}, 4_pc, {.rotation = {3, -3}}, {{}, {.resistivity = 1}});
    start_rough_gas(solver, 0);
    return solver;
  };
  auto solver = make();
  auto unharmed = make();
  const StepContext context{.local = GENERATE(false, true)};
  const double length = solver.engine().prepare(context).time_step;
  REQUIRE(solver.engine().advance(context, (context.local ? 100 : 1e4) * length).failed_cell);
  take_steps(solver, 3);
  take_steps(unharmed, 3);
  CHECK(stored_values(solver) == stored_values(unharmed));
}

TEST_CASE("In fv, a retry with diffusion keeps the sums, and the field free of divergence",
          "[mhd][fv]") {
  const auto make = [] {
    auto solver = closed_box<Method<Sabotaged<FvMhdDouble::Scheme>, double>>({9, 10, 12}, 4_pc);
    start_rough_gas(solver, 0);
    return solver;
  };
  auto solver = make();
  solver.engine().failures = 5;
  solver.step();
  REQUIRE(solver.retries()[4].added_diffusion);
  const Diagnostics now = solver.diagnostics();
  CHECK(mass_residual(solver) < 1e-14);
  CHECK(energy_residual(solver) < 1e-14);
  CHECK(now.max_divergence < 1e-13);
  CHECK(now.mean_field[1] / 4_uG == Approx(-0.5).epsilon(1e-13));

  auto unharmed = make();
  unharmed.step(solver.time());
  CHECK(now.kinetic_energy + now.magnetic_energy <
        unharmed.diagnostics().kinetic_energy + unharmed.diagnostics().magnetic_energy);
}

TEST_CASE("In fv, a field takes at most 200 bytes a cell in single precision", "[mhd][fv]") {
  const Grid<float> grid{{64, 64, 64}, 1_pc};
  const double ideal = memory_needed(grid, FvMhdSingle::Scheme{});
  // The halo of a row fills a whole batch, which is twice as long with AVX-512.
  CHECK(ideal <= (simd::lanes<float> > 8 ? 210 : 200) * 64 * 64 * 64);
  CHECK(memory_needed(grid, FvMhdSingle::Scheme{{}, {.resistivity = 1}}) > 1.2 * ideal);
}
