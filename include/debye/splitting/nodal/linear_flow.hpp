#pragma once

#include <array>

#include <debye/detail/simd/prefetch.hpp>
#include <debye/engine/protocols.hpp>
#include <debye/engine/workspace.hpp>
#include <debye/field/periodic/modal_gauss_law.hpp>
#include <debye/time/rk_stepper.hpp>
#include <debye/transport/low_rows.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The linear flow where v is diagonal. On a mode with ∂_h = i·s, and with E + PX = −i s Φ, a stage
/// (1 + tL) Y = R is diagonal plus rank one:
///
///     Y_k = (1 + e_k)(R_k + i t Φ (q/m) γ_k),    1 + e_k = 1/(1 + i t s·v_k),    γ_k = s·∂_v g_k,
///     ε |s|² Φ − ε i s·X = Σ q ⟨Y⟩,
///
/// where ⟨·⟩ is the density, and ε that of `ModalGaussLaw`.
/// Every stage of a substep from u is thus Σ_p e^p (α_p u + β_p (q/m) γ),
/// with constants α and with one β for each mode. One sweep finds the ⟨e^p u⟩, from which the
/// stages' Φ and β follow, and a second forms the last stage. Nothing divides by λ, and e = 0 where
/// s = 0.
///
/// `Variables` has a species' `nodes`, and `to_nodes` and `from_nodes` for the rows of a tile. If g
/// is `renewed`, that happens ahead of the step's end, and the closing substeps use the last one.
template <class Real, class Stepper, Index Axes, class Variables>
class NodalFlow {
 public:
  static constexpr FlowTraits traits{.own_variables = true};

  template <class Modes, class Basis>
  NodalFlow(const std::shared_ptr<const Modes>& modes, const Plasma<Real, Basis>& plasma,
            Index lengths)
      : symbols_(modes->symbols),
        law_(*modes, plasma.gauss_law()),
        driven_(plasma.driven),
        times_(lengths, Real(0)) {
    law_.take_background(modes, plasma.gauss_law());
    for (Index slot = 0; slot < modes->slots(); ++slot) {
      inverse_squares_.push_back(modes->inverse_square(slot));
    }
    for (const auto& one : plasma.species) {
      species.emplace_back(one, Axes);
      members_.push_back({one.charge, Real(one.charge / one.mass), scratch_size_});
      scratch_size_ += one.basis.rows() * tile_width<Real>;
    }
    for (const Variables& one : species)
      scratch_size_ = std::max(scratch_size_, one.scratch_size());
    for (Index i = 0; i < stages; ++i) {
      Powers<Real> sum = next_stage<Real>(i, alpha_, Real(0));
      sum[0] = Real(1);
      nth(alpha_, i) = times_resolvent(sum);
    }
  }

  Vector<Variables> species;
  /// Whether a nonlinear substep wants the low rows.
  bool outputs_moments = false;

  /// The ⟨e^p γ⟩ and the e of the present tile, which adjacent substeps of one length share.
  [[nodiscard]] Index scratch_size() const { return scratch_size_; }
  [[nodiscard]] Profile<Real> nodes() const { return stages_.nodes(); }

  void prepare(const Profile<Real>& lengths, const Real& time_step) {
    for (Index l = 0; l < count(lengths); ++l)
      times_[l] = stages_.gamma() * Real(lengths[l] * time_step);
  }

  void enter(Workspace<Real>& work, Index tile, Real* scratch) const {
    for (Index s = 0; s < count(species); ++s) species[s].to_nodes(work.rows(s, tile), scratch);
  }

  void leave(Workspace<Real>& work, Index tile, Real* scratch) const {
    for (Index s = 0; s < count(species); ++s) {
      species[s].from_nodes(work.rows(s, tile), scratch);
      if (outputs_moments) write_moments(species[s].row_rule(), work, s, tile, 0);
    }
  }

  /// What is not `recorded` waits for `leave`, after which Hermite rows are their own moments.
  void output(Workspace<Real>& work, Index tile, bool recorded) const {
    if (!recorded) return;
    const Index first = work.readings();
    for (Index a = 0; a < Axes; ++a)
      copy_row(work.outputs.row(tile, a), work.outputs.row(tile, first + a));
    for (Index s = 0; s < count(species); ++s) {
      write_moments(species[s].nodes.rule, work, s, tile, first);
    }
  }

