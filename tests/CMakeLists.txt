find_package(Catch2 REQUIRED)

set(ISMBOX_SANITIZED_TESTS input boundary supernovae combined CACHE STRING
    "The folders of tests that the target `sanitize` runs under ASan and UBSan")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

add_library(ismbox_test_main STATIC support/main.cpp)
target_link_libraries(ismbox_test_main PUBLIC Catch2::Catch2 ismbox::ismbox ismbox_build_flags)
target_include_directories(ismbox_test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(ismbox_test_main PUBLIC ISMBOX_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_compile_options(ismbox_test_main PRIVATE -O0)

add_custom_target(sanitize)

# One program for each folder, built as one translation unit so that headers are compiled once.
# Further arguments are libraries.
function(ismbox_add_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  if(NOT sources)
    return()
  endif()
  set(CMAKE_UNITY_BUILD ON)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE ismbox_test_main ismbox_engines ${ARGN})
  add_test(NAME ${folder} COMMAND test_${folder})

  if(folder IN_LIST ISMBOX_SANITIZED_TESTS)
    set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
    add_executable(sanitized_${folder} EXCLUDE_FROM_ALL ${sources})
    target_link_libraries(sanitized_${folder} PRIVATE ismbox_test_main ${ARGN})
    target_compile_options(sanitized_${folder} PRIVATE ${sanitizers} -O1 -g1 -UNDEBUG
                           -D_GLIBCXX_ASSERTIONS)
    target_link_options(sanitized_${folder} PRIVATE ${sanitizers})
    add_custom_target(sanitize_${folder} COMMAND sanitized_${folder})
    add_dependencies(sanitize sanitize_${folder})
  endif()
endfunction()

ismbox_add_tests(core)
ismbox_add_tests(physics)
ismbox_add_tests(supernovae)
ismbox_add_tests(boundary)
ismbox_add_tests(scheme)
ismbox_add_tests(solver)
ismbox_add_tests(mhd ismbox_mhd_engines)
ismbox_add_tests(gravity)
ismbox_add_tests(galaxy)
ismbox_add_tests(cosmic_rays ismbox_cosmic_ray_engines)
ismbox_add_tests(gpu ismbox_mhd_engines ismbox_cosmic_ray_engines)
target_compile_options(test_gpu PRIVATE -O0)  # Its time is in the engines.
if(ISMBOX_WITH_CUDA)
  target_compile_definitions(test_gpu PRIVATE ISMBOX_WITH_CUDA)
endif()
_ismbox_link_kernels(test_gpu ismbox ismbox_mhd ismbox_cosmic_ray)
_ismbox_link_kernels(test_scheme ismbox)
_ismbox_link_kernels(test_mhd ismbox_mhd)
ismbox_add_tests(theory)
ismbox_add_tests(analysis)
ismbox_add_tests(observe)
if(ISMBOX_WITH_HDF5)
  ismbox_add_tests(io ismbox::hdf5 ismbox_mhd_engines)
  ismbox_add_tests(combined ismbox::hdf5)
  target_link_libraries(test_combined PRIVATE ismbox_mhd_engines)  # The sanitizers build their own.
endif()

ismbox_add_tests(input ismbox::toml)
target_compile_options(test_input PRIVATE -O0)  # It compiles for far longer than it runs.
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  set(fuzzing -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  add_executable(fuzz_readers EXCLUDE_FROM_ALL input/fuzz.cpp)
  target_include_directories(fuzz_readers PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(fuzz_readers PRIVATE ismbox::toml)
  target_compile_options(fuzz_readers PRIVATE ${fuzzing} -O1 -g1 -UNDEBUG -D_GLIBCXX_ASSERTIONS)
  target_link_options(fuzz_readers PRIVATE ${fuzzing})
endif()

configure_file(solver/wrong_policies.cpp.in wrong_policies.cpp COPYONLY)
add_library(wrong_policies OBJECT EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/wrong_policies.cpp)
target_link_libraries(wrong_policies PRIVATE ismbox::ismbox)
set_target_properties(wrong_policies PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
add_test(NAME wrong_policies COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target wrong_policies)
set_tests_properties(wrong_policies PROPERTIES PASS_REGULAR_EXPRESSION
  "GridPolicy.*Real.*SchemePolicy.*name.*CoolingPolicy.*at_log_temperature.*SupernovaPolicy.*next.*BoundaryPolicy.*vertical.*WithFluid needs FiniteVolume")

add_subdirectory(packaging)
include(analysis.cmake)
include(programs.cmake)
