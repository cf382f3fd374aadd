# ismbox_add_driver, for this project and for its installed package.
#
# Most of a driver does not depend on its policies: the flags, files and run loop (ismbox_app) and
# the engines (ismbox_engines and the like). Those are compiled once for a project, or taken
# from an installation that compiled them in the same way.

option(ISMBOX_NATIVE "Build programs for the host's vector width" ON)

# `folder` holds app.cpp and engines/. Call it once the libraries have been found.
function(_ismbox_prepare_drivers folder)
  set(flags "")
  if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")  # Or it fuses no multiplication and addition of batches.
    list(APPEND flags -ffp-contract=fast)
  endif()
  if(ISMBOX_NATIVE)
    include(CheckCXXCompilerFlag)
    check_cxx_compiler_flag(-march=native ISMBOX_HAS_MARCH_NATIVE)
    if(ISMBOX_HAS_MARCH_NATIVE)
      list(APPEND flags -march=native)
    endif()
  endif()
  set(libraries ${Eigen3_VERSION} ${xsimd_VERSION} ${tomlplusplus_VERSION} ${OpenMP_CXX_FLAGS})
  if(TARGET ismbox::hdf5)
    list(APPEND libraries ${HDF5_VERSION} ${HDF5_INCLUDE_DIRS})
  endif()
  if(TARGET ismbox::mpi)
    list(APPEND libraries ${MPI_CXX_LIBRARIES})
  endif()
  set_property(GLOBAL PROPERTY ISMBOX_DRIVER_SOURCES "${folder}")
  set_property(GLOBAL PROPERTY ISMBOX_PROCESSOR_FLAGS "${flags}")
  set_property(GLOBAL PROPERTY ISMBOX_LIBRARIES "${libraries}")
endfunction()

# A hash of all that must agree between compiled files: the libraries, and the compiler's own
# macros, which name its version, the instruction set and the ABI. Empty if it cannot be found.
function(_ismbox_fingerprint result)
  get_property(processor GLOBAL PROPERTY ISMBOX_PROCESSOR_FLAGS)
  get_property(libraries GLOBAL PROPERTY ISMBOX_LIBRARIES)
  string(TOUPPER "${CMAKE_BUILD_TYPE}" type)
  separate_arguments(flags NATIVE_COMMAND "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${type}}")
  get_directory_property(options COMPILE_OPTIONS)
  get_directory_property(definitions COMPILE_DEFINITIONS)
  list(TRANSFORM definitions PREPEND -D)
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} ${flags} ${options} ${definitions} ${processor}
                          -O3 -g0 -UNDEBUG -std=c++20 -dM -E -x c++ /dev/null
                  OUTPUT_VARIABLE macros RESULT_VARIABLE failed ERROR_QUIET)
  string(REPLACE "\n" ";" macros "${macros}")
  list(SORT macros)
  string(SHA256 hash "${macros};${libraries}")
  if(failed)
    set(hash "")
  endif()
  set(${result} "${hash}" PARENT_SCOPE)
endfunction()

# A project that names no build type gets that of a release.
function(_ismbox_optimise target)
  target_compile_options(${target} PRIVATE "$<$<STREQUAL:$<CONFIG>,>:-O3;-DNDEBUG>")
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
endfunction()

# Makes the library `name`, unless it exists. Its sources are the further arguments.
function(_ismbox_add_library name)
  get_property(folder GLOBAL PROPERTY ISMBOX_DRIVER_SOURCES)
  get_property(processor GLOBAL PROPERTY ISMBOX_PROCESSOR_FLAGS)
  set(own "none")
  if(EXISTS "${folder}/compiled.cmake")
    include("${folder}/compiled.cmake")
    _ismbox_fingerprint(own)
  endif()
  if(own AND own STREQUAL compiled_fingerprint)
    message(STATUS "ismbox: using the installed ${name}")
    add_library(${name} STATIC IMPORTED GLOBAL)
    set_target_properties(${name} PROPERTIES IMPORTED_LOCATION "${compiled_folder}/lib${name}.a")
  else()
    if(NOT own STREQUAL "none")
      message(STATUS "ismbox: compiling ${name}, as the installed one is for another compiler, "
                     "processor, flags or libraries")
    endif()
    list(TRANSFORM ARGN PREPEND "${folder}/" OUTPUT_VARIABLE sources)
    add_library(${name} STATIC EXCLUDE_FROM_ALL ${sources})
    _ismbox_optimise(${name})
    target_compile_options(${name} PRIVATE ${processor})
    target_link_libraries(${name} PRIVATE ismbox::ismbox)
  endif()
  target_compile_options(${name} INTERFACE ${processor})
  target_link_libraries(${name} INTERFACE ismbox::ismbox)
