#pragma once

#include <debye/detail/refinement.hpp>
#include <debye/projection/outer_product.hpp>
#include <debye/space/line.hpp>
#include <debye/transport/ends.hpp>

namespace debye::detail {

/// The largest |f| at each end of a grid and beyond it, against the largest anywhere.
template <class Basis>
class CutOff {
 public:
  /// `k` may lie outside the grid. Past the last axis, it counts rings, and any above 1 is the
  /// radius.
  void add(const Basis& basis, Index axis, Index k, double size) {
    peak_ = std::max(peak_, size);
    if (axis < Basis::dimensions ? k > 0 && k < axis_of(basis, axis).points() - 1 : k <= 1) return;
    double& end = nth(ends_, 2 * axis + (k > 0 ? 1 : 0));
    end = std::max(end, size);
  }

  void require_none(const Basis& basis, const Ranks& ranks,
                    const std::string& name = "distribution") {
    for (double& end : ends_) end = ranks.largest(end);
    const auto worst = std::max_element(ends_.begin(), ends_.end());
    const double peak = ranks.largest(peak_);
    if (*worst <= 1e-4 * peak) return;
    const Index end = worst - ends_.begin();
    refuse(name + " is cut off by the grid at " + end_name(basis, end / 2, end % 2 == 1) +
           ": from there on it reaches " + rounded_text(*worst / peak, 2) +
           " of its peak, but must stay below 1e-4. Move that end outwards");
  }

 private:
  std::array<double, 6> ends_{};
  double peak_ = 0;
};

/// A function of v at the points of a grid, scaled to the density that it has on the whole line.
/// The error of the grid's own sum would be a charge, and its field is magnified by 1/λ². On one
/// axis, a function with a jump or a kink gives its mean around each point.
template <class Basis, class Real = typename Basis::real_type>
class GridSampler {
 public:
  explicit GridSampler(const Basis& basis) : basis_(basis), values_(basis.rows(), Real(0)) {
    for (Index a = 0; a < axes; ++a) {
      const auto& grid = axis_of(basis, a);
      nth(margins_, a) = axes == 1 ? grid.points() : grid.points() / 4;
      for (Index k = -nth(margins_, a); k < grid.points() + nth(margins_, a); ++k) {
        nth(velocities_, a).push_back(grid.velocity(k));
      }
    }
  }

  CutOff<Basis> cut_off;

  /// `place()` names x in a message.
  template <class Function, class Place>
  const Profile<Real>& sample(const Function& function, const Place& place) {
    samples_.clear();
    typename Basis::point_type v;
    std::array<Index, 3> index{};
    Real inside(0);
    Real outside(0);
    for (Index row = 0; index.back() < extent(2);) {
      bool within = true;
      for (Index a = 0; a < axes; ++a) {
        component<Real>(v, a) = nth(velocities_, a)[nth(index, a)];
        const Index k = nth(index, a) - nth(margins_, a);
        within = within && k >= 0 && k < axis_of(basis_, a).points();
      }
      const Real f = checked(function(v), within, v, place);
      for (Index a = 0; a < axes; ++a) {
        cut_off.add(basis_, a, nth(index, a) - nth(margins_, a), std::abs(estimate(f)));
      }
      if constexpr (axes == 1) samples_.push_back(f);
      if (within) {
        inside += values_[row++] = f;
      } else {
        outside += f;
      }
      for (Index a = 0; ++nth(index, a) == extent(a) && a < 2; ++a) nth(index, a) = 0;
    }
    Real whole = inside + outside;
    if constexpr (axes == 1) {
      if (may_be_rough<Real>(samples_) && !is_smooth(function, place, whole))
        whole = refine(function, place, inside);
    }
    // A function whose parts cancel, or that the grid misses, is left as it is.
    if (magnitude(Real(whole - inside)) < Real(magnitude(inside) / Real(2))) {
      const Real scale = whole / inside;
      for (Real& value : values_) value *= scale;
    }
    return values_;
  }

 private:
  static constexpr Index axes = Basis::dimensions;

  [[nodiscard]] Index extent(Index a) const { return a < axes ? count(nth(velocities_, a)) : 1; }

  /// A function need not be defined outside the grid.
  template <class Place>
  static Real checked(Real f, bool within, const typename Basis::point_type& v,
                      const Place& place) {
    if (is_finite(f)) return f;
    if (within) refuse("distribution at x = " + place() + ", v = " + rounded_text(v), f, "finite");
    return Real(0);
  }

