// One row of the table of instruction sets: this file is built once for each.

#include "timed.hpp"

int main(int argc, char** argv) {
  using namespace bench;
  for (const Size size : sizes) add_step_and_pair(size);
  Timings t;
  if (!t.run(argc, argv)) return 2;
  print_size_row("Step / FFTW's pair, " DEBYE_INSTRUCTION_SET " build", " %.2f",
                 [&](Size size) { return step_over_pair(t, size); });
  return 0;
}
