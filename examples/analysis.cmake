# ismbox-analyse and ismbox-report.

if(ISMBOX_WITH_HDF5)
  find_package(CLI11 REQUIRED)
  find_package(nlohmann_json REQUIRED)
  add_executable(ismbox-analyse "${CMAKE_CURRENT_LIST_DIR}/analyse.cpp")
  target_link_libraries(ismbox-analyse PRIVATE ismbox::hdf5 ismbox::toml ismbox_build_flags CLI11::CLI11
                        nlohmann_json::nlohmann_json)
endif()

# The launcher finds its package by a relative path, so an installation can be moved.
function(ismbox_configure_report_launcher destination package_folder)
  configure_file("${CMAKE_CURRENT_FUNCTION_LIST_DIR}/report/launcher.py" "${destination}" @ONLY
                 FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
                                  WORLD_READ WORLD_EXECUTE)
endfunction()

set(report_package "${CMAKE_CURRENT_LIST_DIR}/report/ismbox_report")
file(GLOB report_files CONFIGURE_DEPENDS "${report_package}/*.py" "${report_package}/*.css")
set(report_copy "${PROJECT_BINARY_DIR}/share/ismbox/ismbox_report")
add_custom_target(ismbox-report ALL
                  COMMAND "${CMAKE_COMMAND}" -E make_directory "${report_copy}"
                  COMMAND "${CMAKE_COMMAND}" -E copy_if_different ${report_files} "${report_copy}"
                  COMMENT "Copying ismbox-report" VERBATIM)
ismbox_configure_report_launcher("${PROJECT_BINARY_DIR}/bin/ismbox-report" ../share/ismbox)
if(TARGET ismbox-analyse)
  add_dependencies(ismbox-report ismbox-analyse)
endif()

if(ISMBOX_INSTALL)
  file(RELATIVE_PATH data_from_bin "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_DATADIR}")
  set(installed_launcher "${PROJECT_BINARY_DIR}/to_install/ismbox-report")
  ismbox_configure_report_launcher("${installed_launcher}" "${data_from_bin}/ismbox")
  install(PROGRAMS "${installed_launcher}" TYPE BIN)
  install(FILES ${report_files} DESTINATION "${CMAKE_INSTALL_DATADIR}/ismbox/ismbox_report")
endif()
