// Uses something of each library that ismbox brings along: Eigen, Boost, xsimd and OpenMP, and that
// of each component.

#include <cmath>
#include <ismbox/core/box.hpp>
#include <ismbox/core/threads.hpp>
#include <ismbox/physics/equilibrium.hpp>

#ifdef USE_HDF5
#include <ismbox/io/storage/hdf5.hpp>
#ifndef ISMBOX_WITH_HDF5
#error "A driver that links ismbox::hdf5 would write no snapshots"
#endif
#endif
#ifdef USE_MPI
#include <mpi.h>
#ifndef ISMBOX_WITH_MPI
#error "A driver that links ismbox::mpi would run on one rank"
#endif
#endif
#ifdef USE_TOML
#include <ismbox/io/config_file.hpp>
#endif

int main() try {
  using namespace ismbox;
  const double temperature = equilibrium_temperature(WswCooling{}, 3e-24 * units::g_cm3);
  if (std::abs(temperature - 776) > 1) return 1;
  if (Box{BoxSize{}}.centre({0, 0, 0}).x() != -510) return 2;
#ifdef EXPECT_THREADS
  set_thread_count(3);
  if (thread_count() != 3) return 3;
#endif
#ifdef USE_HDF5
  if (H5open() < 0) return 4;
#endif
#ifdef USE_MPI
  if (int started = 1; MPI_Initialized(&started) != MPI_SUCCESS || started != 0) return 5;
#endif
#ifdef USE_TOML
  if (parse_config_file({"text", "out = 'a'"}, {"out"}).at(0).value != "a") return 6;
#endif
  return 0;
} catch (...) {
  return 7;
}
