#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include <debye/field/periodic/dielectric.hpp>
#include <debye/field/phase_in.hpp>
#include <debye/space/line.hpp>
#include <debye/transport/raw_moments.hpp>

namespace debye::detail {

/// The field of a kick of length ℓ before a drift of length h. With ⁺ for a moment after that kick,
///
///     λ² ∇·E + ∇·(εLG + LεG)/2 = ρ + θ h S + θ Σ q (−h ∇·j⁺ + h²/2 ∇∇:Π⁺ − h³/6 ∇∇∇:Q⁺).
///
/// S is the charge that terms make in a unit of time, so at θ = 1 the right-hand side is the charge
/// after the drift. θ is `stepped_over`, for the largest
/// K = Σ q² n/m of the mesh, since one that varied would make a false charge of a steady current.
///
/// The term in L = (1 − α:∇∇)² − 1 smooths out the scales that particles cross in a step. G is the
/// gradient part of the whole field, ε = λ² + θhℓK(x), and α is the mean of θh⁴ Σ q² Π/4m along
/// each axis over the mean of ε.
///
/// Each iteration solves for the residual with the equation's symbol for the mean moments, and
/// where ε varies much, with `Dielectric` before that.
template <class Mesh, Index Velocities>
class PeriodicLookAhead {
  using Real = typename Mesh::real_type;
  using Transform = typename decltype(std::declval<Mesh>().modes())::element_type::transform_type;
  static constexpr Index axes = Mesh::dimensions;
  using Terms = Monomials<axes>;

 public:
  using Member = KickedSpecies<Real, axes, Velocities>;

  /// A kick, and what acts in it beside the plasma's field. Each part is padded, or empty.
  struct Given {
    const Profiles<Real>& applied;     // the gradient part of the external field
    const Profiles<Real>& transverse;  // and the rest of it
    const Profiles<Real>& scattered;   // as `TermYield` has it
    Real step;
    bool half;  // whether ℓ is h/2
  };

  PeriodicLookAhead(const Mesh& mesh, const GaussLaw<Real>& law)
      : mesh_(mesh),
        modes_(mesh.modes()),
        exchange_(modes_),
        law_(law),
        cells_(mesh.cells()),
        padded_(round_up(cells_, tile_width<Real>)),
        wavenumber_(Real(2) * pi<Real>() / length_along(mesh, 0)),
        shares_(padded_, Real(0)),
        permittivity_(shares_),
        fields_(2 * axes * padded_, Real(0)),
        rows_(all_rows * padded_, Real(0)),
        tiles_(modes_->transform.tiles(), 1 + round_up(all_rows, block_rows<Real>)),
        potential_(modes_->transform.tiles(), 1) {
    if (law.others().background) {
      background_ = shares_;
      for (Index j = 0; j < cells_; ++j) background_[j] = law.background(j);
    }
    for (Index j = 0; j < cells_; ++j) shares_[j] = mesh.width(j) / mesh.length();
    for (Index slot = 0; slot < modes_->slots(); ++slot)
      inverse_squares_.push_back(modes_->inverse_square(slot));
  }

  /// Forgets the last field, which is the first guess of the next.
  void reset() {
    std::fill(fields_.begin(), fields_.end(), Real(0));
    for (Index tile = 0; tile < potential_.tiles(); ++tile)
      std::fill_n(potential_.row(tile, 0), tile_width<Real>, Real(0));
  }

  /// Sets S at the cells. It may be empty.
  void expect(const Profile<Real>& source) {
    source_ = source;
    if (!source_.empty()) source_.resize(std::size_t(padded_), Real(0));
  }

  /// G along an axis, padded to whole tiles.
  [[nodiscard]] const Real* gradient(Index a) const { return &fields_[a * padded_]; }

