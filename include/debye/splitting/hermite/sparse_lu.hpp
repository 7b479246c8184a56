#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <debye/detail/algebra/sparse_factors.hpp>
#include <debye/detail/fft/identity_transform.hpp>
#include <debye/engine/protocols.hpp>
#include <debye/engine/workspace.hpp>
#include <debye/space/line.hpp>
#include <debye/splitting/hermite/low_rows.hpp>
#include <debye/time/rk_stepper.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The linear flow as one sparse system over all cells and rows. It shares no formula with
/// `ModalFlow`, which it checks.
///
/// The unknowns are each species' rows, then E, then one multiplier for each null mode of ∂_h. The
/// multipliers take up the charge in those modes, and E is required to have no part in them.
template <class Real, class Stepper>
class SparseLuFlow {
  using Cells = IdentityTransform<Real>;

 public:
  static constexpr FlowTraits traits{.by_tiles = false};

  template <class Mesh>
  static auto modes_of(const Mesh& mesh) {
    constexpr bool sparse = Stencil<typename Mesh::derivative_type>;
    static_assert(sparse, "SparseLu needs a Centered derivative: the Spectral one is not sparse");
    return std::make_shared<const Modes<Real, Cells>>(
        Modes<Real, Cells>{Cells(mesh.cells()), mesh.cells(), {}});
  }

  template <class Mesh>
  SparseLuFlow(const Mesh& mesh, const Modes<Real, Cells>& /*modes*/, const Plasma<Real>& plasma,
               Index lengths)
      : plasma_(plasma),
        cells_(mesh.cells()),
        rows_(plasma.rows()),
        size_((rows_ + 1) * cells_ + null_modes(cells_)),
        times_(lengths, Real(0)),
        factors_(lengths, {}) {
    if (rows_ * cells_ > max_sparse_unknowns) {
      refuse("cells × (degree + 1)", rows_ * cells_,
             "at most " + text(max_sparse_unknowns) + " for SparseLu");
    }
    const auto weights = stencil_weights<Real>(typename Mesh::derivative_type());
    stencil_ = Profile<Real>(weights.begin(), weights.end());
    for (Index j = 0; j < cells_; ++j) widths_.push_back(mesh.width(j));
    if constexpr (std::same_as<typename Mesh::spacing_type, Uniform>) {
      if (!mesh.modes()->filter.empty()) buffer_.emplace(mesh.modes());
    }
  }

  /// The stages, the start of the step and the solve's own room.
  [[nodiscard]] Index scratch_size() const { return (stages + 2) * size_; }

  [[nodiscard]] Profile<Real> nodes() const { return stages_.nodes(); }

  void prepare(const Profile<Real>& lengths, const Real& time_step, Index /*threads*/) {
    for (Index l = 0; l < count(lengths); ++l) {
      times_[l] = stages_.gamma() * Real(lengths[l] * time_step);
      factors_[l] = std::make_shared<const SparseFactors<Real>>(size_, matrix(times_[l]));
    }
  }

  static void output(Workspace<Real>& work, Index tile, bool recorded) {
    output_low_rows(work, tile, recorded);
  }

  /// Applies the filter in space, row by row.
  void filter(Workspace<Real>& work) {
    if (!buffer_) return;
    buffer_->filter([&](Index j) -> Real& { return cell(work.outputs, 0, j); });
    for (Index s = 0; s < work.species_count(); ++s) {
      for (Index k = 0; k < work.shape.rows[s]; ++k) {
        buffer_->filter([&](Index j) -> Real& { return Cells::value(work.species[s], k, j); });
      }
    }
  }

  void apply(Workspace<Real>& work, Index /*part*/, const LinearTask& task, Real* scratch,
             const Upcoming& /*next*/) const {
    Real* const start = scratch + stages * size_;
    for_each_unknown(work, [&](const Real& value, Index i) { start[i] = value; });
    Real* stage = scratch;
    for (Index n = 0; n < stages; ++n) {
      stage = scratch + n * size_;
      for (Index i = 0; i < rows_ * cells_; ++i) {
        stage[i] = stages_.template right_hand_side<Real>(
            n, start[i], [&](Index earlier) { return scratch[earlier * size_ + i]; });
      }
      std::fill(stage + rows_ * cells_, stage + size_, Real(0));
      if (plasma_.driven)
        add_external_force(work, task.first_input + n, times_[task.length], stage);
      factors_[task.length]->solve(stage, start + size_);
    }
    for_each_unknown(work, [&](Real& value, Index i) { value = stage[i]; });
  }

