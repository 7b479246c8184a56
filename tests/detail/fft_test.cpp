#include <random>

#include "../support/support.hpp"

namespace test {
namespace {

std::vector<Index> fft_lengths() {
  std::vector<Index> lengths{257, 500, 512, 961, 1009, 1331, 2000, 2003, 2048, 4099};
  for (Index length = 2; length <= 130; ++length) lengths.push_back(length);
  return lengths;
}

TEST_CASE_TEMPLATE("the FFT equals a direct sum, and its inverse undoes it", Real, float, double) {
  constexpr Index lanes = debye::detail::lanes<Real>;
  constexpr Index point = 2 * lanes;
  std::mt19937 random(1);
  std::uniform_real_distribution<Real> uniform(-1, 1);
  for (const Index n : fft_lengths()) {
    CAPTURE(n);
    const debye::detail::Fft<Real> fft(n);
    debye::detail::Aligned<Real> block(fft.capacity() * point, 0);
    for (Real& value : block) value = uniform(random);
    const auto input = block;
    fft.forward(block.data());

    using Exact = std::complex<long double>;
    debye::Profile<Exact> roots;
    for (Index j = 0; j < n; ++j) {
      roots.push_back(std::polar(1.0L, -2 * std::numbers::pi_v<long double> * j / n));
    }
    long double error = 0;
    for (Index m = 0; m < n; m += n > 130 ? 7 : 1) {
      const Index lane = m % lanes;
      Exact sum;
      for (Index j = 0; j < n; ++j) {
        sum += Exact(input[j * point + lane], input[j * point + lanes + lane]) * roots[j * m % n];
      }
      const Index place = fft.position(m) * point + lane;
      error = worse(error, std::abs(sum - Exact(block[place], block[place + lanes])));
    }
    const Real epsilon = std::numeric_limits<Real>::epsilon();
    CHECK(error < 10 * epsilon * std::sqrt(static_cast<Real>(n)));

    fft.inverse(block.data());
    Real round_trip = 0;
    for (Index i = 0; i < n * point; ++i) {
      round_trip = worse(round_trip, std::abs(block[i] / static_cast<Real>(n) - input[i]));
    }
    CHECK(round_trip < 15 * epsilon);
  }
}

TEST_CASE_TEMPLATE("a transposed copy of any size touches only its entries", Real, float, double) {
  constexpr Index stride = 41;
  debye::Profile<Real> from(stride * stride, 0);
  std::iota(from.begin(), from.end(), Real(1));
  for (const Index rows : {1, 7, 16, 19, 40}) {
    for (const Index columns : {3, 8, 17, 32}) {
      debye::Profile<Real> to(stride * stride, 0);
      debye::Profile<Real> expected = to;
      debye::detail::copy_transposed<Real>({from.data(), stride, 1}, {to.data(), stride, 1}, rows,
                                           columns);
      for (Index r = 0; r < rows; ++r) {
        for (Index c = 0; c < columns; ++c) expected[c * stride + r] = from[r * stride + c];
      }
      CHECK(distance(to, expected) == 0);
    }
  }
}

}  // namespace
}  // namespace test