  /// Finds G, and tells whether it is finite. Throws `Unconverged`.
  bool solve(const Vector<Member>& species, const Given& given) {
    const Real& step = given.step;
    const Real kick = given.half ? Real(step / Real(2)) : step;
    const Medium medium = find_medium(species, given, kick);
    if (!is_finite(medium.mean)) return false;
    double contraction =
        estimate(Real(medium.theta * step * kick * medium.most_stiffness / medium.most));
    double last = 0;
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
      const double noise = find_rows(species, given, medium);
      exchange_.load({rows_.data(), padded_, 1}, all_rows, tiles_, 1);
      find_residual(medium);
      if (medium.steep) divide_by_permittivity();
      const auto [change, size] = update(medium);
      exchange_.store(tiles_, 2 * axes, {fields_.data(), padded_, 1}, 1);
      if (!is_finite(change)) return false;
      if (iteration > 0) contraction = std::min(1.0, 2 * change / last);
      if (contraction * change <= tolerance * size + noise) return true;
      last = change;
    }
    throw Unconverged("the field of a kick does not converge");
  }

  /// For work on other profiles.
  Dielectric<Real, Transform>& dielectric() {
    if (!dielectric_) dielectric_.emplace(mesh_);
    return *dielectric_;
  }

 private:
  /// Of the field. The next step makes up for what is left, so this does not add up. It is the same
  /// for every scalar, and so are the results.
  static constexpr double tolerance = 1e-6;
  /// The contrast of ε from which `Dielectric` saves more iterations than it costs.
  static constexpr double steep_contrast = axes == 1 ? 1.2 : 1.6;
  static constexpr int most_iterations = 100;
  static constexpr Index all_rows = Terms::size + axes;

  /// The means and extremes of the equation's coefficients.
  struct Medium {
    Real theta;
    Real most_stiffness;
    Real least;  // of ε
    Real most;
    Real mean;
    bool steep;
    Vector3<Real> smoothing;  // α
    // The symbol, over the mean of ε, is smoothing + ŝ·response·ŝ − i s·flow − Σ s² stress.
    Matrix3<Real> response;
    Vector3<Real> flow;
    Vector3<Real> stress;
  };

  [[nodiscard]] const Ranks& ranks() const { return modes_->ranks; }

  /// Sets ε too.
  template <class B = Batch<Real>>
  DEBYE_NOINLINE Medium find_medium(const Vector<Member>& species, const Given& given,
                                    const Real& kick) {
    const Real& step = given.step;
    // The means of Σ q² j/m and of Σ q² Π/m along each axis, and of Σ q n times the kick's
    // response.
    std::array<Real, std::size_t{axes * (2 + axes)}> means;
    means.fill(Real(0));
    std::fill(permittivity_.begin(), permittivity_.end(), Real(0));
    for (const Member& one : species) {
      const Real stiffness = one.charge * one.acceleration;
      std::array<B, std::size_t{1 + 2 * axes}> sums;
      sums.fill(splat<B>(Real(0)));
      for (Index j = 0; j < padded_; j += width<B>) {
        const auto moments = one.moments.template at<B>(j);
        const B share = load<B>(&shares_[j]);
        store<B>(&permittivity_[j],
                 mul_add<B>(splat<B>(stiffness), moments[0], load<B>(&permittivity_[j])));
        sums[0] = mul_add<B>(share, moments[0], sums[0]);
        DEBYE_UNROLL
        for (Index a = 0; a < axes; ++a) {
          nth(sums, 1 + a) = mul_add<B>(share, nth(moments, 1 + a), nth(sums, 1 + a));
          nth(sums, 1 + axes + a) = mul_add<B>(
              share, nth(moments, Monomials<Velocities>::square(a)), nth(sums, 1 + axes + a));
        }
      }
      for (Index i = 0; i < 2 * axes; ++i)
        nth(means, i) += stiffness * PackTraits<B>::sum(nth(sums, 1 + i));
      for (Index i = 0; i < axes * axes; ++i) {
        nth(means, 2 * axes + i) +=
            one.charge * PackTraits<B>::sum(sums[0]) *
            (given.half ? one.half : one.whole).response(i / axes, i % axes);
      }
    }
    ranks().sum(std::span<Real>(means));
    const auto [least, most] =
        std::minmax_element(permittivity_.begin(), permittivity_.begin() + cells_);

    Medium medium{};
    medium.most_stiffness = larger(ranks().largest(*most), Real(0));
    medium.theta = stepped_over(medium.most_stiffness, law_.permittivity(), step);
    const Real factor = medium.theta * step * kick;
    medium.least = law_.permittivity() - factor * ranks().largest(Real(-*least));
    medium.most = law_.permittivity() + factor * medium.most_stiffness;
    for (Real& value : permittivity_) value = Real(law_.permittivity() + factor * value);
    medium.mean = ranks().total(dot_product(shares_.data(), permittivity_.data(), cells_));
    if (!is_finite(medium.mean)) return medium;
    if (medium.mean <= Real(0))
      throw Unconverged("the field cannot be found without particles where debye_length is 0");
    medium.steep = estimate(medium.most) > steep_contrast * estimate(medium.least);
    if (medium.steep) {
      medium_.assign(permittivity_.begin(), permittivity_.begin() + cells_);
      dielectric().set_permittivity(medium_);
    }
    const Real scale = medium.theta * step / medium.mean;
    for (Index a = 0; a < axes; ++a) {
      const Real pressure = scale * step * step * larger(nth(means, axes + a), Real(0));
      nth(medium.smoothing, a) = pressure * step / Real(4);
      nth(medium.stress, a) = pressure * kick / Real(2);
      nth(medium.flow, a) = scale * step * kick * nth(means, a);
      for (Index b = 0; b < axes; ++b) {
        nth(nth(medium.response, a), b) = scale * nth(means, (2 + a) * axes + b) +
                                          Real(a == b ? 1 : 0) * law_.permittivity() / medium.mean;
      }
    }
    return medium;
  }

