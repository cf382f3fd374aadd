# ismbox_add_gpu_kernels, for this project and for its installed package.
#
# nvcc compiles only the files that name the kernels. It is called directly, as CMake before 3.25.2
# cannot ask it for C++20.

# Sets `result` to whether there is an nvcc that takes C++20 and this C++ compiler.
function(_ismbox_try_nvcc result)
  set(${result} OFF PARENT_SCOPE)
  find_package(CUDAToolkit 12 QUIET)
  if(NOT CUDAToolkit_FOUND OR NOT CUDAToolkit_NVCC_EXECUTABLE)
    return()
  endif()
  set(trial "${CMAKE_BINARY_DIR}/CMakeFiles/ismbox_trial.cu")
  file(WRITE "${trial}" "__global__ void trial() {}\n")
  execute_process(COMMAND "${CUDAToolkit_NVCC_EXECUTABLE}" -ccbin "${CMAKE_CXX_COMPILER}" -std=c++20
                          -ptx "${trial}" -o "${trial}.ptx"
                  RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    message(STATUS "ismbox: no kernels for a GPU, as nvcc does not take ${CMAKE_CXX_COMPILER}")
  else()
    set(${result} ON PARENT_SCOPE)
  endif()
endfunction()

if(NOT DEFINED ISMBOX_WITH_CUDA)
  set(_ismbox_has_nvcc OFF)
  if(ISMBOX_BUILD_PROGRAMS OR ISMBOX_BUILD_TESTS OR ISMBOX_BUILD_BENCHMARKS)
    _ismbox_try_nvcc(_ismbox_has_nvcc)
  endif()
endif()
option(ISMBOX_WITH_CUDA "Give the drivers the kernels for a GPU" ${_ismbox_has_nvcc})
set(ISMBOX_GPU_ARCHITECTURE "" CACHE STRING
    "Such as sm_80. If empty, that of this machine's GPU, or sm_90 if it has none")

function(_ismbox_gpu_architecture result)
  set(${result} "${ISMBOX_GPU_ARCHITECTURE}" PARENT_SCOPE)
  if(NOT ISMBOX_GPU_ARCHITECTURE)
    execute_process(COMMAND nvidia-smi --query-gpu=compute_cap --format=csv,noheader
                    OUTPUT_VARIABLE found ERROR_QUIET)
    if(found MATCHES "^([0-9]+)\\.([0-9])")
      set(${result} sm_${CMAKE_MATCH_1}${CMAKE_MATCH_2} PARENT_SCOPE)
    else()
      set(${result} sm_90 PARENT_SCOPE)
    endif()
  endif()
endfunction()

# ismbox_add_gpu_kernels(NAME SOURCE [NVCC_FLAG...]) makes a library of the kernels that SOURCE names.
function(ismbox_add_gpu_kernels name source)
  find_package(CUDAToolkit 12 REQUIRED)
  _ismbox_gpu_architecture(architecture)
  cmake_path(ABSOLUTE_PATH source)
  set(object "${CMAKE_CURRENT_BINARY_DIR}/${name}.o")
  set(folders "$<TARGET_PROPERTY:ismbox::ismbox,INTERFACE_INCLUDE_DIRECTORIES>")
  # Without -Werror, a call from a kernel to the host's code is a warning, and the kernel is empty.
  add_custom_command(
    OUTPUT "${object}"
    COMMAND "${CUDAToolkit_NVCC_EXECUTABLE}" -ccbin "${CMAKE_CXX_COMPILER}" -std=c++20 -O2 -DNDEBUG
            -arch=${architecture} --expt-relaxed-constexpr -Werror cross-execution-space-call
            -Xcompiler -fPIC "-I$<JOIN:${folders},;-I>" ${ARGN} -MD -MF "${object}.d"
            -c "${source}" -o "${object}"
    DEPENDS "${source}"
    DEPFILE "${object}.d"
    COMMENT "Compiling ${name} for ${architecture}"
    COMMAND_EXPAND_LISTS VERBATIM)
  add_custom_target(${name}_object DEPENDS "${object}")
  # Nothing calls into the object, so a linker would leave it in an archive.
  add_library(${name} INTERFACE)
  add_dependencies(${name} ${name}_object)
  target_link_libraries(${name} INTERFACE "${object}" CUDA::cudart_static ismbox::ismbox)
endfunction()
