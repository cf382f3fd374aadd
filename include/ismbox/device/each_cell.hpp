#pragma once

#include <concepts>
#include <cstddef>
#include <span>

#include "ismbox/device/array.hpp"

namespace ismbox::detail::device {

/// Planes of a block: those of a list, or if there is none, those from the `first` on.
struct Planes {
  Pointer<const int> list;
  int count = 0;
  int first = 0;

  static Planes range(int first, int end) { return {{}, end - first, first}; }
  constexpr int operator[](int n) const { return list ? list[n] : first + n; }
};

/// Makes Planes of the host's lists. Each holds until the next.
class PlaneTable {
 public:
  PlaneTable(Backend& device, int room) : table_{device, static_cast<std::size_t>(room)} {}

  /// They must be in order.
  Planes set(std::span<const int> planes) {
    if (planes.empty()) return {};
    if (planes.back() - planes.front() + 1 == std::ssize(planes))
      return Planes::range(planes.front(), planes.back() + 1);
    const List<int> list = table_.set(planes);
    return {list.values, list.count};
  }

 private:
  Table<int> table_;
};

struct Rows {
  Planes planes;
  int columns;
  int length;
  int first_column = 0;
};

template <class Work>
concept HasTotals = requires { typename Work::Totals; };

/// The kernel that calls `work(cell)` for each cell of some rows. A strip takes a row. The
/// work may also ask for the place of its plane among the Planes, as `work(cell, entry)`.
///
/// Work that has `Totals` gets its thread's as a last argument. Those of a row are merged by
/// `absorb`, always in one order, and go to `work.commit(totals, first cell)`.
template <class Work>
struct EachCell {
  static constexpr int phases = HasTotals<Work> ? 2 : 1;

  Rows rows;
  Work work;

  [[nodiscard]] Index blocks() const {
    return {parts_of(rows.columns, strips), rows.planes.count, 1};
  }
  [[nodiscard]] std::size_t shared_bytes() const {
    if constexpr (HasTotals<Work>) return block_size * sizeof(typename Work::Totals);
    return 0;
  }

  template <int Phase>
  ISMBOX_INLINE void run(const Thread& thread) const {
    // The first few threads merge the totals of one row each.
    const int strip = Phase == 0 ? thread.strip : thread.index();
    const int column = thread.block.x * strips + strip;
    if (strip >= strips || column >= rows.columns) return;
    Index cell{rows.first_column + column, 0, rows.planes[thread.block.y]};
    const auto take_row = [&](auto&... totals) {
      for (cell.y = thread.lane; cell.y < rows.length; cell.y += strip_length) {
        if constexpr (std::invocable<const Work&, Index, int, decltype(totals)...>) {
          work(cell, thread.block.y, totals...);
        } else {
          work(cell, totals...);
        }
      }
    };
    if constexpr (!HasTotals<Work>) {
      take_row();
    } else {
      auto* shared = static_cast<typename Work::Totals*>(thread.shared) + strip * strip_length;
      typename Work::Totals totals{};
      if constexpr (Phase == 0) {
        take_row(totals);
        shared[thread.lane] = totals;
      } else {
        for (int lane = 0; lane < strip_length; ++lane) totals.absorb(shared[lane]);
        work.commit(totals, cell);
      }
    }
  }
};

template <class Work>
void for_each_cell(Backend& device, const Rows& rows, const Work& work) {
  device.launch(EachCell<Work>{rows, work});
}

}  // namespace ismbox::detail::device
