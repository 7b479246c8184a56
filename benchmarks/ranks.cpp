// Under mpirun: a step of 2D2V on 128² cells at degree 31, on one rank and on all, and what it
// sends.

#include <cstdio>
#include <debye/mpi.hpp>

#include "memory.hpp"
#include "product_case.hpp"

namespace {

using namespace bench;

/// Counts what passes through a link.
struct Counter final : debye::detail::Link {
  explicit Counter(Link& counted) : link(counted) {}
  [[nodiscard]] Index rank() const override { return link.rank(); }
  [[nodiscard]] Index size() const override { return link.size(); }
  const void* gather(const void* mine, Index size) override {
    ++gathers;
    return link.gather(mine, size);
  }
  void start(const debye::detail::Buffers& buffers, const debye::detail::Parcels& sent,
             const debye::detail::Parcels& received) override {
    ++exchanges;
    bytes += double(buffers.number *
                    std::accumulate(sent.sizes.begin(), sent.sizes.end(), -sent.sizes[rank()]));
    seconds += seconds_of([&] { link.start(buffers, sent, received); });
  }
  void finish() override {
    seconds += seconds_of([&] { link.finish(); });
  }
  void collectively(debye::detail::FunctionRef<void()> work) override { link.collectively(work); }

  Link& link;
  double gathers = 0;
  double exchanges = 0;
  double bytes = 0;
  double seconds = 0;
};

template <class Mesh>
double step_on(const Mesh& mesh) {
  auto solver = product_solver(mesh, 31);
  auto state = solver.project(diagonal_wave);
  return seconds_of([&] { solver.advance(state, 20); }) / 20;
}

/// What a step of 3D3V at degree 9 sends, with the field's iterations. With messages as
/// small as those among many ranks, the counts depend on the rows and the threads alone.
template <class Axes>
void count_in_cube(const char* name, const Axes& basis) {
  const auto spread = debye::distribute(cube(8), MPI_COMM_WORLD);
  const debye::detail::Share& share = spread.share();
  const auto counter = std::make_shared<Counter>(share.ranks.link());
  debye::Solver solver(
      decltype(spread)(spread, {debye::detail::Ranks(counter), share.first_plane, share.planes}),
      basis, {.debye_length = 1e-3, .time_step = 0.05});
  auto state = solver.project(diagonal_wave);
  counter->gathers = counter->exchanges = counter->bytes = 0;
  solver.advance(state, 20);
  if (counter->rank() != 0) return;
  std::printf(
      "On a %s in 3D3V, a step makes %.0f exchanges and %.0f sums, and sends %.1f times a rank's "
      "share.\n",
      name, counter->exchanges / 20, counter->gathers / 20,
      counter->bytes / (20 * 8.0 * double(spread.cells() * basis.rows())) *
          double(counter->size()) / double(counter->size() - 1));
}

void measure() {
  const auto spread = debye::distribute(square(128), MPI_COMM_WORLD);
  const debye::detail::Share& share = spread.share();
  if (share.ranks.alone()) debye::detail::refuse("this benchmark needs at least two ranks");
  const auto counter = std::make_shared<Counter>(share.ranks.link());
  const double idle = peak_bytes();
  double all = step_on(
      decltype(spread)(spread, {debye::detail::Ranks(counter), share.first_plane, share.planes}));
  const double memory = (peak_bytes() - idle) / (8.0 * 1024 * double(spread.cells()));
  double one = HUGE_VAL;
  for (int repetition = 0; repetition < 4; ++repetition) {
    if (counter->rank() == 0) one = std::min(one, step_on(square(128)));
    all = std::min(all, step_on(spread));
  }
  if (counter->rank() != 0) return;
  std::printf(
      "\nOne rank takes %.0f ms a step, and %td take %.0f ms: %.2f times as fast. A rank's peak "
      "memory is %.2f times its share.\n"
      "In a step, it makes %.0f exchanges of %.1f MB in all, which take %.0f ms, and %.0f sums.\n",
      1e3 * one, counter->size(), 1e3 * all, one / all, memory, counter->exchanges / 20,
      counter->bytes / 20e6, 50 * counter->seconds, counter->gathers / 20);
}

}  // namespace

int main(int argc, char** argv) {
  debye::detail::check_mpi(MPI_Init(&argc, &argv));
  measure();
  const Basis axis({9});
  count_in_cube("product", debye::TensorBasis(axis, axis, axis));
  count_in_cube("simplex", debye::SimplexBasis(axis, axis, axis));
  return MPI_Finalize();
}
