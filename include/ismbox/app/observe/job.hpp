#pragma once

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <filesystem>
#include <ostream>
#include <span>
#include <string>

#include "ismbox/app/observe/options.hpp"
#include "ismbox/app/observe/products.hpp"
#include "ismbox/io/snapshot_reader.hpp"
#include "ismbox/io/storage/posix_file.hpp"
#include "ismbox/observe/observation.hpp"

namespace ismbox::detail::observing {

inline constexpr std::array file_names{"hi_cube.fits", "hi_optical_depth.fits", "maps.fits"};

/// Finds a bad folder without making it.
inline void require_room(const Job& job) {
  namespace fs = std::filesystem;
  if (job.out.empty()) throw ParameterError{"out", "must name the folder for the FITS files"};
  fs::path existing = fs::absolute(job.out);
  while (!fs::exists(existing)) existing = existing.parent_path();
  if (!fs::is_directory(existing))
    throw ParameterError{"out", "cannot be used: " + existing.string() + " is not a folder"};
  if (::access(existing.c_str(), W_OK) != 0)
    throw ParameterError{"out", "cannot be used: " + existing.string() + " is not writable"};
  for (const char* name : file_names) {
    const fs::path path = fs::path{job.out} / name;
    const fs::file_status status = fs::symlink_status(path);
    if (fs::is_directory(status)) throw InputError{path.string(), "is a folder"};
    if (fs::exists(status) && !job.overwrite)
      throw InputError{path.string(), "exists; choose another --out, or add --overwrite"};
  }
}

/// Takes from the run's settings what the command line leaves open.
inline void complete_settings(Job& job, const SnapshotInfo& info, std::ostream& warnings) {
  const auto recorded = [&](const char* key) { return recorded_number(info.settings, key); };
  ionisation::Environment& around = job.settings.environment;
  const ionisation::Environment sun;
  around.metallicity = job.metallicity.value_or(recorded("metallicity").value_or(sun.metallicity));
  around.fuv_field = job.fuv_field.value_or(recorded("fuv-field").value_or(sun.fuv_field));
  around.ionisation_rate = job.ionisation_rate.value_or(
      recorded("ionisation-rate").value_or(sun.ionisation_rate * around.fuv_field));
  const auto shear = recorded("shear-rate");
  job.settings.shear_rate = job.shear_rate.value_or(shear.value_or(0) * units::km_s_kpc);
  if (job.settings.axis == 1 && !job.shear_rate && !shear) {
    warnings << "ismbox-observe: warning: the snapshot does not record its shear, so the "
                "velocities have none; --shear-rate sets it\n";
  }
}

inline observe::Observation observe_snapshot(const Job& job) {
  const auto arrays = read_snapshot<float>(job.snapshot);  // The cubes have no more precision.
  try {
    return observe::make_observation(arrays.fields(), job.settings);
  } catch (const ParameterError& error) {
    if (error.parameter() == "channel_width") throw;
    throw InputError{job.snapshot.string(), error.what()};
  }
}

/// No file takes its name until all are whole.
inline void write_files(const Products& products) {
  const std::filesystem::path folder = products.job->out;
  require_room(*products.job);
  create_folder(folder);
  const std::array files{PendingFile{folder / file_names[0]}, PendingFile{folder / file_names[1]},
                         PendingFile{folder / file_names[2]}};
  for (const PendingFile& file : files) std::filesystem::remove(file.draft());
  products.write_emission(files[0].draft());
  products.write_absorption(files[1].draft());
  products.write_maps(files[2].draft());
  for (const PendingFile& file : files) file.commit();
}

inline void run(Job job, std::ostream& console, std::ostream& warnings) {
  if (std::filesystem::is_directory(job.snapshot))
    throw InputError{job.snapshot.string(), "is a folder; name one of its snapshot_*.h5"};
  const SnapshotInfo info = read_snapshot_info(job.snapshot);
  const double size = std::max({info.box.width(), info.box.length(), info.box.height()});
  require_finite("distance", job.distance.value_or(size));
  if (job.distance.value_or(size) < size)
    throw ParameterError{"distance", "must be at least the box's size, " + to_text(size) + " pc"};
  require_room(job);
  complete_settings(job, info, warnings);
  job.settings.validate();

  const observe::Observation seen = observe_snapshot(job);
  write_files({&job, &info, &seen});

  if (seen.own_electrons && (job.fuv_field || job.ionisation_rate)) {
    warnings << "ismbox-observe: warning: the snapshot has its own electron_fraction, so "
                "--fuv-field and --ionisation-rate have no effect\n";
  }
  if (const double held = seen.fraction_in_cube(); held < 0.99) {
    warnings << "ismbox-observe: warning: the cubes hold only " << to_text(100 * held, 3)
             << "% of the atomic hydrogen; --max-velocity widens them\n";
  }
  console << "Observed " << to_text(info.time / units::Myr) << " Myr along "
          << "xyz"[job.settings.axis] << ": " << seen.view.columns() << "×" << seen.view.rows()
          << " pixels, and " << seen.channels.count() << " channels within ±"
          << to_text(-seen.channels.velocity(0)) << " km/s.\nThe ionisation is "
          << (seen.own_electrons ? "the snapshot's own"
                                 : "in equilibrium, with no ionising starlight")
          << ".\nWrote " << file_names[0] << ", " << file_names[1] << " and " << file_names[2]
          << " in " << job.out << '\n';
}

}  // namespace ismbox::detail::observing
