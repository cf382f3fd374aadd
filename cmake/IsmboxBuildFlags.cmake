# Flags for this project's own programs. The library sets none for its users.

get_property(processor_flags GLOBAL PROPERTY ISMBOX_PROCESSOR_FLAGS)
add_library(ismbox_build_flags INTERFACE)
target_compile_options(ismbox_build_flags INTERFACE -Wall -Wextra -Wpedantic -Wshadow -Wconversion
                       -Wno-sign-conversion ${processor_flags})

if(ISMBOX_BUILD_PROGRAMS OR ISMBOX_BUILD_TESTS OR ISMBOX_BUILD_BENCHMARKS)
  foreach(suffix "" _mhd _cosmic_ray)
    _ismbox_add_engines("${suffix}")
    target_link_libraries(ismbox${suffix}_engines PUBLIC ismbox_build_flags)
  endforeach()
endif()
