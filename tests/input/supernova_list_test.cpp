#include <string>
#include <vector>

#include "input/spellings.hpp"
#include "ismbox/io/supernova_list.hpp"
#include "support/catch.hpp"

namespace input_test {

using namespace ismbox;

TEST_CASE("A run's supernovae.csv reads the same however it was saved", "[input]") {
  CHECK(read_supernova_list(sample_path("supernovae.csv")).size() == 3);
  for (const std::string& bytes : table_spellings(sample("supernovae.csv"))) {
    INFO(bytes);
    const auto list = parse_supernova_list(decode_text(bytes, "f"));
    REQUIRE(list.size() == 3);
    REQUIRE(list[0].time == 0.0125 * units::Myr);
    REQUIRE(list[0].position == Position{-120, 48, -16.5});
    REQUIRE((list[0].type == 2 && list[1].type == 1));
    REQUIRE(list[2].time == 1.75 * units::Myr);
  }
}

TEST_CASE("The columns of a supernova list are found by name", "[input]") {
  const auto list = parse_supernova_list({"f", "Z_pc,y_pc,note,x_pc,Time_Myr\n1,2,\"a, b\",3,4\n"});
  REQUIRE(list.size() == 1);
  CHECK(list[0].position == Position{3, 2, 1});
  CHECK(list[0].time == 4 * units::Myr);
  CHECK(list[0].type == 2);
  CHECK(parse_supernova_list({"f", "time_myr,x_pc,y_pc,z_pc\n"}).empty());
}

TEST_CASE("A faulty supernova list gets its line and the cause", "[input]") {
  const std::string header = "time_myr,type,x_pc,y_pc,z_pc\n";
  const auto [text, message] = GENERATE_COPY(table<std::string, std::string>({
      {"", "f: needs a header row"},
      {"1,2,0,0,0\n", "f: needs a header row"},
      {"time_myr,x_pc,y_pc\n1,0,0\n", "f:1: the header has no column z_pc"},
      {"time_myr,x_pc,x_pc,y_pc,z_pc\n", "f:1: two columns are named x_pc"},
      {header + "1,2,0,0,0\n2,2,0\n", "f:3: the row \"2,2,0\" has 3 columns, but line 1 has 5"},
      {header + "-1,2,0,0,0\n", "f:2: the time -1 Myr is negative"},
      {header + "1,3,0,0,0\n", "f:2: the type must be 1 or 2"},
      {header + "1,III,0,0,0\n", "but column 2 holds \"III\""},
      {header + "1,2,0,1e200,0\n", "f:2: the position is too far"},
      {header + "#REF!,2,0,0,0\n", "f:2: \"#REF!,2,0,0,0\" follows the header"},
      {header + "soon,2,0,0,0\n1,2,0,0,0\n", "f:2: \"soon,2,0,0,0\" follows the header"},
  }));
  INFO(text);
  CHECK_THROWS_WITH(parse_supernova_list({"f", text}), ContainsSubstring(message));
}

}  // namespace input_test
