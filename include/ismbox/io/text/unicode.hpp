#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <string>
#include <string_view>

/// The little that the readers need to know about characters. None of it depends on the locale.
namespace ismbox::detail {

inline constexpr char32_t replacement_character = 0xFFFD;
inline constexpr std::string_view replacement_utf8 = "\uFFFD";

constexpr bool is_scalar_value(char32_t code) {
  return code < 0xD800 || (code >= 0xE000 && code <= 0x10FFFF);
}

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

constexpr bool is_control(char32_t code) { return code < 0x20 || (code >= 0x7F && code < 0xA0); }

/// Includes the no-break, thin and zero-width spaces that come with text pasted from a paper.
constexpr bool is_space(char32_t code) {
  return code == ' ' || (code >= '\t' && code <= '\r') || code == 0xA0 ||
         (code >= 0x2000 && code <= 0x200B) || code == 0x202F || code == 0x3000;
}

/// Removes a character from the front of `text`, which is not empty. A stray byte gives U+FFFD.
inline char32_t take_utf8(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  const auto followers = static_cast<std::size_t>(std::countl_one(lead) - 1);
  if (followers < 1 || followers > 3 || followers > text.size()) return replacement_character;
  char32_t code = lead & (0x3FU >> followers);
  for (const char follower : text.substr(0, followers)) {
    const auto byte = static_cast<unsigned char>(follower);
    if (byte >> 6U != 2) return replacement_character;
    code = code << 6U | (byte & 0x3FU);
  }
  constexpr std::array<char32_t, 4> least{0, 0x80, 0x800, 0x10000};
  if (code < least[followers] || !is_scalar_value(code)) return replacement_character;
  text.remove_prefix(followers);
  return code;
}

inline void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  unsigned followers = 1U + (code >= 0x800 ? 1U : 0U) + (code >= 0x10000 ? 1U : 0U);
  text += static_cast<char>((0xFF80U >> followers) | code >> (6 * followers));
  while (followers-- > 0) text += static_cast<char>(0x80U | (code >> (6 * followers) & 0x3FU));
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
inline std::string printable(std::string_view text, std::size_t bytes) {
  std::string result;
  while (!text.empty() && result.size() < bytes) {
    const char32_t code = take_utf8(text);
    append_utf8(result, is_control(code) ? U' ' : code);
  }
  return text.empty() ? result : result + "...";
}

/// The user's text in quotes, short and safe to print.
inline std::string excerpt(std::string_view text) { return '"' + printable(text, 59) + '"'; }

}  // namespace ismbox::detail
