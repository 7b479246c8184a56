#pragma once

#include <concepts>
#include <cstddef>
#include <utility>
#include <vector>

namespace debye {

/// The type of every count and index.
using Index = std::ptrdiff_t;

namespace detail {

/// A `std::vector` that takes signed sizes and subscripts without a conversion warning.
template <class T, class Allocator = std::allocator<T>>
class Vector : public std::vector<T, Allocator> {
  using Base = std::vector<T, Allocator>;

 public:
  Vector() = default;
  Vector(Index size, const T& value) : Base(static_cast<std::size_t>(size), value) {}
  template <class Iterator>
  requires(!std::integral<Iterator>) Vector(Iterator first, Iterator last) : Base(first, last) {}

  T& operator[](std::integral auto i) { return Base::operator[](static_cast<std::size_t>(i)); }
  const T& operator[](std::integral auto i) const {
    return Base::operator[](static_cast<std::size_t>(i));
  }
};

/// The library's key to the private parts of its public types.
struct Access {
  static auto& modes(const auto& mesh) { return mesh.modes_; }
  static auto& widths(const auto& mesh) { return mesh.widths_; }
  static auto scratch(const auto& mesh) { return mesh.scratch(); }
  static void differentiate(const auto& mesh, auto&... arguments) {
    mesh.differentiate(arguments...);
  }
  static auto& clock(auto& state) { return state.clock_; }
  static auto& field(auto& state) { return state.field_; }
  template <class T, class... Arguments>
  static T make(Arguments&&... arguments) {
    return T(std::forward<Arguments>(arguments)...);
  }
};

/// `std::ssize`, as an `Index` on every platform.
template <class Range>
constexpr Index count(const Range& range) {
  return static_cast<Index>(range.size());
}

/// Subscripts a standard container or span with an `Index`.
template <class Range>
constexpr decltype(auto) at(Range&& range, Index i) {
  return range[static_cast<std::size_t>(i)];
}

constexpr Index divide_up(Index value, Index unit) { return (value + unit - 1) / unit; }
constexpr Index round_up(Index value, Index unit) { return divide_up(value, unit) * unit; }

}  // namespace detail

/// One value for each cell or mode: a `std::vector<Real>` that takes any integer as a subscript.
template <class Real>
using Profile = detail::Vector<Real>;

}  // namespace debye
