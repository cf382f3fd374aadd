#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <variant>
#include <vector>

#include "ismbox/core/field_view.hpp"
#include "ismbox/core/threads.hpp"
#include "ismbox/supernovae/source.hpp"
#include "ismbox/terms/box_gas.hpp"
#include "ismbox/terms/mass_crossings.hpp"

namespace ismbox {

/// A model's gas between steps, to change. It counts the mass and energy that it is given.
class EditableGas : public BoxGas {
 public:
  /// A change of each component of the velocity, along a row.
  using KickRow = std::array<std::span<double>, 3>;
  using Explode = std::function<Explosion(const Explosion&, const Blast&)>;

  /// `state` is that of the `gas`.
  EditableGas(const BoxGas& gas, AnyState& state, Explode explode = {})
      : BoxGas{gas}, state_{&state}, explode_{std::move(explode)} {}

  /// Stores a copy that was read and changed. Where a fluid's variable is unchanged, the fluid
  /// keeps its amount per volume, whatever the new density.
  ISMBOX_COLD void write(const Patch& wanted) {
    const Region region = wanted.region();
    Patch& before = space().before;
    Patch& after = space().after;
    read(region, before);
    after = wanted;
    region.for_each([&](Index at) {
      for (int n = 0; n < layout().fluids(); ++n) {
        if (after.carried(at)[n] == before.carried(at)[n])
          after.carried(at)[n] *= before.gas(at).density / after.gas(at).density;
      }
    });
    state_->write(after);
    read(region, after);
    region.for_each([&](Index at) { count_gain(at); });
  }

  /// Sets one of this rank's cells, and keeps its tracers. Returns the gas as it is stored.
  GasState<> set_cell(Index index, const GasState<>& wanted) {
    read({index, {1, 1, 1}}, one_cell_);
    one_cell_.set_gas(index, wanted);
    write(one_cell_);
    return space().after.gas(index);
  }

  /// Changes the velocity of all of this rank's cells. Several threads call `find(first, kicks)`
  /// at once, to fill a KickRow for the row that starts at the global index `first`.
  template <class Find>
  void kick(const Find& find) {
    kick_rows(find, [](int /*i*/, int /*k*/) { return 0.0; });
  }

  /// \cond
  /// The same. If the scheme keeps MassCrossings, `edit(crossings, i, k)` comes before the kick of
  /// each row of the block, and returns the sum of the energy densities that it added.
  template <class Find, class Edit>
  void kick_with_crossings(const Find& find, const Edit& edit) {
    if (layout().lasting() == layout().size()) {
      kick(find);
      return;
    }
    const auto crossings = in_precision([&]<class Real>(const auto& view) -> AnyCrossings {
      detail::MassCrossings<Real> views{view(0), {view(1), view(2), view(3)}, view(4), {}};
      for (int n = layout().lasting(); auto& values : views.values) values = view(n++);
      return views;
    });
    kick_rows(find, [&](int i, int k) {
      return std::visit([&](const auto& views) { return edit(views, i, k); }, crossings);
    });
  }
  /// \endcond

  /// Explodes a supernova now, whatever the gas at `site`. It is counted, logged and in the ledger
  /// like any other, with this `cluster` and `number`. Collective.
  Explosion explode(const Position& site, const Blast& blast, std::int64_t cluster = 0,
                    std::int64_t number = 0) {
    return explode_(
        {.supernova = {.number = number, .time = time()}, .centre = site, .cluster = cluster},
        blast);
  }

  /// The mass and the energy that it has been given so far, on all ranks. Collective.
  [[nodiscard]] std::array<double, 2> gains() const {
    const auto [mass, energy] = detail::totals(domain().communicator(), gains_);
    return {mass * box().cell_volume(), energy * box().cell_volume()};
  }

