# Each example here and in ../extending checks its own result, and so serves as a test.

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
file(GLOB examples CONFIGURE_DEPENDS *.cpp ../extending/*.cpp)
foreach(source IN LISTS examples)
  cmake_path(GET source STEM name)
  add_executable(example_${name} ${source})
  target_link_libraries(example_${name} PRIVATE ismbox_engines)
  target_include_directories(example_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_options(example_${name} PRIVATE -O1)  # It compiles for far longer than it runs.
  add_test(NAME example_${name} COMMAND example_${name})
endforeach()
if(ISMBOX_WITH_CUDA)  # It needs a GPU to run.
  ismbox_add_gpu_kernels(example_gpu_kernels ../gpu/minimal_kernels.cu)
  ismbox_add_gpu_kernels(example_fluid_kernels ../gpu/own_fluid_kernels.cu)
  add_executable(example_gpu ../gpu/minimal.cpp)
  target_link_libraries(example_gpu PRIVATE ismbox_engines example_gpu_kernels example_fluid_kernels)
  target_compile_options(example_gpu PRIVATE -O0)
endif()
target_link_libraries(example_magnetic PRIVATE ismbox_mhd_engines)
target_link_libraries(example_maxwell_stress PRIVATE ismbox_mhd_engines)
