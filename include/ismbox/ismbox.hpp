#pragma once

// All that a model needs. Theory, analysis, Odeint, HDF5, MPI and the command line have headers of
// their own, as they take long to compile.

#include "ismbox/boundary/boundary.hpp"
#include "ismbox/boundary/vertical_kinds.hpp"
#include "ismbox/core/threads.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/core/version.hpp"
#include "ismbox/io/history.hpp"
#include "ismbox/parallel/grid.hpp"
#include "ismbox/physics/cooling.hpp"
#include "ismbox/physics/initial_state.hpp"
#include "ismbox/physics/physics.hpp"
#include "ismbox/scheme/finite_difference.hpp"
#include "ismbox/scheme/finite_volume.hpp"
#include "ismbox/solver/simulation.hpp"
#include "ismbox/solver/solver.hpp"
#include "ismbox/supernovae/listed.hpp"
#include "ismbox/supernovae/random.hpp"
#include "ismbox/terms/pointwise.hpp"
