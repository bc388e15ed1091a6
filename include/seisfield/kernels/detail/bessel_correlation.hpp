#pragma once

#include <cmath>
#include <numbers>

#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include <seisfield/core/normal_distribution.hpp>

namespace seisfield::detail {

/// rho(x) = 2^(1-nu) / Gamma(nu) x^nu K_nu(x), and 1 - rho, each to about 1e-13 relative for all x >= 0.
template <class = void>
class BesselCorrelation {
 public:
  static constexpr double largest_order = 60;  // x^nu stays finite up to `vanished`

  explicit BesselCorrelation(double order)
      : order_{order},
        whole_{static_cast<int>(std::lround(order))},
        scale_{std::exp2(1 - order) / std::tgamma(order)} {
    // At a whole order the series below has a finite limit, which so small an offset gives to every digit.
    constexpr double infinitesimal = 1e-100;
    offset_ = order == whole_ ? infinitesimal : order - whole_;
    reflection_ = (whole_ % 2 == 0 ? 1 : -1) * std::numbers::pi /
                  (std::sin(std::numbers::pi * offset_) * std::tgamma(order));
    const double below = boost::math::tgamma1pm1(-offset_, MathPolicy{});
    first_log_ratio_ = std::log1p(below) - std::log1p(boost::math::tgamma1pm1(offset_, MathPolicy{}));
    first_weight_ = 1 / (1 + below);
    for (int k = 1; k <= whole_; ++k) {
      first_log_ratio_ -= std::log1p(offset_ / k);
      first_weight_ /= k;
    }
  }

  [[nodiscard]] double order() const { return order_; }

  [[nodiscard]] double correlation(double x) const {
    if (x <= series_limit) {
      const double rest = complement_by_series(x);
      constexpr double cancelling = 0.9;          // beyond it, 1 - rest loses more than a digit
      constexpr double nearly_denormal = 1e-300;  // which Boost cannot halve
      if (rest < cancelling || x < nearly_denormal) return 1 - rest;
    }
    return correlation_by_bessel(x);
  }

  [[nodiscard]] double complement(double x) const {
    return x <= series_limit ? complement_by_series(x) : 1 - correlation_by_bessel(x);
  }

  /// Twice the integral of rho.
  [[nodiscard]] double scale_of_fluctuation() const {
    return 2 / std::numbers::inv_sqrtpi * std::tgamma(order_ + 0.5) / std::tgamma(order_);
  }

  /// The x at which rho is exp(-3), by bisection on ln x.
  [[nodiscard]] double practical_range() const {
    constexpr int halvings = 64;  // to the last bit
    double low = -700;            // about the least normal double, which a tiny order needs
    double high = 5;              // x = 148, well beyond the range of the largest order
    for (int step = 0; step < halvings; ++step) {
      const double middle = (low + high) / 2;
      (correlation(std::exp(middle)) > std::exp(-3.0) ? low : high) = middle;
    }
    return std::exp(low);
  }

 private:
  static constexpr double series_limit = 2;  // up to it, x^2 / 4 <= 1 and the series falls fast
  static constexpr int series_terms = 16;    // the weights fall faster than 1 / (k! k!), which is then 1e-27
  static constexpr double bessel_limit = 600;  // K is still a normal double
  static constexpr double vanished = 1400;     // rho itself underflows, at any order
  static constexpr double negligible = 1e-17;  // a term under this share of a sum does not change it

  [[nodiscard]] double correlation_by_bessel(double x) const {
    if (std::isnan(x)) return x;
    if (x < bessel_limit)
      return scale_ * std::pow(x, order_) * boost::math::cyl_bessel_k(order_, x, MathPolicy{});
    if (x > vanished) return 0;
    // K underflows before rho does, so use its asymptotic series (DLMF 10.40.2) and split exp(-x).
    double sum = 1;
    double term = 1;
    for (int k = 1; std::abs(term) > negligible * sum; ++k) {
      term *= (4 * order_ * order_ - (2 * k - 1) * (2 * k - 1)) / (8 * x * k);
      sum += term;
    }
    const double half_decay = std::exp(-x / 2);
    return scale_ * std::pow(x, order_) * half_decay * std::sqrt(std::numbers::pi / (2 * x)) * sum *
           half_decay;
  }

  // With y = x^2/4 (DLMF 10.25.2, 10.27.4),
  //   1 - rho = Gamma(1-nu) [sum_{k>=0} y^(k+nu) / (k! Gamma(k+1+nu)) - sum_{k>=1} y^k / (k! Gamma(k+1-nu))].
  // Near a whole order n, term k of the first sum nearly cancels term k+n of the second. So each such pair is
  // taken together, as the second term times expm1 of the log of their ratio.
  [[nodiscard]] double complement_by_series(double x) const {
    if (x == 0) return 0;
    const double y = x * x / 4;
    const double log_y = 2 * (std::log(x) - std::numbers::ln2);
    double unpaired = 0;
    double term = 1;
    for (int k = 1; k < whole_; ++k) {
      term *= y / (k * (k - order_));
      unpaired -= term;
    }

    double log_ratio = first_log_ratio_ + offset_ * log_y;
    double weight = first_weight_ * std::pow(y, whole_);
    if (weight == 0) return unpaired;
    double paired = weight * (whole_ == 0 ? std::exp(log_ratio) : std::expm1(log_ratio));
    for (int k = 1; k < series_terms; ++k) {
      weight *= y / ((k + whole_) * (k - offset_));
      log_ratio += std::log1p(-offset_ / k) - std::log1p(offset_ / (k + whole_));
      const double pair = weight * std::expm1(log_ratio);
      paired += pair;
      if (k > 1 && std::abs(pair) <= negligible / 10 * std::abs(paired)) break;
    }
    return unpaired + reflection_ * paired;
  }

  double order_;
  int whole_;
  double scale_;
  double offset_;           // nu - n
  double reflection_;       // Gamma(1 - nu)
  double first_log_ratio_;  // of the pair k = 0, at y = 1
  double first_weight_;
};

}  // namespace seisfield::detail