  template <class B = Batch<Real>>
  DEBYE_NOINLINE void apply(Workspace<Real>& work, Index tile, const LinearTask& task,
                            Real* scratch, const Upcoming& next) const {
    const auto table = [&](Index n) {
      return renewed && next.closing ? species[n].nodes.last_table() : species[n].nodes.table();
    };
    for (Index lane = 0; lane < lanes<Real>; lane += width<B>) {
      Symbol<B> s;
      for (Index a = 0; a < Axes; ++a) nth(s, a) = load<B>(&symbols_[a][tile * lanes<Real> + lane]);
      const PackedRows<B, Real> response{scratch + lane};
      Powers<Complex<B>> charges = filled(zero<B>());
      charges[0] = law_.template background<B>(tile * lanes<Real> + lane);
      for (Index p = 0; (renewed || !next.repeats) && p <= stages; ++p) response.set(p, zero<B>());
      for (Index n = 0; n < count(species); ++n) {
        const PackedRows<B, Real> u{work.rows(n, tile) + lane};
        const PackedRows<B, Real> e{scratch + members_[n].offset + lane};
        if (next.repeats) {
          gather<false>(n, table(n), s, times_[task.length], u, e, charges, response);
        } else {
          gather<true>(n, table(n), s, times_[task.length], u, e, charges, response);
        }
      }
      const Powers<Complex<B>> beta = solve<B>(work, tile, lane, task, s, charges, response);
      for (Index n = 0; n < count(species); ++n) {
        const Lookahead<Real> ahead(work.rows(n, next.tile), species[n].nodes.rows(),
                                    tile_width<Real>, next.substep * splits<B> + lane / width<B>,
                                    next.substeps * splits<B>);
        scatter<B>(n, table(n), s, beta, {work.rows(n, tile) + lane},
                   {scratch + members_[n].offset + lane}, ahead);
      }
    }
  }

 private:
  static constexpr Index stages = Stages<Real, Stepper>::size;
  static constexpr Index pitch = 1 + 2 * Axes;
  static constexpr bool renewed = Variables::renewed;
  template <class B>
  static constexpr Index splits = lanes<Real> / width<B>;
  template <class T>
  using Powers = std::array<T, static_cast<std::size_t>(stages + 1)>;
  template <class T>
  using AllStages = std::array<Powers<T>, static_cast<std::size_t>(stages)>;
  template <class B>
  using Symbol = std::array<B, static_cast<std::size_t>(Axes)>;

  struct Member {
    Real charge;
    Real acceleration;  // q/m
    Index offset;       // of its e in the scratch
  };

  static void write_moments(const MomentRule<Real>& rule, Workspace<Real>& work, Index s,
                            Index tile, Index first) {
    sum_low_rows<Real>(rule, work.rows(s, tile),
                       [&](Index m) { return work.outputs.row(tile, first + work.moment(s, m)); });
  }

  template <class B>
  static DEBYE_INLINE Complex<B> zero() {
    return {splat<B>(Real(0)), splat<B>(Real(0))};
  }

  template <class T>
  static DEBYE_INLINE Powers<T> filled(const T& value) {
    Powers<T> all;
    all.fill(value);
    return all;
  }

  /// Σ_j w_ij times the coefficients of the earlier stages.
  template <class B, class T>
  [[nodiscard]] DEBYE_INLINE Powers<T> next_stage(Index i, const AllStages<T>& earlier,
                                                  const T& none) const {
    Powers<T> sum = filled(none);
    for (Index j = 0; j < i; ++j) {
      for (Index p = 0; p <= stages; ++p) {
        nth(sum, p) =
            add_product(nth(sum, p), splat<B>(stages_.weight(i, j)), nth(nth(earlier, j), p));
      }
    }
    return sum;
  }

  /// Multiplies by 1 + e.
  template <class T>
  static DEBYE_INLINE Powers<T> times_resolvent(Powers<T> terms) {
    for (Index p = stages; p > 0; --p) nth(terms, p) = T(nth(terms, p) + nth(terms, p - 1));
    return terms;
  }

  template <class B>
  static DEBYE_INLINE B dot(const Symbol<B>& s, const Real* vector) {
    B sum = s[0] * splat<B>(vector[0]);
    DEBYE_UNROLL
    for (Index a = 1; a < Axes; ++a) sum = mul_add<B>(nth(s, a), splat<B>(vector[a]), sum);
    return sum;
  }

