#include "conformance.hpp"

namespace test {
namespace {

TEST_CASE_TEMPLATE("a built-in scalar conforms", Real, float, double, long double) {
  check_scalar<Real, std::same_as<Real, float>>(
      1000 * std::numeric_limits<Real>::epsilon(),
      [](const std::string& text) { return static_cast<Real>(std::stold(text)); });
}

}  // namespace
}  // namespace test