  /// Sets one row R_α for each monomial, such that the residual is Σ (−i s/κ)^α R_α with the box's
  /// wavenumber κ. All are then densities of charge, and can share a transform. The rows of κεG/2
  /// follow. Returns the round-off that they give the field.
  template <class B = Batch<Real>>
  DEBYE_NOINLINE double find_rows(const Vector<Member>& species, const Given& given,
                                  const Medium& medium) {
    const Real& step = given.step;
    const Profiles<Real>& applied = given.applied;
    typename Terms::template Set<Real> weights;  // θ (κh)^|α|/α!
    for (Index m = 0; m < Terms::size; ++m) {
      nth(weights, m) = medium.theta * power(Real(wavenumber_ * step), Terms::degree(m));
      for (const Index p : nth(Terms::powers, m))
        nth(weights, m) /= integer<Real>(p == 3 ? 6 : std::max<Index>(p, 1));
    }
    const Vector3<Real> origin{Real(0), Real(0), Real(0)};
    const B zero = splat<B>(Real(0));
    B size = zero;
    for (Index j = 0; j < padded_; j += width<B>) {
      typename Terms::template Set<B> sums;
      sums.fill(zero);
      if (!background_.empty()) sums[0] = load<B>(&background_[j]);
      if (!source_.empty())
        sums[0] = mul_add<B>(splat<B>(Real(medium.theta * step)), load<B>(&source_[j]), sums[0]);
      std::array<B, std::size_t{axes}> field;
      DEBYE_UNROLL
      for (Index a = 0; a < axes; ++a) {
        const B gradient = load<B>(&fields_[a * padded_ + j]);
        const B own = applied.empty() ? gradient : B(gradient - load<B>(&applied[a][j]));
        nth(field, a) = applied.empty() ? gradient : B(gradient + load<B>(&given.transverse[a][j]));
        const B half = splat<B>(Real(wavenumber_ / Real(2))) * load<B>(&permittivity_[j]);
        store<B>(&rows_[(Terms::size + a) * padded_ + j], B(half * gradient));
        nth(sums, 1 + a) = mul_add<B>(half, load<B>(&fields_[(axes + a) * padded_ + j]),
                                      splat<B>(Real(wavenumber_ * law_.permittivity())) * own);
      }
      for (Index s = 0; s < count(species); ++s) {
        const Member& one = species[s];
        const auto& kick = given.half ? one.half : one.whole;
        auto moments = one.moments.template at<B>(j);
        kick.template apply<3>(moments, field, origin);
        if (!given.scattered.empty()) moments[1] = moments[1] + load<B>(&given.scattered[s][j]);
        DEBYE_UNROLL
        for (Index m = 0; m < Terms::size; ++m) {
          const B term = m == 0 ? B(splat<B>(one.charge) * one.moments.template excess<B>(j))
                                : B(splat<B>(Real(one.charge * nth(weights, m))) *
                                    nth(moments, nth(in_space, m)));
          nth(sums, m) = nth(sums, m) + term;
          size = mul_add<B>(load<B>(&shares_[j]), PackTraits<B>::absolute(term), size);
        }
      }
      DEBYE_UNROLL
      for (Index m = 0; m < Terms::size; ++m) store<B>(&rows_[m * padded_ + j], nth(sums, m));
    }
    const double least = std::max(estimate(medium.least), 1e-6 * estimate(medium.most));
    return 30 * estimate(epsilon<Real>()) * ranks().total(estimate(PackTraits<B>::sum(size))) /
           std::abs(estimate(wavenumber_) * least * estimate(mean_scale()));
  }

