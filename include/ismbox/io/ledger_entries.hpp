#pragma once

#include <array>
#include <string_view>

#include "ismbox/solver/ledger.hpp"

namespace ismbox::detail {

/// A member of Ledger, as checkpoints and the history name it.
struct LedgerEntry {
  double Ledger::* member;
  std::string_view stored_name;
  std::string_view column;  ///< It ends in its unit. Empty if the history has none.
};

inline constexpr std::array ledger_entries{
    LedgerEntry{&Ledger::initial_mass, "initial_mass", ""},
    LedgerEntry{&Ledger::supernova_mass, "supernova_mass", "mass_supernovae_msun"},
    LedgerEntry{&Ledger::boundary_mass, "boundary_mass", "mass_boundary_msun"},
    LedgerEntry{&Ledger::floor_mass, "floor_mass", "mass_floor_msun"},
    LedgerEntry{&Ledger::initial_energy, "initial_energy", ""},
    LedgerEntry{&Ledger::supernova_energy, "supernova_energy", "energy_supernovae_erg"},
    LedgerEntry{&Ledger::heating, "heating_energy", "energy_heating_erg"},
    LedgerEntry{&Ledger::cooling, "cooling_energy", "energy_cooling_erg"},
    LedgerEntry{&Ledger::gravity_work, "gravity_work", "energy_gravity_erg"},
    LedgerEntry{&Ledger::shear_work, "shear_work", "energy_shear_erg"},
    LedgerEntry{&Ledger::boundary_energy, "boundary_energy", "energy_boundary_erg"},
    LedgerEntry{&Ledger::floor_energy, "floor_energy", "energy_floor_erg"}};

static_assert(sizeof(Ledger) == ledger_entries.size() * sizeof(double),
              "each member of Ledger needs an entry");

}  // namespace ismbox::detail
