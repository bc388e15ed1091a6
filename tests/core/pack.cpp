#include <cmath>
#include <limits>

#include <seisfield/core/detail/pack.hpp>
#include <seisfield/core/random.hpp>

#include "support/catch.hpp"

namespace core_pack_test {

using namespace seisfield;
using detail::Pack;

/// The largest relative error against the standard library, over a count that ends in part of a pack.
template <class OfPack>
double worst_error(double low, double high, const OfPack& of_pack, double (*exact)(double)) {
  const RandomStream stream{Seed{5}, 0};
  Eigen::VectorXd arguments(1001);
  for (Index i = 0; i < arguments.size(); ++i) arguments[i] = low + (high - low) * stream.uniform(i);
  Eigen::VectorXd values = arguments;
  detail::transform_by_packs(values.data(), values.size(), of_pack);
  double worst = 0;
  for (Index i = 0; i < values.size(); ++i) {
    worst = test::worse(worst, std::abs(values[i] / exact(arguments[i]) - 1));
  }
  return worst;
}

TEST_CASE("functions of packs agree with the standard library to a few roundings") {
  constexpr double few = 4 * std::numeric_limits<double>::epsilon();
  CHECK(worst_error(
            -700, 700, [](Pack x) { return detail::whole_range_exp(x); }, std::exp) < few);
  CHECK(worst_error(
            -1e-3, 1e-3, [](Pack x) { return detail::lane_expm1(x); }, std::expm1) < few);
  CHECK(worst_error(
            0, 50, [](Pack x) { return detail::lane_log(x); }, std::log) < few);
  CHECK(worst_error(
            -1e-3, 1e-3, [](Pack x) { return detail::lane_log1p(x); }, std::log1p) < few);
  CHECK(worst_error(
            0, 50, [](Pack x) { return detail::lane_sqrt(x); }, std::sqrt) < few);
}

TEST_CASE("the exponential of a pack keeps its limits, and NaN") {
  CHECK(detail::whole_range_exp(Pack{} - 800)[0] == 0);
  CHECK(detail::whole_range_exp(Pack{} + 800)[0] == HUGE_VAL);
  CHECK(std::isnan(detail::whole_range_exp(Pack{} + std::nan(""))[0]));
}

}  // namespace core_pack_test
