// The sheath lies within the last cell, and a step is a hundred times 1/ω_p.

#include "hydrogen.hpp"

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {.name = "sheath",
                      .summary = "A steady hydrogen sheath with kinetic electrons, at λ = 1e-4",
                      .debye_length = 1e-4,
                      .cells = 64,
                      .points = 130,
                      .time_step = 0.01,
                      .final_time = 200,
                      .tolerance = 1e-2,  // ion sound that nothing damps leaves a ripple of 1e-3
                      .extras = hydrogen_flags(1),
                      .every = 20},
                     hydrogen);
}
