#include <array>
#include <bit>
#include <cmath>
#include <cstdio>
#include <random>
#include <string>
#include <utility>

#include "input/spellings.hpp"
#include "ismbox/io/number_text.hpp"
#include "ismbox/io/text_file.hpp"
#include "support/catch.hpp"

namespace input_test {

using namespace ismbox;
using namespace std::string_literals;

TEST_CASE("Every encoding and line ending gives the same text", "[input]") {
  const std::string text = "Lambda = \u039B, \u22121 \U0001F31F\n\nand a last line\n";
  for (const std::string& bytes : encodings(text)) CHECK(decode_text(bytes, "f").text == text);
  CHECK(decode_text("a\r\r\nb", "f").text == "a\nb");
  CHECK(decode_text("", "f").text.empty());
}

TEST_CASE("Bytes of a legacy code page stay, and take no neighbour with them", "[input]") {
  CHECK(decode_text("# caf\xE9\r\n1 2", "f").text == "# caf\xE9\n1 2");
  CHECK(detail::excerpt("caf\xE9 1") == "\"caf\uFFFD 1\"");
  CHECK(detail::excerpt("\xC0\xAF") == "\"\uFFFD\uFFFD\"");  // An overlong slash.
}

TEST_CASE("UTF-16 without its mark, or damaged, is refused", "[input]") {
  const bool big_endian = GENERATE(false, true);
  CHECK_THROWS_WITH(decode_text(bytes_of(u"4 -23\n"s, big_endian), "f"),
                    ContainsSubstring("save it as UTF-8"));
  CHECK_THROWS_WITH(decode_text(bytes_of(u"\uFEFF"s + char16_t{0xD800} + u"\n1", big_endian), "f"),
                    "f: is marked as UTF-16, but is damaged");
}

TEST_CASE("What is not text is named", "[input]") {
  const auto [bytes, message] = GENERATE(
      table<std::string, std::string>({{"\x1F\x8B\x08", "f: is compressed with gzip"},
                                       {"PK\x03\x04", "workbook"},
                                       {"\x89HDF\r\n", "HDF5"},
                                       {"\xFF\xFEx", "UTF-16, but ends in the middle"},
                                       {"first line\nsecond\0 line"s, "f:2: holds a zero byte"}}));
  CHECK_THROWS_WITH(decode_text(bytes, "f"), ContainsSubstring(message));
}

TEST_CASE("A file that is missing, a folder or too large is refused", "[input]") {
  CHECK_THROWS_WITH(read_text_file(sample_path("none"), 9),
                    ContainsSubstring("none: cannot be opened"));
  CHECK_THROWS_WITH(read_text_file(sample_path(""), 9), ContainsSubstring("is a folder"));
  const std::string text = sample("wsw.txt");
  CHECK(read_text_file(sample_path("wsw.txt"), text.size()).text == text);
  CHECK_THROWS_WITH(read_text_file(sample_path("wsw.txt"), text.size() - 1),
                    ContainsSubstring("larger than the limit"));
}

TEST_CASE("Numbers are read as people and Fortran write them", "[input]") {
  for (const char* text : {"3.5e-24", "3.5E-24", "3.5D-24", "3.5d-024", "+.35e-23", " 35.e-25\t",
                           "3.5e\u221224", "3.5e\u201324"}) {
    CHECK(parse_number(text) == 3.5e-24);
  }
  CHECK(parse_number("0.35-123") == 0.35e-123);
  CHECK(parse_number("\u22122,5", ',') == -2.5);
  for (const char* text : {"", "-", ".", "e5", "1e", "1e999", "nan", "inf", "0x10", "1 000", "1,5",
                           "1.2.3", "+-1", "4pc", "3.5-24", "100-200"}) {
    INFO(text);
    CHECK_FALSE(parse_number(text));
  }
  CHECK_FALSE(parse_number("1.234,5", ','));
}

TEST_CASE("Any double is read back from the digits that printf gives", "[input]") {
  std::mt19937_64 random{1};
  for (int trial = 0; trial < 2000; ++trial) {
    const auto value = std::bit_cast<double>(random());
    if (!std::isnormal(value)) continue;
    std::array<char, 32> text{};
    std::snprintf(text.data(), text.size(), "%+.16E", value);
    REQUIRE(parse_number(text.data()) == value);
    REQUIRE(parse_number(replaced(replaced(text.data(), "E", "D"), ".", ","), ',') == value);
  }
}

}  // namespace input_test
