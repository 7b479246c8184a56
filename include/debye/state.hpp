#pragma once

#include <concepts>
#include <memory>
#include <type_traits>
#include <vector>

#include <debye/detail/checks.hpp>
#include <debye/frame.hpp>
#include <debye/history.hpp>
#include <debye/parameters.hpp>
#include <debye/time/clock.hpp>
#include <debye/types.hpp>
#include <debye/wall_record.hpp>

namespace debye {

/// A contiguous container of `Real` with `data()` and `size()`, constructible from its size.
template <class T, class Real>
concept StoragePolicy = requires(T& storage, const T& constant, std::size_t size) {
  T(size);
  { storage.data() } -> std::convertible_to<Real*>;
  { constant.data() } -> std::convertible_to<const Real*>;
  { constant.size() } -> std::integral;
};

/// The rows of one species, as a view into a state. `Element` is `Real` or `const Real`.
template <class Element, class Content = detail::Perturbation>
class Coefficients {
  static constexpr bool points = std::same_as<Content, detail::PointValues>;

 public:
  /// Row k of cell j is at `data[k·mode_stride + j·cell_stride]`.
  Coefficients(Element* data, Layout layout, Index rows, Index cells)
      : data_(data), layout_(layout), rows_(rows), cells_(cells) {}

  /// On Hermite functions, C_k in cell j less the equilibrium: row 0 holds C_0 − density.
  [[nodiscard]] Element& perturbation(Index k, Index j) const {
    static_assert(!points, "a state on a VelocityGrid holds f itself: use value(k, j)");
    return entry(k, j);
  }

  /// On a grid, f at the point k in cell j.
  [[nodiscard]] Element& value(Index k, Index j) const {
    static_assert(points, "a state on a HermiteBasis holds coefficients: use perturbation(k, j)");
    return entry(k, j);
  }

  /// The number of rows, which is that of the values in each cell.
  [[nodiscard]] Index rows() const { return rows_; }
  /// The last row, which on one Hermite axis is the degree.
  [[nodiscard]] Index degree() const {
    static_assert(!points, "a VelocityGrid has no degree: use rows()");
    return rows_ - 1;
  }
  /// The number of cells: of the mesh, or of this rank's share of it.
  [[nodiscard]] Index cells() const { return cells_; }
  /// The address of row 0 of cell 0.
  [[nodiscard]] Element* data() const { return data_; }
  /// The strides of the rows and the cells, from `data()` on.
  [[nodiscard]] const Layout& layout() const { return layout_; }

 private:
  [[nodiscard]] Element& entry(Index k, Index j) const {
    detail::require_range("k", k, 0, rows_ - 1);
    detail::require_range("j", j, 0, cells_ - 1);
    return data_[k * layout_.mode_stride + j * layout_.cell_stride];
  }

  Element* data_;
  Layout layout_;
  Index rows_;
  Index cells_;
};

namespace detail {

template <class Real, class Content>
class StateView;

/// The storage of a state that owns none.
struct HostMemory {};

/// Where one species lies: at `host`, or else `offset` scalars into the state's own storage.
template <class Real>
struct Placement {
  Real* host;
  Index offset;
  Layout layout;
  Index rows;
};

template <class Element, class Content>
Strided<Element> strided(const Coefficients<Element, Content>& rows) {
  return {rows.data(), rows.layout().mode_stride, rows.layout().cell_stride};
}

/// The axis of a field that is asked for without one.
inline Index only_axis(Index axes) {
  if (axes > 1) refuse("field() needs an axis on a mesh of " + text(axes) + " dimensions");
  return 0;
}

}  // namespace detail

/// The rows of each species at the cell centres, with their field and their time. A `Solver` makes
/// it, and after that it is a value of its own.
template <class Real, class Storage = std::vector<Real>, class Content = detail::Perturbation>
class State {
 public:
  using real_type = Real;        ///< The type of its real numbers.
  using content_type = Content;  ///< Whether its rows are coefficients or values.

  /// The number of cells: of the mesh, or of this rank's share of it.
  [[nodiscard]] Index cells() const { return detail::count(field_[0]); }
  /// The number of species.
  [[nodiscard]] Index species_count() const { return detail::count(places_); }

  /// A view of the rows of one species.
  [[nodiscard]] Coefficients<Real, Content> species(Index s) { return view<Real>(*this, s); }
  /// A view of the rows of one species.
  [[nodiscard]] Coefficients<const Real, Content> species(Index s) const {
    return view<const Real>(*this, s);
  }

  /// f of the first species at point k of its grid, in cell j.
  [[nodiscard]] Real& value(Index k, Index j) { return species(0).value(k, j); }
  /// f of the first species at point k in cell j, to read.
  [[nodiscard]] const Real& value(Index k, Index j) const { return species(0).value(k, j); }

  /// Coefficient k of the first species in cell j, less that of the equilibrium.
  [[nodiscard]] Real& perturbation(Index k, Index j) { return species(0).perturbation(k, j); }
  /// Coefficient k of the first species' perturbation in cell j, to read.
  [[nodiscard]] const Real& perturbation(Index k, Index j) const {
    return species(0).perturbation(k, j);
  }

  /// The plasma's own field, as the last `project`, `advance` or `solve_field` left it.
  [[nodiscard]] const Profile<Real>& field(Index axis) const {
    detail::require_range("axis", axis, 0, detail::count(field_) - 1);
    return field_[axis];
  }
  /// The plasma's own field, on a mesh of one axis.
  [[nodiscard]] const Profile<Real>& field() const {
    return field_[detail::only_axis(detail::count(field_))];
  }

  /// It does not drift, however many calls have led to it.
  [[nodiscard]] Real time() const { return clock_.time(); }
  /// How many steps the state has been advanced by.
  [[nodiscard]] Index steps() const { return clock_.steps; }

  /// Sets the time, and keeps the count of steps.
  void set_time(const Real& time) {
    detail::require_finite("time", time);
    clock_.set(time);
  }

 private:
  friend struct detail::Access;
  template <class, class>
  friend class detail::StateView;
  State(Storage&& storage, detail::Vector<detail::Placement<Real>> places, Index axes, Index cells)
      : storage_(std::move(storage)),
        places_(std::move(places)),
        field_(detail::zero_profiles<Real>(axes, cells)),
        history_{{}, {}, {detail::count(places_), {}}} {}

  template <class Element, class Self>
  static Coefficients<Element, Content> view(Self& self, Index s) {
    detail::require_range("species", s, 0, self.species_count() - 1);
    const detail::Placement<Real>& place = self.places_[s];
    Element* data = place.host;
    if constexpr (!std::is_same_v<Storage, detail::HostMemory>) {
      data = self.storage_.data() + place.offset;
    }
    return {data, place.layout, place.rows, self.cells()};
  }

  Storage storage_;
  detail::Vector<detail::Placement<Real>> places_;
  detail::Profiles<Real> field_;
  detail::Clock<Real> clock_;
  detail::History history_;
  detail::WallRecords<Real> walls_;
  std::shared_ptr<const detail::Frame> frame_;
};

/// A state over the host's arrays. Its copies share them, but each has its own time and field.
template <class Real, class Content = detail::Perturbation>
using WrappedState = State<Real, detail::HostMemory, Content>;

}  // namespace debye
