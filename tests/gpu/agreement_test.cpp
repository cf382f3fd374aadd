// A device follows the processor to rounding. The processor's own tests have the exact answers.

#include "gpu/pairs.hpp"
#include "ismbox/cosmic_rays/terms.hpp"
#include "ismbox/stars/star_formation.hpp"

namespace {

using namespace ismbox;
using namespace ismbox::literals;
using namespace ismbox::testing;

template <class Real>
constexpr double rounding = std::same_as<Real, float> ? 2e-3 : 1e-10;

// An even step and an odd one. Returns the device's model.
template <class Real, class Equations, class... Policies>
std::unique_ptr<BoxModel> check_follows(const RoughBox& box, const Policies&... policies) {
  const auto cpu = box.on<Real, Equations>(Device::cpu, policies...);
  auto gpu = box.on<Real, Equations>(tested_device(), policies...);
  check_alike(*cpu, *gpu, rounding<Real> / 100);
  take_steps(*cpu, 2);
  take_steps(*gpu, 2);
  check_alike(*cpu, *gpu, rounding<Real>);
  return gpu;
}

constexpr std::array all_ends{VerticalKind::open, VerticalKind::diode, VerticalKind::reflecting,
                              VerticalKind::periodic};

TEMPLATE_TEST_CASE("A device follows the processor between any ends, with local steps", "[gpu]",
                   Euler, Mhd, WithCosmicRays<Euler>, WithCosmicRays<Mhd>) {
  const VerticalKind ends = GENERATE(from_range(all_ends));
  CAPTURE(ends);
  RoughBox box{.ends = ends};
  const auto local = check_follows<double, TestType>(box.with_additions());
  box.options.local_steps = false;
  const auto global = box.on<double, TestType>(Device::cpu);
  take_steps(*global, 2);
  CHECK(local->time() > 3 * global->time());
}

TEMPLATE_TEST_CASE("A device follows the processor in single precision", "[gpu]", Euler, Mhd,
                   WithCosmicRays<Euler>, WithCosmicRays<Mhd>) {
  check_follows<float, TestType>(RoughBox{}.with_additions());
}

TEMPLATE_TEST_CASE("A device follows the processor when the short steps reach an end", "[gpu]",
                   Euler, Mhd) {
  const VerticalKind ends = GENERATE(from_range(all_ends));
  CAPTURE(ends);
  check_follows<double, TestType>(
      RoughBox{.cells = {6, 8, 44}, .ends = ends, .hot_height = 170}.with_additions());
}

TEMPLATE_TEST_CASE("A device follows the processor on the smallest grid, and without shear",
                   "[gpu]", Euler, Mhd) {
  check_follows<double, TestType>(RoughBox{.cells = {4, 4, 4}});
  check_follows<double, TestType>(
      RoughBox{.cells = {13, 30, 6},
               .physics = Physics::uniform_medium(),
               .options = {.courant_number = 0.5, .cure_odd_even = false},
               .ends = VerticalKind::periodic},
      NoCooling{});
}

TEMPLATE_TEST_CASE("A device follows the processor with viscosity", "[gpu]", Euler, Mhd) {
  const VerticalKind ends =
      GENERATE(VerticalKind::open, VerticalKind::reflecting, VerticalKind::periodic);
  CAPTURE(ends);
  check_follows<double, TestType>(
      RoughBox{.cells = {9, 33, 32}, .physics = {.transport = Transport::paper(8)}, .ends = ends}
          .with_additions());
}

TEST_CASE("A device follows the processor with resistivity, and each end of a field", "[gpu]") {
  const VerticalKind ends = GENERATE(from_range(all_ends));
  const FieldBoundary boundary = GENERATE(FieldBoundary::automatic, FieldBoundary::vertical);
  CAPTURE(ends, boundary);
  const auto gpu = check_follows<double, Mhd>(
      RoughBox{.cells = {7, 11, 44},
               .mhd = {.resistivity = 20, .boundary = boundary, .max_alfven_speed = 100},
               .ends = ends});
  CHECK(gpu->account("alfven_limit").mass > 0);
  CHECK(gpu->diagnostics().max_divergence < 1e-13);
}

TEST_CASE("A device follows the processor on a grid that is small enough for compute-sanitizer",
          "[gpu][sanitize]") {
  RoughBox box{.cells = {7, 33, 32}, .mhd = {.resistivity = 20}, .ends = VerticalKind::diode};
  box.with_additions().additions.add(SelfGravity{});
  RoughBox with_rays = box;
  with_rays.additions.add(cosmic_ray_terms({.diffusivity = 1e26 * units::cm * units::cm_s}));
  check_follows<double, WithCosmicRays<Mhd>>(box);
  check_follows<double, WithCosmicRays<Mhd>>(with_rays);
  box.physics.transport = Transport::paper(8);
  check_follows<float, Euler>(box, AtomicCooling{});
}

TEST_CASE("A device follows the processor at the floors", "[gpu]") {
  const auto gpu = check_follows<double, WithCosmicRays<Euler>>(RoughBox{
      .cells = {7, 11, 44}, .physics = {.floors = {.temperature = 9000, .density = 1e-3}}});
  CHECK(gpu->state().ledger.floor_mass > 0);
}

TEST_CASE("A device follows the processor with each built-in cooling", "[gpu]") {
  RoughBox box{.cells = {7, 11, 44}};
  box.with_additions();
  check_follows<double, Euler>(box, RbnCooling{});
  std::vector<PowerLaw> rows;
  for (double temperature = 50; temperature < 1e8; temperature *= 1.1)
    rows.push_back({temperature, rows.size() % 2 == 0 ? 1e22 : 1.2e22, 0.3});
  check_follows<double, Euler>(box, TableCooling{rows});
  const AtomicCooling real_gas;
  check_follows<double, Euler>(box, real_gas);
  check_follows<float, Euler>(box, real_gas);
}

TEST_CASE("A device follows the processor with an inflow, which the host evaluates", "[gpu]") {
  const InflowVertical inflow{[](const Position& at, double time) {
    return GasState<>{0.2 + time, {0, 3, 90 + std::sin(at.x())}, 40};
  }};
  RoughBox box{.cells = {7, 11, 44}};
  const std::optional ends{VerticalEnds{inflow, inflow}};
  check_follows<double, Euler>(box.with_additions(), WswCooling{}, ends);
  box.physics.transport = Transport::paper(8);
  check_follows<double, Euler>(box, WswCooling{}, ends);
}

TEST_CASE("A device follows the processor with supernovae, self-gravity, stars and cosmic rays",
          "[gpu]") {
  RoughBox box{.cells = {16, 16, 32},
               .supernovae = {{.time = 0, .position = {60, -60, 5}},
                              {.time = 1e-3, .position = {0, 0, -50}}}};
  box.with_additions();
  box.additions.add(SelfGravity{})
      .add(StarFormation{{}, {{{3000_Msun, {20, 0, 0}, {1, 2, 3}}, -10_Myr}}})
      .add(cosmic_ray_terms({.diffusivity = 1e27 * units::cm * units::cm_s}));
  const auto cpu = box.on<double, WithCosmicRays<Mhd>>(Device::cpu);
  const auto gpu = box.on<double, WithCosmicRays<Mhd>>(tested_device());
  for (const double end : {0.005, 0.01}) {
    run_until(*cpu, end);
    run_until(*gpu, end);
  }
  CHECK(gpu->state().supernovae >= 2);
  CHECK(gpu->account("self_gravity").energy != 0);
  check_alike(*cpu, *gpu, 1e-9);
}

TEMPLATE_TEST_CASE("Cosmic rays diffuse on a device as on the processor, between any ends", "[gpu]",
                   WithCosmicRays<Euler>, WithCosmicRays<Mhd>) {
  const VerticalKind ends = GENERATE(from_range(all_ends));
  CAPTURE(ends);
  RoughBox box{.cells = {9, 37, 32}, .ends = ends};
  const auto still = box.with_additions().on<double, TestType>(Device::cpu);
  box.additions.add(cosmic_ray_terms({.losses = false}));
  const auto check = [&]<class Real>(Real) {
    const auto cpu = box.on<Real, TestType>(Device::cpu);
    auto gpu = box.on<Real, TestType>(tested_device());
    run_until(*cpu, 0.004);
    run_until(*gpu, 0.004);
    check_alike(*cpu, *gpu, rounding<Real>);
    return gpu;
  };
  run_until(*still, 0.004);
  CHECK(difference_between(*still, *check(0.0)) > 0.1);
  check(0.0F);
}

TEMPLATE_TEST_CASE("A device undoes a failed step, and diffuses where the processor does", "[gpu]",
                   Euler, Mhd) {
  const RoughBox box{.cells = {9, 12, 44}};
  const std::array models{box.on<double, TestType>(Device::cpu),
                          box.on<double, TestType>(tested_device())};
  const auto untouched = box.on<double, TestType>(tested_device());
  const std::array spots{Index{0, 1, 20}, Index{4, 11, 43}};
  StepContext context{.shear_offset = untouched->state().shear_offset, .trouble_spots = spots};
  std::array<StepLimit, 2> allowed;
  for (int n = 0; const auto& model : models) {
    allowed[n] = model->engine().prepare(context);
    CHECK(model->engine().advance(context, 1e3 * allowed[n++].time_step).failed_cell);
  }
  CHECK(allowed[0].cell == allowed[1].cell);
  CHECK(difference_between(*untouched, *models[1]) == 0);

  for (const auto& model : models) {
    model->engine().prepare(context);
    REQUIRE_FALSE(model->engine().advance(context, allowed[0].time_step).failed_cell);
  }
  CHECK(difference_between(*models[0], *models[1]) < rounding<double>);
  context.trouble_spots = {};
  untouched->engine().prepare(context);
  untouched->engine().advance(context, allowed[0].time_step);
  CHECK(difference_between(*untouched, *models[1]) > 1e-2);
}

TEMPLATE_TEST_CASE("A failure within a device's short steps undoes the whole step", "[gpu]", Euler,
                   Mhd) {
  const RoughBox box{.cells = {6, 8, 44}, .hot_height = 170};
  const auto poisoned_after = std::make_shared<double>(HUGE_VAL);
  const InflowVertical inflow{[poisoned_after](const Position& at, double time) {
    return GasState<>{at.z() > 0 && time > *poisoned_after ? std::nan("") : 1e-3, {}, 40};
  }};
  const std::optional ends{VerticalEnds{inflow, inflow}};
  const auto model = box.on<double, TestType>(tested_device(), WswCooling{}, ends);
  const auto untouched = box.on<double, TestType>(tested_device(), WswCooling{}, ends);
  const StepContext context{.shear_offset = model->state().shear_offset, .local = true};
  const double length = model->engine().prepare(context).time_step;
  *poisoned_after = 0.6 * length;
  const std::optional<Index> failure = model->engine().advance(context, length).failed_cell;
  REQUIRE(failure);
  CHECK(failure->z > 40);
  *poisoned_after = HUGE_VAL;
  take_steps(*model, 1);
  take_steps(*untouched, 1);
  CHECK(difference_between(*untouched, *model) == 0);
  CHECK(model->state().ledger == untouched->state().ledger);
}

}  // namespace
