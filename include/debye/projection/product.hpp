#pragma once

#include <debye/detail/simd/rows.hpp>
#include <debye/velocity/local_maxwellian.hpp>
#include <debye/velocity/misfit.hpp>
#include <debye/velocity/species.hpp>
#include <debye/velocity/tensor_basis.hpp>

namespace debye::detail {

/// The coefficients of a function on a product of Hermite axes, by the trapezoid rule on a product
/// of lattices, one axis after the other. A lattice is widened until f has vanished at its ends,
/// and refined until every second node gives nearly the same integral.
template <class Basis, class Real = typename Basis::real_type>
class ProductQuadrature {
 public:
  explicit ProductQuadrature(const Basis& basis) : basis_(basis) {
    for (Index a = 0; a < axes; ++a) {
      Lattice& lattice = nth(lattices_, a);
      // h_k times a Maxwellian has wavenumbers up to about √k + √(2 ln(1/ε)).
      const double spread = std::sqrt(2 * log_precision<Real>());
      const double root = std::sqrt(static_cast<double>(basis.axis(a).degree()));
      lattice.per_unit = static_cast<Index>(8 * (1.5 * root + 1.3 * spread) / 6.28) + 1;
      lattice.reach =
          static_cast<Index>(static_cast<double>(lattice.per_unit) * (spread + root / 2) / 8) + 1;
      build(a);
    }
  }

  /// `place()` names x in a message.
  template <class Function, class Place>
  const Profile<Real>& project(const Function& function, const Place& place) {
    const auto checked = [&](const Velocity& v) {
      Real f = function(v);
      if (!is_finite(f))
        refuse("distribution at x = " + place() + ", v = " + rounded_text(v), f, "finite");
      return f;
    };
    do {
      sample(checked);
    } while (adapt(checked));
    for (Index a = axes; a-- > 0;) contract(a);
    return values_;
  }

 private:
  static constexpr Index axes = Basis::dimensions;
  static constexpr Index most_samples = Index{1} << (axes == 1 ? 16 : axes == 2 ? 21 : 23);
  using Velocity = typename Basis::point_type;

  struct Lattice {
    Index per_unit = 0;  // nodes in eight thermal speeds
    Index reach = 0;     // nodes on each side of the drift
    Profile<Real> velocities;
    Profile<Real> weights;  // h_k Δv, by node and k
    Profile<double> sizes;  // Σ |f| over the other axes
    Profile<double> sums;   // Σ f
  };

  void build(Index a) {
    Lattice& lattice = nth(lattices_, a);
    const auto& basis = basis_.axis(a);
    const Real step = ratio<Real>(8, lattice.per_unit);
    lattice.velocities.clear();
    lattice.weights.clear();
    for (Index i = -lattice.reach; i <= lattice.reach; ++i) {
      const Real w = basis.recurrence(1) * step * integer<Real>(i);
      lattice.velocities.push_back(Real(basis.drift() + w));
      Real before(0);
      Real last = basis.recurrence(1) * step;
      for (Index k = 0; k <= basis.degree(); ++k) {
        lattice.weights.push_back(last);
        if (k == basis.degree()) break;
        before = std::exchange(
            last, Real((w * last - basis.recurrence(k) * before) / basis.recurrence(k + 1)));
      }
    }
  }

  [[nodiscard]] Index nodes(Index a) const {
    return a < axes ? 2 * nth(lattices_, a).reach + 1 : 1;
  }

  template <class Function>
  void sample(const Function& function) {
    for (Index a = 0; a < axes; ++a)
      nth(lattices_, a).sizes = nth(lattices_, a).sums = {nodes(a), 0};
    values_.clear();
    Velocity v;
    for (Index line = 0; line < nodes(1) * nodes(2); ++line) {
      const std::array index{Index{0}, line % nodes(1), line / nodes(1)};
      for (Index a = 1; a < axes; ++a) nth(v, a) = nth(lattices_, a).velocities[nth(index, a)];
      double size = 0;
      double sum = 0;
      for (Index i = 0; i < nodes(0); ++i) {
        v[0] = lattices_[0].velocities[i];
        const double f = estimate(values_.emplace_back(function(v)));
        lattices_[0].sizes[i] += std::abs(f);
        lattices_[0].sums[i] += f;
        size += std::abs(f);
        sum += f;
      }
      for (Index a = 1; a < axes; ++a) {
        nth(lattices_, a).sizes[nth(index, a)] += size;
        nth(lattices_, a).sums[nth(index, a)] += sum;
      }
    }
  }

