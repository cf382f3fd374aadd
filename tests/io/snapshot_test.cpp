#include <filesystem>
#include <random>
#include <string>
#include <vector>

#include "ismbox/io/averages.hpp"
#include "ismbox/io/snapshot_reader.hpp"
#include "ismbox/io/snapshot_writer.hpp"
#include "support/catch.hpp"
#include "support/inert_model.hpp"

namespace snapshot_test {

using namespace ismbox;

/// Warm gas that rises at 3 km/s.
testing::InertModel<float> rising_gas(const Additions& additions) {
  testing::InertModel<float> model{{.cells = {3, 2, 4},
                                    .spacing = 10,
                                    .physics = {.gravity = Gravity::none()},
                                    .additions = additions}};
  model.for_each_cell([&](Index at) {
    model.set_cell(at, {2, {0, 0, 3}, IdealGas{}.pressure(2, 1e4)});
    model.set_tracer(at, 0, at.x / 4.0);
    model.set_tracer(at, 1, 0.5);
  });
  return model;
}

TEST_CASE("what a model adds appears by name in its snapshots and averages") {
  const auto folder =
      std::filesystem::temp_directory_path() / ("ismbox-" + std::to_string(std::random_device{}()));
  std::filesystem::create_directories(folder);
  const auto path = folder / "snapshot.h5";
  Additions added;
  added.add(Tracer{"metals"})
      .add(Tracer{"ejecta"})
      .add(VerticalPotential{"well", [](double z) { return z * z; }})
      .add(DerivedField{"odd_fraction", "",
                        [](const LocalGas& gas) { return gas.tracers[0] * gas.position.z(); }});
  write_snapshot(path, rising_gas(added),
                 {.run_id = "test",
                  .settings = "from = \"/home/me/run/checkpoint.h5\"\n"
                              "list = \"/a \\\"b\\\"/c.csv\"  # g/cm³\nrate = 1  # 1/Myr"});

  const SnapshotInfo info = read_snapshot_info(path);
  CHECK(info.tracers == std::vector<std::string>{"ejecta", "metals"});
  CHECK(info.settings == "from = \"checkpoint.h5\"\nlist = \"c.csv\"  # g/cm³\nrate = 1  # 1/Myr");
  CHECK(info.gravity.at(3) == Approx(-30));
  const auto gas = read_snapshot(path);
  CHECK(gas.fields().tracers.at(1).fraction(2, 1, 3) == 0.5);
  CHECK(gas.fields().tracers.at(1).fraction(1, 1, 3) == 0.25);
  CHECK(detail::hdf5::File::open(path)
            .dataset(detail::snapshot_dataset("odd_fraction"))
            .read_all<double>()
            .back() == 7.5);

  const CsvRow row = horizontal_average_rows(rising_gas(added)).front();
  const std::string flux = detail::to_text(2 * 3 * 0.5 / (units::Msun * units::per_kpc2_Myr), 8);
  CHECK_THAT(
      row.header(),
      ContainsSubstring(
          ",warm_ejecta_flux_msun_kpc2_myr,hot_ejecta_flux_msun_kpc2_myr,cold_volume_fraction,"));
  CHECK_THAT(row.values(), ContainsSubstring("," + flux + ",0," + flux + ",0,0,1,0,"));

  std::filesystem::remove(path);
  added.add(DerivedField{"huge", "erg", [](const LocalGas&) { return 1e51; }});
  CHECK_THROWS_WITH(write_snapshot(path, rising_gas(added), {.run_id = "test"}),
                    ContainsSubstring("huge is 1e+51"));
  added.add(DerivedField{"metals_fraction", "", [](const LocalGas&) { return 0; }});
  CHECK_THROWS_WITH(write_snapshot(path, rising_gas(added), {.run_id = "test"}),
                    ContainsSubstring("something else"));
  CHECK_FALSE(std::filesystem::exists(path));
  std::filesystem::remove_all(folder);
}

}  // namespace snapshot_test
