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
