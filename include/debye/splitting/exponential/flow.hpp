#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <utility>

#include <debye/engine/protocols.hpp>
#include <debye/field/periodic/modal_gauss_law.hpp>
#include <debye/space/line.hpp>
#include <debye/splitting/exponential/propagator.hpp>
#include <debye/splitting/hermite/low_rows.hpp>
#include <debye/splitting/kernels.hpp>
#include <debye/steps/linear_step.hpp>

namespace debye::detail {

/// The exact linear flow on one Hermite axis: transport, and a stored corner for the field.
template <class Real>
class ExponentialFlow {
 public:
  static constexpr FlowTraits traits{.merges_substeps = true};

  /// The cost of a tile follows its largest |s|, so like modes go together.
  template <class Mesh>
  static auto modes_of(const Mesh& mesh) {
    if constexpr (std::same_as<typename Mesh::spacing_type, Uniform>) {
      return std::make_shared<const FourierModes<Real>>(fourier_modes(wave_response(mesh), true));
    } else {
      return mesh.modes();
    }
  }

  template <class Mesh, class Modes>
  ExponentialFlow(const Mesh& mesh, const Modes& modes, const Plasma<Real>& plasma,
                  Index /*lengths*/)
      : plasma_(plasma),
        species_(count(plasma.species)),
        symbols_(modes.symbols[0]),
        filter_(modes.filter),
        field_(2 * count(symbols_), Real(0)),
        law_(modes, plasma.gauss_law()),
        single_species_(plasma.single_species()) {
    double speed = 0;
    for (const Species<Real>& one : plasma.species) {
      couplings_.push_back(Transport<Real>::couplings(one.basis));
      most_rows_ = std::max(most_rows_, one.basis.rows());
      speed = larger(speed, estimate(one.basis.recurrence(1)));
    }
    crossing_ = mesh.length() / Real(2 * pi<double>() * speed);
  }

  /// The inputs of the matrices, whose place transport then takes, and from `results()` on their
  /// results: the readings, and then the corner's rows. Each product runs on to the end of a band.
  [[nodiscard]] Index scratch_size() const {
    const Index rows = std::max(fields + low_rows * species_, field_rows + species_ * most_rows_);
    return results() + (rows + LaneMatrix<Real>::band) * tile_width<Real>;
  }

  static Profile<Real> nodes() {
    Profile<Real> all;
    constexpr Index samples = Corner<Real>::drive_samples;
    for (Index i = 0; i < samples; ++i) all.push_back(ratio<Real>(i, samples - 1));
    return all;
  }

  /// The plan before the present one is kept, for `advance_to` to come back to.
  void prepare(const Profile<Real>& lengths, const Real& time_step, Index /*threads*/) {
    const auto fits = [&](const auto& plan) {
      return plan && surely_equal(plan->time_step, time_step);
    };
    if (fits(plan_)) return;
    if (!fits(earlier_)) earlier_ = make_plan(lengths, time_step);
    std::swap(plan_, earlier_);
  }

  void apply(Workspace<Real>& work, Index tile, const LinearTask& task, Real* scratch,
             const Upcoming& /*next*/) {
    const Propagator<Real>& substep = plan_->substeps[task.length][tile];
    gather(work, tile, task, substep.extent.seen, scratch);
    propagate(work, tile, substep, scratch);
  }

  [[nodiscard]] bool merges(const LinearTask& /*closing*/, const LinearTask& /*opening*/) const {
    return plan_->merged;
  }

  /// Strang's two halves as one. Only the readings are taken at the end of the step between them.
  template <class V = Pack<Real>>
  void apply_across(Workspace<Real>& work, Index tile, const LinearTask& task, Real* scratch) {
    const Propagator<Real>& half = plan_->substeps[0][tile];
    const Propagator<Real>& both = plan_->substeps[1][tile];
    gather(work, tile, task, std::max(half.extent.seen, both.extent.seen), scratch);
    const PackedRows<V, Real> found{scratch + results()};
    half.readings.multiply(scratch, fields + low_rows * species_, found.first);
    store_complex(work.outputs.row(tile, work.readings()), unturned(found[1], 1));
    if (single_species_) found.set(fields, single_density(tile, found[1], found[fields]));
    for (Index i = 0; i < low_rows * species_; ++i) {
      store_complex(
          work.outputs.row(tile, work.readings() + work.moment(i % species_, i / species_)),
          unturned(found[fields + i], i / species_));
    }
    propagate(work, tile, both, scratch);
  }

