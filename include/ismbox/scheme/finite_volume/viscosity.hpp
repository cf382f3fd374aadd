#pragma once

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "ismbox/boundary/shear_shift.hpp"
#include "ismbox/core/field.hpp"
#include "ismbox/parallel/halo_exchange.hpp"
#include "ismbox/physics/physics.hpp"
#include "ismbox/scheme/finite_volume/viscous_row.hpp"
#include "ismbox/scheme/vertical_ghosts.hpp"

namespace ismbox::detail::fv {

/// The paper's viscosity, in as many explicit substeps as it needs. It works from a copy of the
/// state in which the sound speed takes the place of the mark.
template <class Real>
class Viscosity {
 public:
  ISMBOX_COLD explicit Viscosity(const Problem<Real>& problem)
      : problem_{problem},
        domain_{problem.domain},
        rows_{problem},
        all_{problem.domain},
        copy_{viscous_layout(problem.cells()), problem.threads} {
    for (int thread = 0; thread < problem.threads; ++thread) {
      work_.push_back({Field<Real>::scratch(problem.cells().y, slot::count), 0});
    }
  }

  ISMBOX_COLD void apply(Field<Real>& state, HaloExchange<Real>& halos, const Step& step,
                         Tallies& tallies) {
    const double time = step.time + step.before_viscosity();
    const double shear_offset = step.shear_offset + problem_.slide() * step.before_viscosity();
    const double courant = step.length / problem_.spacing();
    const int substeps = viscous_substeps(problem_, copy(state) * courant);
    for (int substep = 0; substep < substeps; ++substep) {
      if (substep > 0) copy(state);
      halos.along_x(copy_, {1, 0, slot::count}, all_.planes());
      halos.along_z(copy_, {1, 0, slot::count}, 1);
      fill_vertical_ghosts(
          copy_, problem_, all_, {1, 1, slot::count, time},
          [](Row<Real> cell) { return load_gas(cell); },
          [this](Row<Real> cell, const auto& gas) { rows_.store_with_sound(cell, gas); });
      diffuse(state, ShearShift<2>{shear_offset, problem_.spacing()},
              static_cast<Real>(courant / substeps), tallies);
    }
  }

 private:
  using V = simd::Batch<Real>;

  struct Workspace {
    Field<Real> row;
    double fastest_sound;
  };

  // Returns the highest sound speed on any rank.
  double copy(const Field<Real>& state) {
    parallel_for(state.cells().z, problem_.threads, [&](int k, int thread) {
      V fastest(Real{0});
      for (int i = 0; i < state.cells().x; ++i) {
        for (int j = 0; j < state.shape().padded(); j += simd::lanes<Real>) {
          const V sound =
              rows_.store_with_sound(copy_.row(i, k) + j, load_gas(state.row(i, k) + j));
          fastest = simd::select(sound > fastest, sound, fastest);
        }
        copy_.continue_periodically(copy_.row(i, k), 0, slot::count);
      }
      double& so_far = work_[thread].fastest_sound;
      so_far = std::max<double>(so_far, std::ranges::max(simd::to_array(fastest)));
    });
    double fastest = 0;
    for (Workspace& work : work_) fastest = std::max(fastest, std::exchange(work.fastest_sound, 0));
    domain_.communicator().max({&fastest, 1});
    return fastest;
  }

  // Cells at a sliding edge take the mean of the two pairings that bracket the shear offset.
  void diffuse(Field<Real>& state, const ShearShift<2>& shift, Real courant, Tallies& tallies) {
    const Index cells = state.cells();
    const auto at_sliding_edge = [&](int i) {
      return problem_.sliding &&
             ((i == 0 && domain_.at_x_edge(-1)) || (i == cells.x - 1 && domain_.at_x_edge(1)));
    };
    rotate_ghosts([&](int side) { return shift.shift(side, 0); });
    parallel_for(cells.z, problem_.threads, [&](int k, int thread) {
      for (int i = 0; i < cells.x; ++i) {
        diffuse_row(i, k, courant, at_sliding_edge(i) ? shift.weight(0) : 1, state.row(i, k),
                    tallies[thread]);
      }
    });
    rotate_ghosts([&](int side) { return shift.shift(side, 1) - shift.shift(side, 0); });
    parallel_for(cells.z, problem_.threads, [&](int k, int thread) {
      const Row<Real> other = work_[thread].row.row(0);
      for (const int i : {0, cells.x - 1}) {
        if (!at_sliding_edge(i)) continue;
        diffuse_row(i, k, courant, shift.weight(1), other, tallies[thread]);
        blend_row<Real>(state.row(i, k), other, state.shape().padded(),
                        static_cast<Real>(shift.weight(1)), rows_.gamma);
      }
    });
  }

  template <class Shift>
  void rotate_ghosts(const Shift& shift) {
    const RowShape<Real> shape = copy_.shape();
    parallel_for(problem_.sliding ? copy_.cells().z + 2 : 0, problem_.threads,
                 [&](int plane, int thread) {
                   Real* rotated = work_[thread].row.row(0).data;
                   for (const int side : sides) {
                     if (!domain_.at_x_edge(side)) continue;
                     const Row<Real> ghost = copy_.row(beyond(side, 1, copy_.cells().x), plane - 1);
                     for (int variable = 0; variable < slot::count; ++variable) {
                       shape.unroll(ghost[variable], shift(side), shape.cells(), rotated);
                       std::copy_n(rotated, shape.cells(), ghost[variable]);
                     }
                     copy_.continue_periodically(ghost, 0, slot::count);
                   }
                 });
  }

  void diffuse_row(int i, int k, Real courant, double weight, Row<Real> result,
                   Tally& tally) const {
    rows_.diffuse({copy_.row(i, k), copy_.strides()}, k, problem_.profiles.counters(), courant,
                  weight, result, tally);
  }

  const Problem<Real>& problem_;
  const Domain& domain_;
  ViscousRows<Real> rows_;
  Rung all_;
  Field<Real> copy_;
  std::vector<Workspace> work_;  // One for each thread.
};

}  // namespace ismbox::detail::fv
