#pragma once

#include <hdf5.h>
#if H5_VERSION_GE(1, 13, 2)
#include <H5FDdevelop.h>
#endif

#include <cstring>
#include <exception>
#include <optional>
#include <utility>

#include <debye/io/hdf5_handle.hpp>
#include <debye/io/seal.hpp>

namespace debye::detail::hdf5 {

/// An HDF5 file on top of a `File`, through a file driver of debye's own.
///
/// HDF5 cannot close a file after a failed write. The driver therefore hides such a failure from
/// it, and `check` throws it. It takes no lock, so a file opens while another program has it open.
class Session {
 public:
  Session(const File& file, bool writing) : file_(file), end_of_file_(file.size()) {
    const Handle access(H5Pcreate(H5P_FILE_ACCESS));
    Session* const self = this;
    checked(H5Pset_driver(access, driver_, &self));
    checked(H5Pset_cache(access, 0, 0, 0, 0));  // each chunk passes once
    if (!writing) {
      root_.emplace(H5Fopen("debye", H5F_ACC_RDONLY, access));
      return;
    }
    // The format of HDF5 1.10 has checksums on all metadata.
    checked(H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110));
    const Handle creation(H5Pcreate(H5P_FILE_CREATE));
    checked(H5Pset_obj_track_times(creation, false));
    root_.emplace(H5Fcreate("debye", H5F_ACC_EXCL, creation, access));
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  [[nodiscard]] hid_t root() const { return *root_; }

  /// Throws the first failure to read or write.
  void check() const {
    if (failure_) std::rethrow_exception(failure_);
  }

  /// Calls `write()`, in which HDF5 writes `placeholder`, and leaves those bytes out of the file.
  /// Returns their offset.
  template <class Write>
  Index leave_gap(const void* placeholder, const Write& write) {
    gap_ = {placeholder, -1};
    write();
    const Index offset = std::exchange(gap_, {}).offset;
    check();
    if (offset < 0) throw Fault("got no place for a chunk");
    return offset;
  }

  void note_filled(Index offset, Crc32 crc, Index size) { sealer_.add(offset, crc, size); }

  /// Ends HDF5's part in a written file, once all of its objects are closed.
  void close() {
    checked(H5Fflush(root(), H5F_SCOPE_GLOBAL));
    root_->close();
    check();
    if (open_ != 0) throw Fault("was not closed");
    file_.resize(end_of_space_);
  }

  /// The last step, through any descriptor of the file.
  void seal(const File& file) const { sealer_.seal(file, end_of_space_); }

 private:
  struct Open {
    H5FD_t base;
    Session* session;
  };

  struct Gap {
    const void* placeholder;
    Index offset;
  };

  static Session& of(const H5FD_t* file) { return *reinterpret_cast<const Open*>(file)->session; }

  template <class Action>
  bool attempt(const Action& action) noexcept {
    try {
      action();
      return true;
    } catch (...) {
      if (!failure_) failure_ = std::current_exception();
      return false;
    }
  }

  static hid_t register_driver() {
    H5FD_class_t driver{};
#if H5_VERSION_GE(1, 13, 2)
    driver.version = H5FD_CLASS_VERSION;
    driver.value = 511;  // the last of the numbers that HDF5 leaves free for private use
#endif
    driver.name = "debye";
    driver.maxaddr = haddr_t{1} << 62U;
    driver.fc_degree = H5F_CLOSE_WEAK;
    driver.fapl_size = sizeof(void*);
    driver.open = [](const char*, unsigned, hid_t access, haddr_t) -> H5FD_t* {
      const void* const info = H5Pget_driver_info(access);
      Open* const open = info == nullptr ? nullptr
                                         : new (std::nothrow)
                                               Open{{}, *static_cast<Session* const*>(info)};
      if (open == nullptr) return nullptr;
      ++open->session->open_;
      return &open->base;
    };
    driver.close = [](H5FD_t* file) -> herr_t {
      --of(file).open_;
      delete reinterpret_cast<Open*>(file);
      return 0;
    };
    driver.get_eoa = [](const H5FD_t* file, H5FD_mem_t) { return haddr_t(of(file).end_of_space_); };
    driver.set_eoa = [](H5FD_t* file, H5FD_mem_t, haddr_t end) -> herr_t {
      of(file).end_of_space_ = Index(end);
      return 0;
    };
    driver.get_eof = [](const H5FD_t* file, H5FD_mem_t) { return haddr_t(of(file).end_of_file_); };
    driver.read = [](H5FD_t* file, H5FD_mem_t, hid_t, haddr_t offset, std::size_t size,
                     void* to) -> herr_t {
      Session& self = of(file);
      const bool done = self.attempt([&] {
        const Index got = self.file_.read(Index(offset), to, Index(size));
        std::memset(static_cast<char*>(to) + got, 0, size - std::size_t(got));
      });
      return done ? 0 : -1;
    };
    driver.write = [](H5FD_t* file, H5FD_mem_t, hid_t, haddr_t offset, std::size_t size,
                      const void* from) -> herr_t {
      Session& self = of(file);
      self.attempt([&] { self.write(Index(offset), from, Index(size)); });
      return 0;
    };
    return H5FDregister(&driver);
  }

  void write(Index offset, const void* from, Index size) {
    end_of_file_ = std::max(end_of_file_, offset + size);
    if (failure_) return;
    if (from == gap_.placeholder) {
      gap_.offset = offset;
      return;
    }
    sealer_.note(offset, from, size);
    file_.write(offset, from, size);
    constexpr Index batch = Index{1} << 24;
    if (end_of_file_ < syncing_ + batch) return;
    file_.start_sync(syncing_, batch);
    syncing_ += batch;
  }

  const File& file_;
  Index end_of_file_;
  Index end_of_space_ = 0;
  Index syncing_ = 0;  // the bytes that are on their way to the disk
  int open_ = 0;
  Gap gap_{};
  Sealer sealer_;
  std::exception_ptr failure_;
  Silence silence_;
  Handle driver_{register_driver()};
  std::optional<Handle> root_;
};

}  // namespace debye::detail::hdf5