  /// Of a mode that is 1 everywhere.
  [[nodiscard]] Real mean_scale() const { return ranks().largest(modes_->mean_scale); }

  /// Calls `use(slot, s, rows, potential)` for each pack of modes.
  template <class B, class Use>
  DEBYE_INLINE void for_each_pack(const Use& use) {
    for (Index slot = 0; slot < modes_->slots(); slot += width<B>) {
      std::array<B, std::size_t{axes}> s;
      DEBYE_UNROLL
      for (Index a = 0; a < axes; ++a) nth(s, a) = load<B>(&modes_->symbols[a][slot]);
      const Index tile = slot / lanes<Real>;
      use(slot, s, PackedRows<B, Real>{tiles_.row(tile, 1) + slot % lanes<Real>},
          PackedRows<B, Real>{potential_.row(tile, 0) + slot % lanes<Real>});
    }
  }

  /// The symbol of L.
  template <class B, std::size_t Size>
  static DEBYE_INLINE B smoothing_of(const Medium& medium, const std::array<B, Size>& s) {
    B reach = splat<B>(Real(0));  // α:ss
    for (Index a = 0; a < axes; ++a)
      reach = mul_add<B>(splat<B>(nth(medium.smoothing, a)), B(nth(s, a) * nth(s, a)), reach);
    return B(reach * (reach + splat<B>(Real(2))));
  }

  /// Replaces the first rows of modes by the gradient whose divergence is the residual.
  template <class B = Batch<Real>>
  DEBYE_NOINLINE void find_residual(const Medium& medium) {
    const B inverse = splat<B>(Real(Real(1) / wavenumber_));
    for_each_pack<B>([&](Index slot, const auto& s, PackedRows<B, Real> rows,
                         PackedRows<B, Real> /*potential*/) {
      // By Horner's rule, from the last monomial to the first.
      typename Terms::template Set<Complex<B>> sums;
      for (Index m = 0; m < Terms::size; ++m) nth(sums, m) = rows[m];
      const B smoothing = smoothing_of(medium, s);
      for (Index a = 0; a < axes; ++a)
        nth(sums, 1 + a) = add_product(nth(sums, 1 + a), smoothing, rows[Terms::size + a]);
      DEBYE_UNROLL
      for (Index m = Terms::size - 1; m > 0; --m) {
        const auto [axis, lower] = nth(parents, m);
        nth(sums, lower) =
            subtract_i_product(nth(sums, lower), B(inverse * nth(s, axis)), nth(sums, m));
      }
      const Complex<B> potential = times(load<B>(&inverse_squares_[slot]), sums[0]);
      for (Index a = 0; a < axes; ++a) rows.set(a, times(B(-nth(s, a)), times_i(potential)));
    });
  }

  void divide_by_permittivity() {
    if (displacement_.empty()) displacement_ = change_ = zero_profiles<Real>(axes, cells_);
    exchange_.store(tiles_, axes, {rows_.data(), padded_, 1}, 1);
    for (Index a = 0; a < axes; ++a) {
      std::copy_n(&rows_[a * padded_], cells_, displacement_[a].begin());
    }
    dielectric().approximate(displacement_, change_);
    for (Index a = 0; a < axes; ++a) std::copy_n(change_[a].begin(), cells_, &rows_[a * padded_]);
    exchange_.load({rows_.data(), padded_, 1}, axes, tiles_, 1);
  }

