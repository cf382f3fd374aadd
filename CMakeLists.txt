cmake_minimum_required(VERSION 3.22)

file(STRINGS include/ismbox/core/version.hpp version_line REGEX "string_view version")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" ismbox_version "${version_line}")
project(ismbox VERSION ${ismbox_version} LANGUAGES CXX
        DESCRIPTION "The supernova-driven interstellar medium in a shearing box")

option(ISMBOX_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(ISMBOX_BUILD_BENCHMARKS "Build ismbox-bench" ${PROJECT_IS_TOP_LEVEL})
option(ISMBOX_BUILD_PROGRAMS "Build the drivers" ${PROJECT_IS_TOP_LEVEL})
option(ISMBOX_INSTALL "Make the rules that install and package" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
include(GNUInstallDirs)

include(cmake/IsmboxLibrary.cmake)
include(cmake/IsmboxMpi.cmake)
include(cmake/IsmboxHdf5.cmake)
include(cmake/IsmboxCuda.cmake)
include(cmake/IsmboxDriver.cmake)
_ismbox_prepare_drivers(${PROJECT_SOURCE_DIR}/examples)
include(cmake/IsmboxBuildFlags.cmake)

if(ISMBOX_BUILD_TESTS)
  enable_testing()
endif()

if(ISMBOX_BUILD_PROGRAMS)
  include(examples/drivers.cmake)
  include(examples/analysis.cmake)
endif()

if(ISMBOX_BUILD_BENCHMARKS AND EXISTS ${PROJECT_SOURCE_DIR}/benchmarks/CMakeLists.txt)
  add_subdirectory(benchmarks)
endif()

if(ISMBOX_BUILD_TESTS)
  add_subdirectory(tests)
  add_subdirectory(examples/embedding)
endif()

if(ISMBOX_INSTALL)
  include(cmake/IsmboxInstall.cmake)
endif()
