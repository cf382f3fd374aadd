# The programs that simulate. Each compiles its own policies, and they share the rest.

find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

add_library(ismbox_app STATIC ${CMAKE_CURRENT_LIST_DIR}/app.cpp)
target_link_libraries(ismbox_app PUBLIC ismbox::ismbox ismbox_build_flags
                      PRIVATE ismbox::toml CLI11::CLI11 nlohmann_json::nlohmann_json)
target_compile_options(ismbox_app PRIVATE $<$<CONFIG:Release>:-O1>)  # It holds no kernel.
if(ISMBOX_WITH_HDF5)
  target_link_libraries(ismbox_app PRIVATE ismbox::hdf5)
endif()
if(ISMBOX_WITH_MPI)
  target_link_libraries(ismbox_app PRIVATE ismbox::mpi)
endif()

foreach(driver wsw rbn custom remnant)
  add_executable(ismbox-${driver} ${CMAKE_CURRENT_LIST_DIR}/${driver}.cpp)
  target_link_libraries(ismbox-${driver} PRIVATE ismbox_app ismbox_engines)
endforeach()
add_executable(ismbox-mhd ${CMAKE_CURRENT_LIST_DIR}/mhd.cpp)
target_link_libraries(ismbox-mhd PRIVATE ismbox_app ismbox_mhd_engines)