  /// Corrects the potential by the field in the first rows, and puts G and LG in their place.
  /// Returns the norms of the correction and of G.
  template <class B = Batch<Real>>
  DEBYE_NOINLINE std::array<double, 2> update(const Medium& medium) {
    const B zero = splat<B>(Real(0));
    const B one = splat<B>(Real(1));
    const B scale = splat<B>(medium.steep ? Real(1) : Real(Real(1) / medium.mean));
    B change = zero;
    B size = zero;
    for_each_pack<B>(
        [&](Index slot, const auto& s, PackedRows<B, Real> rows, PackedRows<B, Real> potential) {
          const B inverse_square = load<B>(&inverse_squares_[slot]);
          B square = zero;

          Complex<B> symbol{zero, zero};
          Complex<B> divergence{zero, zero};
          for (Index a = 0; a < axes; ++a) {
            const B along = nth(s, a) * nth(s, a);
            square = square + along;

            symbol.re = neg_mul_add<B>(splat<B>(nth(medium.stress, a)), along, symbol.re);
            symbol.im = neg_mul_add<B>(splat<B>(nth(medium.flow, a)), nth(s, a), symbol.im);
            for (Index b = 0; b < axes; ++b) {
              symbol.re = mul_add<B>(splat<B>(nth(nth(medium.response, a), b)),
                                     B(nth(s, a) * nth(s, b) * inverse_square), symbol.re);
            }
            divergence = add_product(divergence, nth(s, a), times_i(rows[a]));
          }
          const B smoothing = smoothing_of(medium, s);
          // A null mode has no divergence, and any symbol will do.
          symbol.re = symbol.re + smoothing + neg_mul_add<B>(square, inverse_square, one);
          const Complex<B> step = quotient(times(B(scale * inverse_square), divergence), symbol);
          const Complex<B> sum = potential[0] + step;
          potential.set(0, sum);
          change = mul_add<B>(square, mul_add<B>(step.re, step.re, step.im * step.im), change);
          size = mul_add<B>(square, mul_add<B>(sum.re, sum.re, sum.im * sum.im), size);
          for (Index a = 0; a < axes; ++a) {
            const Complex<B> gradient = times(B(-nth(s, a)), times_i(sum));
            rows.set(a, gradient);
            rows.set(axes + a, times(smoothing, gradient));
          }
          // The other rows share the transform, and would add their round-off.
          for (Index m = 2 * axes; m < block_rows<Real>; ++m) rows.set(m, {zero, zero});
        });
    std::array norms{estimate(PackTraits<B>::sum(change)), estimate(PackTraits<B>::sum(size))};
    ranks().sum(std::span<double>(norms));
    return {std::sqrt(norms[0]), std::sqrt(norms[1])};
  }

  /// The number of each monomial of the axes in space, among those of all velocities.
  static constexpr auto in_space = [] {
    typename Terms::template Set<Index> numbers{};
    for (Index m = 0; m < Terms::size; ++m)
      nth(numbers, m) = Monomials<Velocities>::number_of(nth(Terms::powers, m));
    return numbers;
  }();

  /// For each monomial, an axis along which it has a power, and the monomial without one of those.
  static constexpr auto parents = [] {
    typename Terms::template Set<std::array<Index, 2>> all{};
    for (Index m = 1; m < Terms::size; ++m) {
      Index a = 0;
      while (nth(nth(Terms::powers, m), a) == 0) ++a;
      nth(all, m) = {a, Terms::neighbour(m, a, -1)};
    }
    return all;
  }();

  Mesh mesh_;
  std::shared_ptr<const Modes<Real, Transform>> modes_;
  Exchange<Real, Transform> exchange_;
  GaussLaw<Real> law_;
  Index cells_;
  Index padded_;
  Real wavenumber_;             // κ
  Profile<Real> shares_;        // of each cell in the domain
  Profile<Real> background_;    // or nothing
  Profile<Real> source_;        // S, or nothing
  Profile<Real> permittivity_;  // ε
  Profile<Real> fields_;        // G and then LG, axis after axis
  Profile<Real> rows_;
  Tiles<Real> tiles_;      // the modes of either
  Tiles<Real> potential_;  // G = −i s·potential
  Profile<Real> inverse_squares_;
  // Where ε is steep:
  std::optional<Dielectric<Real, Transform>> dielectric_;
  Profile<Real> medium_;
  Profiles<Real> displacement_;
  Profiles<Real> change_;
};

}  // namespace debye::detail
