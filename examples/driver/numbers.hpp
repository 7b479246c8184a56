#pragma once

// Numbers as text. The drivers never leave the C locale.

#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <optional>
#include <string>
#include <vector>

#include <debye/types.hpp>

namespace driver {

/// The shortest digits that read back as `value`.
inline std::string digits(double value) {
  std::array<char, 32> text{};
  return {
      text.data(),
      std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::general).ptr};
}

/// The number that the whole of `text` spells, if the type can hold it. A leading 0 is not octal.
template <class Number>
std::optional<Number> number_in(const std::string& text) {
  char* end = nullptr;
  Number value{};
  errno = 0;
  if constexpr (std::is_integral_v<Number>) {
    value = std::strtol(text.c_str(), &end, text.starts_with("0x") ? 16 : 10);
  } else {
    value = std::strtod(text.c_str(), &end);
    if (std::fpclassify(value) == FP_SUBNORMAL) errno = 0;
  }
  if (text.empty() || end != text.c_str() + text.size() || errno != 0) return {};
  return value;
}

/// The parts between the separators, with the empty ones.
inline std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    letter == separator ? void(parts.emplace_back()) : parts.back().push_back(letter);
  }
  return parts;
}

}  // namespace driver
