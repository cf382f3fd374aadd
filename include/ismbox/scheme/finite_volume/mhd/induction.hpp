#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ismbox/scheme/finite_volume/flux_register.hpp"
#include "ismbox/scheme/finite_volume/mhd/centre_cache.hpp"
#include "ismbox/scheme/finite_volume/mhd/centring.hpp"
#include "ismbox/scheme/finite_volume/mhd/edges.hpp"
#include "ismbox/scheme/finite_volume/mhd/face_field.hpp"
#include "ismbox/scheme/finite_volume/mhd/resistivity.hpp"
#include "ismbox/scheme/finite_volume/mhd/sweep.hpp"
#include "ismbox/scheme/finite_volume/mhd/term_field.hpp"
#include "ismbox/scheme/finite_volume/step.hpp"

namespace ismbox::detail::fv::mhd {

/// The magnetic field, and all that a step does to it. The faces hold the whole of it.
template <class Real>
class Induction : public FieldSweep<Real> {
 public:
  /// Beside those of the equations.
  static std::vector<std::string> accounts() { return {"low_beta"}; }

  static double bytes(const Domain& domain, const Mhd& equations, bool has_borders) {
    const Index cells = domain.block().cells;
    return Field<Real>::bytes({cells, in_cell::count, halo}) +
           Field<Real>::bytes(staggered_layout(cells, emf::count)) + FaceField<Real>::bytes(cells) +
           Field<Real>::bytes(register_layout(domain, 2, has_borders)) +
           (equations.resistivity > 0 ? Resistivity<Real>::bytes(domain, has_borders) : 0);
  }

  Induction(const Problem<Real>& problem, bool has_borders)
      : problem_{problem},
        centring_{problem},
        halos_{problem},
        cells_{{problem.cells(), in_cell::count, halo}, problem.threads},
        emfs_{staggered_layout(problem.cells(), emf::count), problem.threads},
        faces_{problem, halos_},
        register_{problem.domain, 2, has_borders} {
    all_.take(Rung{problem.domain}, problem);
    if (problem.mhd.resistivity > 0) resistivity_.emplace(problem, has_borders);
  }

  [[nodiscard]] FieldRow<Real> row(int i, int k) {
    return {cells_.row(i, k), emfs_.row(i, k), faces_.faces().row(i, k), problem_.flow(i)};
  }
  [[nodiscard]] FieldView<Real> stored(int axis) { return faces_.faces().view(axis); }
  [[nodiscard]] FieldComponents<Real> centred() const {
    return vector_of([&](int n) { return cells_.view(in_cell::field + n); });
  }
  [[nodiscard]] double max_divergence() const { return faces_.max_divergence(); }
  void note_edit() { cache_.invalidate(); }

  /// Collective.
  [[gnu::noinline]] void set(const MagneticField& field, double shear_offset) {
    for (const int k : all_.planes()) {
      for (int i = 0; i < problem_.cells().x; ++i) {
        for (int axis = 0; axis < 3; ++axis) {
          std::fill_n(faces_.faces().row(i, k)[axis], emfs_.shape().padded(),
                      static_cast<Real>(field.uniform[axis]));
        }
        sample_potential(field, problem_.domain, i, k, edges(i, k));
        emfs_.continue_periodically(edges(i, k), 0, 3);
      }
    }
    halos_.along_x(emfs_, emf::edge, 3, all_.planes(), shear_offset);
    halos_.along_z(emfs_, emf::edge, 3);
    faces_.add_curl(emfs_, all_, static_cast<Real>(1 / problem_.spacing()), 0, shear_offset);
    note_edit();
  }

  /// Gives the cells the faces' field, if any rank has edited them, and says whether. Collective.
  [[gnu::noinline]] bool refresh(double shear_offset) {
    if (!cache_.is_stale(shear_offset, problem_.domain.communicator())) return false;
    faces_.complete(all_, shear_offset);
    parallel_for(cells_.cells().z, problem_.threads, [&](int k, int /*thread*/) {
      for (int i = 0; i < cells_.cells().x; ++i) {
        for (int j = 0; j < cells_.shape().padded(); j += simd::lanes<Real>)
          take_from_faces(Stencil<Real>{faces_.faces(), i, k}.step(1, j), cells_.row(i, k) + j);
      }
    });
    cache_.validate(shear_offset);
    return true;
  }

  /// These two surround a whole step. One that has failed is undone. Collective.
  void begin_step() {
    faces_.keep();
    cache_.begin_step();
  }
  void end_step(bool succeeded, double shear_offset) {
    cache_.end_step(succeeded);
    if (succeeded) return;
    faces_.restore();
    refresh(shear_offset);
  }

  /// Before the steps that lie below `rung`.
  void open_borders(const Rung& rung) {
    register_.open(rung);
    if (resistivity_) resistivity_->open_borders(rung);
  }

