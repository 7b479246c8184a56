#pragma once

#include <algorithm>

#include <debye/detail/checks.hpp>
#include <debye/engine/step_hooks.hpp>
#include <debye/state.hpp>
#include <debye/velocity/moments.hpp>

namespace debye {
namespace detail {

/// The field and the moments at the end of a step, each brought to the cells when first asked for.
template <class Real>
class Readings {
 public:
  /// `coefficients` says whether the low rows are the first rows of a state.
  Readings(Profiles<Real> field, Vector<Moments<Real>> species, bool coefficients)
      : field_(std::move(field)),
        species_(std::move(species)),
        has_species_(count(species_), 0),
        coefficients_(coefficients) {}

  /// Begins the readings of another step. `source` must outlive those that are first readings.
  void open(const StepReader<Real>& source) {
    source_ = source;
    has_field_ = false;
    std::fill(has_species_.begin(), has_species_.end(), 0);
  }

  const Profiles<Real>& field() {
    if (!has_field_) source_.field(field_);
    has_field_ = true;
    return field_;
  }

  const Moments<Real>& species(Index s) {
    if (has_species_[s] == 0) source_.moments(s, species_[s].rows);
    has_species_[s] = 1;
    return species_[s];
  }

  /// Reads all that is left, and needs the source no more.
  void close() {
    static_cast<void>(field());
    static_cast<void>(all_species());
    source_ = {};
  }

  const Vector<Moments<Real>>& all_species() {
    for (Index s = 0; s < species_count(); ++s) static_cast<void>(species(s));
    return species_;
  }

  [[nodiscard]] Index cells() const { return count(field_[0]); }
  [[nodiscard]] Index species_count() const { return count(species_); }
  [[nodiscard]] bool coefficients() const { return coefficients_; }

 private:
  Profiles<Real> field_;
  Vector<Moments<Real>> species_;
  Vector<char> has_species_;
  bool has_field_ = false;
  bool coefficients_;
  StepReader<Real> source_;
};

}  // namespace detail

/// What an observer may return. After `stop`, the state is that of the step that it has just seen.
enum class Next { step, stop };

/// What an observer sees after a step: the field, and the moments that the diagnostics read. On one
/// Hermite axis, it reads like a `State` with the rows 0 to 2. It is valid only during the call.
template <class Real>
class Observation {
 public:
  using real_type = Real;  ///< The type of its real numbers.

  /// The rows of one species.
  class Rows {
   public:
    /// As a state has it, on one Hermite axis and for k up to 2.
    [[nodiscard]] const Real& perturbation(Index k, Index j) const {
      if (!readings_->coefficients()) {
        detail::refuse(
            "an observation has perturbation(k, j) only on one Hermite axis: use density, current "
            "or temperature");
      }
      detail::require_range("k of an observation", k, 0, 2);
      detail::require_range("j", j, 0, readings_->cells() - 1);
      return moments_of(*this).rows[k][j];
    }

    friend const detail::Moments<Real>& moments_of(const Rows& rows) {
      return rows.readings_->species(rows.species_);
    }

   private:
    friend Observation;
    Rows(detail::Readings<Real>* readings, Index species)
        : readings_(readings), species_(species) {}

    detail::Readings<Real>* readings_;
    Index species_;
  };

  /// Only the solver makes one.
  Observation(detail::Readings<Real>& readings, const detail::WallRecords<Real>& walls,
              const detail::History& history, Real time, Index steps)
      : readings_(&readings),
        walls_(walls),
        history_(history),
        time_(std::move(time)),
        steps_(steps) {}
  Observation(const Observation&) = delete;
  Observation& operator=(const Observation&) = delete;

  /// The time at the end of the step.
  [[nodiscard]] const Real& time() const { return time_; }
  /// The number of steps that the state has taken, with this one.
  [[nodiscard]] Index steps() const { return steps_; }
  /// The number of cells: of the mesh, or of this rank's share of it.
  [[nodiscard]] Index cells() const { return readings_->cells(); }
  /// The number of species.
  [[nodiscard]] Index species_count() const { return readings_->species_count(); }

  /// The plasma's own field along an axis.
  [[nodiscard]] const Profile<Real>& field(Index axis) const {
    detail::require_range("axis", axis, 0, detail::count(readings_->field()) - 1);
    return readings_->field()[axis];
  }
  /// The plasma's own field, on a mesh of one axis.
  [[nodiscard]] const Profile<Real>& field() const {
    return field(detail::only_axis(detail::count(readings_->field())));
  }

  /// The low rows of one species.
  [[nodiscard]] Rows species(Index s) const {
    detail::require_range("species", s, 0, species_count() - 1);
    return {readings_, s};
  }
  /// As a state has it, on one Hermite axis and for k up to 2.
  [[nodiscard]] const Real& perturbation(Index k, Index j) const {
    return species(0).perturbation(k, j);
  }

 private:
  friend struct detail::Access;
  detail::Readings<Real>* readings_;
  const detail::WallRecords<Real>& walls_;
  const detail::History& history_;
  Real time_;
  Index steps_;
};

}  // namespace debye
