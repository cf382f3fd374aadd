#pragma once

#include <concepts>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/device/open.hpp"
#include "ismbox/scheme/finite_volume/gpu/passes.hpp"
#include "ismbox/scheme/finite_volume/stepper.hpp"

namespace ismbox::detail::fv::gpu {

/// As an fv::Stepper, with the fields on a device. The host sees them through Mirrors, and must
/// `fetch` or `edit` a region before it uses that.
template <class Reconstruction, class Precision, class Equations = Euler>
class Stepper final : public Subcycler {
  using Lane = simd::Lane<Precision>;
  using Method = RowMethod<Reconstruction, Lane, Equations>;
  using Induction = typename Passes<Method>::Induction;
  using Operator = typename Passes<Method>::Operator;
  using OnProcessor = fv::Stepper<Reconstruction, Precision, Equations>;
  using Mirror = device::Mirror<Precision>;

 public:
  using Real = Precision;
  using Options = gpu::Options;

  static std::vector<std::string> own_accounts(const Options& options) {
    return OnProcessor::own_accounts(options.method);
  }

  /// The memory that the fields of this rank take on the device.
  ISMBOX_COLD static double device_bytes(const Domain& domain, const Physics& physics,
                                         const FiniteVolumeOptions& options, const Mhd& equations,
                                         const Additions& additions) {
    const auto size = device::Field<Lane>::bytes;
    const Index cells = domain.block().cells;
    const auto tracers = static_cast<int>(additions.tracers().size());
    const bool has_borders = takes_local_steps(physics, options);
    return 3 * size(gas_layout(cells, tracers)) +
           Sweeps<Method>::bytes(domain, tracers, has_borders) +
           Induction::bytes(domain, equations, has_borders) + Operator::bytes(cells) +
           (is_viscous(physics) ? size(viscous_layout(cells)) : 0) +
           (additions.follow_mass() ? size({cells, 3, 1}) + size({cells, crossing::count}) : 0);
  }
  /// And on the host, without tracers.
  ISMBOX_COLD static double host_bytes(Index cells) {
    return Mirror::bytes(gas_layout(cells, 0), Method::variables(0)) + Induction::host_bytes(cells);
  }

  /// Throws a ParameterError unless there is a device with these `bytes`. Collective.
  [[gnu::noinline]] static std::unique_ptr<device::Backend> open(Device kind, const Domain& domain,
                                                                 double bytes, int tracers) {
    constexpr typename Passes<Method>::Kernels kernels;
    device::enrol<device::Emulator>(kernels);
    auto backend =
        device::open(kind, domain,
                     {bytes, Sweep<Method, VerticalLine<Lane>>::shared_bytes_for(tracers), tracers,
                      device::are_enrolled(Device::gpu, kernels)});
    check_policies<Method>(*backend);
    return backend;
  }

  /// The `options` must outlive it.
  [[gnu::noinline]] Stepper(const Problem<Real>& problem, const Options& options)
      : Subcycler{problem, options.method, Equations::magnetic},
        problem_{problem},
        context_{problem, open(options.device, problem.domain,
                               device_bytes(problem.domain, problem.physics, options.method,
                                            problem.mhd, problem.additions),
                               problem.tracers())},
        state_{context_.field(gas_layout(problem.cells(), problem.tracers()))},
        next_{context_.field(state_.layout())},
        gas_{state_, state_.layout().variables},
        induction_{context_, has_borders()},
        operator_{context_},
        mass_{problem.additions.follow_mass() ? std::make_unique<Crossings>(context_) : nullptr},
        passes_{
            context_, options, {next_, induction_, mass_ ? mass_->step.ref() : FieldRef<Lane>{}}} {}

  [[nodiscard]] const DeviceTraffic& traffic() const { return context_.backend->traffic(); }

  /// Regions are in local indices. The gas's variables, the tracers and a fluid come together.
  [[gnu::noinline]] void fetch(int variable, const Region& region) {
    locate(variable).first->fetch(region);
  }
  [[gnu::noinline]] void edit(int variable, const Region& region) {
    locate(variable).first->edit(region);
  }

  [[nodiscard]] GasState<> gas(Index cell) const {
    return gas_in_row(gas_.row(cell.x, cell.z), cell.y);
  }
  static auto variables_of(const GasState<>& gas) { return OnProcessor::variables_of(gas); }
  [[nodiscard]] FieldView<Real> stored(int variable) {
    const auto [mirror, n] = locate(variable);
    return mirror->view(n);
  }
  [[nodiscard]] int crossing_variables() const { return mass_ ? crossing::count : 0; }