  /// A smooth function on a coarse grid looks rough. Samples that are three and then nine times as
  /// dense tell the two apart, where f is not negligible. If it is smooth, they give the integral
  /// over Δv.
  template <class Function, class Place>
  bool is_smooth(const Function& function, const Place& place, Real& whole) {
    const auto& grid = axis_of(basis_, 0);
    double peak = 0;
    for (const Real& value : samples_) peak = std::max(peak, std::abs(estimate(value)));
    const double negligible = peak * estimate(epsilon<Real>()) / 64;
    Index first = 0;
    Index last = count(samples_) - 1;
    // A dual number's derivative may matter where its value does not.
    while (is_plain<Real> && first < last && std::abs(estimate(samples_[first + 1])) <= negligible)
      ++first;
    while (is_plain<Real> && first < last && std::abs(estimate(samples_[last - 1])) <= negligible)
      --last;
    dense_.assign(samples_.begin() + first, samples_.begin() + last + 1);
    for (const Index parts : {3, 9}) {
      const Real step = grid.spacing() / integer<Real>(parts);
      denser_.clear();
      Real sum(0);
      for (Index i = 0; i <= (last - first) * parts; ++i) {
        typename Basis::point_type v;
        component<Real>(v, 0) = velocities_[0][first] + integer<Real>(i) * step;
        sum += denser_.emplace_back(i % 3 == 0 ? dense_[i / 3]
                                               : checked(function(v), false, v, place));
      }
      dense_.swap(denser_);
      if (may_be_rough<Real>(dense_)) continue;
      whole = sum / integer<Real>(parts);
      return true;
    }
    return false;
  }

  /// Returns the integral over Δv, and renews `inside` if it changes the values.
  template <class Function, class Place>
  Real refine(const Function& function, const Place& place, Real& inside) {
    const auto& grid = axis_of(basis_, 0);
    Real size(0);
    for (const Real& value : samples_) size += magnitude(value) * grid.spacing();
    refinement_.run(
        [&](const Real& speed) {
          typename Basis::point_type v;
          component<Real>(v, 0) = speed;
          return checked(function(v),
                         speed >= grid.velocity(0) && speed <= grid.velocity(grid.points() - 1), v,
                         place);
        },
        Real(velocities_[0][0] - grid.spacing() / Real(2)), grid.spacing(), extent(0), size);
    if (refinement_.rough()) {
      std::fill(values_.begin(), values_.end(), Real(0));
      for (const auto& sample : refinement_.samples()) {
        const Index k = sample.panel - margins_[0];
        if (k >= 0 && k < grid.points()) values_[k] += sample.weight / grid.spacing();
      }
      inside = Real(0);
      for (const Real& value : values_) inside += value;
    }
    return Real(refinement_.integral() / grid.spacing());
  }

  const Basis& basis_;
  std::array<Index, 3> margins_{};  // the points sampled past each end
  std::array<Profile<Real>, 3> velocities_;
  Profile<Real> values_;
  Profile<Real> samples_;
  Profile<Real> dense_;
  Profile<Real> denser_;
  Refinement<Real> refinement_;
};

template <class Mesh, class Real, OnGrid Basis, class Distribution>
  requires(!ClosedForm<Distribution> && !Ringed<Basis>)
void fill_rows(const Mesh& mesh, const Species<Real, Basis>& species, Distribution& distribution,
               Strided<Real> rows) {
  GridSampler<Basis> sampler(species.basis);
  for (Index j = 0; j < mesh.cells(); ++j) {
    const typename Mesh::point_type& x = mesh.center(j);
    const Profile<Real>& values = sampler.sample(
        [&](const typename Basis::point_type& v) { return static_cast<Real>(distribution(x, v)); },
        [&] { return rounded_text(x); });
    for (Index k = 0; k < count(values); ++k) rows(k, j) = values[k];
  }
  sampler.cut_off.require_none(species.basis, ranks_of(mesh));
}

template <class Mesh, class Real, OnGrid Basis, ClosedForm Start>
  requires(!Ringed<Basis>)
void fill_rows(const Mesh& mesh, const Species<Real, Basis>& species, Start& start,
               Strided<Real> rows) {
  CutOff<Basis> cut_off;
  Profile<Real> values;
  fill_outer_products(mesh, species, start, rows, [&](const auto& local, Index a, const auto& set) {
    const VelocityGrid<Real>& grid = axis_of(species.basis, a);
    const auto shape = [&](const Real& v) {
      const Real w = v - local.drift(a);
      return Real(exp(Real(-w * w / (Real(2) * local.variance))));
    };
    values.clear();
    Real sum(0);
    for (Index k = 0; k < grid.points(); ++k) {
      values.push_back(shape(grid.velocity(k)));
      sum += values[k] * grid.spacing();
    }
    const double density = estimate(local.density);
    const Index peak = local.drift(a) < grid.left()    ? -1
                       : local.drift(a) > grid.right() ? grid.points()
                                                       : 1;
    cut_off.add(species.basis, a, peak, density);
    for (const Index k : {Index{0}, grid.points() - 1})
      cut_off.add(species.basis, a, k, density * estimate(values[k]));
    if (peak == 1 && sum == Real(0))
      refuse("the LocalMaxwellian is too cold for the grid's spacing: add points");
    for (Index k = 0; k < grid.points(); ++k) set(k, sum == Real(0) ? sum : Real(values[k] / sum));
  });
  cut_off.require_none(species.basis, ranks_of(mesh));
}

}  // namespace debye::detail
