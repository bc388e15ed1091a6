// The von Karman medium as wave solvers make it: no wavenumber beyond the Nyquist of their grid.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <concepts>
#include <numbers>
#include <utility>
#include <vector>

#include <seisfield/core/memory.hpp>
#include <seisfield/core/points.hpp>
#include <seisfield/kernels/kernel.hpp>
#include <seisfield/kernels/length.hpp>

namespace seisfield {
namespace detail {

/// exp(-z^2) erfc(-i z) in the upper half-plane, to about 1e-14, by Weideman's (1994) rational series.
template <class = void>
std::complex<double> faddeeva(std::complex<double> z) {
  constexpr int terms = 40;
  constexpr std::complex<double> i{0, 1};
  constexpr double far =
      50;  // from there, five terms of the asymptotic series (DLMF 7.12.1) give every digit
  if (std::norm(z) > far * far) {
    const std::complex<double> inverse = std::conj(z) / std::norm(z);
    const std::complex<double> q = inverse * inverse;
    const std::complex<double> series =
        1.0 + q * (1.0 / 2 + q * (3.0 / 4 + q * (15.0 / 8 + q * (105.0 / 16))));
    return i * std::numbers::inv_sqrtpi * inverse * series;
  }
  const double scale = std::sqrt(terms / std::numbers::sqrt2);
  static const auto coefficients = [&] {
    std::array<double, terms> series{};
    for (int k = 1 - 2 * terms; k < 2 * terms; ++k) {
      const double angle = std::numbers::pi * k / (2 * terms);
      const double t = scale * std::tan(angle / 2);
      const double sample = std::exp(-t * t) * (scale * scale + t * t) / (4 * terms);
      for (int n = 0; n < terms; ++n) series[n] += sample * std::cos((terms - n) * angle);
    }
    return series;
  }();
  const std::complex<double> inverse = 1.0 / (scale - i * z);
  const std::complex<double> ratio = (scale + i * z) * inverse;
  std::complex<double> sum;
  for (const double coefficient : coefficients) sum = sum * ratio + coefficient;
  return (2.0 * sum * inverse + std::numbers::inv_sqrtpi) * inverse;
}

/// (1 + |k a|^2)^-s is a mixture of Gaussians, the integral of t^(s-1) exp(-t) exp(-t |k a|^2). A Gaussian
/// cut to a box is a product over the axes, so the covariance is a short sum of such products.
template <class = void>
class GaussianMixture {
 public:
  /// `lengths` are in cells.
  GaussianMixture(double hurst, const std::vector<double>& lengths) {
    const double power = hurst + static_cast<double>(lengths.size()) / 2;
    const double longest = std::numbers::pi * *std::max_element(lengths.begin(), lengths.end());
    const double log_flat = -2 * std::log(std::max(longest, 1.0));  // below this t, the box is all but flat
    // The trapezoidal rule in v, where ln t = log_flat + v - exp(-v): the integrand then falls off doubly
    // exponentially at both ends. Its peak narrows as the root of the power.
    constexpr double widest_step = 0.25;   // for an error of about 1e-13
    constexpr double first_v = -4.25;      // t is exp(-74) of the flat one's
    const double last_t = 40 + 4 * power;  // t^power exp(-t) has fallen below rounding
    const double step = widest_step / std::sqrt(std::max(1.0, power / 2));
    std::vector<double> weights;
    for (int node = 0;; ++node) {
      const double v = first_v + step * node;
      const double log_t = log_flat + v - std::exp(-v);
      if (std::exp(log_t) > last_t) break;
      double weight = std::exp(power * log_t - std::exp(log_t)) * (1 + std::exp(-v));
      for (std::size_t axis = 0; axis < lengths.size(); ++axis) {
        const double width = std::exp(log_t / 2) * lengths[axis];
        const double mass = std::erf(std::numbers::pi * width);
        axes_[axis].push_back({width, mass, std::exp(-std::pow(std::numbers::pi * width, 2))});
        weight *= mass / width;
      }
      weights.push_back(weight);
    }
    weights_ = Eigen::VectorXd::Map(weights.data(), std::ssize(weights));
    weights_ /= weights_.sum();
  }

  [[nodiscard]] const Eigen::VectorXd& weights() const { return weights_; }

  /// For each Gaussian, the mean of cos(k lag) over |k| < pi under it. The lag is in cells.
  [[nodiscard]] Eigen::VectorXd factors(int axis, double lag) const {
    Eigen::VectorXd result = Eigen::VectorXd::Ones(weights_.size());
    if (lag == 0) return result;
    lag = std::abs(lag);
    const std::complex<double> turn = std::polar(1.0, std::numbers::pi * std::fmod(lag, 2.0));
    for (Index q = 0; q < result.size(); ++q) {
      const auto [width, mass, edge] = axes_[axis][q];
      const double x = lag / (2 * width);
      // The transform of the whole Gaussian, less that of its tails beyond the Nyquist.
      const double whole = x < vanished ? std::exp(-x * x) : 0;
      const double tails =
          edge < negligible ? 0 : edge * (turn * faddeeva({x, std::numbers::pi * width})).real();
      result[q] = std::clamp((whole - tails) / mass, -1.0, 1.0);
    }
    return result;
  }

