// Files that another HDF5 program has open or has edited.

#include <debye/io/hdf5.hpp>

#include "../support/scratch_folder.hpp"
#include "../support/support.hpp"

namespace test {
namespace {

namespace hdf5 = debye::detail::hdf5;

struct Editable {
  Editable() { debye::save(path, solver, state); }

  [[nodiscard]] hdf5::Handle open(const char* object) const {
    const hdf5::Handle file(H5Fopen(path.c_str(), H5F_ACC_RDWR, H5P_DEFAULT));
    return hdf5::Handle(H5Oopen(file, object, H5P_DEFAULT));
  }

  /// Text is written with a variable length, as h5py does.
  template <class Value>
  void set(const char* object, const char* name, Value value) const {
    const hdf5::Handle owner = open(object);
    hdf5::checked(H5Adelete(owner, name));
    if constexpr (std::is_pointer_v<Value>) {
      const hdf5::Handle type = hdf5::text_type(H5T_VARIABLE);
      hdf5::checked(H5Tset_cset(type, H5T_CSET_UTF8));
      const hdf5::Handle space(H5Screate(H5S_SCALAR));
      hdf5::checked(
          H5Awrite(hdf5::Handle(H5Acreate2(owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT)),
                   type, &value));
    } else {
      hdf5::write_attribute(owner, name, value);
    }
  }

  [[nodiscard]] auto restored() const { return debye::restore<SolverOf<debye::SecondOrder>>(path); }

  ScratchFolder folder;
  std::filesystem::path path = folder / "run.h5";
  SolverOf<debye::SecondOrder> solver{paper_mesh(8), Basis({4}), {1, 1}};
  debye::State<double> state = solver.project(smooth);
};

TEST_CASE("a file opens while another program has it open, and after a sound edit") {
  const Editable file;
  {
    const hdf5::Handle held = file.open("/");
    CHECK(identical(file.restored().state, file.state));
  }
  file.set("/", "format", "debye");
  file.set("mesh", "derivative", "Centered<2>");
  file.set("/", "time_step", "0.5");
  file.set("mesh", "cells", 8.0);
  CHECK(identical(file.restored().state, file.state));
  CHECK(file.restored().solver.parameters().time_step == 0.5);
}

TEST_CASE("a bad value in a file is refused by name") {
  const auto check = [](const char* object, const char* name, auto value) {
    const Editable file;
    file.set(object, name, value);
    check_file_refused(name, [&] { return file.restored(); });
    check_file_refused(name, [&] { return debye::load(file.path, file.solver); });
  };
  check("species/0", "mass", -1.0);
  check("species/0", "temperature", 0.0);
  check("species/0", "collision_frequency", HUGE_VAL);
  check("species/0", "degree", 4.5);
  for (const char* name :
       {"clock_origin", "clock_tick", "time", "time_step", "debye_length", "steps"})
    check("/", name, std::nan(""));
  for (const char* name :
       {"steps", "clock_ticks", "species_count", "digits", "guard", "space_axes"})
    check("/", name, Index{-1});
  for (const char* words : {"0,5", "", "0.5 s", "0x10", "1e999"}) check("/", "debye_length", words);
  check("mesh", "filter_order", 0.5);

  const Editable file;
  std::vector<double> values(40, 0);
  values[11] = HUGE_VAL;
  hdf5::checked(H5Dwrite(file.open("species/0/perturbation"), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL,
                         H5P_DEFAULT, values.data()));
  check_file_refused("perturbation[1, 3] is inf", [&] { return file.restored(); });
}

TEST_CASE("the host's error handler of either kind stays, and is not called") {
  const Editable file;
  write_bytes(file.folder / "text", "text");
  const hdf5::Silence usual;
  int calls = 0;
  const auto check = [&] {
    calls = 0;
    check_file_refused("not a debye file",
                       [&] { return debye::load(file.folder / "text", file.solver); });
    CHECK(calls == 0);
    CHECK(H5Fclose(-1) < 0);
    CHECK(calls == 1);
  };
  H5Eset_auto1([](void* counter) -> herr_t { return ++*static_cast<int*>(counter); }, &calls);
  check();
  H5Eset_auto2(
      H5E_DEFAULT, [](hid_t, void* counter) -> herr_t { return ++*static_cast<int*>(counter); },
      &calls);
  check();
}

}  // namespace
}  // namespace test
