#pragma once

// The forms in which editors, spreadsheets and people save the same text.

#include <cstddef>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>
#include <string_view>
#include <vector>

namespace input_test {

inline std::filesystem::path sample_path(const std::string& name) {
  return std::filesystem::path{ISMBOX_TEST_DATA} / "input" / name;
}

inline std::string sample(const std::string& name) {
  std::ifstream file{sample_path(name), std::ios::binary};
  return {std::istreambuf_iterator<char>{file}, {}};
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

inline std::string repeated(std::string_view text, std::size_t times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

/// The bytes of UTF-16 or UTF-32 code units.
template <class Unit>
std::string bytes_of(const std::basic_string<Unit>& units, bool big_endian) {
  std::string bytes;
  for (const Unit unit : units) {
    for (std::size_t i = 0; i < sizeof unit; ++i) {
      bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof unit - 1 - i : i));
    }
  }
  return bytes;
}

/// `text`, which is UTF-8, in every encoding and with every line ending.
inline std::vector<std::string> encodings(const std::string& text) {
  std::vector<std::string> all;
  for (const char* ending : {"\n", "\r\n", "\r"}) {
    const std::string plain = replaced(text, "\n", ending);
    const std::filesystem::path converter{std::u8string{plain.begin(), plain.end()}};
    all.insert(all.end(), {plain, "\uFEFF" + plain, plain + "\x1A"});
    for (const bool big_endian : {false, true}) {
      all.insert(all.end(), {bytes_of(u"\uFEFF" + converter.u16string(), big_endian),
                             bytes_of(U"\uFEFF" + converter.u32string(), big_endian)});
    }
  }
  return all;
}

/// A table of comma-separated rows as others would write it, in every encoding.
inline std::vector<std::string> table_spellings(const std::string& csv) {
  const auto separated = [&](const char* separator) { return replaced(csv, ",", separator); };
  const std::string european = replaced(separated(";"), ".", ",");
  std::string quoted = '"' + replaced(separated("\",\""), "\n", "\"\n\"");
  quoted.pop_back();
  std::vector<std::string> all;
  for (const std::string& text :
       {csv, separated(" "), separated("\t"), separated(",  "), separated("\u00A0"),
        separated(" | "), separated(";"), european, replaced(european, ";", "\t"), quoted,
        replaced(csv, "\n", "\n\n  \n"), replaced(csv, "\n", ",,\n,,,\n"),
        replaced(csv, "\n", "  # a remark, 5\n"), replaced(csv, "-", "\u2212"),
        replaced(replaced(csv, "e-", "D-"), "e+", "d+"), csv.substr(0, csv.size() - 1),
        "# 1 2 3\n! Fortran\n% MATLAB\n// C\n" + csv,
        "Tabelle für Z = 1, 2009\n2009 values of our group\n-----\n" + csv}) {
    for (const std::string& bytes : encodings(text)) all.push_back(bytes);
  }
  return all;
}

}  // namespace input_test
