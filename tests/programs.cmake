# The programs that simulate, run as users run them, under the Python that analysis.cmake found.

if(NOT TARGET ismbox-wsw OR NOT ISMBOX_WITH_HDF5 OR NOT ISMBOX_REPORT_PYTHON)
  return()
endif()

# ismbox-wsw as it is built without HDF5 and MPI, from the same compiled solvers.
add_executable(plain_wsw ${PROJECT_SOURCE_DIR}/examples/app.cpp)
target_link_libraries(plain_wsw PRIVATE ismbox::toml CLI11::CLI11 nlohmann_json::nlohmann_json
                      $<TARGET_OBJECTS:ismbox-wsw> ismbox_engines)
target_compile_options(plain_wsw PRIVATE -O0)
add_dependencies(plain_wsw ismbox-wsw)

# What users wrote for release 0.1.0. Like all that follow, it compiles for far longer than it runs.
ismbox_add_driver(released_driver released/driver.cpp)
ismbox_add_driver(example_clustered ${PROJECT_SOURCE_DIR}/examples/clustered.cpp)
ismbox_add_driver(example_cloud MAGNETIC ${PROJECT_SOURCE_DIR}/examples/cloud.cpp)
foreach(driver released_driver example_clustered example_cloud)
  target_compile_options(${driver} PRIVATE -O0)
endforeach()

set(topics disc warnings models settings snapshots checkpoints folders clusters released remnant input_files own_state initial magnetic stars galaxy winds tutorial)
set(environment "ISMBOX_BIN=${PROJECT_BINARY_DIR}/bin" "ISMBOX_PLAIN_WSW=$<TARGET_FILE:plain_wsw>"
    "ISMBOX_RELEASED=$<TARGET_FILE:released_driver>"
    "ISMBOX_CLUSTERED=$<TARGET_FILE:example_clustered>" "ISMBOX_CLOUD=$<TARGET_FILE:example_cloud>")
if(ISMBOX_WITH_MPI)
  add_executable(example_mpi_host ${PROJECT_SOURCE_DIR}/examples/mpi_host.cpp)
  target_link_libraries(example_mpi_host PRIVATE ismbox::hdf5 ismbox::mpi ismbox_engines)
  target_compile_options(example_mpi_host PRIVATE -O1)  # It compiles for far longer than it runs.
  add_executable(split_terms programs/split_terms.cpp)
  target_link_libraries(split_terms PRIVATE ismbox::hdf5 ismbox::mpi ismbox_mhd_engines)
  target_compile_options(split_terms PRIVATE -O0)
  list(APPEND topics mpi recording gpu)
  list(APPEND environment "ISMBOX_MPIEXEC=${MPIEXEC_EXECUTABLE}"
       "ISMBOX_SPLIT_TERMS=$<TARGET_FILE:split_terms>"
       "ISMBOX_MPI_HOST=$<TARGET_FILE:example_mpi_host>")
endif()

foreach(topic IN LISTS topics)
  add_test(NAME programs_${topic}
           COMMAND "${ISMBOX_REPORT_PYTHON}" -B -m pytest -q -rs -p no:cacheprovider
                   "${CMAKE_CURRENT_LIST_DIR}/programs/test_${topic}.py")
  set_tests_properties(programs_${topic} PROPERTIES ENVIRONMENT "${environment}")
endforeach()
