#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <vector>

#include <debye/state.hpp>

namespace test {

using debye::Index;

/// The larger of two errors. Unlike `std::max`, it does not lose a NaN.
template <class Real>
Real worse(const Real& a, const Real& b) {
  return b <= a || a != a ? a : b;  // NOLINT(misc-redundant-expression)
}

template <class Real>
Real gap(const Real& a, const Real& b) {
  return a < b ? Real(b - a) : Real(a - b);
}

template <class Real>
Real distance(const debye::Profile<Real>& a, const debye::Profile<Real>& b) {
  Real largest(0);
  for (std::size_t j = 0; j < a.size(); ++j) largest = worse(largest, gap(a[j], b.at(j)));
  return largest;
}

/// The largest difference between the rows of two states.
template <class A, class B>
auto distance(const A& a, const B& b) -> typename A::real_type {
  typename A::real_type largest(0);
  for (Index s = 0; s < a.species_count(); ++s) {
    const auto first = debye::detail::strided(a.species(s));
    const auto second = debye::detail::strided(b.species(s));
    for (Index k = 0; k < a.species(s).rows(); ++k) {
      for (Index j = 0; j < a.cells(); ++j)
        largest = worse(largest, gap(first(k, j), second(k, j)));
    }
  }
  return largest;
}

template <class A, class B>
bool identical(const A& a, const B& b) {
  return distance(a, b) == typename A::real_type(0) &&
         debye::detail::Access::field(a) == debye::detail::Access::field(b) &&
         a.time() == b.time() && a.steps() == b.steps();
}

template <class Now>
auto row(const Now& now, Index k) {
  debye::Profile<typename Now::real_type> values;
  for (Index j = 0; j < now.cells(); ++j) values.push_back(now.perturbation(k, j));
  return values;
}

/// The order shown by `run(steps)`, `run(2·steps)` and `run(4·steps)`, which return states.
template <class Run>
double observed_order(Index steps, const Run& run) {
  const auto middle = run(2 * steps);
  return std::log2(distance(run(steps), middle) / distance(middle, run(4 * steps)));
}

/// The complex amplitude of exp(i·wavenumber·x) in values on a uniform mesh.
template <class Mesh>
std::complex<double> amplitude(const Mesh& mesh, const debye::Profile<double>& values,
                               double wavenumber) {
  std::complex<double> sum;
  for (Index j = 0; j < mesh.cells(); ++j) {
    sum += values[j] * std::polar(1.0, -wavenumber * mesh.center(j));
  }
  return 2.0 * sum / static_cast<double>(mesh.cells());
}

/// The ω, with Re ω ≥ 0, of samples of a standing wave exp(Im ω·t) cos(Re ω·t + φ). Such samples
/// obey u_{n+1} = p u_n − q u_{n−1}, and p and q are fitted by least squares (Prony's method).
inline std::complex<double> standing_frequency(const std::vector<double>& u, double interval) {
  double aa = 0;
  double ab = 0;
  double bb = 0;
  double ay = 0;
  double by = 0;
  for (std::size_t n = 1; n + 1 < u.size(); ++n) {
    aa += u[n] * u[n];
    ab += u[n] * u[n - 1];
    bb += u[n - 1] * u[n - 1];
    ay += u[n] * u[n + 1];
    by += u[n - 1] * u[n + 1];
  }
  const double p = (ay * bb - by * ab) / (aa * bb - ab * ab);
  const double q = (ay * ab - by * aa) / (aa * bb - ab * ab);
  return std::complex(std::acos(p / (2 * std::sqrt(q))), std::log(q) / 2) / interval;
}

/// The frequency of the field's standing wave, from `samples` values after the time `from`.
template <class Solver, class State>
std::complex<double> ringing(Solver& solver, State state, double wavenumber, double from,
                             double interval, int samples) {
  std::vector<double> signal;
  for (int n = 0; n < samples; ++n) {
    solver.advance_to(state, from + n * interval);
    signal.push_back(amplitude(solver.mesh(), state.field(), wavenumber).imag());
  }
  return standing_frequency(signal, interval);
}

/// The ω of the field's fastest growing wave exp(i(kx − ωt)), between two times.
template <class Solver, class State>
std::complex<double> growth(Solver& solver, State state, double wavenumber, double from,
                            double to) {
  solver.advance_to(state, from);
  std::complex<double> before = amplitude(solver.mesh(), state.field(), wavenumber);
  std::complex<double> logarithm;
  solver.advance_to(state, to, [&](const auto& now) {
    const std::complex<double> after = amplitude(solver.mesh(), now.field(), wavenumber);
    logarithm += std::log(after / before);
    before = after;
  });
  return std::complex(0.0, 1.0) * logarithm / (to - from);
}

}  // namespace test
