#include <malloc.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <csignal>

#include <debye/io/hdf5.hpp>
#include <set>

#include "../support/scratch_folder.hpp"
#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE("a writer that is killed at any moment leaves a whole file") {
  const ScratchFolder folder;
  const debye::Solver solver(paper_mesh(200), Basis({200}), {1, 1});
  auto state = solver.make_state();
  debye::save(folder / "run.h5", solver, state);
  for (unsigned delay = 0; delay < 30000; delay += 1500) {
    const pid_t writer = fork();
    REQUIRE(writer >= 0);
    if (writer == 0) {
      for (int version = 1; version < 10000; ++version) {
        debye::as_matrix(state).setConstant(version);
        state.set_time(version);
        debye::save(folder / "run.h5", solver, state);
      }
      _exit(0);
    }
    usleep(delay);
    kill(writer, SIGKILL);
    waitpid(writer, nullptr, 0);
    const auto found = debye::load(folder / "run.h5", solver);
    CHECK((debye::as_matrix(found).array() == found.time()).all());
  }
}

TEST_CASE("a write that runs out of room leaves the last good file, and nothing else") {
  const ScratchFolder folder;
  const debye::Solver solver(paper_mesh(200), Basis({200}), {1, 1});
  auto state = solver.make_state();
  debye::save(folder / "run.h5", solver, state);
  const std::string before = read_bytes(folder / "run.h5");

  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit tight{100000, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &tight);
  state.set_time(1);
  const std::string message =
      message_of<debye::FileError>([&] { debye::save(folder / "run.h5", solver, state); });
  setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, handler);

  check_mentions(message, "run.h5: cannot be written");
  CHECK(read_bytes(folder / "run.h5") == before);
  CHECK(folder.entries() == 1);
  check_mentions(
      message_of<debye::FileError>([&] { debye::save(folder / "no/a.h5", solver, state); }),
      "No such file or directory");
  state.perturbation(9, 9) = HUGE_VAL;
  CHECK_REFUSED("perturbation(9, 9)", debye::save(folder / "run.h5", solver, state));
}

/// How a child process ends that runs `action` with `room` bytes of address space to spare: with 0,
/// with 1 after `std::bad_alloc`, and otherwise with more.
template <class Action>
int status_with_room(rlim_t room, const Action& action) {
  const pid_t child = fork();
  if (child == 0) {
    malloc_trim(0);
    rlim_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    const rlimit cap{pages * rlim_t(getpagesize()) + room, RLIM_INFINITY};
    if (setrlimit(RLIMIT_AS, &cap) != 0) _exit(3);
    try {
      _exit(action() ? 0 : 2);
    } catch (const std::bad_alloc&) {
      _exit(1);
    } catch (...) {
      _exit(4);
    }
  }
  int status = 0;
  return waitpid(child, &status, 0) == child && WIFEXITED(status) ? WEXITSTATUS(status) : 5;
}

TEST_CASE("short memory leaves the old file or the new one, and calls none damaged") {
  const ScratchFolder folder;
  const debye::Solver solver(paper_mesh(1000), Basis({1000}), {1, 1});
  auto state = solver.make_state();
  debye::save(folder / "run.h5", solver, state);
  std::set<int> endings;
  for (rlim_t room = 0; room < (24U << 20U); room += 350000) {
    CAPTURE(room);
    const double before = debye::load(folder / "run.h5", solver).time();
    state.set_time(state.time() + 1);
    debye::as_matrix(state).setConstant(state.time());
    const int saved = status_with_room(room, [&] {
      debye::save(folder / "run.h5", solver, state);
      return true;
    });
    const auto found = debye::load(folder / "run.h5", solver);
    CHECK(found.time() == (saved == 0 ? state.time() : before));
    CHECK((debye::as_matrix(found).array() == found.time()).all());
    CHECK(folder.entries() == 1);
    endings.insert({saved, status_with_room(room, [&] {
                      return identical(debye::load(folder / "run.h5", solver), found);
                    })});
  }
  CHECK(*endings.begin() == 0);
  CHECK(*endings.rbegin() <= 1);
}

TEST_CASE("a save follows links, keeps the mode and the group, and respects a read-only file") {
  namespace fs = std::filesystem;
  const ScratchFolder folder;
  const debye::Solver solver(paper_mesh(8), Basis({4}), {1, 1});
  const auto save = [&](const char* name) {
    debye::save(folder / name, solver, solver.make_state());
  };
  fs::create_symlink("second", folder / "first");
  fs::create_symlink("run.h5", folder / "second");
  save("first");
  CHECK(fs::is_symlink(folder / "second"));
  REQUIRE(fs::is_regular_file(folder / "run.h5"));

  const gid_t group = geteuid() == 0 ? 12345 : getegid();
  REQUIRE(chown((folder / "run.h5").c_str(), geteuid(), group) == 0);
  fs::permissions(folder / "run.h5", fs::perms(0640));
  save("first");
  struct stat found{};
  REQUIRE(stat((folder / "run.h5").c_str(), &found) == 0);
  CHECK(found.st_gid == group);
  CHECK((found.st_mode & 0777U) == 0640);

  fs::permissions(folder / "run.h5", fs::perms(0444));
  check_file_refused("read-only", [&] { save("run.h5"); });
  fs::create_symlink("loop", folder / "loop");
  check_file_refused("loop", [&] { save("loop"); });
  CHECK(folder.entries() == 4);
}

}  // namespace
}  // namespace test
