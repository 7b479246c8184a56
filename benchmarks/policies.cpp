// Error against time for each scheme and each derivative. Prints CSV.

#include <cstdio>

#include "trial.hpp"

namespace {

using namespace bench;

void print(const char* varied, const char* policy, double lambda, const Trial& trial,
           const Trial& exact) {
  std::printf("%s,%s,%g,%g,%g\n", varied, policy, lambda, trial.seconds, trial.error(exact));
}

template <class Scheme>
void vary_step(const char* policy, double lambda, const Trial& exact, Index finest) {
  for (Index rate = 1; rate <= finest; rate *= 2) {
    const auto run = [&] { return hermite_trial<Scheme, debye::Spectral>(24, 96, lambda, rate); };
    print("step", policy, lambda, best_of(7, run), exact);
  }
}

template <class Derivative>
void vary_cells(const char* policy, const Trial& exact, Index finest) {
  for (Index cells = 4; cells <= finest; cells *= 2) {
    const auto run = [&] {
      return hermite_trial<debye::FourthOrder, Derivative>(cells, 96, 0, 32);
    };
    print("cells", policy, 0, best_of(7, run), exact);
  }
}

}  // namespace

int main() {
  std::puts("varied,policy,debye_length,seconds,error");
  for (const double lambda : {1.0, 0.1, 0.0}) {
    const Trial exact = exact_trial(lambda);
    vary_step<debye::FirstOrder>("FirstOrder", lambda, exact, 2048);
    vary_step<debye::SecondOrder>("SecondOrder", lambda, exact, 1024);
    vary_step<Shifted>("with ExactShift", lambda, exact, 1024);
    vary_step<debye::FourthOrder>("FourthOrder", lambda, exact, 64);
  }
  const Trial exact = exact_trial(0);
  vary_cells<debye::Centered<2>>("Centered<2>", exact, 512);
  vary_cells<debye::Centered<4>>("Centered<4>", exact, 512);
  vary_cells<debye::Centered<6>>("Centered<6>", exact, 128);
  vary_cells<debye::Spectral>("Spectral", exact, 32);
  return 0;
}
