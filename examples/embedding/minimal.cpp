// The shortest whole model: a coarse WSW box, which writes history.csv.

#include <ismbox/ismbox.hpp>

using namespace ismbox;
using namespace ismbox::literals;

int main() {
  Solver solver{Grid<double>{{.width = 256_pc, .height = 2240_pc, .spacing = 16_pc}},
                FiniteVolume<>{}, WswCooling{}, RandomSupernovae{{.seed = 1}},
                ShearingBox{OpenVertical{}}};
  solver.initialise(StratifiedDisc{.midplane_density = 3e-24_g_cm3});

  Simulation run{solver};
  run.every(1_Myr, HistoryWriter{"history.csv"});
  run.until(50_Myr);
}
