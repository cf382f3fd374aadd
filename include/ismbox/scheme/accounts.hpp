#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "ismbox/core/box.hpp"
#include "ismbox/core/cold.hpp"
#include "ismbox/physics/ledger.hpp"
#include "ismbox/terms/additions.hpp"

namespace ismbox::detail {

/// A step's gains are kept in one list: those of `ledger_entries`, and then the mass and the energy
/// of each Account.
namespace entry {

consteval int of(double Ledger::* member) {
  int n = 0;
  while (ledger_entries[n].member != member) ++n;
  return n;
}
constexpr int mass_of(int account) { return static_cast<int>(ledger_entries.size()) + 2 * account; }
constexpr int energy_of(int account) { return mass_of(account) + 1; }

}  // namespace entry

/// The accounts of a model, in order: its terms, its potentials, its gauges and the scheme's own.
class AccountList {
 public:
  AccountList() = default;

  ISMBOX_COLD AccountList(const Additions& additions, const Box& box,
                          const std::vector<std::string>& own = {})
      : terms_{static_cast<int>(additions.terms().size())} {
    for (const auto& term : additions.terms()) accounts_.push_back({term->name()});
    for (const VerticalPotential& added : additions.potentials()) accounts_.push_back({added.name});
    first_gauge_ = size();
    for (const FluxGauge& gauge : additions.gauges()) add_gauge(gauge, box);
    for (const std::string& name : own) accounts_.push_back({name});
  }

  [[nodiscard]] const std::vector<Account>& accounts() const { return accounts_; }
  [[nodiscard]] int size() const { return static_cast<int>(accounts_.size()); }
  [[nodiscard]] int entries() const { return entry::mass_of(size()); }

  [[nodiscard]] int of_potential(int n) const { return terms_ + n; }
  [[nodiscard]] int of_gauge(int n) const { return first_gauge_ + n; }
  [[nodiscard]] int of_scheme(int n) const { return of_gauge(static_cast<int>(faces_.size())) + n; }

  /// For each gauge, the plane above its face.
  [[nodiscard]] const std::vector<int>& gauge_faces() const { return faces_; }

 private:
  ISMBOX_COLD void add_gauge(const FluxGauge& gauge, const Box& box) {
    const double height = gauge.height;
    if (std::abs(height) > (box.height() + box.spacing()) / 2) {
      throw ParameterError{"gauge height", "of " + to_text(height) + " pc lies outside the box"};
    }
    const double middle = 0.5 * box.cells().z;
    // Opposite heights get opposite faces.
    const int upper = std::min(
        static_cast<int>(std::lround(std::abs(height) / box.spacing() + middle)), box.cells().z);
    const int face = height < 0 ? box.cells().z - upper : upper;
    const std::string name = gauge.name.empty()
                                 ? "through_" + to_text((face - middle) * box.spacing()) + "pc"
                                 : gauge.name;
    if (std::ranges::count(accounts_, name, &Account::name) > 0) return;
    faces_.push_back(face);
    accounts_.push_back({.name = name, .is_gauge = true});
  }

  std::vector<Account> accounts_;
  std::vector<int> faces_;
  int terms_ = 0;
  int first_gauge_ = 0;
};

}  // namespace ismbox::detail
