# Flags for this project's own programs. The library sets none for its users.

get_property(processor_flags GLOBAL PROPERTY ISMBOX_PROCESSOR_FLAGS)
add_library(ismbox_build_flags INTERFACE)
target_compile_options(ismbox_build_flags INTERFACE -Wall -Wextra -Wpedantic -Wshadow -Wconversion
                       -Wno-sign-conversion ${processor_flags})

if(ISMBOX_BUILD_TESTS AND ISMBOX_WITH_CUDA)  # .ci/check_kernels.py reads what nvcc has made.
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/kernels)
  list(APPEND ISMBOX_NVCC_FLAGS --keep --keep-dir ${PROJECT_BINARY_DIR}/kernels)
endif()

if(ISMBOX_BUILD_PROGRAMS OR ISMBOX_BUILD_TESTS OR ISMBOX_BUILD_BENCHMARKS)
  foreach(suffix "" _mhd _cosmic_ray)
    _ismbox_add_engines("${suffix}")
    target_link_libraries(ismbox${suffix}_engines PUBLIC ismbox_build_flags)
  endforeach()
endif()