  /// Changes the lattices that do not suffice, and tells whether there were any.
  template <class Function>
  bool adapt(const Function& function) {
    const double tolerance = std::max(1e-200, estimate(epsilon<Real>()));
    bool changed = false;
    for (Index a = 0; a < axes; ++a) {
      Lattice& lattice = nth(lattices_, a);
      const double step = 8 / static_cast<double>(lattice.per_unit);
      const double end = step * static_cast<double>(lattice.reach);
      double size = 0;
      std::array<double, 2> alternating{};
      for (Index i = 0; i < nodes(a); ++i) {
        const double term = i % 2 == 0 ? lattice.sums[i] : -lattice.sums[i];
        size += lattice.sizes[i];
        alternating = {alternating[0] + term,
                       alternating[1] + term * step * static_cast<double>(i - lattice.reach) / 8};
      }
      const double outer = std::max(lattice.sizes.front(), lattice.sizes.back());
      // f/√Ψ_0 must fall for the series to converge.
      const bool falls = outer == 0 || std::log(outer / size) + end * end / 4 < -5;
      const double highest = std::abs(estimate(Real(lattice.weights.back() / lattice.weights[0])));
      if (!falls || outer * std::max(1.0, highest) > 8 * tolerance * size) {
        if (end > (falls ? 60 : 20)) refuse_misfit("do not converge", cause(function, a, end));
        lattice.reach += lattice.reach / 5 + 1;
      } else if (std::hypot(alternating[0], alternating[1]) >
                 std::max(1e-9, 30 * tolerance) * size) {
        lattice.per_unit += lattice.per_unit / 2;
        lattice.reach += lattice.reach / 2;
      } else {
        continue;
      }
      if (nodes(0) * nodes(1) * nodes(2) > most_samples) {
        refuse("distribution has a jump, a kink or a peak along velocity axis " + text(a) +
               " that a product's quadrature cannot resolve: smooth it, match the basis's "
               "temperature to it, or use a VelocityGrid");
      }
      build(a);
      changed = true;
    }
    return changed;
  }

  template <class Function>
  [[nodiscard]] std::string cause(const Function& function, Index axis, double end) const {
    const Lattice& lattice = nth(lattices_, axis);
    const Index spacing =
        (lattice.sizes.back() > lattice.sizes.front() ? 1 : -1) * (lattice.reach / 4);
    std::array<double, 4> logs{};
    for (Index i = 0; i < 4; ++i) {
      Velocity v;
      for (Index a = 0; a < axes; ++a) nth(v, a) = basis_.axis(a).drift();
      nth(v, axis) = lattice.velocities[lattice.reach + (i + 1) * spacing];
      const Real f = magnitude(function(v));
      if (f == Real(0)) return unlike_basis;
      nth(logs, i) = estimate(Real(log(f)));
    }
    return tail_cause(logs, end * double(spacing) / double(lattice.reach),
                      basis_.axis(axis).temperature());
  }

  /// Sums over the slowest axis, whose modes become the fastest.
  void contract(Index a) {
    const Index modes = basis_.axis(a).rows();
    const Index rest = count(values_) / nodes(a);
    const Profile<Real>& weights = nth(lattices_, a).weights;
    sums_.assign(static_cast<std::size_t>(rest * modes), Real(0));
    for (Index i = 0; i < nodes(a); ++i) {
      for (Index r = 0; r < rest; ++r)
        add_row(&sums_[r * modes], values_[i * rest + r], &weights[i * modes], 1, modes);
    }
    values_.swap(sums_);
  }

  const Basis& basis_;
  std::array<Lattice, static_cast<std::size_t>(axes)> lattices_;
  Profile<Real> values_;
  Profile<Real> sums_;
};

template <class Mesh, class Real, Tensor Basis, class Distribution>
  requires(!OnGrid<Basis> && !ClosedForm<Distribution>)
void fill_rows(const Mesh& mesh, const Species<Real, Basis>& species, Distribution& distribution,
               Strided<Real> rows) {
  ProductQuadrature rule(species.basis);
  const MomentRule<Real> shape = species.basis.moment_rule();
  for (Index j = 0; j < mesh.cells(); ++j) {
    const typename Mesh::point_type x = mesh.center(j);
    const Profile<Real>& coefficients =
        rule.project([&](const auto& v) { return static_cast<Real>(distribution(x, v)); },
                     [&] { return rounded_text(x); });
    for (Index line = 0; line < shape.lines(); ++line) {
      for (Index k = 0, end = shape.length(line); k < end; ++k) {
        const Real& value = rows(shape.first(line) + k, j) =
            coefficients[line * shape.extent(0) + k];
        if (!is_finite(value)) refuse_misfit("overflow", unlike_basis);
      }
    }
  }
}

}  // namespace debye::detail