 private:
  static constexpr double negligible = 1e-18;  // beside a variance of 1
  static constexpr double vanished = 7;        // exp(-x^2) is negligible

  /// The Gaussian exp(-(k width)^2), the share of it within the Nyquist, and its value there.
  struct Term {
    double width, mass, edge;
  };
  std::array<std::vector<Term>, 3> axes_;
  Eigen::VectorXd weights_;
};

/// Rows of a mixture's covariance on a grid, from factors that are kept for each lag of each axis.
template <int Dim>
class SeparableRows {
 public:
  /// `steps` are the grid's spacings, in the mixture's cells.
  SeparableRows(GaussianMixture<> mixture, const Point<Dim>& steps)
      : mixture_{std::move(mixture)}, steps_{steps} {}

  void fill(const std::array<Index, Dim>& first, int along, VectorRef<> values) {
    Eigen::VectorXd weights = mixture_.weights();
    for (int axis = 0; axis < Dim; ++axis) {
      if (axis != along) weights.array() *= factors(axis, first[axis]).array();
    }
    for (Index k = 0; k < values.size(); ++k) values[k] = weights.dot(factors(along, first[along] + k));
  }

 private:
  const Eigen::VectorXd& factors(int axis, Index lag) {
    const auto place = static_cast<std::size_t>(std::abs(lag));
    constexpr std::size_t most_kept = 1U << 16U;     // some tens of MB for each axis
    const bool keep = Dim > 1 && place < most_kept;  // a line meets each lag only once
    if (keep && place >= kept_[axis].size()) kept_[axis].resize(place + 1);
    Eigen::VectorXd& result = keep ? kept_[axis][place] : passing_;
    if (!keep || result.size() == 0) result = mixture_.factors(axis, static_cast<double>(lag) * steps_[axis]);
    return result;
  }

  GaussianMixture<> mixture_;
  Point<Dim> steps_;
  std::array<std::vector<Eigen::VectorXd>, Dim> kept_;
  Eigen::VectorXd passing_;
};

}  // namespace detail

/// The kernel whose spectrum is (1 + sum (k_i a_i)^2)^-(nu + Dim/2) where every |k_i| < pi / spacing_i, and
/// zero elsewhere, scaled to variance 1. It is smoother from cell to cell than point samples of VonKarman,
/// depends on the spacing, and exists at nu = 0. Values are good to 1e-12 and cost some microseconds each, or
/// some nanoseconds in Circulant and BlockMedium.
template <int Dim, std::floating_point Scalar = double>
  requires(Dim >= 1 && Dim <= 3)
class BandLimitedVonKarman {
 public:
  struct Parameters {
    std::array<CorrelationLength, Dim> lengths{};  ///< Along each axis.
    double hurst = 0;                              ///< In [0, 10].
    std::array<double, Dim> spacing{};             ///< m
  };

  /// `BandLimitedVonKarman<3>{{.lengths = {250, 250, 50}, .hurst = 0.05, .spacing = {16, 16, 16}}}`
  explicit BandLimitedVonKarman(const Parameters& parameters)
      : parameters_{parameters},
        mixture_{detail::require_within("hurst", parameters.hurst, 0, 10), lengths_in_cells(parameters)} {}

  template <std::same_as<Point<Dim>> P>
  [[nodiscard]] Scalar covariance(const P& p, const P& q) const {
    Eigen::VectorXd terms = mixture_.weights();
    for (int axis = 0; axis < Dim; ++axis) {
      terms.array() *= mixture_.factors(axis, (p[axis] - q[axis]) / parameters_.spacing[axis]).array();
    }
    return static_cast<Scalar>(terms.sum());
  }

  /// The point in units of the correlation lengths.
  [[nodiscard]] Point<Dim> search_position(Point<Dim> point) const {
    for (int axis = 0; axis < Dim; ++axis) point[axis] /= parameters_.lengths[axis].metres;
    return point;
  }

  [[nodiscard]] const Parameters& parameters() const& { return parameters_; }
  [[nodiscard]] Parameters parameters() && { return parameters_; }

 private:
  friend detail::SeparableRows<Dim> separable_rows(const BandLimitedVonKarman& kernel,
                                                   const Point<Dim>& spacing) {
    return {kernel.mixture_, spacing.cwiseQuotient(Point<Dim>{kernel.parameters_.spacing.data()})};
  }

  static std::vector<double> lengths_in_cells(const Parameters& parameters) {
    constexpr double white = 1e-6, flat = 1e9;  // cells; the mixture's terms grow in number with the length
    std::vector<double> lengths(Dim);
    for (int axis = 0; axis < Dim; ++axis) {
      lengths[axis] = detail::require_within(
          "the correlation length in cells",
          detail::require_positive("correlation length", parameters.lengths[axis].metres) /
              detail::require_positive("spacing", parameters.spacing[axis]),
          white, flat);
    }
    return lengths;
  }

  Parameters parameters_;
  detail::GaussianMixture<> mixture_;
};

namespace detail {

template <int Dim, class Scalar>
inline constexpr bool is_band_limited<BandLimitedVonKarman<Dim, Scalar>> = true;

template <int Dim, class Scalar>
inline constexpr bool is_stationary<BandLimitedVonKarman<Dim, Scalar>> = true;

}  // namespace detail
}  // namespace seisfield