  /// Fills the ghost rows that a sweep along `axis` needs from other cells. Collective.
  void exchange(HaloExchange<Real>& halos, int axis, std::span<const int> planes) {
    if (axis == 0) halos.along_x(cells_, {halo, 0, in_cell::swept}, planes);
    if (axis == 2) halos.along_z(cells_, {halo, 0, in_cell::swept}, 0);
  }
  void fill_ghosts() { fill_field_ghosts(cells_, problem_); }

  /// For each row that leaves the `first` or the last pass of the sweeps.
  void end_pass(int i, int k, const Step& step, bool first) {
    const Row<Real> notes = emfs_.row(i, k);
    emfs_.continue_periodically(notes, emf::first_of(first == step.odd ? 2 : 0), emf::of_sweep);
    if (first)
      emfs_.continue_periodically(notes, emf::of_first_pass, emf::count - emf::of_first_pass);
  }

  /// The shear's work on a row.
  [[gnu::noinline]] void wind(int i, int k, const Step& step, Tally& tally) {
    const auto turn = static_cast<Real>(problem_.physics.rotation.shear_rate * step.length);
    if (turn == 0) return;
    tally.add(centring_.accounts.energy(magnetic_account::maxwell_stress),
              this->wind_row(cells_.row(i, k), cells_.shape(), turn));
  }

  /// Gives the terms a row's field and its curl.
  void show(int i, int k, const Rung& rung, TermRow& terms) const {
    copy_field_for_terms(cells_.row(i, k), faces_.faces(), i, k, &rung, problem_, terms);
  }

  /// Moves the faces' field through the step that the sweeps have taken. Collective.
  [[gnu::noinline]] void transport(const Step& step) {
    const double middle = step.shear_offset + problem_.slide() * step.length / 2;
    const double last =
        wrap(step.shear_offset + problem_.slide() * step.length, problem_.domain.box().length());
    levels_.take(*step.rung, problem_);
    complete_emfs(emfs_, halos_, levels_, problem_, middle);
    levels_.for_each(problem_.threads, [&](const Level& level, int /*thread*/) {
      for (int i = emfs_.cells().x - 1; i >= 0; --i)
        find_edges(i, level, static_cast<Real>(step.length));
    });
    if (resistivity_) resistivity_->complete(halos_, levels_, step.shear_offset);
    halos_.along_x(emfs_, emf::edge, 3, levels_.planes(), middle);
    faces_.add_curl(emfs_, levels_, static_cast<Real>(-step.length / problem_.spacing()),
                    problem_.physics.rotation.shear_rate * step.length, last);
    cache_.note_transport(last);
  }

  /// Follows `transport`, for each row of `gas`.
  [[gnu::noinline]] void centre(Row<Real> gas, int i, int k, const Step& step, Tally& tally) {
    const auto courant = static_cast<Real>(step.length / problem_.spacing());
    const auto joins_in_x = [&](int side) {
      return i != beyond(side, 0, cells_.cells().x) || !problem_.slides_at(side) ||
             problem_.slide() == 0;
    };
    const MovedRow<Real> moved{
        cells_.row(i, k),
        {emfs_, i, k},
        resistivity_ ? resistivity_->ideal_edges(i, k) : Stencil<Real>{emfs_, i, k, emf::edge},
        {faces_.faces(), i, k},
        {{{joins_in_x(-1), joins_in_x(1)},
          {true, true},
          {levels_.joins(k), levels_.joins(k + 1)}}}};
    if (resistivity_) resistivity_->heat(gas, moved.cells, i, k, courant, tally);
    correct_poynting_fluxes(moved, courant, cells_.shape().padded());
    centre_row<Real>(gas, moved.cells, moved.faces, centring_, tally);
    cells_.continue_periodically(gas, 0, slot::count);
  }

 private:
  Row<Real> edges(int i, int k) { return {emfs_.row(i, k)[emf::edge], emfs_.row(i, k).pitch}; }

  void find_edges(int i, const Level& level, Real length) {
    const Row<Real> row = edges(i, level.k);
    find_ideal_edges<Real>({emfs_, i, level.k}, faces_.faces().row(i, level.k), level,
                           emfs_.shape(), problem_.flow(i),
                           length / static_cast<Real>(problem_.spacing()), row);
    if (resistivity_) resistivity_->add_to(row, faces_.faces(), i, level, length);
    if (level.is_border) register_.trade(level.border, i, length, row);
    emfs_.continue_periodically(row, 0, 3);
  }

  const Problem<Real>& problem_;
  CentringConstants<Real> centring_;
  StaggeredHalos<Real> halos_;
  Field<Real> cells_;
  Field<Real> emfs_;
  FaceField<Real> faces_;
  FluxRegister<Real> register_;  // Of E_x and E_y.
  Levels all_;
  std::optional<Resistivity<Real>> resistivity_;
  CentreCache cache_;
  Levels levels_;  // Of the step in progress.
};

}  // namespace ismbox::detail::fv::mhd
