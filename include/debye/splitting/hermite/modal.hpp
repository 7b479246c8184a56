#pragma once

#include <memory>
#include <span>

#include <debye/detail/threads.hpp>
#include <debye/engine/protocols.hpp>
#include <debye/engine/workspace.hpp>
#include <debye/field/periodic/modal_gauss_law.hpp>
#include <debye/splitting/hermite/low_rows.hpp>
#include <debye/splitting/hermite/tridiagonal.hpp>
#include <debye/time/rk_stepper.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The linear flow, one tile of modes at a time. The species meet only in the field:
///
///     E = (Σ q y_0/p_0 / (i s) − t²χ X) / (ε + t²χ),    χ = Σ q² n / (m p_0 p_1),
///
/// with the ε of `ModalGaussLaw`. Nothing divides by λ, so λ = 0 is the quasineutral model itself.
template <class Real, class Stepper>
class ModalFlow {
 public:
  static constexpr FlowTraits traits{};

  template <class Mesh>
  static auto modes_of(const Mesh& mesh) {
    return mesh.modes();
  }

  template <class Mesh, class Modes>
  DEBYE_SET_UP ModalFlow(const Mesh& mesh, const Modes& modes, const Plasma<Real>& plasma,
                         Index lengths)
      : plasma_(plasma),
        tiles_(modes.transform.tiles()),
        symbols_(modes.symbols[0].begin(), modes.symbols[0].end()),
        inverse_symbols_(symbols_),
        law_(modes, plasma.gauss_law()),
        single_species_(plasma.single_species()) {
    law_.take_background(mesh.modes(), plasma.gauss_law());
    for (Index slot = 0; slot < count(symbols_); ++slot) {
      if (symbols_[slot] != Real(0)) inverse_symbols_[slot] = Real(1) / symbols_[slot];
      if (!vanishes(symbols_[slot])) moving_tiles_ = slot / lanes<Real> + 1;
    }
    Index rows = 0;
    for (const Species<Real>& one : plasma.species) {
      // Dual numbers compile only the general system.
      const bool drifting = !is_plain<Real> || !vanishes(one.basis.drift());
      members_.push_back({drifting, rows, pivots_in_tile_, equilibrium_response(one)});
      rows += one.basis.degree() + 1;
      pivots_in_tile_ += (one.basis.degree() + 1) * (drifting ? tile_width<Real> : lanes<Real>);
    }
    stage_size_ = rows * tile_width<Real>;
    const Aligned<Real> per_mode(tiles_ * tile_width<Real>, Real(0));
    for (Index l = 0; l < lengths; ++l) {
      factors_.push_back({Real(0), {tiles_ * pivots_in_tile_, Real(0)}, per_mode, per_mode});
    }
  }

  /// Each thread keeps the earlier stages of its tile.
  [[nodiscard]] Index scratch_size() const { return (stages - 1) * stage_size_; }

  [[nodiscard]] Profile<Real> nodes() const { return stages_.nodes(); }

  /// `lengths` are those of the substeps, as fractions of the step.
  void prepare(const Profile<Real>& lengths, const Real& time_step, Index threads) {
    for (Index l = 0; l < count(lengths); ++l) {
      Factors& factors = factors_[l];
      factors.time = stages_.gamma() * Real(lengths[l] * time_step);
      for_each_item<Real>(tiles_, threads, [&](Index tile, Index) { factor(factors, tile); });
    }
  }

  static void output(Workspace<Real>& work, Index tile, bool recorded) {
    output_low_rows(work, tile, recorded);
  }

  void apply(Workspace<Real>& work, Index tile, const LinearTask& task, Real* scratch,
             const Upcoming& next) {
    [&]<Index... Stage>(std::integer_sequence<Index, Stage...>) {
      (solve<Stage>(work, tile, task, scratch, next), ...);
    }(std::make_integer_sequence<Index, stages>());
  }

 private:
  static constexpr Index stages = Stages<Real, Stepper>::size;

  struct Member {
    bool drifting;
    Index first_row;
    Index first_pivot;
    Real response;
  };

  struct Factors {
    Real time;  // t
    Aligned<Real> pivots;
    Aligned<Real> inverse_dielectric;  // 1 / (λ² + t²χ), and 0 where s = 0
    Aligned<Real> screening;           // t²χ / (λ² + t²χ), and 0 where s = 0
  };

  /// Calls `use` with the system of species `s`.
  template <class V, class Use>
  DEBYE_INLINE void with_system(Factors& factors, Index tile, Index s, const Use& use) const {
    const HermiteBasis<Real>& basis = plasma_.species[s].basis;
    const V ts = splat<V>(factors.time) * load<V>(&symbols_[tile * lanes<Real>]);
    Real* const pivots = &factors.pivots[tile * pivots_in_tile_ + members_[s].first_pivot];
    const Index degree = tile < moving_tiles_ ? basis.degree() : 1;
    if (members_[s].drifting) {
      use(Tridiagonal<V, Real, true>{ts, &basis.recurrence(0), degree, pivots});
    } else if constexpr (is_plain<Real>) {
      use(Tridiagonal<V, Real, false>{ts, &basis.recurrence(0), degree, pivots});
    }
  }

