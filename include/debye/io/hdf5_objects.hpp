#pragma once

// Attributes and datasets of the user's scalar.

#include <string>
#include <vector>

#include <debye/io/hdf5_scalars.hpp>

namespace debye::detail::hdf5 {

inline void write_raw_attribute(hid_t owner, const char* name, hid_t type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR));
  checked(H5Awrite(Handle(H5Acreate2(owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT)), type,
                   value));
}

template <class Number>
void write_attribute(hid_t owner, const char* name, const Number& value) {
  write_raw_attribute(owner, name, type_of<Number>(),
                      encode<Number>(1, [&](Index) { return value; }).data());
}

inline void write_text(hid_t owner, const char* name, const std::string& value) {
  write_raw_attribute(owner, name, text_type(value.size()), value.data());
}

struct RawAttribute {
  Handle type;
  std::vector<std::byte> bytes;
};

inline RawAttribute read_raw_attribute(hid_t owner, const char* name) {
  const Handle attribute(H5Aopen(owner, name, H5P_DEFAULT));
  RawAttribute raw{Handle(H5Aget_type(attribute)), {}};
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1 ||
      H5Tis_variable_str(raw.type) != 0) {
    throw Fault("is damaged: its attribute " + std::string(name) + " has the wrong type");
  }
  raw.bytes.resize(H5Tget_size(raw.type));
  checked(H5Aread(attribute, raw.type, raw.bytes.data()));
  return raw;
}

template <class Number>
Number read_attribute(hid_t owner, const char* name) {
  RawAttribute raw = read_raw_attribute(owner, name);
  return decode<Number>(std::move(raw.bytes), raw.type)[0];
}

inline std::string read_text(hid_t owner, const char* name) {
  const RawAttribute raw = read_raw_attribute(owner, name);
  const auto* const first = reinterpret_cast<const char*>(raw.bytes.data());
  return {first, std::find(first, first + raw.bytes.size(), '\0')};
}

using Shape = std::vector<hsize_t>;

inline Shape shape_of(std::integral auto... sizes) { return {static_cast<hsize_t>(sizes)...}; }

inline Index size_of(const Shape& shape) {
  hsize_t size = 1;
  for (const hsize_t extent : shape) size *= extent;
  return static_cast<Index>(size);
}

/// `value(i)` is entry i in row-major order.
template <class Number, class Value>
void write_dataset(hid_t owner, const char* name, const Shape& shape, const Value& value) {
  const std::vector<std::byte> bytes = encode<Number>(size_of(shape), value);
  const auto rank = static_cast<int>(shape.size());
  // Equal chunks of whole rows, about 4 MiB each.
  Shape chunk = shape;
  const hsize_t chunks = std::min<hsize_t>(shape[0], 1 + (bytes.size() >> 22U));
  chunk[0] = (shape[0] + chunks - 1) / chunks;
  const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
  checked(H5Pset_chunk(creation, rank, chunk.data()));
  checked(H5Pset_fletcher32(creation));
  checked(H5Pset_obj_track_times(creation, false));
  const Handle type = type_of<Number>();
  const Handle space(H5Screate_simple(rank, shape.data(), nullptr));
  const Handle dataset(H5Dcreate2(owner, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT));
  checked(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes.data()));
}

template <class Number>
Vector<Number> read_dataset(hid_t owner, const char* name, const Shape& shape) {
  const Handle dataset(H5Dopen2(owner, name, H5P_DEFAULT));
  const Handle space(H5Dget_space(dataset));
  Shape found(static_cast<std::size_t>(checked(H5Sget_simple_extent_ndims(space))));
  checked(H5Sget_simple_extent_dims(space, found.data(), nullptr));
  const Handle type(H5Dget_type(dataset));
  if (found != shape)
    throw Fault("is damaged: its dataset " + std::string(name) + " has the wrong shape");
  std::vector<std::byte> bytes(static_cast<std::size_t>(size_of(shape)) * H5Tget_size(type));
  checked(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes.data()));
  return decode<Number>(std::move(bytes), type);
}

}  // namespace debye::detail::hdf5
