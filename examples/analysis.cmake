# ismbox-analyse, ismbox-report and ismbox-import.

if(ISMBOX_WITH_HDF5)
  find_package(CLI11 REQUIRED)
  find_package(nlohmann_json REQUIRED)
  add_executable(ismbox-analyse "${CMAKE_CURRENT_LIST_DIR}/analyse.cpp")
  target_link_libraries(ismbox-analyse PRIVATE ismbox::hdf5 ismbox::toml ismbox_build_flags CLI11::CLI11
                        nlohmann_json::nlohmann_json)
endif()

# The Python program ismbox-PROGRAM, from the package PROGRAM/ismbox_PROGRAM. Its launcher finds the
# package by a relative path, so an installation can be moved. Further arguments name more packages
# in PROGRAM/.
function(ismbox_add_python_program program)
  set(launcher "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/report/launcher.py")
  set(executable FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
                                  WORLD_READ WORLD_EXECUTE)
  set(commands)
  foreach(name IN ITEMS ismbox_${program} ${ARGN})
    set(package "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/${program}/${name}")
    file(GLOB files CONFIGURE_DEPENDS "${package}/*.py" "${package}/py.typed" "${package}/*.css"
         "${package}/*.js")
    set(copy "${PROJECT_BINARY_DIR}/share/ismbox/${name}")
    list(APPEND commands COMMAND "${CMAKE_COMMAND}" -E make_directory "${copy}"
                         COMMAND "${CMAKE_COMMAND}" -E copy_if_different ${files} "${copy}")
    if(ISMBOX_INSTALL)
      install(FILES ${files} DESTINATION "${CMAKE_INSTALL_DATADIR}/ismbox/${name}")
    endif()
  endforeach()
  add_custom_target(ismbox-${program} ALL ${commands} COMMENT "Copying ismbox-${program}" VERBATIM)
  set(package_folder ../share/ismbox)
  configure_file("${launcher}" "${PROJECT_BINARY_DIR}/bin/ismbox-${program}" @ONLY ${executable})

  if(ISMBOX_INSTALL)
    file(RELATIVE_PATH package_folder "${CMAKE_INSTALL_FULL_BINDIR}"
         "${CMAKE_INSTALL_FULL_DATADIR}/ismbox")
    set(installed "${PROJECT_BINARY_DIR}/to_install/ismbox-${program}")
    configure_file("${launcher}" "${installed}" @ONLY ${executable})
    install(PROGRAMS "${installed}" TYPE BIN)
  endif()
endfunction()

ismbox_add_python_program(report)
ismbox_add_python_program(import ismbox_import/formats ismbox)
if(TARGET ismbox-analyse)
  add_dependencies(ismbox-report ismbox-analyse)
endif()
