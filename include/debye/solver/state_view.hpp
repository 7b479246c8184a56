#pragma once

#include <concepts>

#include <debye/state.hpp>

namespace debye::detail {

/// A state in any storage, so that the code which advances it is compiled once. It has the members
/// that `Access` asks of a state.
template <class Real, class Content>
class StateView {
 public:
  using content_type = Content;

  template <class Storage>
  explicit StateView(State<Real, Storage, Content>& state)
      : places_(state.places_),
        field_(state.field_),
        clock_(state.clock_),
        history_(state.history_),
        walls_(state.walls_),
        frame_(state.frame_) {
    if constexpr (!std::same_as<Storage, HostMemory>) data_ = state.storage_.data();
  }

  [[nodiscard]] Index cells() const { return count(field_[0]); }
  [[nodiscard]] Index species_count() const { return count(places_); }
  [[nodiscard]] Real time() const { return clock_.time(); }
  [[nodiscard]] Index steps() const { return clock_.steps; }

  [[nodiscard]] Coefficients<Real, Content> species(Index s) const {
    const Placement<Real>& place = places_[s];
    return {data_ != nullptr ? data_ + place.offset : place.host, place.layout, place.rows,
            cells()};
  }

 private:
  friend struct Access;

  Real* data_ = nullptr;  // of the state's own storage
  const Vector<Placement<Real>>& places_;
  Profiles<Real>& field_;
  Clock<Real>& clock_;
  History& history_;
  WallRecords<Real>& walls_;
  const std::shared_ptr<const Frame>& frame_;
};

}  // namespace debye::detail
