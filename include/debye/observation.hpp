#pragma once

#include <algorithm>

#include <debye/detail/checks.hpp>
#include <debye/types.hpp>

namespace debye {
namespace detail {

/// The rows that an observer may read, each brought to the cells when it is first asked for: the
/// field, then rows 0 to 2 of every species.
template <class Real>
struct Readings {
  using Fetch = void (*)(void* source, Index row, Real* to);

  Readings(Index cells, Index species)
      : rows(1 + 3 * species, {cells, Real(0)}), fresh(count(rows), 0) {}

  const Profile<Real>& get(Index row) {
    if (fresh[row] == 0) {
      fetch(source, row, rows[row].data());
      fresh[row] = 1;
    }
    return rows[row];
  }

  Vector<Profile<Real>> rows;
  Vector<char> fresh;
  Fetch fetch = nullptr;
  void* source = nullptr;
};

}  // namespace detail

/// What an observer sees after a step. It reads like a `State` with the rows 0 to 2, and is valid
/// only during the call.
template <class Real>
class Observation {
 public:
  using real_type = Real;

  /// The rows of one species.
  class Rows {
   public:
    [[nodiscard]] const Real& perturbation(Index k, Index j) const {
      detail::require_range("k of an observation", k, 0, 2);
      const Profile<Real>& row = readings_->get(first_ + k);
      detail::require_range("j", j, 0, detail::count(row) - 1);
      return row[j];
    }

   private:
    friend Observation;
    Rows(detail::Readings<Real>* readings, Index first) : readings_(readings), first_(first) {}

    detail::Readings<Real>* readings_;
    Index first_;
  };

  Observation(const Observation&) = delete;
  Observation& operator=(const Observation&) = delete;

  [[nodiscard]] const Real& time() const { return time_; }
  [[nodiscard]] Index steps() const { return steps_; }
  [[nodiscard]] Index cells() const { return detail::count(readings_->rows[0]); }
  [[nodiscard]] Index species_count() const { return detail::count(readings_->rows) / 3; }
  [[nodiscard]] const Profile<Real>& field() const { return readings_->get(0); }

  [[nodiscard]] Rows species(Index s) const {
    detail::require_range("species", s, 0, species_count() - 1);
    return {readings_, 1 + 3 * s};
  }
  [[nodiscard]] const Real& perturbation(Index k, Index j) const {
    return species(0).perturbation(k, j);
  }

 private:
  friend struct detail::Access;
  Observation(detail::Readings<Real>& readings, Real time, Index steps)
      : readings_(&readings), time_(std::move(time)), steps_(steps) {
    std::fill(readings.fresh.begin(), readings.fresh.end(), 0);
  }

  detail::Readings<Real>* readings_;
  Real time_;
  Index steps_;
};

}  // namespace debye
