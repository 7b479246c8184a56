#pragma once

// How scalars are stored: the built-in ones as they are, and any other as decimal text.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <locale>
#include <sstream>
#include <vector>

#include <debye/detail/scalar.hpp>
#include <debye/io/hdf5_handle.hpp>

namespace debye::detail::hdf5 {

inline Handle text_type(std::size_t size) {
  Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, size));
  checked(H5Tset_strpad(type, H5T_STR_NULLPAD));
  return type;
}

template <class Number>
Handle type_of() {
  if constexpr (std::is_same_v<Number, float>) {
    return Handle(H5Tcopy(H5T_NATIVE_FLOAT));
  } else if constexpr (std::is_same_v<Number, double>) {
    return Handle(H5Tcopy(H5T_NATIVE_DOUBLE));
  } else if constexpr (std::is_same_v<Number, long double>) {
    return Handle(H5Tcopy(H5T_NATIVE_LDOUBLE));
  } else if constexpr (std::is_same_v<Number, std::int64_t>) {
    return Handle(H5Tcopy(H5T_NATIVE_INT64));
  } else {
    return text_type(std::numeric_limits<Number>::max_digits10 + 32);
  }
}

/// The binary digits of a scalar's significand.
template <class Real>
constexpr std::int64_t binary_digits() {
  static_assert(!Dual<Real>, "a file cannot hold dual numbers: their derivatives would be lost");
  using Limits = std::numeric_limits<Real>;
  return Limits::radix == 2 ? Limits::digits : std::int64_t{Limits::digits} * 3322 / 1000;
}

/// The bytes of `value(0)` to `value(size − 1)`, as `type_of<Number>`.
template <class Number, class Value>
std::vector<std::byte> encode(Index size, const Value& value) {
  const std::size_t each = H5Tget_size(type_of<Number>());
  std::vector<std::byte> bytes(static_cast<std::size_t>(size) * each);
  std::byte* to = bytes.data();
  for (Index i = 0; i < size; ++i, to += each) {
    const Number number = value(i);
    if constexpr (std::is_arithmetic_v<Number>) {
      // The x87 format has ten bytes, and padding that holds anything.
      std::memcpy(to, &number, std::numeric_limits<Number>::digits == 64 ? 10 : each);
    } else {
      std::ostringstream stream;
      stream.imbue(std::locale::classic());
      stream.precision(std::numeric_limits<Number>::max_digits10);
      stream << std::scientific << number;
      const std::string digits = stream.str();
      std::memcpy(to, digits.data(), std::min(digits.size(), each));
    }
  }
  return bytes;
}

/// The numbers in `bytes`, which hold values of the file's `type`.
template <class Number>
Vector<Number> decode(std::vector<std::byte> bytes, hid_t type) {
  const std::size_t each = H5Tget_size(type);
  const std::size_t size = bytes.size() / each;
  Vector<Number> numbers(static_cast<Index>(size), Number(0));
  if (H5Tget_class(type) == H5T_STRING) {
    for (std::size_t i = 0; i < size; ++i) {
      const auto* const first = reinterpret_cast<const char*>(bytes.data()) + i * each;
      std::istringstream stream(std::string(first, std::find(first, first + each, '\0')));
      stream.imbue(std::locale::classic());
      if (!(stream >> numbers[i])) throw Fault("is damaged: it has text where a number belongs");
    }
    return numbers;
  }
  using Native = std::conditional_t<std::is_arithmetic_v<Number>, Number, long double>;
  bytes.resize(size * std::max(each, sizeof(Native)));
  checked(H5Tconvert(type, type_of<Native>(), size, bytes.data(), nullptr, H5P_DEFAULT));
  for (std::size_t i = 0; i < size; ++i) {
    Native native{};
    std::memcpy(&native, bytes.data() + i * sizeof(Native), sizeof(Native));
    numbers[i] = Number(native);
  }
  return numbers;
}

}  // namespace debye::detail::hdf5
