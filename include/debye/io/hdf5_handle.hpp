#pragma once

#include <hdf5.h>

#include <stdexcept>
#include <string>
#include <utility>

namespace debye::detail::hdf5 {

/// What is wrong with a file, before its name is added.
struct Fault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Passes on the result of an HDF5 call, or throws the innermost cause of its failure.
template <class Result>
Result checked(Result result) {
  if (result >= 0) return result;
  std::string cause;
  H5Ewalk2(
      H5E_DEFAULT, H5E_WALK_UPWARD,
      [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
        if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
        return 0;
      },
      &cause);
  throw Fault("is damaged, truncated or not a debye file (HDF5: " +
              cause.substr(0, cause.find('\n')) + ")");
}

/// Owns any HDF5 identifier.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(checked(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Handle& operator=(Handle&&) = delete;
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor)

 private:
  hid_t id_;
};

/// While it lives, HDF5 prints no errors. The host's own handler is put back afterwards.
class Silence {
 public:
  Silence() {
    H5Eget_auto2(H5E_DEFAULT, &handler_, &data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  ~Silence() { H5Eset_auto2(H5E_DEFAULT, handler_, data_); }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;

 private:
  H5E_auto2_t handler_ = nullptr;
  void* data_ = nullptr;
};

}  // namespace debye::detail::hdf5