  /// Adds q ⟨e^p u⟩ to `charges`, and (q²/m) ⟨e^p γ⟩ to `response` unless that is known. If
  /// `Fresh`, it finds e.
  template <bool Fresh, class B>
  DEBYE_NOINLINE void gather(Index n, const Real* row, const Symbol<B> s, const Real& time,
                             PackedRows<B, Real> u, PackedRows<B, Real> e,
                             Powers<Complex<B>>& charges, PackedRows<B, Real> response) const {
    Symbol<B> ts;
    for (Index a = 0; a < Axes; ++a) nth(ts, a) = splat<B>(time) * nth(s, a);
    const B one = splat<B>(Real(1));
    const B minus_one = -one;
    Powers<Complex<B>> density = filled(zero<B>());
    Powers<Complex<B>> slope = density;
    for (Index k = 0, rows = species[n].nodes.rows(); k < rows; ++k, row += pitch) {
      Complex<B> factor;
      if constexpr (Fresh) {
        const B x = dot(ts, row + 1);
        factor.im = x / neg_mul_add<B>(x, x, minus_one);
        factor.re = x * factor.im;
        e.set(k, factor);
      } else {
        factor = e[k];
      }
      const B weight = splat<B>(row[0]);
      const Complex<B> value = u[k];
      density[0] = add_product(density[0], weight, value);
      Complex<B> power = times(weight, factor);
      DEBYE_UNROLL
      for (Index p = 1; p <= stages; ++p) {
        nth(density, p) = add_product(nth(density, p), power, value);
        if constexpr (Fresh || renewed)
          nth(slope, p) = add_product(nth(slope, p), dot(s, row + 1 + Axes), power);
        power = power * factor;
      }
    }
    const Member& member = members_[n];
    DEBYE_UNROLL
    for (Index p = 0; p <= stages; ++p) {
      nth(charges, p) = add_product(nth(charges, p), splat<B>(member.charge), nth(density, p));
      if constexpr (Fresh || renewed) {
        response.set(p,
                     add_product(response[p], splat<B>(Real(member.charge * member.acceleration)),
                                 nth(slope, p)));
      }
    }
  }

  /// Solves Gauss's law for each stage in turn, stores the field, and returns the last β.
  template <class B>
  DEBYE_INLINE Powers<Complex<B>> solve(Workspace<Real>& work, Index tile, Index lane,
                                        const LinearTask& task, const Symbol<B>& s,
                                        const Powers<Complex<B>>& charges,
                                        PackedRows<B, Real> response) const {
    const Index slot = tile * lanes<Real> + lane;

    const B time = splat<B>(times_[task.length]);
    const B permittivity = law_.template permittivity<B>(slot);
    B square = splat<B>(Real(0));
    for (const B& part : s) square = mul_add<B>(part, part, square);
    const Complex<B> inverse =
        law_.inverse(slot, square, subtract_i_product(zero<B>(), time, response[1]));
    AllStages<Complex<B>> beta;
    Complex<B> potential = zero<B>();
    for (Index i = 0; i < stages; ++i) {
      Powers<Complex<B>>& now = nth(beta, i) = times_resolvent(next_stage<B>(i, beta, zero<B>()));
      Complex<B> charge = charges[0];
      for (Index p = 1; p <= i + 1; ++p) {
        charge = add_product(add_product(charge, splat<B>(nth(nth(alpha_, i), p)), nth(charges, p)),
                             nth(now, p), response[p]);
      }
      Complex<B> divergence = zero<B>();  // i s·X
      for (Index a = 0; driven_ && a < Axes; ++a) {
        const Real* const external = work.inputs.row(tile, task.first_input + i * Axes + a);
        divergence = add_product(divergence, nth(s, a), times_i(load_complex<B>(external + lane)));
      }
      const Complex<B> total = add_product(charge, permittivity, divergence) * inverse;
      for (Index p = 0; p < 2; ++p) nth(now, p) = add_product(nth(now, p), time, times_i(total));
      potential = total - times(load<B>(&inverse_squares_[slot]), divergence);
    }
    for (Index a = 0; a < Axes; ++a) {
      store_complex(work.outputs.row(tile, a) + lane,
                    subtract_i_product(zero<B>(), nth(s, a), potential));
    }
    return beta.back();
  }

  /// The last stage, by Horner's rule in e.
  template <class B>
  DEBYE_NOINLINE void scatter(Index n, const Real* row, const Symbol<B> s, Powers<Complex<B>> beta,
                              PackedRows<B, Real> u, PackedRows<B, Real> e,
                              Lookahead<Real> ahead) const {
    Powers<B> alpha;
    DEBYE_UNROLL
    for (Index p = 0; p <= stages; ++p) {
      nth(alpha, p) = splat<B>(nth(alpha_.back(), p));
      nth(beta, p) = times(splat<B>(members_[n].acceleration), nth(beta, p));
    }
    for (Index k = 0, rows = species[n].nodes.rows(); k < rows; ++k, row += pitch) {
      const B slope = dot(s, row + 1 + Axes);
      const Complex<B> value = u[k];
      const Complex<B> factor = e[k];
      Complex<B> sum = add_product(times(alpha.back(), value), slope, beta.back());
      DEBYE_UNROLL
      for (Index p = stages - 1; p >= 0; --p) {
        const Complex<B> term =
            add_product(p > 0 ? times(nth(alpha, p), value) : value, slope, nth(beta, p));
        sum = add_product(term, factor, sum);
      }
      u.set(k, sum);
      ahead.template fetch<true>(k);
    }
  }

  Stages<Real, Stepper> stages_;
  AllStages<Real> alpha_;
  Profiles<Real> symbols_;
  Profile<Real> inverse_squares_;
  ModalGaussLaw<Real> law_;
  bool driven_;
  Profile<Real> times_;  // t for each length
  Vector<Member> members_;
  Index scratch_size_ = (stages + 1) * tile_width<Real>;
};

}  // namespace debye::detail