 private:
  static constexpr Index stages = Stages<Real, Stepper>::size;
  using Entry = typename SparseFactors<Real>::Entry;

  static Real& cell(UnpairedRows<Real>& rows, Index r, Index j) {
    return rows.row(j / tile_width<Real>, r)[j % tile_width<Real>];
  }

  template <class Use>
  void for_each_unknown(Workspace<Real>& work, const Use& use) const {
    Index i = 0;
    for (Index s = 0; s < count(plasma_.species); ++s) {
      for (Index k = 0; k <= plasma_.species[s].basis.degree(); ++k) {
        for (Index j = 0; j < cells_; ++j) use(Cells::value(work.species[s], k, j), i++);
      }
    }
    for (Index j = 0; j < cells_; ++j) use(cell(work.outputs, 0, j), i++);
  }

  void add_external_force(Workspace<Real>& work, Index input, const Real& t, Real* rhs) const {
    for (const Species<Real>& one : plasma_.species) {
      const Real response = t * equilibrium_response(one);
      for (Index j = 0; j < cells_; ++j) rhs[cells_ + j] += response * cell(work.inputs, input, j);
      rhs += (one.basis.degree() + 1) * cells_;
    }
  }

  /// 1 + tL, with Gauss's law and the conditions on the null modes.
  [[nodiscard]] std::vector<Entry> matrix(const Real& t) const {
    std::vector<Entry> entries;
    const auto add = [&](Index row, Index column, const Real& value) {
      entries.emplace_back(static_cast<int>(row), static_cast<int>(column),
                           EigenScalar<Real>(value));
    };
    // factor·1 and factor·∂_h, in the block that joins two rows of cells
    const auto identity = [&](Index row, Index column, const Real& factor) {
      for (Index j = 0; j < cells_; ++j) add(row * cells_ + j, column * cells_ + j, factor);
    };
    const auto derivative = [&](Index row, Index column, const Real& factor) {
      if (vanishes(factor)) return;
      for (Index j = 0; j < cells_; ++j) {
        for (Index l = 1; l <= count(stencil_); ++l) {
          const Real value = factor * stencil_[l - 1] / widths_[j];
          add(row * cells_ + j, column * cells_ + (j + l) % cells_, value);
          add(row * cells_ + j, column * cells_ + (j + cells_ - l) % cells_, Real(-value));
        }
      }
    };

    const Index field = rows_;
    Index first = 0;
    for (const Species<Real>& one : plasma_.species) {
      const Index degree = one.basis.degree();
      for (Index k = 0; k <= degree; ++k) {
        const Index row = first + k;
        identity(row, row, Real(1));
        derivative(row, row, Real(t * one.basis.drift()));
        if (k > 0) derivative(row, row - 1, Real(t * one.basis.recurrence(k)));
        if (k < degree) derivative(row, row + 1, Real(t * one.basis.recurrence(k + 1)));
      }
      identity(first + 1, field, Real(-t * equilibrium_response(one)));
      identity(field, first, Real(-one.charge));
      first += degree + 1;
    }
    derivative(field, field, plasma_.gauss_law().permittivity());
    for (Index j = 0; j < cells_; ++j) {
      const Index multiplier = (field + 1) * cells_ + j % null_modes(cells_);
      add(field * cells_ + j, multiplier, Real(1));
      add(multiplier, field * cells_ + j, widths_[j]);
    }
    return entries;
  }

  Plasma<Real> plasma_;
  Stages<Real, Stepper> stages_;
  Profile<Real> widths_;
  Profile<Real> stencil_;
  Index cells_;
  Index rows_;
  Index size_;
  std::optional<FourierBuffer<Real>> buffer_;  // if there is a filter
  Profile<Real> times_;
  Vector<std::shared_ptr<const SparseFactors<Real>>> factors_;
};

}  // namespace debye::detail
