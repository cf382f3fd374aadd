#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <variant>
#include <vector>

#include "ismbox/core/field_view.hpp"
#include "ismbox/terms/component.hpp"

namespace ismbox {

/// A variable of this rank's block, by local index, in the model's precision.
using AnyView = std::variant<FieldView<const float>, FieldView<const double>>;
using AnyMutableView = std::variant<FieldView<float>, FieldView<double>>;

namespace detail {
/// Work on a fluid between steps, which an engine on a GPU does in its own memory. The fluid names
/// its type as `OnDevice`, and the fluid's terms know its interface.
class FluidOperator {
 public:
  FluidOperator() = default;
  FluidOperator(const FluidOperator&) = delete;
  FluidOperator& operator=(const FluidOperator&) = delete;
  virtual ~FluidOperator() = default;
};
}  // namespace detail

/// The variables that an engine holds for this rank's block. The rest of the library reaches them
/// only through this, by whole regions or whole variables. Several threads may read at once.
class AnyState {
 public:
  explicit AnyState(const Region& block) : block_{block} {}
  AnyState(const AnyState&) = delete;
  AnyState& operator=(const AnyState&) = delete;
  virtual ~AnyState() = default;

  [[nodiscard]] const StateLayout& layout() const { return layout_; }
  [[nodiscard]] const std::vector<detail::Component*>& components() const { return components_; }

  /// The region lies in the block, and its cells come in the order of `Region::for_each`.
  virtual void read_gas(const Region& region, std::span<GasState<>> gas) const = 0;
  /// A cell that is given the gas which it has keeps its bits.
  virtual void write_gas(const Region& region, std::span<const GasState<>> gas) = 0;

  /// A variable of the layout. The view holds until the next step or `fluid_operator`.
  [[nodiscard]] virtual AnyView view(int variable) const = 0;
  [[nodiscard]] virtual AnyMutableView mutable_view(int variable) = 0;

  /// The same, for those who need only a region. An engine on a GPU then copies only that.
  [[nodiscard]] virtual AnyView view_within(int variable, const Region& /*region*/) const {
    return view(variable);
  }
  [[nodiscard]] virtual AnyMutableView mutable_view_within(int variable, const Region& /*region*/) {
    return mutable_view(variable);
  }

  /// Null if the engine has none. It may change the fluid until the state is next read or written
  /// in another way. Collective.
  [[nodiscard]] virtual detail::FluidOperator* fluid_operator(double /*shear_offset*/) {
    return nullptr;
  }

  [[nodiscard]] GasState<> cell(Index index) const {
    GasState<> gas;
    read_gas({index, {1, 1, 1}}, {&gas, 1});
    return gas;
  }
  void set_cell(Index index, const GasState<>& gas) { write_gas({index, {1, 1, 1}}, {&gas, 1}); }

  [[gnu::noinline]] void read(const Region& region, Patch& patch) const {
    patch.cover(region, layout_);
    read_gas(region, patch.gas());
    for (std::size_t n = 0; n < layout_.carried().size(); ++n) {
      const auto copy = [&](const auto& values) {
        region.for_each([&](Index at) { patch.carried(at)[n] = values[block_.to_local(at)]; });
      };
      std::visit(copy, view_within(layout_.carried()[n], region));
    }
  }

  ISMBOX_COLD void write(const Patch& patch) {
    write_gas(patch.region(), patch.gas());
    for (std::size_t n = 0; n < layout_.carried().size(); ++n) {
      const auto copy = [&]<class Real>(const FieldView<Real>& values) {
        patch.region().for_each([&](Index at) {
          values[block_.to_local(at)] = static_cast<Real>(patch.carried(at)[n]);
        });
      };
      std::visit(copy, mutable_view_within(layout_.carried()[n], patch.region()));
    }
  }

  [[nodiscard]] detail::EditSpace& edit_space() { return edit_space_; }

 protected:
  void set_layout(StateLayout layout) {
    layout_ = std::move(layout);
    edit_space_.reserve(block_.cells, layout_);
  }
  /// It must live as long as this.
  void add_component(detail::Component& component) { components_.push_back(&component); }

 private:
  Region block_;
  StateLayout layout_;
  detail::EditSpace edit_space_;
  std::vector<detail::Component*> components_;
};

}  // namespace ismbox
