# The programs that simulate. Each compiles its own policies, and they share the rest.

find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

foreach(driver wsw rbn custom remnant)
  ismbox_add_driver(ismbox-${driver} ${CMAKE_CURRENT_LIST_DIR}/${driver}.cpp)
endforeach()
ismbox_add_driver(ismbox-mhd MAGNETIC ${CMAKE_CURRENT_LIST_DIR}/mhd.cpp)
ismbox_add_driver(ismbox-galaxy GALAXY ${CMAKE_CURRENT_LIST_DIR}/galaxy.cpp)
target_link_libraries(ismbox_app PRIVATE ismbox_build_flags)
