#pragma once

#include <array>
#include <optional>
#include <span>
#include <type_traits>
#include <vector>

#include "ismbox/scheme/finite_volume/gpu/cooling.hpp"
#include "ismbox/scheme/finite_volume/gpu/fluid_operator.hpp"
#include "ismbox/scheme/finite_volume/gpu/induction.hpp"
#include "ismbox/scheme/finite_volume/gpu/limits.hpp"
#include "ismbox/scheme/finite_volume/gpu/self_check.hpp"
#include "ismbox/scheme/finite_volume/gpu/sources.hpp"
#include "ismbox/scheme/finite_volume/gpu/sweeps.hpp"
#include "ismbox/scheme/finite_volume/gpu/viscosity.hpp"
#include "ismbox/scheme/finite_volume/subcycler.hpp"

namespace ismbox::detail::fv::gpu {

/// The cooling and the boundary, in the forms that kernels take.
struct Policies {
  CoolingTables cooling;
  std::array<EndPolicy, 2> ends;  ///< The bottom and the top.
};

/// All that a stepper on a device needs beside its Problem.
struct Options {
  FiniteVolumeOptions method;
  Device device;
  Policies policies;
};

/// Launches the kernels of each Stage.
///
/// Blocks run in no set order, so a sweep cannot work in place. It takes the gas from the present
/// copy to a spare one, or back. The third sweep leaves it in the spare, and `limits` returns it.
template <class Method>
class Passes {
  using Real = typename Method::Real;
  using Gas = device::Field<Real>;

 public:
  using Induction =
      std::conditional_t<Method::Equations::magnetic, gpu::Induction<Method>, NoInduction<Real>>;
  using Operator = typename OperatorOf<typename Method::Equations::Fluid, Real>::Type;
  using Kernels = device::Joined<
      device::KernelList<EachCell<device::CopyGhostRows<Real>>, EachCell<Rotate<Method>>,
                         EachCell<CopyGas<Real>>, EachCell<AddCrossings<Real>>,
                         EachCell<TryPolicies<Method>>>,
      typename Sweeps<Method>::Kernels, typename Ends<Real>::Kernels,
      typename Cooling<Real>::Kernels, typename Limits<Method>::Kernels,
      typename Viscosity<Real>::Kernels, typename Induction::Kernels, typename Operator::Kernels>;

  /// What the stepper owns. `mass` may be null.
  struct Shared {
    Gas& present;
    Induction& induction;
    FieldRef<Real> mass;
  };

  Passes(Context<Real>& context, const Options& options, const Shared& shared)
      : context_{context},
        problem_{context.problem},
        shared_{shared},
        spare_{context.field(shared.present.layout())},
        sweeps_{context, options.method, takes_local_steps(problem_.physics, options.method)},
        ends_{context, options.policies.ends, Method::Fluid::count},
        cooling_{context, options.policies.cooling},
        limits_{context, options.method},
        flat_planes_{*context.backend, problem_.cells().z},
        other_planes_{*context.backend, problem_.cells().z} {
    if (is_viscous(problem_.physics)) viscosity_.emplace(context);
  }

  void open_borders(const Rung& rung) { sweeps_.open_borders(rung); }

  void copy(const Gas& from, const Gas& to, std::span<const int> planes,
            bool clears_marks = false) {
    context_.each_cell(other_planes_.set(planes),
                       CopyGas<Real>{from.ref(), to.ref(), from.layout().variables, clears_marks});
  }

  /// The first of the `stages` finds the gas in `source`.
  [[gnu::noinline]] void take(Stages stages, const Step& step, Gas& source) {
    if (stages.empty()) return;
    const Planes planes = flat_planes_.set(step.rung->flat_planes());
    gas_ = &source;
    for (const Stage stage : stages) {
      switch (stage) {
        case Stage::sweep_x:
          sweep_x(planes, step);
          break;
        case Stage::sweep_y:
          sweeps_.along_y(next_sweep(), planes, step);
          break;
        case Stage::sweep_z:
          sweep_z(step);
          break;
        case Stage::sources:
          rotate(planes, step);
          break;
        case Stage::viscosity:
          viscosity_->apply(gas_->ref(), step, ends_, sweeps_.counters());
          break;
        case Stage::transport_field:
          shared_.induction.transport(step);
          break;
        case Stage::centre_field:
          shared_.induction.centre(medium_in(*gas_), step);
          break;
        case Stage::cooling:
          cooling_.apply(gas_->ref(), planes, step.length);
          break;
        case Stage::limits:
          limits_.find({gas_->ref(), shared_.induction.cells(0)}, planes, shared_.present.ref());
          break;
        case Stage::deeper_steps:
          break;
      }
    }
  }

