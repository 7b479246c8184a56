#pragma once

#include <concepts>
#include <type_traits>
#include <vector>

#include <debye/detail/checks.hpp>
#include <debye/parameters.hpp>
#include <debye/time/clock.hpp>
#include <debye/types.hpp>

namespace debye {

/// A contiguous container of `Real` with `data()` and `size()`, constructible from its size.
template <class T, class Real>
concept StoragePolicy = requires(T& storage, const T& constant, std::size_t size) {
  T(size);
  { storage.data() } -> std::convertible_to<Real*>;
  { constant.data() } -> std::convertible_to<const Real*>;
  { constant.size() } -> std::integral;
};

/// The coefficients of one species, as a view into a state. `Element` is `Real` or `const Real`.
template <class Element>
class Coefficients {
 public:
  /// C_k in cell j, less the equilibrium: row 0 holds C_0 − density.
  [[nodiscard]] Element& perturbation(Index k, Index j) const {
    detail::require_range("k", k, 0, degree_);
    detail::require_range("j", j, 0, cells_ - 1);
    return data_[k * layout_.mode_stride + j * layout_.cell_stride];
  }

  [[nodiscard]] Index degree() const { return degree_; }
  [[nodiscard]] Index cells() const { return cells_; }
  [[nodiscard]] Element* data() const { return data_; }
  [[nodiscard]] const Layout& layout() const { return layout_; }

 private:
  friend struct detail::Access;
  Coefficients(Element* data, Layout layout, Index degree, Index cells)
      : data_(data), layout_(layout), degree_(degree), cells_(cells) {}

  Element* data_;
  Layout layout_;
  Index degree_;
  Index cells_;
};

namespace detail {

/// The storage of a state that owns none.
struct HostMemory {};

/// Where one species lies: at `host`, or else `offset` scalars into the state's own storage.
template <class Real>
struct Placement {
  Real* host;
  Index offset;
  Layout layout;
  Index degree;
};

}  // namespace detail

/// The Hermite coefficients at the cell centres, with their field and their time. A `Solver` makes
/// it, and after that it is a value of its own.
template <class Real, class Storage = std::vector<Real>>
class State {
 public:
  using real_type = Real;

  [[nodiscard]] Index cells() const { return detail::count(field_); }
  [[nodiscard]] Index species_count() const { return detail::count(places_); }

  [[nodiscard]] Coefficients<Real> species(Index s) { return view<Real>(*this, s); }
  [[nodiscard]] Coefficients<const Real> species(Index s) const {
    return view<const Real>(*this, s);
  }

  /// `species(0).perturbation(k, j)`
  [[nodiscard]] Real& perturbation(Index k, Index j) { return species(0).perturbation(k, j); }
  [[nodiscard]] const Real& perturbation(Index k, Index j) const {
    return species(0).perturbation(k, j);
  }

  /// The plasma's own field, as the last `project`, `advance` or `solve_field` left it.
  [[nodiscard]] const Profile<Real>& field() const { return field_; }

  [[nodiscard]] Real time() const { return clock_.time(); }
  /// How many steps the state has been advanced by.
  [[nodiscard]] Index steps() const { return clock_.steps; }

  void set_time(const Real& time) {
    detail::require_finite("time", time);
    clock_.set(time);
  }

 private:
  friend struct detail::Access;
  State(Storage&& storage, detail::Vector<detail::Placement<Real>> places, Index cells)
      : storage_(std::move(storage)), places_(std::move(places)), field_(cells, Real(0)) {}

  template <class Element, class Self>
  static Coefficients<Element> view(Self& self, Index s) {
    detail::require_range("species", s, 0, self.species_count() - 1);
    const detail::Placement<Real>& place = self.places_[s];
    Element* data = place.host;
    if constexpr (!std::is_same_v<Storage, detail::HostMemory>) {
      data = self.storage_.data() + place.offset;
    }
    return detail::Access::make<Coefficients<Element>>(data, place.layout, place.degree,
                                                       self.cells());
  }

  Storage storage_;
  detail::Vector<detail::Placement<Real>> places_;
  Profile<Real> field_;
  detail::Clock<Real> clock_;
};

/// A state over the host's arrays. Its copies share them, but each has its own time and field.
template <class Real>
using WrappedState = State<Real, detail::HostMemory>;

}  // namespace debye
