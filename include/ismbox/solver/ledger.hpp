#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "ismbox/physics/ledger.hpp"
#include "ismbox/terms/additions.hpp"

// How a solver keeps its named accounts, and saves them with its terms' state.

namespace ismbox::detail {

/// `gains` has the mass and the energy of each account in turn.
inline void add_account_gains(std::span<const double> gains, std::span<Account> accounts,
                              Ledger& ledger) {
  for (std::size_t n = 0; n < gains.size() / 2; ++n) {
    accounts[n].mass += gains[2 * n];
    accounts[n].energy += gains[2 * n + 1];
    if (accounts[n].is_gauge) continue;
    ledger.term_mass += gains[2 * n];
    ledger.term_energy += gains[2 * n + 1];
  }
}

/// The names are "NAME/mass", "NAME/energy", and "NAME/state" once for each number of a state.
inline std::vector<NamedValue> save_values(const std::vector<Account>& accounts,
                                           const Additions& additions) {
  std::vector<NamedValue> values;
  for (const Account& account : accounts) {
    values.push_back({account.name + "/mass", account.mass});
    values.push_back({account.name + "/energy", account.energy});
  }
  for (const auto& term : additions.all_terms()) {
    for (const double value : term->state()) values.push_back({term->name() + "/state", value});
  }
  return values;
}

inline std::vector<double> all_named(std::span<const NamedValue> values, const std::string& name) {
  std::vector<double> found;
  for (const NamedValue& saved : values) {
    if (saved.name == name) found.push_back(saved.value);
  }
  return found;
}

/// Throws an Error that names a term which only one of the model and the values has.
inline void restore_values(std::span<const NamedValue> values, std::vector<Account>& accounts,
                           const Additions& additions) {
  for (const NamedValue& saved : values) {
    const std::string owner = saved.name.substr(0, saved.name.find('/'));
    if (std::ranges::count(accounts, owner, &Account::name) == 0) {
      throw Error{"the saved run has the term " + owner + ", which this model lacks"};
    }
  }
  for (Account& account : accounts) {
    const std::vector<double> mass = all_named(values, account.name + "/mass");
    const std::vector<double> energy = all_named(values, account.name + "/energy");
    if (mass.empty() || energy.empty()) {
      throw Error{"this model has the term " + account.name + ", which the saved run lacks"};
    }
    account.mass = mass.front();
    account.energy = energy.front();
  }
  for (const auto& term : additions.all_terms()) {
    term->restore(all_named(values, term->name() + "/state"));
  }
}

}  // namespace ismbox::detail
