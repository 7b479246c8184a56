#pragma once

// Measures of how well a state is resolved, in velocity and in space. Each is a plain number.

#include <cmath>
#include <numeric>

#include <debye/detail/fft/product_transform.hpp>
#include <debye/diagnostics/phase_space.hpp>
#include <debye/transport/fine_content.hpp>

namespace debye::detail {

/// Σ max(−f, 0)/Σ |f| of a Hermite series along one axis, at points that resolve its last mode.
template <class Solver, class State, class Real = typename Solver::real_type>
double negative_share_of_f(const Solver& solver, const State& state, Index s, Index axis) {
  const auto& basis = axis_of(solver.basis(s), axis);
  const auto reach = static_cast<Index>(4 * std::sqrt(static_cast<double>(basis.degree())) + 12);
  std::array<double, 2> sums{};
  constexpr Index batch = 16;
  for (Index first = -reach; first <= reach; first += batch) {
    Profile<Real> velocities;
    for (Index i = first; i < first + batch; ++i) {
      velocities.push_back(Real(basis.drift() + basis.recurrence(1) * ratio<Real>(8 * i, reach)));
    }
    for (const Profile<Real>& row : marginal_distribution(solver, state, axis, velocities, s)) {
      for (const Real& f : row)
        sums = {sums[0] + larger(-estimate(f), 0), sums[1] + std::abs(estimate(f))};
    }
  }
  ranks_of(solver.mesh()).sum(std::span<double>(sums));
  return sums[0] > 0 ? sums[0] / sums[1] : 0;
}

/// Root mean squares over x of what lies at the fine end of one velocity axis, and of all the rows:
/// whole, and less their means over x.
struct FineStructure {
  double fine = 0;
  double all = 0;
  double fine_varying = 0;
  double all_varying = 0;

  /// On Hermite functions, the fine end is the last tenth of the modes. On a grid, it is the eighth
  /// difference over 256, which passes the wavenumber η as sin⁸(ηΔv/2).
  template <class Solver, class State>
  FineStructure(const Solver& solver, const State& state, Index s, Index axis) {
    const auto rows = strided(state.species(s));
    const auto rule = solver.basis(s).moment_rule();
    const Ranks ranks = ranks_of(solver.mesh());
    const Index n = rule.extent(axis);
    Profile<double> row(state.cells(), 0);
    Profile<double> sums;  // of each row and of its square, and then the same of its fine part
    const auto add = [&] {
      sums.push_back(std::accumulate(row.begin(), row.end(), 0.0));
      sums.push_back(std::inner_product(row.begin(), row.end(), row.begin(), 0.0));
    };
    // B keeps the total degree, and empties the modes past the highest.
    const TotalDegree total(rule, plasma_of(solver).gyrofrequency(solver.species(s)));
    [[maybe_unused]] const auto is_fine = [&](Index r) {
      return is_fine_mode(rule.level(r, axis), n) ||
             (rule.starts.empty() && total.turns(axis) &&
              is_fine_mode(total.of_row(r), total.top() + 1));
    };
    for (Index r = 0; r < rule.rows(); ++r) {
      for (Index j = 0; j < count(row); ++j) row[j] = estimate(rows(r, j));
      add();
      if constexpr (OnGrid<typename Solver::basis_type>) {
        const auto beside = [&](Index offset) {
          std::array<Index, 3> point = rule.indices(r);
          nth(point, axis) = (nth(point, axis) + n + offset) % n;
          return rule.row(point);
        };
        for (double& value : row) value *= 70.0 / 256;
        for (const auto& [offset, weight] : {std::pair{1, -56}, {2, 28}, {3, -8}, {4, 1}}) {
          const Index above = beside(offset);
          const Index below = beside(-offset);
          for (Index j = 0; j < count(row); ++j)
            row[j] += weight / 256.0 * (estimate(rows(above, j)) + estimate(rows(below, j)));
        }
      } else if (!is_fine(r)) {
        std::fill(row.begin(), row.end(), 0.0);
      }
      add();
    }
    ranks.sum(std::span<double>(sums));
    const auto cells = static_cast<double>(ranks.total(state.cells()));
    const auto gather = [&](Index i, double& whole, double& varying) {
      whole += sums[i + 1] / cells;
      varying += larger(sums[i + 1] / cells - std::pow(sums[i] / cells, 2), 0);
    };
    for (Index i = 0; i < count(sums); i += 4) {
      gather(i, all, all_varying);
      gather(i + 2, fine, fine_varying);
    }
    for (double* value : {&fine, &all, &fine_varying, &all_varying}) *value = std::sqrt(*value);
  }
};

/// The waves in some profiles along one axis of a mesh. A nonuniform mesh counts as a uniform one.
template <class Mesh>
class SpaceSpectrum {
 public:
  SpaceSpectrum(const Mesh& mesh, Index axis, Profiles<double> profiles)
      : axis_(axis), profiles_(std::move(profiles)), ranks_(ranks_of(mesh)) {
    for_each_axis(mesh, [&](const auto& line) { extents_.push_back(line.cells()); });
    if constexpr (Tensor<Mesh>) share_ = mesh.share();
  }

  /// The root mean square, after the wave of angle θ = πx a cell is multiplied by `weight(x)`.
  [[nodiscard]] double size(const std::function<double(double)>& weight) const {
    Vector<WaveResponse<double>> axes;
    for (const Index cells : extents_) axes.push_back({cells, [](Index) { return 1.0; }, {}});
    axes[axis_].filter = [&](Index m) {
      return weight(2 * static_cast<double>(m) / static_cast<double>(extents_[axis_]));
    };
    if constexpr (Tensor<Mesh>) {
      return filtered(product_modes(axes, share_));
    } else {
      return filtered(fourier_modes(axes[0], false));
    }
  }

  [[nodiscard]] double band(double from, double to) const {
    return size([=](double x) { return x > from && x <= to ? 1 : 0; });
  }

 private:
  template <class Modes>
  [[nodiscard]] double filtered(Modes modes) const {
    ModeBuffer buffer(std::make_shared<const Modes>(std::move(modes)));
    double sum = 0;
    for (Profile<double> row : profiles_) {
      buffer.filter([&](Index j) -> double& { return row[j]; });
      sum += std::inner_product(row.begin(), row.end(), row.begin(), 0.0);
    }
    return std::sqrt(ranks_.total(sum) / static_cast<double>(ranks_.total(count(profiles_[0]))));
  }

  Index axis_;
  Profiles<double> profiles_;
  Ranks ranks_;
  Vector<Index> extents_;
  Share share_{};
};

}  // namespace debye::detail
