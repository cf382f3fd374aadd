# Finds Boost and xsimd, for this project and for its installed package. It sets
# ismbox_HEADER_FOLDERS, or ismbox_NOT_FOUND_MESSAGE.

unset(ismbox_NOT_FOUND_MESSAGE)

find_package(Boost 1.74 QUIET CONFIG)
if(Boost_FOUND)
  get_target_property(ismbox_HEADER_FOLDERS Boost::headers INTERFACE_INCLUDE_DIRECTORIES)
else()  # conda's libboost-headers has no CMake package.
  find_path(ISMBOX_BOOST_HEADERS boost/version.hpp PATH_SUFFIXES include
            HINTS ${Boost_ROOT} ENV Boost_ROOT ENV BOOST_ROOT DOC "The folder that holds boost/")
  set(ismbox_HEADER_FOLDERS ${ISMBOX_BOOST_HEADERS})
  set(_ismbox_boost "")
  if(EXISTS "${ISMBOX_BOOST_HEADERS}/boost/version.hpp")
    file(STRINGS "${ISMBOX_BOOST_HEADERS}/boost/version.hpp" _ismbox_boost
         REGEX "^#define BOOST_VERSION ")
    string(REGEX MATCH "[0-9]+" _ismbox_boost "${_ismbox_boost}")
  endif()
  if(NOT _ismbox_boost GREATER_EQUAL 107400)
    string(CONCAT ismbox_NOT_FOUND_MESSAGE "ismbox needs the headers of Boost 1.74 or later. "
           "Name the folder that holds boost/ with -DISMBOX_BOOST_HEADERS=FOLDER.")
  endif()
  unset(_ismbox_boost)
endif()

# Asking find_package for version 8 would refuse later major versions.
find_package(xsimd QUIET CONFIG)
if(xsimd_FOUND AND xsimd_VERSION VERSION_GREATER_EQUAL 8)
  # Debian 12's target xsimd links to xtl, which is neither installed with it nor needed.
  get_target_property(_ismbox_xsimd xsimd INTERFACE_INCLUDE_DIRECTORIES)
  list(APPEND ismbox_HEADER_FOLDERS ${_ismbox_xsimd})
else()
  set(_ismbox_xsimd "none")
  if(xsimd_FOUND)
    set(_ismbox_xsimd "${xsimd_VERSION} in ${xsimd_DIR}")
  endif()
  string(CONCAT ismbox_NOT_FOUND_MESSAGE "ismbox needs xsimd 8 or later, but found ${_ismbox_xsimd}. "
         "It is only headers: install a newer one in any folder, and name that in "
         "CMAKE_PREFIX_PATH. Or take every library from conda-forge, with ismbox's environment.yml.")
  unset(xsimd_DIR CACHE)  # So that the next attempt looks again.
endif()
unset(_ismbox_xsimd)
