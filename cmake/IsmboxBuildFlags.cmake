# Flags for this project's own programs. The library sets none for its users.

add_library(ismbox_build_flags INTERFACE)
target_compile_options(ismbox_build_flags INTERFACE -Wall -Wextra -Wpedantic -Wshadow -Wconversion
                       -Wno-sign-conversion)
# Unlike GCC, Clang fuses no multiplication and addition of SIMD batches without this.
target_compile_options(ismbox_build_flags INTERFACE
                       $<$<CXX_COMPILER_ID:Clang,AppleClang>:-ffp-contract=fast>)

if(ISMBOX_NATIVE)
  include(CheckCXXCompilerFlag)
  check_cxx_compiler_flag(-march=native ISMBOX_HAS_MARCH_NATIVE)
  if(ISMBOX_HAS_MARCH_NATIVE)
    target_compile_options(ismbox_build_flags INTERFACE -march=native)
  endif()
endif()
