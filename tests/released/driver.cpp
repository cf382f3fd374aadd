// A user's driver, written for release 0.1.0, so nothing in it may be changed. It has a periodic z,
// a floor for the paper's scheme alone, and twice the cooling that the settings name.

#include <ismbox/app/compose.hpp>

using namespace ismbox;
using namespace ismbox::literals;

int main(int argc, char** argv) {
  app::Settings defaults{.until = 0.5_Myr, .resolution = 32_pc, .width = 256_pc, .height = 256_pc};
  defaults.physics = Physics::uniform_medium();
  defaults.finite_difference.temperature_floor = 5000;
  defaults.cooling = "table";
  const auto policies = [](const app::Setup& setup) {
    auto rows = setup.cooling_table;
    for (PowerLaw& law : rows) law.coefficient *= 2;
    return app::compose(setup, TableCooling{rows}, PeriodicBox{}, UniformGas{1e-24_g_cm3, 1000});
  };
  return app::run(
      {"ismbox-released", "A user's model.", app::Problem::galactic_disc, defaults, policies}, argc,
      argv);
}
