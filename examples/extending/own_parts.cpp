// A disc whose supernovae, ends and heating are of the user's own making.

#include <cmath>
#include <cstdint>
#include <exception>
#include <iostream>
#include <ismbox/ismbox.hpp>
#include <ismbox/solver/conformance.hpp>
#include <span>
#include <string>
#include <vector>

using namespace ismbox;
using namespace ismbox::literals;

/// Stars form at a rate that goes as ρ^1.5, and explode where they form.
struct InDenseGas : RandomSupernovae {
  InDenseGas() : RandomSupernovae{{.site_rules = SiteRules::accept_all()}} {}

  static double births(const LocalGas& cell) { return std::pow(cell.density, 1.5); }

  static Position site_in(const Supernova& supernova, int attempt, const BoxGas& gas) {
    RandomStream random{1, static_cast<std::uint64_t>(supernova.number),
                        static_cast<std::uint64_t>(attempt)};
    return gas.draw(births, random.uniform()).value();
  }
};

/// Gas like that at the edge rains in through both ends.
struct Rain {
  static constexpr bool periodic = false;

  static GasState<> ghost(const GhostCell& at) {
    return {at.edge.density, {0, 0, -at.side * 10_km_s}, at.edge.pressure};
  }
};

/// Heating by young stars, which follows the mean density with a lag.
class Starlight : public Term {
 public:
  Starlight() : Term{"starlight"} {}

  void find_rates(const GasRow& gas, const RateRow& rates) const override {
    for (int j = 0; j < gas.size(); ++j) rates.heating[j] = 0.01 * units::erg_g_s * stars_;
  }
  void after_step(const BoxGas& gas, double time_step) override {
    const double target = gas.mean([](const LocalGas& cell) { return cell.density / 1e-24_g_cm3; });
    stars_ = target + (stars_ - target) * std::exp(-time_step / 5_Myr);
  }
  [[nodiscard]] std::vector<double> state() const override { return {stars_}; }
  void restore(std::span<const double> state) override { stars_ = state[0]; }

 private:
  double stars_ = 0;
};

int main() try {
  Solver solver{Grid<double>{{.width = 256_pc, .height = 512_pc, .spacing = 16_pc}},
                FiniteVolume<>{}, WswCooling{}, InDenseGas{}, ShearingBox{Rain{}}};
  solver.add(Starlight{});

  const double rate = 1e-26_g_cm3 / 1_Myr;
  solver.add(MassSource{"winds", [=](const Position& at, double /*time*/) {
                          const bool in_disc = std::abs(at.z()) < 32_pc;
                          return AddedGas{.rate = in_disc ? rate : 0, .temperature = 1e4_K};
                        }});
  const auto layer = [](double z) { return 1.5e-10 * units::cm_s2 * std::hypot(z, 50_pc); };
  solver.add(VerticalPotential{"molecular_layer", layer});
  solver.add(DerivedField{"speed", "km/s", [](const LocalGas& cell) {
                            return std::sqrt(speed_squared(cell)) / units::km_s;
                          }});

  solver.initialise(StratifiedDisc{});
  Simulation{solver}.until(3_Myr);

  bool conforms = true;
  for (const auto& faults : {conformance::check_term(Starlight{}),
                             conformance::check_supernovae(InDenseGas{}, solver.gas()),
                             conformance::check_boundary(ShearingBox{Rain{}}, 16_pc)}) {
    for (const std::string& fault : faults) std::cerr << fault << '\n';
    conforms = conforms && faults.empty();
  }

  const Diagnostics now = solver.diagnostics();
  const Ledger& ledger = solver.state().ledger;
  const double residual = ledger.energy_residual(now.energy()) / ledger.energy_scale();
  const double wind_error =
      solver.account("winds").mass / (rate * 256_pc * 256_pc * 64_pc * 3_Myr) - 1;
  std::cout << solver.state().supernovae << " supernovae. The ledger is off by " << residual
            << ", and the winds' mass by " << wind_error << '\n';
  const bool acted = solver.state().supernovae > 0 && solver.account("starlight").energy > 0;
  return conforms && acted && std::abs(residual) + std::abs(wind_error) < 1e-11 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
