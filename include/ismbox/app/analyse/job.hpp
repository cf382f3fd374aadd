#pragma once

#include <algorithm>
#include <filesystem>
#include <iterator>
#include <optional>
#include <ostream>
#include <string>
#include <system_error>
#include <vector>

#include "ismbox/analysis/phase_borders.hpp"
#include "ismbox/app/analyse/distributions.hpp"
#include "ismbox/app/analyse/dynamics.hpp"
#include "ismbox/app/analyse/filling.hpp"
#include "ismbox/app/analyse/inputs.hpp"
#include "ismbox/app/analyse/magnetism.hpp"
#include "ismbox/app/analyse/options.hpp"
#include "ismbox/app/analyse/profiles.hpp"
#include "ismbox/app/analyse/results.hpp"
#include "ismbox/app/analyse/summary.hpp"
#include "ismbox/app/analyse/supernovae.hpp"
#include "ismbox/app/analyse/views.hpp"
#include "ismbox/app/analyse/winds.hpp"

namespace ismbox::detail::analyse {

inline void require_heights_inside(const analysis::Settings& settings, const Box& box) {
  for (const double height : settings.layer_heights) {
    if (!analysis::Layer{height}.planes(box).empty()) continue;
    throw ParameterError{"--heights", "has " + to_text(height) + " pc, but the box ends at ±" +
                                          to_text(box.height() / 2) + " pc"};
  }
}

/// A border without a minimum stays as it is given.
inline PhaseBorders find_borders(const std::vector<SnapshotFile>& files, const PhaseBorders& given,
                                 std::ostream& log) {
  analysis::PhaseBorderFinder finder;
  for (const SnapshotFile& file : files) {
    with_snapshot(file,
                  [&](const auto& gas) { finder.add(gas.temperature, gas.units.temperature); });
  }
  const auto choose = [&](const char* border, Value minimum, double fallback) {
    log << "The " << border << " border "
        << (minimum ? "is at the minimum, " : "has no minimum, and stays at ")
        << to_text(minimum.value_or(fallback), 3) << " K\n";
    return minimum.value_or(fallback);
  };
  return {choose("cold-warm", finder.cold_warm(), given.cold_warm),
          choose("warm-hot", finder.warm_hot(), given.warm_hot)};
}

inline std::optional<std::vector<RecordedSupernova>> find_supernovae(const Job& job) {
  if (!job.supernovae.empty()) return read_supernovae(job.supernovae);
  const std::filesystem::path own = job.inputs.front() / "supernovae.csv";
  std::error_code ignored;
  if (!std::filesystem::exists(own, ignored)) return std::nullopt;
  return read_supernovae(own);
}

/// Where all heights are alike, the disc and the one layer are the whole box, unless they are set.
inline void suit_uniform_medium(Job& job, const Box& box) {
  if (!job.given.contains("disc-height")) job.settings.regions.disc = box.height() / 2;
  if (job.given.contains("heights")) return;
  job.settings.layer_heights = {0};
  if (!job.given.contains("layer-thickness")) job.settings.layer_thickness = box.height();
}

/// That of a run that forms stars.
inline Value own_mass_per_supernova(const SnapshotInfo& info) {
  const Value mass = recorded_number(info.settings, "star-mass-per-supernova");
  if (recorded_text(info.settings, "star-formation") != "true" || !(mass > 0)) return {};
  return *mass * units::Msun;
}

inline std::optional<TableCooling> cooling_of(const SnapshotFile& file) try {
  if (file.info.cooling_table.empty()) return std::nullopt;
  return TableCooling{file.info.cooling_table};
} catch (const ParameterError& error) {
  throw InputError{file.path.string(), error.what()};
}

inline void write_gas_tables(Results& results, const analysis::Statistics& statistics) {
  const auto table = [&](const char* name) { return results.table(name); };
  write_phases(table("phases.csv"), statistics);
  write_distributions(table("distributions.csv"), statistics.distributions());
  write_joint_distribution(table("joint_distribution.csv"), statistics.distributions());
  write_lognormal_fits(table("lognormal_fits.csv"), statistics.distributions());
  write_filling(table("filling.csv"), table("filling_profiles.csv"), statistics);
  write_correlations(table("correlations.csv"), table("structure_functions.csv"),
                     statistics.correlations());
  write_profiles(table("profiles.csv"), statistics.profiles());
  write_scale_heights(table("scale_heights.csv"), statistics.profiles());
  write_vertical_velocity(table("vertical_velocity.csv"), statistics.profiles());
}

/// Writes nothing until all the input has been read.
inline void run(Job job, std::ostream& log) {
  job.settings.validate();
  job.ionisation.validate();
  require_positive("--mass-per-supernova", job.mass_per_supernova, units::Msun);
  Results results{job.out};
  const std::vector<SnapshotFile> files = select_snapshots(job.inputs, job.window);
  const SnapshotInfo& info = files.front().info;
  if (!job.given.contains("mass-per-supernova"))
    job.mass_per_supernova = own_mass_per_supernova(info).value_or(job.mass_per_supernova);
  if (is_uniform_medium(info)) suit_uniform_medium(job, info.box);
  if (job.given.contains("heights")) require_heights_inside(job.settings, info.box);
  const auto cooling = cooling_of(files.front());
  const auto supernovae = find_supernovae(job);
  if (job.find_borders) job.settings.phases = find_borders(files, job.settings.phases, log);

  auto driving = supernovae ? measure_driving(*supernovae, files) : std::nullopt;
  if (driving) driving->stellar_mass = job.mass_per_supernova;
  analysis::Statistics statistics{info.box, job.settings};
  Dynamics dynamics{info, job.settings.phases, job.spectrum_height, driving};
  std::optional<analysis::FieldStatistics> field;
  if (info.magnetised) field.emplace(info.box, job.settings);
  std::vector<analysis::WindDistribution> winds = wind_distributions(job, info);
  Entries entries;
  for (const SnapshotFile& file : files) {
    log << "Analysing " << file.path.string() << " (" << describe_time(file) << ")\n" << std::flush;
    with_snapshot(file, [&](const auto& gas) {
      statistics.add(gas);
      entries.push_back(model_entries(statistics.snapshots().back()));
      dynamics.add(gas, file.info.gravity, entries.back());
      for (analysis::WindDistribution& wind : winds) wind.add(gas);
      if (field)
        std::ranges::copy(field_entries(field->add(gas)), std::back_inserter(entries.back()));
      if (!is_uniform_medium(info)) {
        std::ranges::copy(two_phase_entries(analysis::two_phase_midplane_support(gas)),
                          std::back_inserter(entries.back()));
      }
      if (&file != &files.back()) return;
      results["maps.h5"] = maps_file(gas, job.settings.phases, job.ionisation);
      if (job.views) results["views.h5"] = views_file(gas);
    });
  }

  write_snapshots(results.table("snapshots.csv"), files, entries);
  write_gas_tables(results, statistics);
  dynamics.write(results);
  write_winds(results.table("wind_distribution.csv"), winds);
  write_field_tables(results, field);
  write_cooling(results.table("cooling_curves.csv"), cooling, info.gas);
  const auto explosions =
      supernovae ? statistics_of(*supernovae, job.window) : analysis::SupernovaStatistics{};
  write_supernova_distributions(results.table("supernova_distributions.csv"), explosions);
  Json json = describe_analysis(files, statistics);
  json["ionisation"] = {{"above_k", job.ionisation.temperature},
                        {"ionised", job.ionisation.ionised},
                        {"neutral", job.ionisation.neutral}};
  json["mass_per_supernova_msun"] = job.mass_per_supernova / units::Msun;
  json["spectrum_height_pc"] = number_or_null(job.spectrum_height);
  json["supernova_rate_kpc2_myr"] =
      number_or_null(member(driving, &analysis::Driving::rate, units::per_kpc2_Myr));
  write_model(results.table("model.csv"), json, entries);
  for (const auto phase : analysis::phases) {
    json[std::string{name(phase)}] = describe_phase(statistics, phase);
  }
  if (supernovae) json["supernovae"] = describe_supernovae(explosions);
  results["analysis.json"] = json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  results.write();
  log << "Wrote " << (std::filesystem::path{job.out} / "analysis.json").string()
      << " and the tables beside it\n";
}

}  // namespace ismbox::detail::analyse
