#include <boost/multiprecision/cpp_bin_float.hpp>
#include <boost/multiprecision/cpp_dec_float.hpp>
#include <boost/multiprecision/eigen.hpp>

#include "conformance.hpp"

namespace test {

namespace mp = boost::multiprecision;

const std::vector<WideResult>& wide_results() {
  static const std::vector<WideResult> results = [] {
    using Wide = mp::number<mp::cpp_bin_float<70>, mp::et_off>;
    const Wide nudge("1e-30");
    const auto values = Conformance<Wide>::results(0);
    const auto nudged = Conformance<Wide>::results(nudge);
    std::vector<WideResult> texts;
    for (std::size_t i = 0; i < values.size(); ++i) {
      texts.push_back({values[i].str(), Wide((nudged[i] - values[i]) / nudge).str()});
    }
    return texts;
  }();
  return results;
}

namespace {

using Plain50 = mp::number<mp::cpp_bin_float<50>, mp::et_off>;
using Expressions50 = mp::number<mp::cpp_dec_float<50>, mp::et_on>;

TEST_CASE_TEMPLATE("50 digits conform, and agree with 70 to 1e-45", Real, Plain50, Expressions50) {
  check_scalar<Real, std::same_as<Real, Expressions50>>(
      Real("1e-45"), [](const std::string& text) { return Real(text); });
}

}  // namespace
}  // namespace test
