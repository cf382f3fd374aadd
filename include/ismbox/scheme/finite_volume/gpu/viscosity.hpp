#pragma once

#include <array>

#include "ismbox/scheme/finite_volume/block_ends.hpp"
#include "ismbox/scheme/finite_volume/gpu/ends.hpp"
#include "ismbox/scheme/finite_volume/viscous_row.hpp"

namespace ismbox::detail::fv::gpu {

/// Copies the gas with its sound speed, and finds the highest of that.
template <class Real>
struct CopyWithSound : device::Maximising {
  ViscousRows<Real> rows;
  FieldRef<Real> from;
  FieldRef<Real> to;

  ISMBOX_INLINE void operator()(Index cell, Totals& totals) const {
    totals.absorb({static_cast<double>(rows.store_with_sound(to[cell], load_gas(from[cell])))});
    to.continue_periodically(cell, slot::count);
  }
};

template <class Real>
struct Diffuse {
  ViscousRows<Real> rows;
  FieldRef<Real> copy;
  FieldRef<Real> gas;
  RadialEnds ends;
  int pairing;    ///< The second is only for the cells at a sliding edge.
  double weight;  ///< Of that pairing.
  Real courant;
  List<FluxCounter> counters;
  SumsRef sums;

  ISMBOX_INLINE void operator()(Index cell) const {
    const bool is_at_edge = ends.is_beyond(cell.x, 1);
    if (pairing == 1 && !is_at_edge) return;
    std::array<Real, slot::count> values{};
    const Row<Real> result{values.data(), 1};
    const SumsRef tally = sums.of(cell);
    rows.diffuse({copy[cell], copy.strides()}, cell.z, counters.span(), courant,
                 is_at_edge ? weight : 1, result, tally);
    if (pairing == 0) {
      store_gas(gas[cell], load_gas(result));
    } else {
      blend_row<Real>(gas[cell], result, 1, weight, rows.gamma);
    }
  }
};

/// As fv::Viscosity. It waits once in a step, for the number of its substeps.
template <class Real>
class Viscosity {
 public:
  using Kernels = device::KernelList<EachCell<CopyWithSound<Real>>, EachCell<Diffuse<Real>>>;

  explicit Viscosity(Context<Real>& context)
      : context_{context},
        rows_{context.problem},
        copy_{context.field(viscous_layout(context.problem.cells()))},
        fastest_{*context.backend} {}

  void apply(const FieldRef<Real>& gas, const Step& step, Ends<Real>& ends,
             const List<FluxCounter>& counters) {
    const auto& problem = context_.problem;
    const ShearShift<2> shift{step.shear_offset + problem.slide() * step.before_viscosity(),
                              problem.spacing()};
    const double courant = step.length / problem.spacing();
    copy(gas);
    double fastest = fastest_.value();
    problem.domain.communicator().max({&fastest, 1});
    const int substeps = viscous_substeps(problem, fastest * courant);
    for (int substep = 0; substep < substeps; ++substep) {
      if (substep > 0) copy(gas);
      for (int pairing = 0; pairing < (problem.sliding ? 2 : 1); ++pairing) {
        fill_ghosts(problem.sliding ? shift.shift(-1, pairing) : 0, ends,
                    step.time + step.before_viscosity());
        context_.each_cell(context_.all_planes(),
                           Diffuse<Real>{rows_, copy_.ref(), gas, RadialEnds{problem}, pairing,
                                         shift.weight(pairing), courant / substeps, counters,
                                         context_.sums.ref()});
      }
    }
  }

 private:
  void copy(const FieldRef<Real>& gas) {
    context_.each_cell(context_.all_planes(),
                       CopyWithSound<Real>{fastest_.start(), rows_, gas, copy_.ref()});
  }

  // For a shear offset of so many whole `cells`.
  void fill_ghosts(int cells, Ends<Real>& ends, double time) {
    const auto& problem = context_.problem;
    context_.halos.along_x(copy_, {1, 0, slot::count}, context_.all_planes(),
                           ShearShift<4>(cells, 1));
    context_.halos.along_z(copy_, {1, 0, slot::count}, 1);
    ends.fill_for_viscosity(copy_, time);
    for (const int side : sides) {
      if (!problem.ends_at(side)) continue;
      const int k = beyond(side, 1, problem.cells().z);
      for_each_cell(*context_.backend,
                    {Planes::range(k, k + 1), problem.cells().x + 2, problem.cells().y, -1},
                    CopyWithSound<Real>{fastest_.start(), rows_, copy_.ref(), copy_.ref()});
    }
  }

  Context<Real>& context_;
  ViscousRows<Real> rows_;
  device::Field<Real> copy_;
  device::Maximum fastest_;
};

}  // namespace ismbox::detail::fv::gpu
