#pragma once

// How scalars are stored: the built-in ones as they are, and any other as decimal text.

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>
#include <locale>
#include <sstream>
#include <string>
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
inline constexpr std::size_t stored_size =
    std::is_arithmetic_v<Number> ? sizeof(Number)
                                 : std::size_t(std::numeric_limits<Number>::max_digits10) + 32;

template <class Number>
Handle type_of() {
  if constexpr (std::is_same_v<Number, float>) {
    return Handle(H5Tcopy(H5T_NATIVE_FLOAT));
  } else if constexpr (std::is_same_v<Number, double>) {
    return Handle(H5Tcopy(H5T_NATIVE_DOUBLE));
  } else if constexpr (std::is_same_v<Number, long double>) {
    return Handle(H5Tcopy(H5T_NATIVE_LDOUBLE));
  } else if constexpr (std::is_integral_v<Number>) {
    static_assert(sizeof(Number) == 8);
    return Handle(H5Tcopy(H5T_NATIVE_INT64));
  } else {
    return text_type(stored_size<Number>);
  }
}

/// The bytes of `size` values as `type_of<Number>`. They are put in `buffer` if they are not the
/// values' own.
template <class Number>
const void* encode(const Number* values, Index size, std::vector<char>& buffer) {
  if constexpr (std::is_arithmetic_v<Number> && std::numeric_limits<Number>::digits != 64) {
    return values;
  } else {
    constexpr std::size_t each = stored_size<Number>;
    buffer.assign(static_cast<std::size_t>(size) * each, 0);
    char* to = buffer.data();
    for (Index i = 0; i < size; ++i, to += each) {
      if constexpr (std::is_arithmetic_v<Number>) {
        std::memcpy(to, values + i,
                    10);  // The rest of the x87 format is padding that holds anything.
      } else {
        std::ostringstream stream;
        stream.exceptions(std::ios::badbit | std::ios::failbit);
        stream.imbue(std::locale::classic());
        stream.precision(std::numeric_limits<Number>::max_digits10);
        stream << std::scientific << values[i];
        const std::string digits = stream.str();
        std::copy_n(digits.data(), std::min(digits.size(), each), to);
      }
    }
    return buffer.data();
  }
}

/// The number that all of `words` spell.
template <class Number>
Number parse(const std::string& words, const std::string& name) {
  std::istringstream stream(words);
  stream.imbue(std::locale::classic());
  Number number(0);
  char rest = 0;
  bool whole = words.find_first_not_of("0123456789+-.eE ") == std::string::npos;
  try {
    whole = whole && stream >> number && !(stream >> rest);
  } catch (const std::runtime_error&) {
    whole = false;
  }
  if (!whole)
    throw Fault("has a bad value: " + name + " is \"" + words.substr(0, 80) +
                "\", which is not a number");
  return number;
}

// In the next two, `read(memory_type, buffer)` reads `size` values that have `type` in the file.

template <class Read>
std::vector<std::string> decode_text(hid_t type, Index size, const Read& read) {
  std::vector<std::string> texts;
  if (checked(H5Tis_variable_str(type)) > 0) {
    struct Pointers : std::vector<char*> {
      ~Pointers() { std::for_each(begin(), end(), H5free_memory); }
    } pointers;
    pointers.resize(static_cast<std::size_t>(size));
    checked(read(type, pointers.data()));
    for (const char* const words : pointers) texts.emplace_back(words == nullptr ? "" : words);
    return texts;
  }
  const std::size_t each = H5Tget_size(type);
  std::string bytes(static_cast<std::size_t>(size) * each, '\0');
  checked(read(type, bytes.data()));
  for (auto first = bytes.begin(); first != bytes.end(); first += Index(each)) {
    texts.emplace_back(first, std::find(first, first + Index(each), '\0'));
  }
  return texts;
}

template <class Number, class Read>
void decode(hid_t type, Index size, const Read& read, const std::string& name, Number* to) {
  const H5T_class_t kind = checked(H5Tget_class(type));
  if (kind == H5T_STRING) {
    for (const std::string& words : decode_text(type, size, read))
      *to++ = parse<Number>(words, name);
  } else if (kind != H5T_FLOAT && kind != H5T_INTEGER && kind != H5T_ENUM) {
    throw Fault("has a bad value: " + name + " is not a number");
  } else if constexpr (std::is_arithmetic_v<Number>) {
    checked(read(type_of<Number>(), to));
  } else {
    Vector<long double> values(size, 0);
    checked(read(type_of<long double>(), values.data()));
    for (const long double value : values) *to++ = Number(value);
  }
}

}  // namespace debye::detail::hdf5
