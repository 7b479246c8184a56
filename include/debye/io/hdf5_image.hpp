#pragma once

#include <new>
#include <vector>

#include <debye/io/hdf5_handle.hpp>
#include <debye/io/seal.hpp>

namespace debye::detail::hdf5 {

/// The bytes of the file that `fill(file)` makes. It is built in memory, because HDF5 does not
/// recover from a failed write to a disk. The format of HDF5 1.10 has checksums on all metadata.
template <class Fill>
std::vector<char> make_image(const Fill& fill) {
  // H5Fget_file_image leaves a wrong checksum in this format, so the driver's own buffer is kept.
  using Image = std::vector<char>;
  Image image;
  static constexpr auto resize = [](void* buffer, std::size_t size) -> void* {
    try {
      static_cast<Image*>(buffer)->resize(size);
    } catch (const std::bad_alloc&) {
      return nullptr;
    }
    return static_cast<Image*>(buffer)->data();
  };
  H5FD_file_image_callbacks_t callbacks{};
  callbacks.image_malloc = [](std::size_t size, H5FD_file_image_op_t, void* buffer) {
    return resize(buffer, size);
  };
  callbacks.image_realloc = [](void*, std::size_t size, H5FD_file_image_op_t, void* buffer) {
    return resize(buffer, size);
  };
  callbacks.image_free = [](void*, H5FD_file_image_op_t, void*) -> herr_t { return 0; };
  callbacks.udata_copy = [](void* buffer) { return buffer; };
  callbacks.udata_free = [](void*) -> herr_t { return 0; };
  callbacks.udata = &image;

  std::size_t size = 0;
  {
    const Handle access(H5Pcreate(H5P_FILE_ACCESS));
    checked(H5Pset_fapl_core(access, std::size_t{1} << 20U, false));
    checked(H5Pset_file_image_callbacks(access, &callbacks));
    // Space reserved ahead would be given back only on closing, after the size is read.
    checked(H5Pset_meta_block_size(access, 0));
    checked(H5Pset_small_data_block_size(access, 0));
    checked(H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110));
    // HDF5 tells files in memory apart by name, and first looks for one of that name on the disk.
    const std::string name =
        "/dev/null/" + std::to_string(reinterpret_cast<std::uintptr_t>(&image));
    const Handle file(H5Fcreate(name.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access));
    fill(static_cast<hid_t>(file));
    checked(H5Fflush(file, H5F_SCOPE_GLOBAL));
    size = static_cast<std::size_t>(checked(H5Fget_file_image(file, nullptr, 0)));
  }
  image.resize(size);
  return sealed(std::move(image));
}

}  // namespace debye::detail::hdf5