endfunction()

# `suffix` is empty, "_mhd" or "_cosmic_ray".
function(_ismbox_add_engines suffix)
  set(name ismbox${suffix}_engines)
  if(NOT TARGET ${name})
    _ismbox_add_library(${name} engines/processor${suffix}.cpp engines/device${suffix}.cpp)
    get_target_property(is_installed ${name} IMPORTED)
    if(NOT is_installed)  # Its kernels are only for the emulated device.
      get_property(folder GLOBAL PROPERTY ISMBOX_DRIVER_SOURCES)
      set_property(SOURCE "${folder}/engines/device${suffix}.cpp" PROPERTY COMPILE_OPTIONS
                   $<$<NOT:$<CONFIG:Debug>>:-O1>)
    endif()
    string(TOUPPER ISMBOX_SHARED${suffix}_ENGINES macro)
    target_compile_definitions(${name} INTERFACE ${macro})
  endif()
endfunction()

# Links a GPU's kernels to `target` if the build has CUDA. The further arguments name engines: ismbox,
# ismbox_mhd or ismbox_cosmic_ray.
function(_ismbox_link_kernels target)
  if(NOT ISMBOX_WITH_CUDA)
    return()
  endif()
  get_property(folder GLOBAL PROPERTY ISMBOX_DRIVER_SOURCES)
  foreach(kind IN LISTS ARGN)
    if(NOT TARGET ${kind}_kernels)
      string(REPLACE ismbox kernels file ${kind})
      ismbox_add_gpu_kernels(${kind}_kernels "${folder}/engines/${file}.cu" ${ISMBOX_NVCC_FLAGS})
    endif()
    target_link_libraries(${target} PRIVATE ${kind}_kernels)
  endforeach()
endfunction()

function(_ismbox_add_app)
  if(TARGET ismbox_app)
    return()
  elseif(NOT TARGET ismbox::toml)
    message(FATAL_ERROR "ismbox_add_driver needs toml++, which was not found")
  endif()
  _ismbox_add_library(ismbox_app app.cpp)
  set(components ismbox::toml $<TARGET_NAME_IF_EXISTS:ismbox::hdf5>
                 $<TARGET_NAME_IF_EXISTS:ismbox::mpi>)
  target_link_libraries(ismbox_app INTERFACE ${components})
  get_target_property(is_installed ismbox_app IMPORTED)
  if(NOT is_installed)
    find_package(CLI11 REQUIRED)
    find_package(nlohmann_json REQUIRED)
    target_link_libraries(ismbox_app PRIVATE ${components} CLI11::CLI11
                          nlohmann_json::nlohmann_json)
    target_compile_options(ismbox_app PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)  # It holds no kernel.
  endif()
endfunction()

# ismbox_add_driver(NAME [MAGNETIC | GALAXY] SOURCE...) adds a program that calls app::run.
function(ismbox_add_driver name)
  cmake_parse_arguments(PARSE_ARGV 1 driver "MAGNETIC;GALAXY" "" "")
  set(kinds ismbox)
  if(driver_GALAXY)
    list(APPEND kinds ismbox_mhd ismbox_cosmic_ray)
  elseif(driver_MAGNETIC)
    set(kinds ismbox_mhd)
  endif()
  _ismbox_add_app()
  add_executable(${name} ${driver_UNPARSED_ARGUMENTS})
  _ismbox_optimise(${name})
  # The linker keeps the first copy of an inline function, and the engines' are the faster.
  foreach(kind IN LISTS kinds)
    string(REPLACE ismbox "" suffix ${kind})
    _ismbox_add_engines("${suffix}")
    target_link_libraries(${name} PRIVATE ${kind}_engines)
  endforeach()
  target_link_libraries(${name} PRIVATE ismbox_app)
  _ismbox_link_kernels(${name} ${kinds})
endfunction()
