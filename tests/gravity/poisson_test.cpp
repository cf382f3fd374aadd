#include "ismbox/gravity/poisson.hpp"

#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

#include "ismbox/supernovae/random_stream.hpp"
#include "support/catch.hpp"
#include "support/models.hpp"

namespace ismbox::testing {
namespace {

constexpr double four_pi_g = 4 * std::numbers::pi * units::gravitational_constant;

template <class Density>
std::vector<double> sampled(const Box& box, const Density& density) {
  std::vector<double> values;
  for (int k = 0; k < box.cells().z; ++k) {
    for (int j = 0; j < box.cells().y; ++j) {
      for (int i = 0; i < box.cells().x; ++i) values.push_back(density(box.centre({i, j, k})));
    }
  }
  return values;
}

// The largest |error(cell)| in the box and `halo` cells beyond it.
template <class Error>
double largest_error(const Box& box, int halo, const Error& error) {
  double most = 0;
  for (int k = -halo; k < box.cells().z + halo; ++k) {
    for (int j = -halo; j < box.cells().y + halo; ++j) {
      for (int i = -halo; i < box.cells().x + halo; ++i) {
        const double size = std::abs(error(Index{i, j, k}));
        if (!(size <= most) && !std::isnan(most)) most = size;
      }
    }
  }
  return most;
}

}  // namespace

TEST_CASE("G is 4.301e-3 pc (km/s)² per solar mass") {
  CHECK(units::gravitational_constant * units::Msun == Approx(4.3009e-3).epsilon(1e-4));
}

TEST_CASE("A line's transform is the sum that defines it, whatever the factors of its length") {
  using Complex = std::complex<double>;
  const int size = GENERATE(2, 11, 12, 44, 127, 128, 254, 11 * 17);
  RandomStream random{3};
  std::vector<Complex> line(size);
  std::vector<double> real(size);
  for (int j = 0; j < size; ++j) line[j] = {real[j] = random.uniform(), random.uniform()};
  const auto mode = [&](const auto& values, int k) {
    Complex sum = 0;
    for (int j = 0; j < size; ++j)
      sum += values[j] * std::polar(1.0, -2 * std::numbers::pi * (j * k % size) / size);
    return sum;
  };
  detail::LineTransform transform{size};
  std::vector<Complex> modes(size);
  std::vector<Complex> half(size / 2 + 1);
  std::vector<Complex> back(size);
  std::vector<double> real_back(size);
  transform.forward(modes.data(), line.data());
  transform.forward(half.data(), real.data());
  transform.inverse(back.data(), modes.data());
  transform.inverse(real_back.data(), half.data());
  const double bound = 1e-14 * size;
  for (int k = 0; k < size; ++k) {
    REQUIRE(std::abs(modes[k] - mode(line, k)) < bound);
    if (2 * k <= size) REQUIRE(std::abs(half[k] - mode(real, k)) < bound);
    REQUIRE(std::abs(back[k] - 1.0 * size * line[k]) < bound);
    REQUIRE(std::abs(real_back[k] - size * real[k]) < bound);
  }
}

TEST_CASE("The potential of any density satisfies the seven-point Poisson equation") {
  const Index cells = GENERATE(Index{8, 12, 6}, Index{7, 9, 5}, Index{5, 6, 11}, Index{2, 2, 1},
                               Index{13, 22, 3}, Index{26, 11, 3});
  const Continuation continuation{GENERATE(0.0, 7.3), GENERATE(false, true)};
  const Box box{cells, 4};
  RandomStream random{7};
  const auto values = sampled(box, [&](const Position&) { return random.uniform(); });
  const FieldView<const double> density{values.data(), cells};
  double mean = 0;
  for (const double value : values) mean += value / static_cast<double>(values.size());

  PoissonSolver poisson{Domain{box}};
  poisson.solve(density, continuation);
  const FieldView<const double> phi = poisson.potential();
  CHECK(largest_error(box, 0, [&](Index at) {
          const auto [i, j, k] = at;
          const double sum = phi(i - 1, j, k) + phi(i + 1, j, k) + phi(i, j - 1, k) +
                             phi(i, j + 1, k) + phi(i, j, k - 1) + phi(i, j, k + 1) - 6 * phi[at];
          return sum / 16 / four_pi_g - (density[at] - (continuation.periodic_z ? mean : 0));
        }) < 1e-12);
}

TEST_CASE("A sheared wave's potential converges at second order, at any offset") {
  const double offset = GENERATE(0.0, 13.7, 64.0, 101.9, 127.99);
  const bool periodic = GENERATE(false, true);
  constexpr double side = 128;
  constexpr double k0 = 2 * std::numbers::pi / side;
  const double kx = k0 - k0 * offset / side;
  const double k = std::hypot(kx, k0);
  constexpr double h = 12;
  const auto wave = [&](const Position& at) { return std::cos(kx * at.x() + k0 * at.y() + 0.4); };
  const auto density = [&](const Position& at) {
    return wave(at) * (periodic ? std::cos(k0 * at.z()) : std::exp(-std::pow(at.z() / h, 2)));
  };
  // For the slab, the Gaussian's convolution with −2πG exp(−k|z|)/k.
  const auto exact = [&](const Position& at) {
    if (periodic) return -four_pi_g * density(at) / (k * k + k0 * k0);
    const auto half = [&](double z) { return std::exp(k * z) * std::erfc(k * h / 2 + z / h); };
    return -four_pi_g / (4 * k) * std::sqrt(std::numbers::pi) * h * std::exp(k * k * h * h / 4) *
           (half(at.z()) + half(-at.z())) * wave(at);
  };
  const auto error = [&](int n) {
    const Box box{{n, n, n}, side / n};
    const auto values = sampled(box, density);
    PoissonSolver poisson{Domain{box}};
    poisson.solve({values.data(), box.cells()}, {offset, periodic});
    return largest_error(
               box, 1, [&](Index at) { return poisson.potential()[at] - exact(box.centre(at)); }) /
           largest_error(box, 0, [&](Index at) { return exact(box.centre(at)); });
  };
  const double fine = error(48);
  CHECK(fine < 4e-3);
  CHECK(std::log2(error(24) / fine) == Approx(2).epsilon(0).margin(0.1));
}

TEST_CASE("A sheet's potential is 2πGΣ|z − z₀|, with no image above or below") {
  const Box box{{4, 4, 20}, 2};
  const auto values = sampled(box, [](const Position& at) { return at.z() == 13 ? 5.0 : 0.0; });
  PoissonSolver poisson{Domain{box}};
  poisson.solve({values.data(), box.cells()}, {3.3, false});
  CHECK(largest_error(box, 1, [&](Index at) {
          return poisson.potential()[at] - four_pi_g / 2 * 10 * std::abs(box.z(at.z) - 13);
        }) < 1e-13);
  CHECK_THROWS_WITH(poisson.solve({values.data(), {4, 4, 10}}, {}), ContainsSubstring("density"));
}

}  // namespace ismbox::testing
