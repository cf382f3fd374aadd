# The optional component ismbox::mpi. It comes before HDF5, since it prefers a parallel one.

set(MPI_CXX_SKIP_MPICXX ON)
if(ISMBOX_WITH_MPI)
  find_package(MPI REQUIRED COMPONENTS CXX)
elseif(NOT DEFINED ISMBOX_WITH_MPI)
  find_package(MPI COMPONENTS CXX)
endif()
option(ISMBOX_WITH_MPI "Run on several ranks" ${MPI_CXX_FOUND})

if(ISMBOX_WITH_MPI)
  add_library(ismbox_mpi INTERFACE)
  add_library(ismbox::mpi ALIAS ismbox_mpi)
  target_link_libraries(ismbox_mpi INTERFACE ismbox::ismbox MPI::MPI_CXX)
  target_compile_definitions(ismbox_mpi INTERFACE ISMBOX_WITH_MPI)
  if(NOT DEFINED HDF5_PREFER_PARALLEL)
    set(HDF5_PREFER_PARALLEL ON)
  endif()
endif()
