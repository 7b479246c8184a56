// The cells shrink to a tenth of λ at the wall, and the step follows the plasma oscillation.

#include "hydrogen.hpp"

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {.name = "resolved_sheath",
                      .summary = "The same sheath at λ = 0.02, resolved on a graded mesh",
                      .debye_length = 0.02,
                      .cells = 96,
                      .points = 130,
                      .time_step = 0.005,
                      .final_time = 200,
                      .tolerance = 1e-2,  // ion sound that nothing damps leaves a ripple of 1e-3
                      .extras = hydrogen_flags(0.2),
                      .every = 40},
                     hydrogen);
}