  template <class V = Pack<Real>>
  DEBYE_NOINLINE void factor(Factors& factors, Index tile) const {
    const V zero = splat<V>(Real(0));
    Complex<V> response{zero, zero};  // t²χ
    for (Index s = 0; s < count(members_); ++s) {
      const Species<Real>& one = plasma_.species[s];
      const Complex<V> share{splat<V>(Real(factors.time * factors.time * stiffness(one))), zero};
      with_system<V>(factors, tile, s, [&](const auto& system) {
        system.factor(one.basis.drift());
        response = response + times(system.inverse_pivot(0), times(system.inverse_pivot(1), share));
      });
    }
    const Complex<V> inverse = law_.inverse(tile * lanes<Real>, splat<V>(Real(1)), response);
    store_complex(&factors.inverse_dielectric[tile * tile_width<Real>], inverse);
    store_complex(&factors.screening[tile * tile_width<Real>], response * inverse);
  }

  template <Index Stage, class V = Pack<Real>>
  DEBYE_NOINLINE void solve(Workspace<Real>& work, Index tile, const LinearTask& task,
                            Real* scratch, const Upcoming& next) {
    Factors& factors = factors_[task.length];
    const Index stage_size = stage_size_;
    const Index slot = tile * lanes<Real>;
    // The last stage replaces the state; the others are kept beside it.
    const auto kept = [&](Index s) {
      return stages > 1 ? scratch + members_[s].first_row * tile_width<Real> : nullptr;
    };
    const auto value_of = [&](Index s) {
      return PackedRows<V, Real>{Stage + 1 == stages ? work.species[s].row(tile, 0)
                                                     : kept(s) + Stage * stage_size};
    };

    const auto share_of = [&](const Real* next_tile, Index rows, Index row_size) {
      return Lookahead<Real>(next_tile, rows, row_size, next.substep * stages + Stage,
                             next.substeps * stages);
    };

    Complex<V> charge = law_.template background<V>(slot);
    for (Index s = 0; s < count(members_); ++s) {
      const PackedRows<V, Real> start{work.species[s].row(tile, 0)};
      Real* const earlier = kept(s);
      const Stages<Real, Stepper>& method = stages_;
      const auto rhs = [&](Index k) DEBYE_INLINE_LAMBDA {
        return method.template right_hand_side<V>(
            Stage, start[k], [&](Index j) DEBYE_INLINE_LAMBDA {
              return PackedRows<V, Real>{earlier + j * stage_size}[k];
            });
      };
      with_system<V>(factors, tile, s, [&](const auto system) DEBYE_INLINE_LAMBDA {
        system.eliminate(rhs, value_of(s),
                         share_of(system.pivots + (next.tile - tile) * pivots_in_tile_,
                                  system.degree + 1, system.pivot_size));
        charge = add_product(charge, splat<V>(plasma_.species[s].charge),
                             times(system.inverse_pivot(0), value_of(s)[0]));
      });
    }

    Complex<V> field = times(V(-load<V>(&inverse_symbols_[slot])), times_i(charge)) *
                       load_complex<V>(&factors.inverse_dielectric[tile * tile_width<Real>]);
    Complex<V> total = field;
    if (plasma_.driven) {
      const Complex<V> external = load_complex<V>(work.inputs.row(tile, task.first_input + Stage));
      field = field - external * load_complex<V>(&factors.screening[tile * tile_width<Real>]);
      total = field + external;
    }
    store_complex(work.outputs.row(tile, 0), field);

    for (Index s = 0; s < count(members_); ++s) {
      const Complex<V> force = times(splat<V>(Real(factors.time * members_[s].response)), total);
      with_system<V>(factors, tile, s, [&](const auto system) DEBYE_INLINE_LAMBDA {
        const PackedRows<V, Real> y = value_of(s);
        const Complex<V> density =
            single_species_
                ? law_.single_density(slot, plasma_.species[0].charge, times_i(field), y[0])
                : system.density(y, force);
        system.substitute(
            y, density, force,
            share_of(work.species[s].row(next.tile, 0), system.degree + 1, tile_width<Real>));
      });
    }
  }

  Plasma<Real> plasma_;
  Stages<Real, Stepper> stages_;
  Index tiles_;
  /// Where s is 0, the rows after the flux stay as they are. With a multiple of 16 cells, the last
  /// tile has only such a mode.
  Index moving_tiles_ = 0;
  Aligned<Real> symbols_;
  Aligned<Real> inverse_symbols_;
  ModalGaussLaw<Real> law_;
  bool single_species_;
  Vector<Member> members_;
  Index pivots_in_tile_ = 0;
  Index stage_size_ = 0;
  Vector<Factors> factors_;
};

}  // namespace debye::detail
