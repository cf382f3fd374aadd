# The core, ismbox::ismbox, and the component ismbox::toml, which reads config files.

find_package(Eigen3 REQUIRED NO_MODULE)
include(${CMAKE_CURRENT_LIST_DIR}/IsmboxHeaderLibraries.cmake)
if(ismbox_NOT_FOUND_MESSAGE)
  message(FATAL_ERROR "${ismbox_NOT_FOUND_MESSAGE}")
endif()
find_package(OpenMP COMPONENTS CXX)

add_library(ismbox INTERFACE)
add_library(ismbox::ismbox ALIAS ismbox)
target_include_directories(ismbox INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(ismbox INTERFACE cxx_std_20)
target_link_libraries(ismbox INTERFACE Eigen3::Eigen)
target_include_directories(ismbox SYSTEM INTERFACE "$<BUILD_INTERFACE:${ismbox_HEADER_FOLDERS}>")
if(OpenMP_CXX_FOUND)  # An installed package looks again, with its user's compiler.
  target_link_libraries(ismbox INTERFACE $<BUILD_INTERFACE:OpenMP::OpenMP_CXX>)
endif()

if(ISMBOX_BUILD_PROGRAMS OR ISMBOX_BUILD_TESTS)
  find_package(tomlplusplus REQUIRED)
else()
  find_package(tomlplusplus QUIET)
endif()
if(tomlplusplus_FOUND)
  add_library(ismbox_toml INTERFACE)
  add_library(ismbox::toml ALIAS ismbox_toml)
  target_link_libraries(ismbox_toml INTERFACE ismbox::ismbox tomlplusplus::tomlplusplus)
endif()
