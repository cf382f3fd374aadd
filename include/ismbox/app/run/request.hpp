#pragma once

#include <filesystem>
#include <memory>
#include <utility>

#include "ismbox/app/model.hpp"
#include "ismbox/app/run/console.hpp"
#include "ismbox/app/settings/program_flags.hpp"
#include "ismbox/app/settings/stored_settings.hpp"
#include "ismbox/parallel/collective.hpp"

namespace ismbox::app::detail {

/// What the user asks of a program, which grows as its flags and files are read.
struct Request {
  Request(const Model& of_model, std::shared_ptr<const Communicator> on_ranks)
      : model{of_model},
        setup{of_model.defaults, std::move(on_ranks)},
        flags{program_flags(of_model, setup.settings)},
        console{of_model.program, setup.ranks->rank() == 0} {}
  Request(const Request&) = delete;  // The flags point into the settings.
  Request(Request&&) = delete;
  Request& operator=(const Request&) = delete;
  Request& operator=(Request&&) = delete;
  ~Request() { console.clear(); }

  [[nodiscard]] const Settings& settings() const { return setup.settings; }
  [[nodiscard]] const Communicator& ranks() const { return *setup.ranks; }

  /// Collective.
  [[nodiscard]] bool exists(const std::filesystem::path& path) const {
    return ask_first_rank(ranks(), [&] { return std::filesystem::exists(path); });
  }

  const Model& model;
  Setup setup;
  Flags flags;
  Console console;
};

}  // namespace ismbox::app::detail
