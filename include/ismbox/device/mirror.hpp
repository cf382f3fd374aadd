#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <utility>
#include <vector>

#include "ismbox/core/memory.hpp"
#include "ismbox/core/region.hpp"
#include "ismbox/device/field.hpp"

namespace ismbox::detail::device {

/// The host's copy of the first variables of a Field on the device. Only the rows that the host
/// asks for are fetched, and only those that it edits are sent back. Regions are in local indices.
template <class Real>
class Mirror {
  using Source = Field<simd::Lane<Real>>;

 public:
  /// It can be edited only if it has all the `variables`.
  ISMBOX_COLD Mirror(Source& source, int variables)
      : source_{source},
        pitch_{Source::pitch_of(source.layout())},
        row_{pitch_ * variables},
        chunks_{parts_of(source.cells().x, chunk)},
        values_{static_cast<std::size_t>(row_ * source.cells().x * source.cells().z)},
        states_(static_cast<std::size_t>(chunks_) * source.cells().z) {}

  static double bytes(const FieldLayout& layout, int variables) {
    return static_cast<double>(sizeof(Real)) * Source::pitch_of(layout) * variables *
           layout.cells.x * layout.cells.z;
  }

  /// Only what has been fetched may be used.
  [[nodiscard]] Row<Real> row(int i, int k) const {
    return {values_.data() + (std::ptrdiff_t{k} * source_.cells().x + i) * row_, pitch_};
  }
  [[nodiscard]] FieldView<Real> view(int variable) const {
    return {row(0, 0)[variable], source_.cells(), {row_, 1, row_ * source_.cells().x}};
  }
  [[nodiscard]] Region whole() const { return {{}, source_.cells()}; }

  /// Several threads may call this at once. Whoever asks for a whole row is likely to want its
  /// plane, and gets that in one copy.
  ISMBOX_COLD void fetch(Region region) {
    if (region.cells.product() == 0) return;
    const std::scoped_lock lock{mutex_};
    if (least_ != State::absent) return;
    if (region.cells.y == source_.cells().y) {
      region.first.x = 0;
      region.cells.x = source_.cells().x;
    }
    change(region, State::absent, State::fetched, [&](int i, int count, int k) {
      constexpr std::size_t size = sizeof(Real);
      source_.values().device().download(
          row(i, k).data, (source_.values().data() + source_.place(i, k)).get(),
          {size * row_, static_cast<std::size_t>(count), size * source_.x_stride()});
    });
    if (region.cells == source_.cells()) least_ = State::fetched;
  }

  /// Before the host changes a region.
  ISMBOX_COLD void edit(const Region& region) {
    if (least_ == State::edited || region.cells.product() == 0) return;
    fetch(region);
    change(region, State::fetched, State::edited, [](int, int, int) {});
    has_edits_ = true;
    if (region.cells == source_.cells()) least_ = State::edited;
  }

  /// Gives the device the edits.
  ISMBOX_COLD void send() {
    if (!std::exchange(has_edits_, false)) return;
    change(whole(), State::edited, State::fetched, [&](int i, int count, int k) {
      source_.values().device().upload((source_.values().data() + source_.place(i, k)).get(),
                                       row(i, k).data, sizeof(Real) * row_ * count);
    });
    least_ = std::min(least_, State::fetched);
  }

  /// Once the device has changed its values.
  void forget() {
    std::ranges::fill(states_, State::absent);
    least_ = State::absent;
    has_edits_ = false;
  }

 private:
  // The columns of a plane that are copied together. A supernova's tiles are as wide.
  static constexpr int chunk = 8;

  enum class State : std::uint8_t { absent, fetched, edited };

  // Calls `copy(first column, columns, plane)` for each run of chunks that it changes.
  void change(const Region& region, State from, State to, WorkRef<int, int, int> copy) {
    const int end = parts_of(region.first.x + region.cells.x, chunk);
    for (int k = region.first.z; k < region.first.z + region.cells.z; ++k) {
      State* states = &states_[static_cast<std::size_t>(k) * chunks_];
      for (int first = region.first.x / chunk; first < end; ++first) {
        int last = first;
        while (last < end && states[last] == from) ++last;
        if (last == first) continue;
        copy(first * chunk, std::min(last * chunk, source_.cells().x) - first * chunk, k);
        std::fill(states + first, states + last, to);
      }
    }
  }

  Source& source_;
  std::ptrdiff_t pitch_;
  std::ptrdiff_t row_;  // Its length, with all the variables.
  int chunks_;          // In a plane.
  AlignedArray<Real> values_;
  std::vector<State> states_;
  State least_ = State::absent;  // No chunk has an earlier state.
  bool has_edits_ = false;
  std::mutex mutex_;
};

}  // namespace ismbox::detail::device
