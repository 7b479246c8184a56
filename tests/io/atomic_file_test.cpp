#include <sys/resource.h>
#include <sys/wait.h>

#include <csignal>

#include <debye/io/hdf5.hpp>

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

}  // namespace
}  // namespace test
