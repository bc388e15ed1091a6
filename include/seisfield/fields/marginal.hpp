#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <span>
#include <utility>

#include <seisfield/core/detail/pack.hpp>
#include <seisfield/core/error.hpp>
#include <seisfield/kernels/detail/own_members.hpp>

namespace seisfield {

/// The distribution at one site, as an increasing function `from_normal(z)` of a standard normal. It may also
/// have `from_normals(std::span<Scalar>)`, which does the same in place, faster than one by one. A derived
/// marginal that replaces `from_normal` loses that, and its inherited `to_normal` is replaced by a search.
template <class M>
concept Marginal = requires(const M& marginal, double z) {
  { marginal.from_normal(z) } -> std::convertible_to<double>;
};

/// A marginal with the inverse, `to_normal(value)`. Conditioning on data needs it.
template <class M>
concept InvertibleMarginal = Marginal<M> && requires(const M& marginal, double value) {
  { marginal.to_normal(value) } -> std::convertible_to<double>;
};

namespace detail {

template <class M>
using FromNormalDeclarer = typename decltype(declarer_of(&M::from_normal))::type;

template <class M, class Scalar>
concept DeclaresFromNormals = SEISFIELD_DECLARES(M, from_normals, void (M::*)(std::span<Scalar>) const);

template <class M>
concept DeclaresToNormal =
    SEISFIELD_DECLARES(M, to_normal, decltype(std::declval<const M&>().to_normal(0.0)) (M::*)(double) const);

/// A member counts if the marginal itself declares it, or the class that declares its `from_normal` does.
template <class M, class Scalar>
concept HasOwnFromNormals =
    requires(const M& marginal, std::span<Scalar> values) { marginal.from_normals(values); } &&
    (DeclaresFromNormals<M, Scalar> ||
     requires { requires DeclaresFromNormals<FromNormalDeclarer<M>, Scalar>; });

template <class M>
concept HasOwnToNormal =
    DeclaresToNormal<M> || requires { requires DeclaresToNormal<FromNormalDeclarer<M>>; };

}  // namespace detail

/// No transformation: the field is Gaussian, with mean 0 and the kernel's own variance.
struct ZeroMean {
  [[nodiscard]] static double from_normal(double z) { return z; }
  [[nodiscard]] static double to_normal(double value) { return value; }
};

/// `Normal{{.mean = 5.9, .deviation = 0.3}}`
class Normal {
 public:
  struct Moments {
    double mean = 0;
    double deviation = 1;
  };

  explicit Normal(Moments moments)
      : mean_{detail::require_finite("mean", moments.mean)},
        deviation_{detail::require_non_negative("deviation", moments.deviation)} {}

  [[nodiscard]] double from_normal(double z) const { return mean_ + deviation_ * z; }
  [[nodiscard]] double to_normal(double value) const {
    return (detail::require_finite("value", value) - mean_) /
           detail::require_positive("deviation", deviation_);
  }

  [[nodiscard]] double mean() const { return mean_; }
  [[nodiscard]] double deviation() const { return deviation_; }

 private:
  double mean_;
  double deviation_;
};

/// `LogNormal{{.mean = 250, .cov = 0.12}}`. The field's kernel is the correlation of the logarithm.
class LogNormal {
 public:
  /// Of the values themselves. `cov` is the coefficient of variation, as a ratio.
  struct Moments {
    double mean = 0;
    double cov = 0;
  };

  /// The median of the values, and the deviation of their natural logarithm.
  struct LogMoments {
    double median = 0;
    double log_deviation = 0;
  };

  explicit LogNormal(Moments moments) {
    const double cov = detail::require_non_negative("cov", moments.cov);
    log_deviation_ =
        detail::require_finite("the deviation of the logarithm", std::sqrt(std::log1p(cov * cov)));
    median_ = detail::require_positive("mean", moments.mean) / std::sqrt(1 + cov * cov);
  }

  /// `LogNormal::from_median({.median = 250, .log_deviation = 0.3})`
  static LogNormal from_median(LogMoments moments) {
    LogNormal marginal{{.mean = detail::require_positive("median", moments.median)}};
    marginal.log_deviation_ = detail::require_non_negative("log_deviation", moments.log_deviation);
    return marginal;
  }

  [[nodiscard]] double from_normal(double z) const { return median_ * std::exp(log_deviation_ * z); }
  [[nodiscard]] double to_normal(double value) const {
    return std::log(detail::require_positive("a lognormal value", value) / median_) /
           detail::require_positive("the deviation of the logarithm", log_deviation_);
  }

  void from_normals(std::span<double> values) const {
    detail::transform_by_packs(values.data(), std::ssize(values),
                               [median = median_, deviation = log_deviation_](detail::Pack z) {
                                 return median * detail::whole_range_exp(deviation * z);
                               });
  }

  void from_normals(std::span<float> values) const {
    constexpr std::size_t chunk = 256;  // on the stack
    std::array<double, chunk> wide{};
    for (std::size_t first = 0; first < values.size(); first += wide.size()) {
      const std::size_t count = std::min(wide.size(), values.size() - first);
      std::copy_n(&values[first], count, wide.begin());
      from_normals(std::span{wide}.first(count));
      for (std::size_t i = 0; i < count; ++i) values[first + i] = static_cast<float>(wide[i]);
    }
  }

  [[nodiscard]] double median() const { return median_; }
  [[nodiscard]] double log_deviation() const { return log_deviation_; }
  [[nodiscard]] double mean() const { return median_ * std::exp(log_deviation_ * log_deviation_ / 2); }
  [[nodiscard]] double cov() const { return std::sqrt(std::expm1(log_deviation_ * log_deviation_)); }

 private:
  double median_;
  double log_deviation_;
};

}  // namespace seisfield
