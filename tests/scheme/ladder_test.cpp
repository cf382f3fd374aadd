#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <set>
#include <vector>

#include "ismbox/scheme/step_ladder.hpp"
#include "ismbox/supernovae/random_stream.hpp"
#include "support/catch.hpp"

using namespace ismbox;
using detail::StepLadder;
using detail::SubStep;

namespace {

/// Planes that are only clocks, and that check what the ladder asks of them.
struct Clocks {
  StepLadder& ladder;
  std::function<double(int, double)> rate;  ///< Of a plane, at a time.
  std::vector<double> times;
  std::vector<double> rates = times;
  std::multiset<int> slots{};
  long steps = 0;
  bool was_outrun = false;

  detail::PlanePace pace(const SubStep& sub) {
    for (int k = 0; k < std::ssize(times); ++k) {
      if (ladder.depth(k) == sub.depth) rates[k] = rate(k, times[k]);
    }
    return {rates, rates};
  }

  bool begin(const SubStep& sub) {
    for (int k = 0; k < std::ssize(times); ++k) {
      if (is_border(k, sub)) REQUIRE(slots.count(*slots.insert(ladder.slot(k))) == 1);
      if (ladder.depth(k) != sub.depth) continue;
      REQUIRE(times[k] == Approx(sub.start).margin(1e-15));
      // Its own signals and its neighbours' allow the step, and no faster one can reach it.
      for (int j = 0; j < std::ssize(times); ++j) {
        if (ladder.depth(j) < sub.depth) continue;
        if (rates[j] * sub.length > std::max(1.0, std::abs(k - j) - 1.0) + 1e-9) FAIL("outrun");
      }
    }
    REQUIRE((slots.empty() ||
             *slots.rbegin() < StepLadder::most_borders(static_cast<int>(times.size()))));
    return true;
  }

  bool end(const SubStep& sub) {
    for (int k = 0; k < std::ssize(times); ++k) {
      if (is_border(k, sub)) slots.erase(ladder.slot(k));
      if (ladder.depth(k) != sub.depth) continue;
      times[k] += sub.length;
      ++steps;
    }
    return true;
  }

  void outrun() { was_outrun = true; }

  [[nodiscard]] bool is_border(int k, const SubStep& sub) const {
    return ladder.depth(k - 1) != ladder.depth(k) &&
           std::min(ladder.depth(k - 1), ladder.depth(k)) == sub.depth;
  }
};

}  // namespace

TEST_CASE("Every plane reaches the end of a step safely, however its pace varies") {
  const std::uint64_t seed = GENERATE(range(1U, 9U));
  CAPTURE(seed);
  RandomStream random{seed};
  const int planes = 8 + static_cast<int>(150 * random.uniform());
  std::vector<double> base(planes);
  for (double& rate : base) rate = random.uniform() < 0.06 ? 40 * random.uniform() : 1;
  const double growth = random.symmetric(1);
  StepLadder ladder{planes, seed % 2 == 0, {}};
  Clocks clocks{ladder, [&](int k, double time) { return base[k] * std::exp(growth * time); },
                std::vector<double>(planes)};
  const double length = ladder.cheapest_step({base, base});
  REQUIRE(ladder.climb(clocks, length));
  for (const double time : clocks.times) CHECK(time == Approx(length));
}

TEST_CASE("Planes of one pace take one step, and a single fast one costs little") {
  constexpr int planes = 200;
  StepLadder ladder{planes, false, {}};
  std::vector<double> rates(planes, 2.0);
  CHECK(ladder.cheapest_step({rates, rates}) == 0.5);

  rates[70] = 32;
  Clocks clocks{ladder, [&](int k, double /*time*/) { return rates[k]; },
                std::vector<double>(planes)};
  REQUIRE(ladder.cheapest_step({rates, rates}) == 0.5);
  REQUIRE(ladder.climb(clocks, 0.5));
  CHECK(clocks.steps < 16 * planes / 7);
}

TEST_CASE("A step that no splitting can make safe is refused") {
  const auto is_refused = [](const detail::LadderRules& rules, double length) {
    StepLadder ladder{40, false, rules};
    Clocks clocks{ladder, [](int /*k*/, double /*time*/) { return 1; }, std::vector<double>(40)};
    return !ladder.climb(clocks, length) && clocks.was_outrun && clocks.steps == 0;
  };
  CHECK(is_refused({}, 1e6));
  CHECK(is_refused({.deep_share = 0.5}, 2));
  CHECK_FALSE(is_refused({}, 2));
}
