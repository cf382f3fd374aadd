#pragma once

#include <array>
#include <optional>
#include <vector>

#include "ismbox/scheme/finite_volume/gpu/face_field.hpp"
#include "ismbox/scheme/finite_volume/method.hpp"
#include "ismbox/scheme/finite_volume/mhd/centre_cache.hpp"
#include "ismbox/scheme/finite_volume/step.hpp"

namespace ismbox::detail::fv::gpu {

/// As an mhd::Induction, on a device. The sweeps take the cells' field from one of two copies to
/// the other, and the edges have an array of their own.
template <class Method>
class Induction {
  using Real = typename Method::Real;
  using Number = simd::Number<Real>;
  using ResistiveRows = mhd::ResistiveRows<Real>;

 public:
  using Kernels = device::Joined<
      typename FaceField<Real>::Kernels,
      device::KernelList<EachCell<MirrorFirstColumn<Real>>, EachCell<FindEdges<Real>>,
                         EachCell<SetUniformField<Real>>, EachCell<TakeFromFaces<Real>>,
                         EachCell<CentreField<Method>>>>;

  static double bytes(const Domain& domain, const Mhd& equations, bool has_borders) {
    const auto size = device::Field<Real>::bytes;
    const Index cells = domain.block().cells;
    const double resistive = size(mhd::staggered_layout(cells, ResistiveRows::variables)) +
                             size(register_layout(domain, ResistiveRows::registered, has_borders));
    // The faces, their saved copy and the edges have one layout.
    return 2 * size(cell_layout(cells)) + size(mhd::staggered_layout(cells, mhd::emf::count)) +
           3 * size(FaceField<Real>::layout(cells)) +
           size(register_layout(domain, 2, has_borders)) +
           (equations.resistivity > 0 ? resistive : 0);
  }
  static double host_bytes(Index cells) {
    return device::Mirror<Number>::bytes(cell_layout(cells), 3) +
           device::Mirror<Number>::bytes(FaceField<Real>::layout(cells), 3);
  }

  Induction(Context<Real>& context, bool has_borders)
      : context_{context},
        problem_{context.problem},
        cells_{context.field(cell_layout(problem_.cells())),
               context.field(cell_layout(problem_.cells()))},
        emfs_{context.field(mhd::staggered_layout(problem_.cells(), mhd::emf::count))},
        edges_{context.field(FaceField<Real>::layout(problem_.cells()))},
        faces_{context},
        border_sums_{context.field(register_layout(problem_.domain, 2, has_borders))},
        all_{*context.backend, problem_.cells().z},
        levels_{*context.backend, problem_.cells().z},
        centres_{cells_[0], 3} {
    all_.take(Rung{problem_.domain}, problem_);
    if (problem_.mhd.resistivity == 0) return;
    resistivity_.emplace(Resistivity{
        context.field(mhd::staggered_layout(problem_.cells(), ResistiveRows::variables)),
        context.field(register_layout(problem_.domain, ResistiveRows::registered, has_borders))});
  }

  /// The field is in copy 0 between steps.
  [[nodiscard]] FieldRef<Real> cells(int copy) const { return cells_[copy].ref(); }
  [[nodiscard]] FieldRef<Real> emfs() const { return emfs_.ref(); }
  [[nodiscard]] FieldRef<Real> faces() const { return faces_.ref(); }
  [[nodiscard]] device::Mirror<Number>* face_mirror() { return &faces_.mirror(); }
  [[nodiscard]] device::Mirror<Number>* centre_mirror() { return &centres_; }
  [[nodiscard]] double max_divergence() { return faces_.max_divergence(); }
  void note_edit() { cache_.invalidate(); }

  /// Collective.
  ISMBOX_COLD void set(const MagneticField& field, double shear_offset) {
    std::vector<Real> plane(edges_.x_stride() * problem_.cells().x, Real{0});
    for (int k = 0; k <= problem_.cells().z; ++k) {
      for (int i = 0; i < problem_.cells().x; ++i)
        mhd::sample_potential(field, problem_.domain, i, k,
                              Row<Real>{&plane[i * edges_.x_stride()], edges_.ref().pitch});
      edges_.values().upload(plane, edges_.place(0, k));
    }
    const auto& [x, y, z] = field.uniform;
    context_.each_cell(all_.planes(), SetUniformField<Real>{faces(), {x, y, z}});
    continue_rows(context_, edges_, all_.planes());
    slide_ghosts(context_, edges_, all_.planes(), shear_offset);
    context_.halos.along_z(edges_, {1, 0, 3}, 1);
    faces_.add_curl(edges_.ref(), all_, 1 / problem_.spacing(), 0, shear_offset);
    note_edit();
  }

  /// Gives the cells the faces' field, if any rank has edited them, and says whether. Collective.
  [[gnu::noinline]] bool refresh(double shear_offset) {
    if (!cache_.is_stale(shear_offset, problem_.domain.communicator())) return false;
    faces_.complete(all_, shear_offset);
    context_.each_cell(context_.all_planes(), TakeFromFaces<Real>{faces(), cells(0)});
    centres_.forget();
    cache_.validate(shear_offset);
    return true;
  }