  /// The nonlinear step gets the averaged field, and a record the true one.
  void output(Workspace<Real>& work, Index tile, bool recorded) {
    output_low_rows(work, tile, recorded);
    for (Index i = tile * tile_width<Real>; recorded && i < (tile + 1) * tile_width<Real>; ++i) {
      if (!filter_.empty()) field_[i] *= filter_[i];
      work.outputs.row(tile, work.readings())[i % tile_width<Real>] = field_[i];
    }
  }

 private:
  static constexpr Index fields = Corner<Real>::fields;
  static constexpr Index field_rows = round_up(fields, LaneMatrix<Real>::band);
  static constexpr Index low_rows = 3;
  /// The ω_p Δt from which the nonlinear step's field is averaged. It is wholly so at twice that.
  static constexpr double averaged = 2;
  // About 8 GB, and a quarter of an hour.
  static constexpr double most_entries = 1e9;
  static constexpr double most_operations = 1e12;

  struct Plan {
    Real time_step;
    bool merged;
    Vector<Vector<Propagator<Real>>> substeps;  // by length and tile
  };

  [[nodiscard]] Index results() const {
    return std::max((species_ * most_rows_ + Corner<Real>::drive_samples) * tile_width<Real>,
                    Transport<Real>::scratch_size(most_rows_));
  }
  [[nodiscard]] std::span<const Real> symbols(Index tile) const {
    return {&symbols_[tile * lanes<Real>], std::size_t{lanes<Real>}};
  }

  /// Whether the scalar can hold the oscillation. Its phase is good to ω_p·t·ε, and the charge of
  /// several species is the small difference of their densities, which gives the field a relative
  /// error of ε (ω_p·crossing)². Each must stay below 1 %.
  [[nodiscard]] bool oscillates(const Real& time_step) const {
    const double precision = estimate(epsilon<Real>());
    return plasma_.plasma_phase(time_step) < 0.01 / precision &&
           (species_ == 1 || plasma_.plasma_phase(crossing_) < 0.1 / std::sqrt(precision));
  }

  [[nodiscard]] std::shared_ptr<const Plan> make_plan(Profile<Real> lengths,
                                                      const Real& time_step) const {
    const double phase = plasma_.plasma_phase(time_step);
    // A landing may lengthen a step by round-off.
    if (plasma_.mixed() && phase > averaged + 1e-6) {
      refuse(
          "Exponential is not accurate for species of different q/m with a time_step past the "
          "plasma period: ω_p·Δt is " +
          (plasma_.quasineutral() ? "infinite" : rounded_text(phase, 3)) +
          ", and must be at most 2. Use SecondOrder");
    }
    Plan plan{
        time_step, !plasma_.driven && count(lengths) == 1 && lengths[0] == ratio<Real>(1, 2), {}};
    if (plan.merged) lengths.push_back(Real(1));
    Real averaging(phase >= 2 * averaged ? 1 : 0);
    if (phase > averaged && phase < 2 * averaged) {
      averaging = smoothstep(Real(time_step * square_root<Real>(plasma_.total_stiffness()) /
                                      (Real(2) * plasma_.debye_length) -
                                  Real(1)));
    }
    const auto substep = [&](const Real& length) {
      return ExactSubstep<Real>{Real(length * time_step), time_step, averaging,
                                oscillates(time_step)};
    };
    const Index tiles = count(symbols_) / lanes<Real>;
    double entries = 0;
    double work = 0;
    for (const Real& length : lengths) {
      for (Index tile = 0; tile < tiles; ++tile) {
        const typename Propagator<Real>::Extent extent(plasma_, symbols(tile), substep(length));
        const double size = std::pow(double(species_ * extent.leading), 2) * lanes<Real>;
        double terms = 0;
        for (const Real& s : symbols(tile))
          terms = larger(terms, std::abs(estimate(Real(s * time_step * fastest(extent.seen)))));
        entries += size;
        // The contour has up to 20 nodes for each radian that the fastest mode turns, and 60 more.
        // Each node adds to every entry, and takes about 100 operations for each row of the
        // resolvent.
        work += (size + 100 * double(extent.seen * lanes<Real>)) * (20 * terms + 60);
      }
    }
    if (entries > most_entries || work > most_operations) {
      refuse("time_step", time_step,
             "shorter for Exponential on so many cells: particles cross so many in one step that "
             "its matrices would need " +
                 rounded_text(entries, 2) + " entries and " + rounded_text(work, 2) +
                 " operations, where " + text(most_entries) + " and " + text(most_operations) +
                 " are allowed");
    }
    for (const Real& length : lengths) {
      auto& all = plan.substeps.emplace_back();
      for (Index tile = 0; tile < tiles; ++tile)
        all.emplace_back(plasma_, symbols(tile), substep(length));
    }
    return std::make_shared<const Plan>(std::move(plan));
  }

