#include <algorithm>
#include <array>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "ismbox/solver/conformance.hpp"
#include "ismbox/supernovae/listed.hpp"
#include "ismbox/supernovae/random.hpp"
#include "support/catch.hpp"

using namespace ismbox;
using namespace ismbox::literals;

namespace {

const Box square_kpc{{.width = 1_kpc, .height = 600_pc}};

std::vector<Supernova> schedule(const RandomSupernovae& source, double end) {
  std::vector<Supernova> all;
  for (auto next = source.next({}, square_kpc); next->time < end;
       next = source.next(*next, square_kpc)) {
    all.push_back(*next);
  }
  return all;
}

/// The Kolmogorov–Smirnov statistic √N D. Chance takes it past 1.95 once in a thousand times.
double misfit(std::vector<double> samples, const auto& cumulative) {
  std::ranges::sort(samples);
  const auto count = static_cast<double>(samples.size());
  double rank = 0.5;
  double most = 0;
  for (const double sample : samples)
    most = std::max(most, std::abs(cumulative(sample) - rank++ / count));
  return most * std::sqrt(count);
}

}  // namespace

TEST_CASE("Random supernovae have the paper's rates and heights, at Poisson times") {
  const RandomSupernovae source{{.seed = 3}};
  std::array<std::vector<double>, 2> heights;
  std::vector<double> across;
  std::vector<double> gaps;
  double before = 0;
  for (const Supernova& supernova : schedule(source, 400_Myr)) {
    const Position site = source.site(supernova, 0, square_kpc);
    heights[supernova.type - 1].push_back(site.z());
    across.insert(across.end(), {site.x(), site.y()});
    gaps.push_back(supernova.time - std::exchange(before, supernova.time));
  }
  CHECK(std::abs(std::ssize(heights[0]) - 1600) < 3 * 40);
  CHECK(std::abs(std::ssize(heights[1]) - 10000) < 3 * 100);
  const auto cut_gaussian = [](double h) {
    return [h](double z) { return 0.5 + 0.5 * std::erf(z / h) / std::erf(300 / h); };
  };
  CHECK(misfit(heights[0], cut_gaussian(325)) < 1.95);
  CHECK(misfit(heights[1], cut_gaussian(90)) < 1.95);
  CHECK(misfit(across, [](double x) { return x / 1000 + 0.5; }) < 1.95);
  CHECK(misfit(gaps, [](double gap) { return 1 - std::exp(-29 * gap / 1_Myr); }) < 1.95);
}

TEST_CASE("A Gaussian draw inverts its distribution function to rounding") {
  for (const double reach : {1e-9, 0.3, 2.0, 50.0}) {
    RandomStream draws{7};
    RandomStream twin{7};
    double worst = 0;
    for (int n = 0; n < 20'000; ++n) {
      const double exact = 3 * boost::math::erf_inv(twin.symmetric(std::erf(reach / 3)));
      worst = std::max(worst, std::abs(draws.gaussian(3, reach) / exact - 1));
    }
    CHECK(worst < 2e-15);
  }
}

TEST_CASE("The Type II rate fluctuates with its period") {
  const auto all = schedule(RandomSupernovae{{.type1_rate = 0, .fluctuation = 0.5}}, 200_Myr);
  const auto early = std::ranges::count_if(
      all, [](const Supernova& supernova) { return std::fmod(supernova.time, 10_Myr) < 5_Myr; });
  CHECK(static_cast<double>(early) / static_cast<double>(all.size()) ==
        Approx(0.5 + 0.5 / std::numbers::pi).epsilon(0).margin(0.02));
}

TEST_CASE("Seeds and attempts give different sites") {
  const Supernova first{1, 0, 2};
  const RandomSupernovae source;
  CHECK(source.site(first, 0, square_kpc) != source.site(first, 1, square_kpc));
  CHECK(source.site(first, 0, square_kpc) !=
        RandomSupernovae{{.seed = 2}}.site(first, 0, square_kpc));
}

TEST_CASE("Listed supernovae come in order of time, from the start of the run") {
  const ListedSupernovae source{{{3, {1, 0, 0}}, {1, {2, 0, 0}}, {2, {3, 0, 0}, 1}}};
  const auto first = source.next({.time = 1.5}, square_kpc);
  CHECK(first == Supernova{2, 2, 1});
  CHECK(source.site(*first, 0, square_kpc).x() == 3);
  CHECK_FALSE(source.next(*source.next(*first, square_kpc), square_kpc));
  CHECK_THROWS_WITH((ListedSupernovae{{{1, {0, 0, 301}}}}.validate(square_kpc)),
                    ContainsSubstring("outside the box"));
}

TEST_CASE("Supernova policies conform, and a faulty one is found out") {
  CHECK(conformance::check_supernovae(RandomSupernovae{}, square_kpc, 100).empty());
  CHECK(conformance::check_supernovae(ListedSupernovae{{{1, {0, 0, 0}}}}, square_kpc).empty());
  CHECK(conformance::check_supernovae(NoSupernovae{}, square_kpc).empty());
  CHECK(conformance::check_supernovae(ListedSupernovae{{{1, {0, 0, 301}}}}, square_kpc) ==
        conformance::Faults{"sites must lie in the box"});
}