  void begin_step() {
    faces_.keep();
    centres_.forget();
    cache_.begin_step();
  }
  void end_step(bool succeeded, double shear_offset) {
    cache_.end_step(succeeded);
    if (succeeded) return;
    faces_.restore();
    refresh(shear_offset);
  }

  void open_borders(const Rung& rung) {
    clear_borders(border_sums_, rung);
    if (resistivity_) clear_borders(resistivity_->border_sums, rung);
  }

  /// Fills the ghost rows that a sweep along `axis` needs from other cells. Collective.
  void exchange(int axis, const Planes& planes) {
    if (axis == 0) context_.halos.along_x(cells_[0], {halo, 0, mhd::in_cell::swept}, planes);
    if (axis == 2) context_.halos.along_z(cells_[0], {halo, 0, mhd::in_cell::swept}, 0);
  }

  /// Moves the faces' field through the step that the sweeps have taken. Collective.
  [[gnu::noinline]] void transport(const Step& step) {
    const double middle = step.shear_offset + problem_.slide() * step.length / 2;
    const double last =
        wrap(step.shear_offset + problem_.slide() * step.length, problem_.domain.box().length());
    levels_.take(*step.rung, problem_);
    complete_emfs(middle);
    const Real length = step.length;
    context_.each_cell(
        levels_.planes(),
        FindEdges<Real>{levels_.levels(), emfs(), faces(), edges_.ref(), border_sums_.ref(),
                        resistive(), context_.flow(), length, length / problem_.spacing()});
    if (resistivity_)
      slide_ghosts(context_, resistivity_->energies, levels_.planes(), step.shear_offset);
    slide_ghosts(context_, edges_, levels_.planes(), middle);
    faces_.add_curl(edges_.ref(), levels_, -step.length / problem_.spacing(),
                    problem_.physics.rotation.shear_rate * step.length, last);
    cache_.note_transport(last);
  }

  /// Follows `transport`, and takes the field from where it was `swept` to copy 0.
  void centre(const Medium<Real>& swept, const Step& step) {
    const mhd::CentringConstants<Real> constants{problem_};
    const mhd::FieldAccounts& accounts = constants.accounts;
    const auto parted = [&](int side) {
      return problem_.slides_at(side) && problem_.slide() != 0 ? beyond(side, 0, problem_.cells().x)
                                                               : -1;
    };
    const std::array entries{accounts.energy(mhd::low_beta_account),
                             accounts.mass(magnetic_account::alfven_limit),
                             accounts.energy(magnetic_account::alfven_limit)};
    const FieldRef<Real> ideal =
        resistivity_ ? resistivity_->energies.ref().from(ResistiveRows::ideal) : edges_.ref();
    context_.each_cell(levels_.planes(), CentreField<Method>{{context_.sums.ref(), entries},
                                                             levels_.levels(),
                                                             swept,
                                                             cells(0),
                                                             emfs(),
                                                             ideal,
                                                             faces(),
                                                             resistive(),
                                                             constants,
                                                             {parted(-1), parted(1)},
                                                             problem_.tracers(),
                                                             step.length / problem_.spacing()});
  }

 private:
  struct Resistivity {
    device::Field<Real> energies;
    device::Field<Real> border_sums;
  };

  static FieldLayout cell_layout(Index cells) { return {cells, mhd::in_cell::count, halo}; }

  [[nodiscard]] Resistive<Real> resistive() const {
    if (!resistivity_) return {ResistiveRows{problem_}};
    return {ResistiveRows{problem_}, resistivity_->energies.ref(), resistivity_->border_sums.ref()};
  }

  void complete_emfs(double shear_offset) {
    const Planes& planes = levels_.planes();
    continue_rows(context_, emfs_, planes);
    slide_ghosts(context_, emfs_, planes, shear_offset);
    if (problem_.slides_at(-1) && problem_.slide() != 0)
      for_each_cell(*context_.backend, {planes, 1, problem_.cells().y + 2},
                    MirrorFirstColumn<Real>{emfs()});
    context_.halos.along_z(emfs_, {1, mhd::emf::of_level, mhd::emf::count - mhd::emf::of_level}, 1);
  }

  Context<Real>& context_;
  const Problem<Number>& problem_;
  std::array<device::Field<Real>, 2> cells_;
  device::Field<Real> emfs_;
  device::Field<Real> edges_;
  FaceField<Real> faces_;
  device::Field<Real> border_sums_;  // Of E_x and E_y.
  std::optional<Resistivity> resistivity_;
  LevelTable all_;
  LevelTable levels_;  // Of the step in progress.
  device::Mirror<Number> centres_;
  mhd::CentreCache cache_;
};

/// In its place, for gas alone.
template <class Real>
struct NoInduction : fv::NoInduction<Real> {
  using Kernels = device::KernelList<>;
  using fv::NoInduction<Real>::NoInduction;

  static double host_bytes(Index /*cells*/) { return 0; }
  static FieldRef<Real> cells(int /*copy*/) { return {}; }
  static FieldRef<Real> emfs() { return {}; }
  static FieldRef<Real> faces() { return {}; }
  static device::Mirror<simd::Number<Real>>* face_mirror() { return nullptr; }
  static device::Mirror<simd::Number<Real>>* centre_mirror() { return nullptr; }
};

}  // namespace ismbox::detail::fv::gpu
