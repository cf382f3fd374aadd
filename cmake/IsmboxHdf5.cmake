# The optional component ismbox::hdf5, for snapshots and checkpoints. A serial or a parallel HDF5
# will do; -DHDF5_PREFER_PARALLEL=ON chooses where both are installed.

if(NOT DEFINED ISMBOX_WITH_HDF5 OR ISMBOX_WITH_HDF5)
  enable_language(C)  # FindHDF5 compiles a C program.
  if(HDF5_PREFER_PARALLEL AND PROJECT_BINARY_DIR MATCHES " ")
    # h5pcc fails on a path with a space, and FindHDF5 then overlooks Debian's folder.
    list(APPEND CMAKE_SYSTEM_PREFIX_PATH /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/hdf5/openmpi)
  endif()
  if(ISMBOX_WITH_HDF5)
    find_package(HDF5 REQUIRED COMPONENTS C)
  else()
    find_package(HDF5 COMPONENTS C)
  endif()
endif()
option(ISMBOX_WITH_HDF5 "Read and write snapshots and checkpoints" ${HDF5_FOUND})

if(ISMBOX_WITH_HDF5)
  add_library(ismbox_hdf5 INTERFACE)
  add_library(ismbox::hdf5 ALIAS ismbox_hdf5)
  set_target_properties(ismbox_hdf5 PROPERTIES EXPORT_NAME hdf5)
  target_link_libraries(ismbox_hdf5 INTERFACE ismbox::ismbox HDF5::HDF5)
  target_compile_definitions(ismbox_hdf5 INTERFACE ISMBOX_WITH_HDF5)
  if(HDF5_IS_PARALLEL)  # Its header includes mpi.h.
    set(MPI_CXX_SKIP_MPICXX ON)
    find_package(MPI REQUIRED COMPONENTS CXX)
    target_link_libraries(ismbox_hdf5 INTERFACE MPI::MPI_CXX)
  endif()
endif()
