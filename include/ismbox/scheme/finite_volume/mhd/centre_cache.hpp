#pragma once

#include <optional>

#include "ismbox/parallel/communicator.hpp"

namespace ismbox::detail::fv::mhd {

/// Knows whether the field at the cells' centres is still that of the faces.
class CentreCache {
 public:
  void invalidate() { shear_offset_.reset(); }
  void validate(double shear_offset) { shear_offset_ = shear_offset; }

  /// On any rank. Collective.
  [[nodiscard]] bool is_stale(double shear_offset, const Communicator& ranks) const {
    double stale = shear_offset_ == shear_offset ? 0 : 1;
    ranks.max({&stale, 1});
    return stale != 0;
  }

  void begin_step() { transports_ = 0; }
  /// For each step, short or whole, that has moved the field on to this offset.
  void note_transport(double shear_offset) {
    validate(shear_offset);
    ++transports_;
  }
  void end_step(bool succeeded) {
    // Short steps reach the same offset only to rounding, which a restart could not repeat.
    if (!succeeded || transports_ > 1) invalidate();
  }

 private:
  std::optional<double> shear_offset_;  // For which the cells have the faces' field.
  int transports_ = 0;
};

}  // namespace ismbox::detail::fv::mhd
