#pragma once

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <cstddef>
#include <iterator>
#include <string>
#include <string_view>

#include "ismbox/core/cold.hpp"

/// The little that the readers need to know about characters. None of it depends on the locale.
namespace ismbox::detail {

inline constexpr char32_t replacement_character = 0xFFFD;

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

constexpr bool is_control(char32_t code) { return code < 0x20 || (code >= 0x7F && code < 0xA0); }

/// Includes the no-break, thin and zero-width spaces that come with text pasted from a paper.
constexpr bool is_space(char32_t code) {
  return code == ' ' || (code >= '\t' && code <= '\r') || code == 0xA0 ||
         (code >= 0x2000 && code <= 0x200B) || code == 0x202F || code == 0x3000;
}

/// Removes a character from the front of `text`, which is not empty. A stray byte gives U+FFFD.
inline char32_t take_utf8(std::string_view& text) {
  namespace utf = boost::locale::utf;
  std::string_view::const_iterator next = text.begin();
  const utf::code_point code = utf::utf_traits<char>::decode(next, text.end());
  const bool stray = code == utf::illegal || code == utf::incomplete;
  text = {stray ? text.begin() + 1 : next, text.end()};
  return stray ? replacement_character : code;
}

inline void append_utf8(std::string& text, char32_t code) {
  boost::locale::utf::utf_traits<char>::encode(code, std::back_inserter(text));
}

/// As text in a legacy code page has.
inline bool has_stray_bytes(std::string_view text) {
  while (!text.empty()) {
    if (take_utf8(text) == replacement_character) return true;
  }
  return false;
}

/// The length in bytes of the space at the front of `text`, or zero if there is none.
inline std::size_t space_length(std::string_view text) {
  const std::size_t size = text.size();
  return size > 0 && is_space(take_utf8(text)) ? size - text.size() : 0;
}

inline std::string_view trim_front(std::string_view text) {
  while (const std::size_t length = space_length(text)) text.remove_prefix(length);
  return text;
}

inline std::string_view trim(std::string_view text) {
  text = trim_front(text);
  std::size_t end = 0;
  for (std::string_view rest = text; !rest.empty();) {
    if (!is_space(take_utf8(rest))) end = text.size() - rest.size();
  }
  return text.substr(0, end);
}

/// Removes a line and its ending from the front of `text`.
inline std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

inline std::string lower_case(std::string_view text) {
  std::string result{text};
  for (char& c : result) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

/// Text that may be damaged, safe to print, and cut short after about `bytes`.
ISMBOX_COLD inline std::string printable(std::string_view text, std::size_t bytes) {
  std::string result;
  while (!text.empty() && result.size() < bytes) {
    const char32_t code = take_utf8(text);
    append_utf8(result, is_control(code) ? U' ' : code);
  }
  return text.empty() ? result : result + "...";
}

/// The user's text in quotes, short and safe to print.
ISMBOX_COLD inline std::string excerpt(std::string_view text) {
  return '"' + printable(text, 59) + '"';
}

}  // namespace ismbox::detail
