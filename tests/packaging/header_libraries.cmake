# Configures the library against stand-ins for an old xsimd and for Boost without a CMake package.
cmake_minimum_required(VERSION 3.22)

# What configuring with the further arguments prints must match `pattern`.
function(expect pattern)
  execute_process(COMMAND ${CMAKE_COMMAND} -S ${SOURCE} -B ${WORK}/build -G ${GENERATOR}
                          -DCMAKE_CXX_COMPILER=${COMPILER} "-DCMAKE_PREFIX_PATH=${PREFIXES}"
                          -DISMBOX_WITH_HDF5=OFF -DISMBOX_WITH_MPI=OFF -DISMBOX_BUILD_PROGRAMS=OFF
                          -DISMBOX_BUILD_TESTS=OFF -DISMBOX_BUILD_BENCHMARKS=OFF ${ARGN}
                  OUTPUT_VARIABLE output ERROR_VARIABLE output)
  string(REGEX REPLACE "[ \n]+" " " output "${output}")
  if(NOT output MATCHES "${pattern}")
    message(FATAL_ERROR "Expected /${pattern}/ with ${ARGN}, but got: ${output}")
  endif()
endfunction()

file(REMOVE_RECURSE ${WORK})
file(WRITE ${WORK}/xsimd/xsimdConfig.cmake "")
file(WRITE ${WORK}/xsimd/xsimdConfigVersion.cmake "set(PACKAGE_VERSION 7.6.0)")
file(WRITE ${WORK}/old/boost/version.hpp "#define BOOST_VERSION 107100\n")
file(WRITE ${WORK}/new/boost/version.hpp "#define BOOST_VERSION 109100\n")

expect("needs xsimd 8 or later, but found 7.6.0.*environment.yml" -Dxsimd_DIR=${WORK}/xsimd)
expect("needs the headers of Boost 1.74" -DCMAKE_DISABLE_FIND_PACKAGE_Boost=ON
       -DISMBOX_BOOST_HEADERS=${WORK}/old)

# As in a conda environment, on a machine that has its own Boost.
file(WRITE ${WORK}/new/xsimdConfig.cmake "add_library(xsimd INTERFACE IMPORTED)
     set_target_properties(xsimd PROPERTIES INTERFACE_INCLUDE_DIRECTORIES \"${WORK}/new\")")
file(WRITE ${WORK}/new/xsimdConfigVersion.cmake "set(PACKAGE_VERSION 14.2.0)")
expect("Generating done.*ISMBOX_BOOST_HEADERS:PATH=[^:]*/new " -L -UISMBOX_BOOST_HEADERS
       -Dxsimd_DIR=${WORK}/new -DCMAKE_FIND_USE_CMAKE_PATH=OFF
       -DCMAKE_FIND_USE_CMAKE_ENVIRONMENT_PATH=OFF)
file(REMOVE_RECURSE ${WORK})