  /// As that of an AnyState.
  ISMBOX_COLD FluidOperator* fluid_operator([[maybe_unused]] double shear_offset) {
    if constexpr (std::derived_from<Operator, FluidOperator>) {
      gas_.send();
      gas_.forget();
      note_edit();
      refresh_field(shear_offset);
      for (const int axis : {0, 2}) induction_.exchange(axis, context_.all_planes());
      const FieldRef<Lane> gas = state_.ref();
      operator_.work_on({gas.from(slot::density), gas.from(slot::tracer + problem_.tracers()),
                         induction_.cells(0)});
      return &operator_;
    }
    return nullptr;
  }

  // What a MagneticEngine asks for.
  void note_field_edit() { induction_.note_edit(); }
  ISMBOX_COLD void set_field(const MagneticField& field, double shear_offset) {
    induction_.set(field, shear_offset);
  }
  ISMBOX_COLD FieldComponents<Real> field(double shear_offset) {
    const auto components = field_in(shear_offset, {});
    if (Mirror* centres = induction_.centre_mirror()) centres->fetch(centres->whole());
    return components;
  }
  /// It holds only for these planes of the box.
  ISMBOX_COLD FieldComponents<Real> field_in(double shear_offset, std::span<const int> planes) {
    Mirror* centres = induction_.centre_mirror();
    if (centres == nullptr) return {};
    refresh_field(shear_offset);
    for (const int k : planes)
      centres->fetch(intersection(centres->whole(),
                                  centres->whole().plane(k - problem_.domain.block().first.z)));
    return {centres->view(0), centres->view(1), centres->view(2)};
  }
  ISMBOX_COLD double max_divergence(double shear_offset) {
    refresh_field(shear_offset);
    return induction_.max_divergence();
  }
  static std::array<double, 3> uniform_field() { return {}; }
  static void set_uniform_field(const std::array<double, 3>& /*field*/) {}

  [[gnu::noinline]] StepLimit prepare(const StepContext& context) {
    gas_.send();
    refresh_field(context.shear_offset);
    return plan(context);
  }

  [[gnu::noinline]] StepOutcome advance(const StepContext& context, double time_step) {
    context_.sums.clear();
    induction_.begin_step();
    mark(context, mark::trouble);
    const std::optional<Index> failure = climb(context, time_step);
    mark(context, 0);
    if (mass_) add_crossings(!failure);
    induction_.end_step(!failure, context.shear_offset);
    if (failure) return {{}, failure};
    std::swap(state_, next_);
    gas_.forget();
    context_.sums.add_to(tallies()[0]);
    return tallies().agreed_outcome(problem_.domain);
  }

 private:
  // As a MassTally.
  struct Crossings {
    explicit Crossings(const Context<Lane>& context)
        : step{context.field({context.problem.cells(), 3, 1})},
          interval{context.field({context.problem.cells(), crossing::count})} {}

    device::Field<Lane> step;
    device::Field<Lane> interval;
    Mirror mirror{interval, crossing::count};
  };

  static FieldLayout gas_layout(Index cells, int tracers) {
    return state_layout(cells, tracers + Method::Fluid::count);
  }

  // The mirror with a variable of the StateLayout, and its number there.
  std::pair<Mirror*, int> locate(int variable) {
    const auto [store, n] = place_of<Method>(variable, problem_.tracers());
    if (store == Store::faces) return {induction_.face_mirror(), n};
    return {store == Store::gas ? &gas_ : &mass_->mirror, n};
  }

  void refresh_field(double shear_offset) {
    if (induction_.refresh(shear_offset)) note_edit();
  }

  void survey(const Step& step) override {
    passes_.survey(state_);
    passes_.report(state_, *step.rung, step.time, limits(), tallies()[0]);
  }
  void open_borders(const Rung& rung) override {
    passes_.open_borders(rung);
    induction_.open_borders(rung);
  }
  void copy_start(std::span<const int> planes) override { passes_.copy(state_, next_, planes); }
  void take(Stages stages, const Step& step, Source source) override {
    passes_.take(stages, step, source == Source::start ? state_ : next_);
  }
  void end_step(const Step& step) override {
    passes_.report(next_, *step.rung, step.time + step.length, limits(), tallies()[0]);
  }

  void mark(const StepContext& context, int value) {
    mark_trouble(context, [&](Index cell) {
      gas_.edit({cell, {1, 1, 1}});
      gas_.view(slot::mark)[cell] = static_cast<Real>(value);
    });
    gas_.send();
  }

  void add_crossings(bool succeeded) {
    if (succeeded) {
      mass_->mirror.send();
      context_.each_cell(context_.all_planes(),
                         AddCrossings<Lane>{mass_->step.ref(), mass_->interval.ref()});
      mass_->mirror.forget();
    }
    mass_->step.values().zero();
  }

  const Problem<Real>& problem_;
  Context<Lane> context_;
  device::Field<Lane> state_;
  device::Field<Lane> next_;
  Mirror gas_;
  Induction induction_;
  Operator operator_;
  std::unique_ptr<Crossings> mass_;
  Passes<Method> passes_;
};

}  // namespace ismbox::detail::fv::gpu
