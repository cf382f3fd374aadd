# Gets the library by ROUTE, then builds and runs the consumer. Only the route "install" may see
# HDF5, MPI and toml++: the others show that the core needs none of them.
cmake_minimum_required(VERSION 3.22)

function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${WORK} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

file(REMOVE_RECURSE ${WORK})
file(MAKE_DIRECTORY ${WORK})
cmake_path(CONVERT "${PREFIXES};$ENV{CMAKE_PREFIX_PATH}" TO_NATIVE_PATH_LIST search_path)
set(ENV{CMAKE_PREFIX_PATH} "${search_path}")
set(configure ${CMAKE_COMMAND} -G ${GENERATOR} -DCMAKE_CXX_COMPILER=${COMPILER} --no-warn-unused-cli)
set(core_only -DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON
              -DCMAKE_DISABLE_FIND_PACKAGE_tomlplusplus=ON)
set(consumer ${configure} -S ${CMAKE_CURRENT_LIST_DIR}/consumer -DTHREADED=${THREADED})

if(ROUTE MATCHES "install|archive")
  run(${configure} -S ${SOURCE} -B library ${core_only} -DISMBOX_BUILD_PROGRAMS=OFF
      -DISMBOX_BUILD_TESTS=OFF -DISMBOX_BUILD_BENCHMARKS=OFF)
endif()

if(ROUTE STREQUAL "install")
  run(${CMAKE_COMMAND} --install library --prefix "${WORK}/a prefix")
  list(APPEND consumer "-DCMAKE_PREFIX_PATH=${WORK}/a prefix")
  execute_process(COMMAND ${consumer} -B ${WORK}/refused -DCOMPONENTS=hdf5 ${core_only}
                  OUTPUT_QUIET ERROR_VARIABLE refusal)
  if(NOT refusal MATCHES "component hdf5 needs HDF5")
    message(FATAL_ERROR "A missing component was not named:\n${refusal}")
  endif()
  list(JOIN COMPONENTS " " components)
  run(${consumer} -B consumer "-DCOMPONENTS=${components}")
elseif(ROUTE STREQUAL "archive")
  run(${CMAKE_COMMAND} --build library --target package)
  file(GLOB archive ${WORK}/library/ismbox-*.tar.gz)
  file(ARCHIVE_EXTRACT INPUT ${archive} DESTINATION ${WORK}/unpacked)
  file(REMOVE_RECURSE ${WORK}/library)
  file(GLOB prefix ${WORK}/unpacked/*)
  file(GLOB scripts ${prefix}/share/doc/ismbox/examples/*.sh)
  foreach(script ${prefix}/share/doc/ismbox/examples/campaign.sh ${scripts})
    run(test -x ${script})
  endforeach()
  run(${consumer} -B consumer ${core_only} -DCMAKE_PREFIX_PATH=${prefix})
elseif(ROUTE STREQUAL "subdirectory")
  run(${consumer} -B consumer ${core_only} -DSUBDIRECTORY=${SOURCE})
else()
  # A repository of the files as they are now, committed or not.
  file(COPY ${SOURCE}/CMakeLists.txt ${SOURCE}/cmake ${SOURCE}/include DESTINATION ${WORK}/remote)
  foreach(variable GIT_DIR GIT_WORK_TREE GIT_INDEX_FILE)  # Set inside a git hook.
    unset(ENV{${variable}})
  endforeach()
  set(git git -C remote -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false)
  run(${git} init --quiet --initial-branch=main)
  run(${git} add .)
  run(${git} commit --quiet --no-verify --message=Library)
  run(${consumer} -B consumer ${core_only} -DGIT_URL=file://${WORK}/remote)
endif()

run(${CMAKE_COMMAND} --build consumer --config Debug)
run(${CMAKE_CTEST_COMMAND} --test-dir consumer -C Debug --output-on-failure --no-tests=error)
file(REMOVE_RECURSE ${WORK})
