#pragma once

#include <array>
#include <charconv>
#include <stdexcept>
#include <string>
#include <string_view>

#include <debye/detail/scalar.hpp>
#include <debye/types.hpp>

namespace debye::detail {

// The limits that docs/conventions.md states. They catch a mistyped size before it is allocated.
inline constexpr Index max_cells = Index{1} << 22;
inline constexpr Index max_degree = Index{1} << 16;
inline constexpr Index max_unknowns = (Index{1} << 30) - 1 + (Index{1} << 30);
inline constexpr Index max_points = Index{1} << 20;
inline constexpr Index max_rings = 1024;
inline constexpr int max_stretch = 1000;
inline constexpr Index max_product_degree = 512;
inline constexpr Index max_product_cells = Index{1} << 34;
inline constexpr Index max_product_unknowns = Index{1} << 40;
inline constexpr Index max_dense_cells = 4096;
inline constexpr Index max_graded_cells = Index{1} << 16;
inline constexpr Index max_sparse_unknowns = Index{1} << 22;

/// The shortest text that reads back as `value`, in any locale.
template <class Number>
DEBYE_NOINLINE std::string text(const Number& value) {
  if constexpr (std::is_arithmetic_v<Number>) {
    std::array<char, 64> digits{};
    return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
  } else {
    return text(estimate(value));
  }
}

/// The first digits of a computed number.
template <class Number>
DEBYE_NOINLINE std::string rounded_text(const Number& value, int places = 6) {
  std::array<char, 32> digits{};
  char* const end = digits.data() + digits.size();
  return {
      digits.data(),
      std::to_chars(digits.data(), end, estimate(value), std::chars_format::general, places).ptr};
}

/// A share to two digits, or to the unit from 10 % on.
DEBYE_COLD inline std::string percent(double share) {
  return (share >= 0.1 && share < 1e4 ? rounded_text(std::round(100 * share), 7)
                                      : rounded_text(100 * share, 2)) +
         " %";
}

/// A position or a velocity.
template <class Real, std::size_t Size>
std::string rounded_text(const std::array<Real, Size>& point) {
  std::string joined;
  for (const Real& value : point) joined += (joined.empty() ? "(" : ", ") + rounded_text(value);
  return joined + ")";
}

[[noreturn]] DEBYE_COLD inline void refuse(const std::string& message) {
  throw std::invalid_argument(message);
}

template <class Number>
[[noreturn]] DEBYE_COLD void refuse(std::string_view name, const Number& value,
                                    std::string_view valid) {
  refuse(std::string(name) + " is " + text(value) + ", but must be " + std::string(valid));
}

[[noreturn]] DEBYE_COLD inline void refuse_range(std::string_view name, Index value, Index low,
                                                 Index high) {
  refuse(name, value, "from " + text(low) + " to " + text(high));
}

inline void require_range(std::string_view name, Index value, Index low, Index high) {
  if (value < low || value > high) refuse_range(name, value, low, high);
}

template <class Real>
void require_finite(std::string_view name, const Real& value) {
  if (!is_finite(value)) refuse(name, value, "finite");
}

template <class Real>
void require_positive(std::string_view name, const Real& value) {
  if (!is_finite(value) || value <= Real(0)) refuse(name, value, "finite and above 0");
}

template <class Real>
void require_not_negative(std::string_view name, const Real& value) {
  if (!is_finite(value) || value < Real(0)) refuse(name, value, "finite and at least 0");
}

}  // namespace debye::detail
