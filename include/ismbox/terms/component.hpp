#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "ismbox/physics/diagnostics.hpp"
#include "ismbox/terms/patch.hpp"

namespace ismbox {

class BoxGas;

struct NamedValue {
  std::string name;
  double value = 0;

  friend bool operator==(const NamedValue&, const NamedValue&) = default;
};

/// What a checkpoint keeps beside the variables and the RunState. Each part of a model owns the
/// keys that begin with its name and a dot.
using SavedState = std::map<std::string, std::vector<double>>;

namespace detail {

/// None if there is no such key.
inline std::vector<double> saved_as(const SavedState& saved, const std::string& key) {
  const auto found = saved.find(key);
  return found == saved.end() ? std::vector<double>{} : found->second;
}

using PatchValue = std::function<double(const Patch&, Index)>;

/// A quantity at the cells' centres, for snapshots and movies.
struct Observable {
  std::string name;  ///< In snapshots,
  std::string unit;  ///< with its unit as yt spells it,
  double scale = 1;  ///< and that in code units.
  std::string movie_name;
  double movie_scale = 1;
  PatchValue value;  ///< In code units. It holds until the model next changes.
};

/// A component of the medium beside the gas, such as a magnetic field or cosmic rays. It tells the
/// model and its files all that they need of it. What gets the gas is collective.
class Component {
 public:
  /// Columns of the history: before those of the model's additions, and after them.
  struct Columns {
    std::vector<NamedValue> leading{};
    std::vector<NamedValue> trailing{};
  };
  /// Fills in the component's part of a cell.
  using Describer = std::function<void(Index, LocalGas&)>;

  Component() = default;
  Component(const Component&) = delete;
  Component& operator=(const Component&) = delete;
  virtual ~Component() = default;

  /// For messages and checkpoints, to follow "a".
  [[nodiscard]] virtual std::string name() const = 0;

  /// Adds its energy, and whatever else it measures.
  virtual void measure(const BoxGas& gas, Diagnostics& totals) const = 0;
  [[nodiscard]] virtual Columns columns(const BoxGas& gas, const Diagnostics& totals) const = 0;
  [[nodiscard]] virtual std::vector<Observable> observables(const BoxGas& gas) const = 0;
  /// Empty if a LocalGas has nothing of it.
  [[nodiscard]] virtual Describer describer(const BoxGas& /*gas*/) const { return {}; }

  /// Its energy per unit volume, as far as an edit of a Patch can change it.
  [[nodiscard]] virtual double energy_in(const Patch& /*patch*/, Index /*cell*/) const { return 0; }

  /// The same for a pressure that is equal in all directions.
  [[nodiscard]] virtual double pressure_in(const Patch& /*patch*/, Index /*cell*/) const {
    return 0;
  }

  virtual void save(const BoxGas& /*gas*/, SavedState& /*saved*/) const {}
  /// `turns` is the shear's ∫S dt since it was saved, for an integrator that steps only the
  /// variables.
  virtual void restore(const SavedState& /*saved*/, double /*turns*/) {}
};

}  // namespace detail
}  // namespace ismbox
