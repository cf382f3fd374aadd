# Finds xsimd and Boost, for this project and for its installed package. It sets
# ismbox_HEADER_FOLDERS, or ismbox_NOT_FOUND_MESSAGE.

unset(ismbox_NOT_FOUND_MESSAGE)

# Asking find_package for version 8 would refuse later major versions.
find_package(xsimd QUIET CONFIG)
if(xsimd_FOUND AND xsimd_VERSION VERSION_GREATER_EQUAL 8)
  # Debian 12's target xsimd links to xtl, which is neither installed with it nor needed.
  get_target_property(ismbox_HEADER_FOLDERS xsimd INTERFACE_INCLUDE_DIRECTORIES)
else()
  set(_ismbox_xsimd "none")
  if(xsimd_FOUND)
    set(_ismbox_xsimd "${xsimd_VERSION} in ${xsimd_DIR}")
  endif()
  string(CONCAT ismbox_NOT_FOUND_MESSAGE "ismbox needs xsimd 8 or later, but found ${_ismbox_xsimd}. "
         "It is only headers: install a newer one in any folder, and name that in "
         "CMAKE_PREFIX_PATH. Or take every library from conda-forge, with ismbox's environment.yml.")
  unset(xsimd_DIR CACHE)  # So that the next attempt looks again.
  unset(_ismbox_xsimd)
  return()
endif()

find_package(Boost 1.74 QUIET CONFIG)
set(_ismbox_boost "")
if(Boost_FOUND)
  get_target_property(_ismbox_boost Boost::headers INTERFACE_INCLUDE_DIRECTORIES)
endif()
# conda's libboost-headers has no CMake package. It lies beside xsimd, and must win over the
# system's, whose folder would bring another C library to conda's compiler.
if(NOT _ismbox_boost OR _ismbox_boost STREQUAL "/usr/include")
  find_path(ISMBOX_BOOST_HEADERS boost/version.hpp PATH_SUFFIXES include
            HINTS ${Boost_ROOT} ENV Boost_ROOT ENV BOOST_ROOT ${ismbox_HEADER_FOLDERS}
            DOC "The folder that holds boost/")
  set(_ismbox_boost "${ISMBOX_BOOST_HEADERS}")
  set(_ismbox_version "")
  if(EXISTS "${_ismbox_boost}/boost/version.hpp")
    file(STRINGS "${_ismbox_boost}/boost/version.hpp" _ismbox_version REGEX "^#define BOOST_VERSION ")
    string(REGEX MATCH "[0-9]+" _ismbox_version "${_ismbox_version}")
  endif()
  if(NOT _ismbox_version GREATER_EQUAL 107400)
    string(CONCAT ismbox_NOT_FOUND_MESSAGE "ismbox needs the headers of Boost 1.74 or later. "
           "Name the folder that holds boost/ with -DISMBOX_BOOST_HEADERS=FOLDER.")
  endif()
  unset(_ismbox_version)
endif()
list(PREPEND ismbox_HEADER_FOLDERS ${_ismbox_boost})
unset(_ismbox_boost)
