# The engines that this project's programs and tests use, compiled once. They are most of the time
# that a solver takes to compile, and depend only on its scheme and precision.

add_library(ismbox_engines STATIC EXCLUDE_FROM_ALL
            ${PROJECT_SOURCE_DIR}/examples/engines/finite_difference.cpp
            ${PROJECT_SOURCE_DIR}/examples/engines/finite_volume.cpp)
target_link_libraries(ismbox_engines PUBLIC ismbox::ismbox ismbox_build_flags)
target_compile_definitions(ismbox_engines PUBLIC ISMBOX_SHARED_ENGINES)

# Those with a magnetic field, which only some programs need.
add_library(ismbox_mhd_engines STATIC EXCLUDE_FROM_ALL
            ${PROJECT_SOURCE_DIR}/examples/engines/finite_difference_mhd.cpp
            ${PROJECT_SOURCE_DIR}/examples/engines/finite_volume_mhd.cpp)
target_link_libraries(ismbox_mhd_engines PUBLIC ismbox::ismbox ismbox_build_flags)
target_compile_definitions(ismbox_mhd_engines PUBLIC ISMBOX_SHARED_MHD_ENGINES)
