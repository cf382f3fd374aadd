#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "ismbox/io/checkpoint/checksum.hpp"
#include "ismbox/io/checkpoint/entries.hpp"

/// Format version 1 had fixed entries, whose order and sizes its checksum depends on. Nothing here
/// may change.
namespace ismbox::detail::format1 {

enum class Kind : std::uint8_t { text, real, int32, int64, limit };

struct Entry {
  const char* name;
  Kind kind;
};

/// It stored a limit by its place in this list.
inline constexpr std::array<std::string_view, 6> limits{"none",    "advection", "diffusion",
                                                        "heating", "cooling",   "density"};

// clang-format off
inline constexpr std::array<Entry, 25> setup_entries{{
    {"library_version", Kind::text}, {"run_id", Kind::text}, {"program", Kind::text},
    {"cooling", Kind::text}, {"cells_x", Kind::int32}, {"cells_y", Kind::int32},
    {"cells_z", Kind::int32}, {"spacing", Kind::real}, {"scheme", Kind::text},
    {"precision", Kind::text}, {"gamma", Kind::real}, {"mean_molecular_weight", Kind::real},
    {"viscous_length_pc", Kind::real}, {"conductive_length_pc", Kind::real},
    {"periodic_z", Kind::int32},
    {"variable_0", Kind::text}, {"checksum_0", Kind::int64},
    {"variable_1", Kind::text}, {"checksum_1", Kind::int64},
    {"variable_2", Kind::text}, {"checksum_2", Kind::int64},
    {"variable_3", Kind::text}, {"checksum_3", Kind::int64},
    {"variable_4", Kind::text}, {"checksum_4", Kind::int64}}};

inline constexpr std::array<Entry, 23> state_entries{{
    {"time", Kind::real}, {"shear_offset", Kind::real}, {"steps", Kind::int64},
    {"retries", Kind::int64}, {"supernovae", Kind::int64}, {"skipped_supernovae", Kind::int64},
    {"last_supernova_number", Kind::int64}, {"last_supernova_time", Kind::real},
    {"last_supernova_type", Kind::int32}, {"time_step", Kind::real}, {"limit", Kind::limit},
    {"initial_mass", Kind::real}, {"supernova_mass", Kind::real}, {"boundary_mass", Kind::real},
    {"floor_mass", Kind::real}, {"initial_energy", Kind::real}, {"supernova_energy", Kind::real},
    {"heating_energy", Kind::real}, {"cooling_energy", Kind::real}, {"gravity_work", Kind::real},
    {"shear_work", Kind::real}, {"boundary_energy", Kind::real}, {"floor_energy", Kind::real}}};
// clang-format on

inline void add_entries(Checksum& sum, std::span<const Entry> list, const Entries& entries) {
  for (const auto& [key, kind] : list) {
    const EntryValue& value = entries.at(key);
    if (kind == Kind::int32) {
      sum.add(static_cast<std::int32_t>(std::get<std::int64_t>(value)));
    } else if (kind == Kind::limit) {
      sum.add(static_cast<std::uint8_t>(std::ranges::find(limits, std::get<std::string>(value)) -
                                        limits.begin()));
    } else {
      std::visit([&](const auto& plain) { sum.add(plain); }, value);
    }
  }
}

}  // namespace ismbox::detail::format1
