#include <unistd.h>

#include <csignal>
#include <iostream>

#include <debye/errors.hpp>

#include "simulation.hpp"

namespace driver {
namespace {

volatile std::sig_atomic_t signalled = 0;

}  // namespace

double machine_bytes() {
  const auto bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  return bytes > 0 ? bytes : 1e30;
}

void require_memory(double unknowns) {
  const double needed = 2e-9 * sizeof(double) * unknowns;  // the state, and its work space
  const double present = 1e-9 * machine_bytes();
  if (needed <= present) return;
  throw Exit{failed, "this needs at least " + debye::detail::rounded_text(needed, 3) +
                         " GB of memory, and the machine has " +
                         debye::detail::rounded_text(present, 3) +
                         ": lower --cells, --degree or --points"};
}

void stop_on_signals() {
  for (const int signal : {SIGINT, SIGTERM}) {
    const auto handler = [](int) {
      if (signalled != 0) _exit(interrupted);
      signalled = 1;
    };
    if (std::signal(signal, handler) == SIG_ERR) throw Exit{failed, "signals cannot be handled"};
  }
}

bool stop_requested() { return signalled != 0; }

int guarded(const std::string& name, bool speaks, const std::function<void()>& work) {
  Exit exit{0, ""};
  try {
    work();
    if (!std::cout.flush()) throw Exit{failed, "the standard output cannot be written"};
    return 0;
  } catch (const Exit& stop) {
    exit = stop;
  } catch (const debye::NumericalBlowUp& error) {
    exit = {blew_up, error.what()};
  } catch (const std::invalid_argument& error) {
    exit = {bad_usage, error.what()};
  } catch (const std::bad_alloc&) {
    exit = {failed, "out of memory: lower --cells, --degree or --points"};
  } catch (const std::exception& error) {
    exit = {failed, error.what()};
  }
  // All ranks fail together. The status of another would end the first before it has spoken.
  if (!speaks) return 0;
  std::cerr << name << ": " << exit.message << '\n';
  return exit.status;
}

int run(int argc, char** argv, Settings& settings, bool speaks,
        const std::function<std::unique_ptr<Simulation>()>& make) {
  return guarded(settings.name, speaks, [&] {
    const std::string help = parse(argc, argv, settings);
    if (speaks) std::cout << help;
    if (help.empty()) simulate(settings, *make());
  });
}

}  // namespace driver