  /// The largest velocity in the first `rows` rows, against the first species' drift.
  [[nodiscard]] Real fastest(Index rows) const {
    Real speed(0);
    for (const Species<Real>& one : plasma_.species) {
      const Real drift = magnitude(Real(one.basis.drift() - plasma_.species[0].basis.drift()));
      speed = larger(
          speed,
          Real(drift + Real(2) * one.basis.recurrence(std::min(rows - 1, one.basis.degree()))));
    }
    return speed;
  }

  /// Takes away the factor i that an odd row has in the matrices.
  template <class V>
  static DEBYE_INLINE Complex<V> unturned(const Complex<V>& value, Index k) {
    return k % 2 == 0 ? value : Complex<V>{value.im, V(-value.re)};
  }

  template <class V = Pack<Real>>
  DEBYE_NOINLINE void gather(Workspace<Real>& work, Index tile, const LinearTask& task, Index rows,
                             Real* scratch) const {
    // In the order of the columns of `Corner`.
    const PackedRows<V, Real> to{scratch};
    const Index drives = Corner<Real>::drives(plasma_);
    for (Index l = 0; l < drives; ++l)
      to.set(l, times_i(load_complex<V>(work.inputs.row(tile, task.first_input + l))));
    for (Index s = 0; s < species_; ++s) {
      const PackedRows<V, Real> from{work.rows(s, tile)};
      const Index held = std::min(rows, work.shape.rows[s]);
      for (Index k = 0; k < held; ++k)
        to.set(drives + k * species_ + s, k % 2 == 0 ? from[k] : times_i(from[k]));
      for (Index k = held; k < rows; ++k)
        std::fill_n(scratch + (drives + k * species_ + s) * tile_width<Real>, tile_width<Real>,
                    Real(0));
    }
  }

  template <class V = Pack<Real>>
  DEBYE_NOINLINE void propagate(Workspace<Real>& work, Index tile, const Propagator<Real>& substep,
                                Real* scratch) {
    const PackedRows<V, Real> found{scratch + results()};
    const PackedRows<V, Real> added{found.first + field_rows * tile_width<Real>};
    substep.readings.multiply(scratch, fields, found.first);
    substep.corner.multiply(scratch, species_ * substep.extent.leading, added.first);
    store_complex(work.outputs.row(tile, 0), unturned(found[0], 1));
    store_complex(&field_[tile * tile_width<Real>], unturned(found[1], 1));
    const bool whole = substep.extent.whole;
    for (Index s = 0; s < species_; ++s) {
      const PackedRows<V, Real> rows{work.rows(s, tile)};
      if (!whole) substep.transports[s].apply(couplings_[s], rows.first, scratch);
      for (Index k = 0, end = std::min(substep.extent.leading, work.shape.rows[s]); k < end; ++k) {
        const Complex<V> part = unturned(added[k * species_ + s], k);
        rows.set(k, whole ? part : rows[k] + part);
      }
      if (single_species_) rows.set(0, single_density(tile, found[1], rows[0]));
    }
  }

  template <class V>
  [[nodiscard]] DEBYE_INLINE Complex<V> single_density(Index tile, const Complex<V>& field,
                                                       const Complex<V>& density) const {
    return law_.single_density(tile * lanes<Real>, plasma_.species[0].charge, field, density);
  }

  Plasma<Real> plasma_;
  Index species_;
  Profile<Real> symbols_;

  Profile<Real> filter_;
  Aligned<Real> field_;  // the true one, after the last substep
  ModalGaussLaw<Real> law_;
  bool single_species_;
  Profiles<Real> couplings_;
  Index most_rows_ = 0;
  Real crossing_ = Real(0);  // the time in which thermal particles cross the longest wave
  std::shared_ptr<const Plan> plan_;
  std::shared_ptr<const Plan> earlier_;
};

template <class Real, class Method>
struct HermiteMethod<Real, Exponential, Method> {
  static_assert(Method::by_modes, "Exponential works on the modes: its method is Modal");
  using type = ExponentialFlow<Real>;
};

}  // namespace debye::detail
