# Installs the headers, the CMake package, the manual and the programs, and packs them with CPack.

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/ismbox)

install(DIRECTORY include/ismbox DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS ismbox EXPORT ismboxTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT ismboxTargets NAMESPACE ismbox:: DESTINATION ${package_folder})
write_basic_package_version_file(ismboxConfigVersion.cmake COMPATIBILITY SameMajorVersion
                                 ARCH_INDEPENDENT)
install(FILES cmake/ismboxConfig.cmake cmake/IsmboxHeaderLibraries.cmake cmake/IsmboxDriver.cmake
              cmake/IsmboxCuda.cmake ${PROJECT_BINARY_DIR}/ismboxConfigVersion.cmake
        DESTINATION ${package_folder})

# What ismbox_add_driver compiles, and what the programs have compiled of it.
install(FILES examples/app.cpp DESTINATION ${package_folder}/driver)
install(DIRECTORY examples/engines DESTINATION ${package_folder}/driver)
if(ISMBOX_BUILD_PROGRAMS AND CMAKE_BUILD_TYPE STREQUAL "Release")
  _ismbox_fingerprint(fingerprint)
  file(RELATIVE_PATH to_compiled "${CMAKE_INSTALL_FULL_DATADIR}/cmake/ismbox/driver"
       "${CMAKE_INSTALL_FULL_LIBDIR}/ismbox")
  file(CONFIGURE OUTPUT compiled.cmake @ONLY CONTENT [[
set(compiled_fingerprint "@fingerprint@")
set(compiled_folder "${CMAKE_CURRENT_LIST_DIR}/@to_compiled@")
]])
  install(FILES ${PROJECT_BINARY_DIR}/compiled.cmake DESTINATION ${package_folder}/driver)
  install(FILES $<TARGET_FILE:ismbox_app> $<TARGET_FILE:ismbox_engines>
                $<TARGET_FILE:ismbox_mhd_engines> $<TARGET_FILE:ismbox_cosmic_ray_engines>
          DESTINATION ${CMAKE_INSTALL_LIBDIR}/ismbox)
endif()

install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR} USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE PATTERN *.egg-info EXCLUDE)

# The programs are the executables named ismbox-*.
function(ismbox_install_programs folder)
  get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  list(FILTER targets INCLUDE REGEX "^ismbox-")
  foreach(target IN LISTS targets)
    get_target_property(type ${target} TYPE)
    if(type STREQUAL "EXECUTABLE")
      set_target_properties(${target} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
      install(TARGETS ${target} COMPONENT programs)
    endif()
  endforeach()
  get_directory_property(subfolders DIRECTORY ${folder} SUBDIRECTORIES)
  foreach(subfolder IN LISTS subfolders)
    ismbox_install_programs(${subfolder})
  endforeach()
endfunction()
ismbox_install_programs(${PROJECT_SOURCE_DIR})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_SOURCE_GENERATOR TGZ)
  set(CPACK_VERBATIM_VARIABLES ON)
  set(CPACK_SOURCE_IGNORE_FILES "/\\.git/" "/__pycache__/" "^${PROJECT_SOURCE_DIR}/(build[^/]*|runs)/")
  include(CPack)
endif()
