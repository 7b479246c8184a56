#pragma once

#include <algorithm>
#include <cmath>

#include <debye/diagnostics/moments.hpp>

namespace debye::detail {

/// A state as `settle` compares it with others: a few profiles of plain numbers. Those over the
/// cells have the weight √Δx, so that their norms are those of functions.
struct Portrait {
  Profiles<double> values;
  Vector<Profiles<double>> derivatives;  // the same for each that a dual number carries
};

/// The density and the energy of each species, and the voltages in any circuit.
template <class Solver, class Now, class Real = typename Solver::real_type>
Portrait portrait_of(const Solver& solver, const Now& now) {
  const auto& mesh = solver.mesh();
  const auto weight = [&](Index j) { return Real(std::sqrt(estimate(mesh.width(j)))); };
  Profiles<Real> parts;
  for (const Moments<Real>& one : all_moments(solver, now)) {
    parts.push_back(
        at_cells<Real>(mesh.cells(), [&](Index j) { return Real(weight(j) * one.density(j)); }));
    parts.push_back(at_cells<Real>(
        mesh.cells(), [&](Index j) { return Real(weight(j) * one.energy(j, one.density(j))); }));
  }
  const auto& plasma = plasma_of(solver);
  if (plasma.circuit_has_memory())
    parts.push_back(Access::walls(now)[1].circuit.voltages(plasma.circuit));
  Portrait portrait;
  for (const Profile<Real>& part : parts) portrait.values.emplace_back(count(part), 0.0);
  const Profiles<double> zeros = portrait.values;
  for (Index p = 0; p < count(parts); ++p) {
    for (Index j = 0; j < count(parts[p]); ++j) {
      portrait.values[p][j] = estimate(parts[p][j]);
      for_each_derivative(parts[p][j], [&](Index i, double value) {
        if (i >= count(portrait.derivatives))
          portrait.derivatives.resize(std::size_t(i + 1), zeros);
        portrait.derivatives[i][p][j] = value;
      });
    }
  }
  return portrait;
}

/// Makes vectors of the differences between portraits, in which each profile counts against its own
/// size.
class Gauge {
  /// A profile that has fallen below this share of its largest size no longer counts against
  /// itself.
  static constexpr double least_size = 1e-6;
  /// A derivative that is this much smaller, against its value, than that of another profile may be
  /// noise.
  static constexpr double least_sensitivity = 0.1;

 public:
  explicit Gauge(Ranks ranks) : ranks_(std::move(ranks)) {}

  /// Takes the sizes from the latest portrait.
  void renew(const Portrait& latest) {
    largest_.resize(latest.values.size(), 0);
    sizes_.assign(1, {});
    for (Index p = 0; p < count(largest_); ++p) {
      const double size = norm(latest.values[p]);
      largest_[p] = std::max(largest_[p], size);
      sizes_[0].push_back(std::max(size, least_size * largest_[p]));
    }
    for (const Profiles<double>& derivative : latest.derivatives) {
      Profile<double> sizes;
      double most = 0;
      for (Index p = 0; p < count(largest_); ++p) {
        sizes.push_back(norm(derivative[p]));
        if (sizes_[0][p] > 0) most = std::max(most, sizes[p] / sizes_[0][p]);
      }
      for (Index p = 0; p < count(sizes); ++p)
        sizes[p] = std::max(sizes[p], least_sensitivity * most * sizes_[0][p]);
      sizes_.push_back(sizes);
    }
  }

  /// a − b. Its norm is the root mean square of the profiles' relative changes, and for a dual
  /// number has those of the derivatives on top.
  [[nodiscard]] Profile<double> difference(const Portrait& a, const Portrait& b) const {
    Profile<double> all;
    for (Index i = 0; i < count(sizes_); ++i) {
      const auto at = [&](const Portrait& one, Index p, Index j) {
        return i == 0                        ? one.values[p][j]
               : i <= count(one.derivatives) ? one.derivatives[i - 1][p][j]
                                             : 0;
      };
      const double profiles = std::sqrt(double(count(largest_)));
      for (Index p = 0; p < count(largest_); ++p) {
        for (Index j = 0; j < count(a.values[p]); ++j)
          all.push_back(sizes_[i][p] > 0 ? (at(a, p, j) - at(b, p, j)) / sizes_[i][p] / profiles
                                         : 0);
      }
    }
    return all;
  }

  [[nodiscard]] double dot(const Profile<double>& a, const Profile<double>& b) const {
    return ranks_.total(dot_product(a.data(), b.data(), count(a)));
  }
  [[nodiscard]] double norm(const Profile<double>& a) const { return std::sqrt(dot(a, a)); }
  [[nodiscard]] double distance(const Portrait& a, const Portrait& b) const {
    return norm(difference(a, b));
  }

 private:
  Ranks ranks_;
  Profile<double> largest_;  // size that each profile has had
  Profiles<double> sizes_;   // of the values, and then of each derivative
};

}  // namespace debye::detail
