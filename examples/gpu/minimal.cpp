// The paper's model on a GPU. Only its scheme differs from a program for the processor.

#include <ismbox/gpu.hpp>
#include <ismbox/ismbox.hpp>

using namespace ismbox;
using namespace ismbox::literals;

int main() {
  Solver solver{Grid<float>{{.width = 1024_pc, .height = 2240_pc, .spacing = 8_pc}},
                GpuFiniteVolume<>{}, WswCooling{}, RandomSupernovae{{.seed = 1}},
                ShearingBox{OpenVertical{}}};
  solver.initialise(StratifiedDisc{.midplane_density = 3e-24_g_cm3});

  Simulation run{solver};
  run.every(1_Myr, HistoryWriter{"history.csv"});
  run.until(50_Myr);
}
