#include "ismbox/io/storage/hdf5.hpp"

#include <filesystem>
#include <fstream>
#include <random>

#include "support/catch.hpp"

TEST_CASE("The HDF5 layer reads what it wrote, and names what it cannot read") {
  using ismbox::detail::hdf5::File;
  const auto path = std::filesystem::temp_directory_path() /
                    ("ismbox-hdf5-" + std::to_string(std::random_device{}()) + ".h5");
  File written = File::create(path);
  {
    const auto group = written.create_group("run");
    group.set("step", std::int64_t{1} << 40);
    group.set("edge", std::vector{1.5, 2.5});
    group.set("name", "Δ = 4 pc");
    group.set("blank", "");
    group.write_text("settings", "width = 512\n");
    group.write<double>("unit", {}, {3.0});
    const auto field = group.create_dataset<float>("field", {2, 3});
    field.write<float>({{0, 0}, {2, 1}}, std::vector<float>{1, 4});
    field.write<float>({{0, 1}, {2, 2}}, std::vector<float>{2, 3, 5, 6});
  }
  written.close();
  {
    const File file = File::open(path);
    const auto group = file.group("run");
    CHECK(group.get<std::int64_t>("step") == std::int64_t{1} << 40);
    CHECK(group.get_all<double>("edge") == std::vector{1.5, 2.5});
    CHECK(group.get_text("name") == "Δ = 4 pc");
    CHECK(group.get_text("blank").empty());
    CHECK(group.dataset("settings").text() == "width = 512\n");
    CHECK(group.dataset("unit").read_all<double>() == std::vector{3.0});
    CHECK(file.dataset("run/field").read_all<double>() == std::vector<double>{1, 2, 3, 4, 5, 6});
    CHECK(file.contains("run/field"));
    CHECK_FALSE(file.contains("other/field"));
    CHECK_THROWS_WITH(group.dataset("absent"),
                      ContainsSubstring(path.string()) && ContainsSubstring("/run/absent"));
    CHECK_THROWS_WITH(group.get<double>("edge"), ContainsSubstring("not one number"));
    CHECK_THROWS_WITH(group.get_text("step"), ContainsSubstring("not text"));
  }
  std::ofstream{path} << "not HDF5";
  CHECK_THROWS_WITH(File::open(path), ContainsSubstring("cannot be read as an HDF5 file"));
  std::filesystem::remove(path);
  CHECK_THROWS_WITH(File::open(path), ContainsSubstring("No such file"));
}
