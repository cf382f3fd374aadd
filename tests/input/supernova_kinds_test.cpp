// Lists of supernovae as other codes, NumPy and spreadsheets write them.

#include <string>

#include "ismbox/io/supernova_list.hpp"
#include "support/catch.hpp"

namespace input_test::lists {

using namespace ismbox;

namespace {

constexpr double Gyr = 1000 * units::Myr;

SupernovaFile read(const std::string& text, const SupernovaFileOptions& options = {}) {
  return parse_supernova_file({"f", text}, options);
}

/// The two supernovae that each list here holds.
void check_pair(const SupernovaFile& file) {
  REQUIRE(file.list.size() == 2);
  CHECK(file.list[0].time / units::Myr == Approx(0.25).epsilon(1e-14));
  CHECK(file.list[1].time / units::Myr == Approx(2).epsilon(1e-14));
  CHECK(file.list[0].position.isApprox(Position{-40, 8, 16}, 1e-14));
  CHECK(file.list[1].position.isApprox(Position{4, 0, -64}, 1e-14));
  CHECK(file.warnings.empty());
}

}  // namespace

TEST_CASE("The Pencil Code's layout is read once its units are given", "[input]") {
  const std::string text =
      "#---it------t------itype-iproc---l---m---n------x--------y--------z-------EE----\n"
      "   7  0.25000E-03   1   0   5   6   7 -0.40E-01  0.80E-02  0.16E-01  0.2E+01\n"
      "  81  0.20000E-02   2   3   9   4   1  0.40E-02  0.00E+00 -0.64E-01  0.3E+01\n";
  CHECK_THROWS_WITH(read(text), ContainsSubstring("f:1: column 2, \"t\", has no known unit; give "
                                                  "it with --supernova-list-time-unit"));
  CHECK_THROWS_WITH(read(text, {Gyr}), ContainsSubstring("--supernova-list-length-unit"));
  const SupernovaFile file = read(text, {Gyr, units::kpc});
  check_pair(file);
  CHECK((file.list[0].type == 1 && file.list[1].type == 2));
  CHECK(read(text, {Gyr, units::kpc, 1e51 * units::erg, true}).list[1].energy.value() /
            units::erg ==
        Approx(3e51));
}

TEST_CASE("Headers, names and remarks of many kinds give the same list", "[input]") {
  const std::string text = GENERATE(
      "# time_myr x_pc y_pc z_pc\n2.5e-01 -4e+01 8e+00 1.6e+01\n2e+00 4e+00 0e+00 -6.4e+01\n",
      "# time_myr x_pc y_pc z_pc\n# t is when, and x y z where\n.25,-40,8,16\n2,4,0,-64\n",
      "% Columns: t [kyr] x [pc] y [pc] z [kpc]\n250 -40 8 0.016\n2000 4 0 -0.064\n",
      "Time (Myr);X (pc);Y (pc);Z (pc)\n0,25;-40;8;16\n2;4;0;-64\n",
      "time_myr,x_pc,y_pc,z_pc,note\n.25,-40,8,16,\n2,4,0,-64,\n",
      "time_myr,x_pc,y_pc,z_pc,note\n.25,-40,8,16,one; or two, maybe\n2,4,0,-64\n",
      "time_myr,x_pc,y_pc,z_pc,note\n.25,-40,8,16,\"two\nlines\"\n2,4,0,-64,x\n",
      "time_myr,x_pc,y_pc,z_pc,note\n.25,-40,8,16,\"\n2,4,0,-64,\"\n",
      "name,time_myr,x_pc,y_pc,z_pc\nA,.25,-40,8,16\nB,2,4,0,-64\nTotal,2.25,-36,8,-48\n",
      "time_myr x_pc y_pc z_pc note\n.25 -40 8 16 the first of 2\n2 4 0 -64\n",
      "name,host,kind,by,seen,time_myr,x_pc,y_pc,z_pc\nA,b,c,d,e,.25,-40,8,16\n,,,,,2,4,0,-64\n",
      "star name\ttime_myr\tnote\tx_pc\ty_pc\tz_pc\nSN 1\t.25\t\t-40\t8\t16\n\t2\t\t4\t0\t-64\n",
      ",time_myr,x_pc,y_pc,z_pc,t,x\n0,.25,-40,8,16,9,9\n1,2,4,0,-64,\"1,000\",9\n",
      "time_myr,x_pc,y_pc,z_pc\n.25,-40,8,16\ntime_myr,x_pc,y_pc,z_pc\n2,4,0,-64\n");
  INFO(text);
  check_pair(read(text));
}

TEST_CASE("Columns can be given by name or by number", "[input]") {
  const std::string rows = "A -40 8 16 .25\nB 4 0 -64 2\n";
  const SupernovaFileOptions numbered{units::Myr, units::pc, {}, false, "x=2,y=3,z=4,time=5"};
  check_pair(read(rows, numbered));
  check_pair(read("id a b c when\n" + rows, numbered));
  check_pair(read("id x_pc y_pc height_pc Age_Myr\n" + rows, {.columns = "time=age_myr,z=4"}));
  CHECK_THROWS_WITH(read(rows), ContainsSubstring("--supernova-list-columns"));
  for (const char* wrong : {"time", "when=1", "x=0", "x=1,x=2"}) {
    CHECK_THROWS_WITH(read(rows, {.columns = wrong}), ContainsSubstring("must give time, x"));
  }
}

TEST_CASE("Types have names, and those of a core collapse are 2", "[input]") {
  const auto type = [](const std::string& name) {
    return read("time_myr,type,x_pc,y_pc,z_pc\n1," + name + ",0,0,0\n").list.at(0).type;
  };
  for (const char* name : {"Ia", "I", "SN Ia", "Type Ia", "1.0"}) CHECK(type(name) == 1);
  for (const char* name : {"II", "SNII", "II-P", "Ib/c", "CC", "2"}) CHECK(type(name) == 2);
}

TEST_CASE("A list's own energies are used when asked for, and else noted", "[input]") {
  const std::string text = "time_myr,x_pc,y_pc,z_pc,energy_erg\n2,0,0,0,3e51\n1,0,0,0,4e50\n";
  const SupernovaFile plain = read(text);
  CHECK_FALSE(plain.list[0].energy);
  CHECK_THAT(plain.description, ContainsSubstring("--supernova-list-energies true"));
  const ListedSupernovae source{read(text, {.own_energies = true}).list,
                                {.kinetic_fraction = 0.25}};
  CHECK(source.blast({1}).energy == 4e50 * units::erg);
  CHECK(source.blast({2}).energy == 3e51 * units::erg);
  CHECK(source.blast({2}).kinetic_fraction == 0.25);
  CHECK(ListedSupernovae{plain.list}.blast({1}).energy == Blast{}.energy);
}

TEST_CASE("A unit is a name, alone or after a number", "[input]") {
  CHECK(detail::list_times.parse("0.5 gyr") == 500 * units::Myr);
  CHECK(detail::list_lengths.parse("kpc") == 1000 * units::pc);
  CHECK(detail::list_energies.parse("1e51erg") == 1e51 * units::erg);
  CHECK_FALSE(detail::list_times.parse("none"));
  for (const char* wrong : {"", "1000", "pc", "-1 Myr", "0yr"}) {
    CHECK_THROWS_WITH(detail::list_times.parse(wrong), ContainsSubstring("one of Myr, Gyr"));
  }
}

TEST_CASE("A list in doubt is refused with the flag that would help", "[input]") {
  const std::string header = "time_myr x_pc y_pc z_pc energy_erg\n";
  const auto [text, options,
              message] = GENERATE_COPY(table<std::string, SupernovaFileOptions, std::string>({
      {header + "1 0 0 0 1\n", {.time_unit = Gyr}, "f:1: column 1, \"time_myr\", names another"},
      {header + "1 0 0 0 1\n", {.own_energies = true}, "f:2: the energy must lie between"},
      {header + "1 0 0 0 1\n", {.columns = "type=kind"}, "no column \"kind\""},
      {header + "1 0 0 0 1\n", {.columns = "type=2"}, "gives column 2 two meanings"},
      {header + "7 1 0 0 0 1\n", {}, "f:2: the row \"7 1 0 0 0 1\" has 6 columns"},
      {header + "1 0 0 17 1\n", {.box = Box{{8, 8, 8}, 4}}, "f:2: the position (0, 0, 17) pc"},
      {"1 0 0 0 1\n" + header + "2 0 0 0 1\n", {}, "f: needs a header row"},
      {"time_myr x_pc y_pc z_pc\n", {.own_energies = true}, "no column energy_erg"},
  }));
  INFO(text);
  CHECK_THROWS_WITH(read(text, options), ContainsSubstring(message));

  CHECK_THAT(read("# run time_myr x_pc y_pc z_pc r\n1 0 0 0 5\n").warnings.at(0),
             ContainsSubstring("f:2: the row has 5 columns, but line 1 has 6"));
  const std::string short_row = header + "1 0 0 0 1e51\n2 0 0 1e51\n";
  CHECK_THAT(read(short_row).warnings.at(0), ContainsSubstring("f:3: the row has 4 columns"));
  CHECK_THROWS_WITH(parse_supernova_list({"f", short_row}), ContainsSubstring("f:3: the row has"));
}

}  // namespace input_test::lists
