#pragma once

#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <iterator>
#include <type_traits>
#include <utility>
#include <vector>

#include <debye/detail/attributes.hpp>

namespace debye {

/// The type of every count and index.
using Index = std::ptrdiff_t;

namespace detail {

/// One value of a braced list. An `Index` or a `std::size_t` is none, so that `{cells, value}` is a
/// count and a value, where a `std::vector` would refuse to narrow the count.
template <class T>
struct Listed {
  template <class Value>
    requires(std::same_as<Value, T> ||
             (std::is_arithmetic_v<Value> && !std::same_as<Value, Index> &&
              !std::same_as<Value, std::size_t>))
  // NOLINTNEXTLINE(google-explicit-constructor)
  Listed(const Value& given) : value(static_cast<T>(given)) {}

  T value;
};

/// A `std::vector` that takes signed sizes and subscripts without a conversion warning.
template <class T, class Allocator = std::allocator<T>>
class Vector : public std::vector<T, Allocator> {
  using Base = std::vector<T, Allocator>;

 public:
  Vector() = default;
  DEBYE_NOINLINE Vector(Index size, const T& value) : Base(static_cast<std::size_t>(size), value) {}
  explicit Vector(Index size) : Base(static_cast<std::size_t>(size)) {}
  template <std::input_iterator Iterator>
  Vector(Iterator first, Iterator last) : Base(first, last) {}
  Vector(std::initializer_list<Listed<T>> values)
    requires(!std::integral<T> && std::convertible_to<int, T>)
  {
    for (const Listed<T>& one : values) this->push_back(one.value);
  }

  // Out of line, these are compiled once.
  DEBYE_NOINLINE Vector(const Vector& other) : Base(other) {}
  Vector(Vector&&) noexcept = default;
  DEBYE_NOINLINE Vector& operator=(const Vector&) = default;
  Vector& operator=(Vector&&) noexcept = default;
  DEBYE_NOINLINE ~Vector() = default;

  T& operator[](std::integral auto i) { return Base::operator[](static_cast<std::size_t>(i)); }
  const T& operator[](std::integral auto i) const {
    return Base::operator[](static_cast<std::size_t>(i));
  }
};

// What the rows of a state hold.
struct Perturbation {};
struct PointValues {};

/// Whether a basis holds the velocities across its one axis in rings.
template <class T>
concept Ringed = requires { &T::rings; };

/// Whether a mesh or a basis is a product of axes, whose points are arrays.
template <class T>
concept Tensor = !Ringed<T> && !std::same_as<typename T::point_type, typename T::real_type>;

/// Whether a header has defined a class that <debye/core.hpp> only declares.
template <class T>
concept Defined = requires { sizeof(T); };

/// The key to the private parts of states and solvers.
struct Access {
  static auto& clock(auto& state) { return state.clock_; }
  static auto& field(auto& state) { return state.field_; }
  static auto& history(auto& state) { return state.history_; }
  static auto& walls(auto& now) { return now.walls_; }
  static auto& frame(auto& owner) { return owner.frame_; }
  static auto& plasma(auto& solver) { return solver.plasma_; }
  static auto& parameters(auto& basis) { return basis.parameters_; }
  static auto& terms(auto& solver) { return solver.terms_; }
  static void rehearse(auto& solver, const auto&... arguments) { solver.rehearse(arguments...); }
  template <class T, class... Arguments>
  static T make(Arguments&&... arguments) {
    return T(std::forward<Arguments>(arguments)...);
  }
};

/// A matrix in memory, with any strides.
template <class Element>
struct Strided {
  Element* data;
  Index row_stride;
  Index column_stride;

  operator Strided<const Element>() const  // NOLINT(google-explicit-constructor)
    requires(!std::is_const_v<Element>)
  {
    return {data, row_stride, column_stride};
  }

  Element& operator()(Index row, Index column) const {
    return data[row * row_stride + column * column_stride];
  }
};

/// `std::ssize`, as an `Index` on every platform.
template <class Range>
constexpr Index count(const Range& range) {
  return static_cast<Index>(range.size());
}

/// `range[i]` for a standard container or span and an `Index`. Like `[]`, it checks nothing.
template <class Range>
constexpr decltype(auto) nth(Range&& range, Index i) {
  return range[static_cast<std::size_t>(i)];
}

constexpr Index divide_up(Index value, Index unit) { return (value + unit - 1) / unit; }
constexpr Index round_up(Index value, Index unit) { return divide_up(value, unit) * unit; }

}  // namespace detail

/// One value for each cell or mode: a `std::vector<Real>` that takes any integer as a subscript.
template <class Real>
using Profile = detail::Vector<Real>;

namespace detail {

/// One profile for each axis or row.
template <class Real>
using Profiles = Vector<Profile<Real>>;

template <class Real>
DEBYE_NOINLINE Profiles<Real> zero_profiles(Index number, Index cells) {
  return {number, Profile<Real>(cells, Real(0))};
}

}  // namespace detail
}  // namespace debye
