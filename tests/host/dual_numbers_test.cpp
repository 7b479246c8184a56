#include "conformance.hpp"

#include <boost/math/differentiation/autodiff.hpp>
#include <unsupported/Eigen/AutoDiff>

namespace test {
namespace {

TEST_CASE("Eigen's AutoDiffScalar conforms, and has the derivatives of a finite difference") {
  using Dual = Eigen::AutoDiffScalar<Eigen::Vector2d>;
  check_dual<true>(Dual(0, 2, 1), [](const Dual& x) { return x.derivatives()(1); });
}

TEST_CASE("Boost's fvar conforms, and has the derivatives of a finite difference") {
  using Dual = boost::math::differentiation::autodiff_fvar<double, 1>;
  check_dual<false>(boost::math::differentiation::make_fvar<double, 1>(0),
                    [](const Dual& x) { return x.derivative(1); });
}

TEST_CASE("work is skipped for a dual number only if all its derivatives are 0 too") {
  using debye::detail::vanishes;
  using Dual = Eigen::AutoDiffScalar<Eigen::Vector2d>;
  CHECK(vanishes(Dual(0)));
  CHECK(!vanishes(Dual(0, 2, 1)));
  CHECK(debye::detail::surely_equal(Dual(3, 2, 0), Dual(3, 2, 0)));
  CHECK(!debye::detail::surely_equal(Dual(3, 2, 0), Dual(3, 2, 1)));
  const auto x = boost::math::differentiation::make_fvar<double, 2>(0);
  CHECK(!vanishes(x * x));
  CHECK(vanishes(x * x * x));
}

}  // namespace
}  // namespace test