  /// \cond
  /// For a term that changes a whole variable, and counts the energy densities that it adds.
  [[nodiscard]] AnyMutableView stored_for_writing(std::string_view name) {
    return state_->mutable_view(layout().at(name));
  }
  [[nodiscard]] detail::FluidOperator* fluid_operator() {
    return state_->fluid_operator(continuation().shear_offset);
  }
  void count_energy(const detail::ExactSum& gain) { gains_[1] += gain; }

  [[nodiscard]] detail::EditSpace& space() { return state_->edit_space(); }
  /// \endcond

 private:
  // The block's density and velocity.
  template <class Real>
  using Motion = std::array<FieldView<Real>, 4>;
  using AnyMotion = std::variant<Motion<float>, Motion<double>>;
  using AnyCrossings = std::variant<detail::MassCrossings<float>, detail::MassCrossings<double>>;

  // Returns `make<Real>(view)`, where `view(n)` is variable n in the model's precision.
  template <class Make>
  auto in_precision(const Make& make) {
    return std::visit(
        [&]<class Real>(const FieldView<Real>& /*density*/) {
          return make.template operator()<Real>(
              [&](int n) { return std::get<FieldView<Real>>(state_->mutable_view(n)); });
        },
        state_->mutable_view(0));
  }

  template <class Find, class Before>
  void kick_rows(const Find& find, const Before& before) {
    const Block& block = domain().block();
    const auto length = static_cast<std::size_t>(block.cells.y);
    const auto motion = in_precision([&]<class Real>(const auto& view) -> AnyMotion {
      return Motion<Real>{view(0), view(1), view(2), view(3)};
    });
    std::vector<detail::ExactSum> work(block.cells.z);
    detail::parallel_for(block.cells.z, thread_count(), [&](int k, int /*thread*/) {
      std::vector<double> values(3 * length);
      const std::span all{values};
      const KickRow kicks{all.first(length), all.subspan(length, length), all.last(length)};
      for (int i = 0; i < block.cells.x; ++i) {
        work[k].add(before(i, k));
        find(block.to_global({i, 0, k}), kicks);
        work[k].add(std::visit([&](auto& views) { return kick_row(views, i, k, kicks); }, motion));
      }
    });
    for (const detail::ExactSum& plane : work) gains_[1] += plane;
  }

  void count_gain(Index at) {
    const IdealGas& law = physics().gas;
    const GasState<>& before = space().before.gas(at);
    const GasState<>& now = space().after.gas(at);
    // A fused multiply-add would leave a residue in unchanged cells, and which of those are written
    // depends on the ranks.
    const bool is_same = now.density == before.density && now.velocity == before.velocity &&
                         now.pressure == before.pressure;
    double energy = is_same ? 0
                            : (law.thermal_energy(now) - law.thermal_energy(before)) +
                                  (kinetic_energy(now) - kinetic_energy(before));
    for (const detail::Component* component : components())
      energy += component->energy_in(space().after, at) - component->energy_in(space().before, at);
    if (now.density != before.density) gains_[0].add(now.density - before.density);
    if (energy != 0) gains_[1].add(energy);
  }

  // Returns the work done. The scratch is the kicks themselves, so that the loops vectorise.
  template <class Real>
  ISMBOX_HOT static double kick_row(const Motion<Real>& views, int i, int k, const KickRow& kicks) {
    const int length = views[0].cells().y;
    for (int axis = 0; axis < 3; ++axis) {
      const FieldView<Real> velocity = views[1 + axis];
      for (int j = 0; j < length; ++j) {
        const double before = velocity(i, j, k);
        velocity(i, j, k) = static_cast<Real>(before + kicks[axis][j]);
        const double now = velocity(i, j, k);
        kicks[axis][j] = 0.5 * (now - before) * (now + before);
      }
    }
    double work = 0;
    for (int j = 0; j < length; ++j) {
      work += views[0](i, j, k) * (kicks[0][j] + kicks[1][j] + kicks[2][j]);
    }
    return work;
  }

  AnyState* state_;
  Explode explode_;
  Patch one_cell_;
  std::array<detail::ExactSum, 2> gains_{};  // Per unit volume.
};

}  // namespace ismbox