  /// Finds the limits of `gas` outside a step.
  void survey(const Gas& gas) { limits_.find(medium_in(gas), context_.all_planes()); }

  /// Adds the limits of the gas beyond the ends, and waits for all that have been found.
  void report(Gas& gas, const Rung& rung, double time, PlaneLimits& limits, Tally& tally) {
    if (problem_.watches(-1) || problem_.watches(1))
      ends_.fill(gas, shared_.induction.cells(0), rung, time);
    for (const int side : sides) {
      if (problem_.watches(side) && rung.comes_near(beyond(side, 0, problem_.cells().z), 0))
        limits_.find_beyond(side, medium_in(gas));
    }
    limits_.report(limits, tally);
  }

 private:
  // The field has its own spare copy.
  [[nodiscard]] Medium<Real> medium_in(const Gas& gas) const {
    return {gas.ref(), shared_.induction.cells(&gas == &spare_ ? 1 : 0)};
  }

  // The gas is then where that sweep leaves it.
  SweepArrays<Real> next_sweep() {
    const Medium<Real> from = medium_in(*gas_);
    gas_ = gas_ == &spare_ ? &shared_.present : &spare_;
    return {from,         medium_in(*gas_), shared_.induction.emfs(), shared_.induction.faces(),
            shared_.mass, context_.flow(),  context_.sums.ref()};
  }

  void sweep_x(const Planes& planes, const Step& step) {
    context_.halos.along_x(*gas_, {halo, 0, gas_->layout().variables}, planes);
    shared_.induction.exchange(0, planes);
    sweeps_.along_x(next_sweep(), planes, step);
  }

  // Planes that only move along z on this rung are then done. Those that do all the rest on it
  // join the others in the spare copy.
  void sweep_z(const Step& step) {
    const Rung& rung = *step.rung;
    context_.halos.along_z(*gas_, {halo, 0, gas_->layout().variables}, 0);
    shared_.induction.exchange(2, Planes{});
    ends_.fill(*gas_, shared_.induction.cells(0), rung, step.time + step.length / 2);
    sweeps_.along_z(next_sweep(), step);
    only_vertical_.clear();
    for (const int k : rung.planes()) {
      if (!rung.is_flat(k)) only_vertical_.push_back(k);
    }
    copy(spare_, shared_.present, only_vertical_);
    copy(shared_.present, spare_, rung.only_flat(), !step.odd);
  }

  void rotate(const Planes& planes, const Step& step) {
    const Rotation& rotation = problem_.physics.rotation;
    if (rotation.angular_velocity == 0 && rotation.shear_rate == 0) return;
    const std::array entries{entry::of(&Ledger::shear_work),
                             Method::Equations::magnetic ? mhd::FieldAccounts{problem_}.energy(
                                                               magnetic_account::maxwell_stress)
                                                         : -1};
    context_.each_cell(planes, Rotate<Method>{{context_.sums.ref(), entries},
                                              medium_in(*gas_),
                                              epicycle_of<Real>(rotation, step.length),
                                              rotation.shear_rate * step.length});
  }

  Context<Real>& context_;
  const Problem<simd::Number<Real>>& problem_;
  Shared shared_;
  Gas spare_;
  Sweeps<Method> sweeps_;
  Ends<Real> ends_;
  Cooling<Real> cooling_;
  Limits<Method> limits_;
  std::optional<Viscosity<Real>> viscosity_;
  device::PlaneTable flat_planes_;
  device::PlaneTable other_planes_;
  std::vector<int> only_vertical_;
  Gas* gas_ = nullptr;  // That of the flat planes, within `take`.
};

}  // namespace ismbox::detail::fv::gpu
