#include <algorithm>
#include <cmath>
#include <limits>
#include <random>
#include <vector>

#include "ismbox/core/exact_sum.hpp"
#include "ismbox/core/find_root.hpp"
#include "ismbox/core/simd.hpp"
#include "ismbox/core/units.hpp"
#include "support/catch.hpp"

using namespace ismbox;

TEMPLATE_TEST_CASE("exp and log of a batch are right to 3 ulp", "[simd]", float, double) {
  using V = simd::Batch<TestType>;
  const long double ulp = std::numeric_limits<TestType>::epsilon();
  std::mt19937_64 random{1};
  std::uniform_real_distribution<TestType> uniform{-1, 1};
  long double worst = 0;
  for (int sample = 0; sample < 100000; ++sample) {
    const TestType x = uniform(random) * (sample % 2 == 0 ? 80 : 1);
    const TestType y = std::exp(x);
    worst = std::max(
        {worst,
         std::abs(simd::to_array(simd::exp(V(x)))[0] / std::exp(static_cast<long double>(x)) - 1),
         std::abs(simd::to_array(simd::log(V(y)))[0] / std::log(static_cast<long double>(y)) - 1)});
  }
  CHECK(worst < 3 * ulp);
}

TEMPLATE_TEST_CASE("exp and log keep NaN and the limits", "[simd]", float, double) {
  using V = simd::Batch<TestType>;
  constexpr TestType infinity = std::numeric_limits<TestType>::infinity();
  constexpr TestType nan = std::numeric_limits<TestType>::quiet_NaN();
  const auto exp = [](TestType x) { return simd::to_array(simd::exp(V(x)))[0]; };
  const auto log = [](TestType x) { return simd::to_array(simd::log(V(x)))[0]; };
  CHECK(std::isnan(exp(nan)));
  CHECK(exp(0) == 1);
  CHECK(exp(-infinity) == 0);
  CHECK(exp(1e6) == infinity);
  CHECK(exp(infinity) == infinity);
  CHECK(std::isnan(log(nan)));
  CHECK(std::isnan(log(-1)));
  CHECK(log(1) == 0);
  CHECK(log(0) == -infinity);
  CHECK(log(infinity) == infinity);

  using Limits = std::numeric_limits<TestType>;
  for (const TestType x : {Limits::denorm_min(), Limits::min(), Limits::max()}) {
    CHECK(log(x) == Approx(std::log(x)).epsilon(3 * Limits::epsilon()));
  }
  for (const TestType x : {std::log(Limits::min()), std::log(Limits::max() / 2)}) {
    CHECK(exp(x) == Approx(std::exp(x)).epsilon(3 * Limits::epsilon()));
  }
}

TEST_CASE("An exact sum keeps what rounding loses, in any order") {
  std::mt19937_64 random{2};
  std::uniform_real_distribution<double> uniform{-200, 200};
  std::vector<double> terms{0.1};
  for (int n = 0; n < 500; ++n) {
    terms.push_back(std::exp(uniform(random)));
    terms.push_back(-terms.back());
  }
  for (int order = 0; order < 10; ++order) {
    std::ranges::shuffle(terms, random);
    std::array<detail::ExactSum, 2> parts;
    for (std::size_t n = 0; n < terms.size(); ++n) parts[n % 2].add(terms[n]);
    parts[0] += parts[1];
    CHECK(parts[0].value() == 0.1);
    parts[0].add(-0.35);
    CHECK(parts[0].value() == 0.1 - 0.35);
    parts[0].add(std::numeric_limits<double>::infinity());
    CHECK(std::isnan(parts[0].value()));
  }
}

TEST_CASE("Units convert as in the handbooks") {
  CHECK(units::km_s * units::Myr / units::pc == Approx(1.02271).epsilon(1e-5));
  CHECK(units::Msun / (units::pc * units::pc * units::pc) / units::g_cm3 / 1e-23 ==
        Approx(6.768).epsilon(1e-4));
  CHECK(units::Msun * units::km_s * units::km_s / units::erg == Approx(1.98841e43));
}

TEST_CASE("A root is found in few steps where the function is smooth, and at a jump too") {
  int calls = 0;
  const auto cubic = [&](double x) {
    ++calls;
    return x * x * x - 2;
  };
  CHECK(std::abs(detail::find_root(cubic, {1, 1.4}, {-1, 0.744}) / std::cbrt(2) - 1) < 1e-15);
  CHECK(calls <= 12);
  for (const double height : {1e-12, 1.0, 1e12}) {
    const auto jump = [&](double x) { return x < 1.3 ? -1 : height; };
    CHECK(std::abs(detail::find_root(jump, {1, 2}, {-1, height}) - 1.3) < 1e-15);
  }
}

TEST_CASE("The cube root of a batch is right to rounding") {
  for (const double value : {0.0, 1e-200, -3e-7, 0.4, 27.0, 5e250}) {
    const double root = simd::to_array(simd::cbrt(simd::Batch<double>(value)))[0];
    CHECK(std::abs(root - std::cbrt(value)) <= 1e-15 * std::abs(root));
  }
}
