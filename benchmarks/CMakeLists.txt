find_package(CLI11 REQUIRED)
add_executable(ismbox-bench-gpu gpu.cpp)
target_link_libraries(ismbox-bench-gpu PRIVATE ismbox_engines ismbox_mhd_engines CLI11::CLI11)
target_compile_options(ismbox-bench-gpu PRIVATE -O1)  # Its time is in the engines.
_ismbox_link_kernels(ismbox-bench-gpu ismbox ismbox_mhd)
if(ISMBOX_BUILD_TESTS)
  add_test(NAME benchmarks_gpu COMMAND ismbox-bench-gpu --device emulated --cube 32 --steps 2
           --width 256 --resolution 32 --spin-up 2 --span 1)
endif()

find_package(benchmark QUIET)
if(NOT benchmark_FOUND)
  message(STATUS "ismbox-bench is left out: it needs Google Benchmark (libbenchmark-dev)")
  return()
endif()

add_executable(ismbox-bench bench.cpp)
target_link_libraries(ismbox-bench PRIVATE ismbox_engines ismbox_mhd_engines benchmark::benchmark)
if(ISMBOX_WITH_HDF5)
  target_link_libraries(ismbox-bench PRIVATE ismbox::hdf5)
  target_compile_definitions(ismbox-bench PRIVATE ISMBOX_WITH_HDF5)
endif()
if(ISMBOX_WITH_MPI)
  target_link_libraries(ismbox-bench PRIVATE ismbox::mpi)
  target_compile_definitions(ismbox-bench PRIVATE ISMBOX_WITH_MPI)
endif()

if(ISMBOX_BUILD_TESTS)  # That each kind of benchmark runs. Its speed is not judged.
  add_test(NAME benchmarks COMMAND ismbox-bench --benchmark_min_time=0.001
           "--benchmark_filter=-myr/(fd|.*global)|poisson/256|real_gas/(double|single/wsw)")
endif()
