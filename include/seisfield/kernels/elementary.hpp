// Kernels of variance 1 with a closed form. Distances h and lengths a are in m. Each constructor gives Length
// the kernel's scale of fluctuation and practical range at a = 1.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <numbers>

#include <seisfield/core/detail/pack.hpp>
#include <seisfield/kernels/length.hpp>

namespace seisfield {

/// exp(-h/a)
template <std::floating_point Scalar = double>
class Exponential {
 public:
  explicit Exponential(Length length)
      : length_{length.correlation_length([] { return 2.0; }, [] { return 3.0; })} {}

  [[nodiscard]] Scalar covariance(double distance) const {
    return static_cast<Scalar>(std::exp(-distance / length_));
  }
  [[nodiscard]] Scalar semivariance(double distance) const {
    return static_cast<Scalar>(-std::expm1(-distance / length_));
  }
  void covariances(VectorRef<> values) const {
    detail::transform_by_packs(values.data(), values.size(), [rate = -1 / length_](detail::Pack h) {
      return detail::whole_range_exp(h * rate);
    });
  }

  [[nodiscard]] double correlation_length() const { return length_; }

 private:
  double length_;
};

/// exp(-(h/a)^2). On the globe it needs the Chordal metric.
template <std::floating_point Scalar = double>
class Gaussian {
 public:
  explicit Gaussian(Length length)
      : length_{length.correlation_length([] { return 1 / std::numbers::inv_sqrtpi; },
                                          [] { return std::numbers::sqrt3; })} {}

  [[nodiscard]] Scalar covariance(double distance) const {
    return static_cast<Scalar>(std::exp(exponent(distance)));
  }
  [[nodiscard]] Scalar semivariance(double distance) const {
    return static_cast<Scalar>(-std::expm1(exponent(distance)));
  }
  void covariances(VectorRef<> values) const {
    detail::transform_by_packs(values.data(), values.size(), [rate = 1 / length_](detail::Pack h) {
      return detail::whole_range_exp(-(h * rate) * (h * rate));
    });
  }

  [[nodiscard]] static constexpr bool valid_on_sphere() { return false; }
  [[nodiscard]] double correlation_length() const { return length_; }

 private:
  [[nodiscard]] double exponent(double distance) const {
    return -(distance / length_) * (distance / length_);
  }

  double length_;
};

/// exp(-(h/a)^power), for a power in (0, 2].
template <std::floating_point Scalar = double>
class PoweredExponential {
 public:
  PoweredExponential(Length length, double power)
      : power_{detail::require_within("power", detail::require_positive("power", power), 0, 2)},
        length_{length.correlation_length([=] { return 2 * std::tgamma(1 + 1 / power); },
                                          [=] { return std::pow(3, 1 / power); })} {}

  [[nodiscard]] Scalar covariance(double distance) const {
    return static_cast<Scalar>(std::exp(exponent(distance)));
  }
  [[nodiscard]] Scalar semivariance(double distance) const {
    return static_cast<Scalar>(-std::expm1(exponent(distance)));
  }
  void covariances(VectorRef<> values) const {
    const double rate = 1 / length_;
    if (power_ == 0.5) {
      detail::transform_by_packs(values.data(), values.size(), [=](detail::Pack h) {
        return detail::whole_range_exp(-detail::lane_sqrt(h * rate));
      });
    } else {
      detail::transform_by_packs(values.data(), values.size(), [rate, power = power_](detail::Pack h) {
        constexpr double least = 1e-300, most = 1e300;  // lane_log takes only normal numbers
        const detail::Pack x = h * rate;
        const detail::Pack raised =
            detail::whole_range_exp(power * detail::lane_log(detail::lane_clamp(x, least, most)));
        return detail::whole_range_exp(x > 0 ? -raised : x);  // 0 and NaN stay
      });
    }
  }

  [[nodiscard]] bool valid_on_sphere() const { return power_ <= 1; }
  [[nodiscard]] double correlation_length() const { return length_; }
  [[nodiscard]] double power() const { return power_; }

 private:
  [[nodiscard]] double exponent(double distance) const { return -std::pow(distance / length_, power_); }

  double power_;
  double length_;
};

/// 1 - 1.5 h/a + 0.5 (h/a)^3 up to a, and 0 beyond.
template <std::floating_point Scalar = double>
class Spherical {
 public:
  explicit Spherical(Length length)
      : length_{length.correlation_length([] { return 0.75; }, [] { return 1.0; })} {}

  [[nodiscard]] Scalar covariance(double distance) const {
    const double x = std::min(distance / length_, 1.0);
    return static_cast<Scalar>((1 - x) * (1 - x) * (1 + x / 2));
  }
  [[nodiscard]] Scalar semivariance(double distance) const {
    const double x = std::min(distance / length_, 1.0);
    return static_cast<Scalar>(x * (3 - x * x) / 2);
  }

  [[nodiscard]] double correlation_length() const { return length_; }

 private:
  double length_;
};

/// 1 at h = 0 and 0 elsewhere: variation finer than any spacing. Coincident sites still share it.
template <std::floating_point Scalar = double>
struct Nugget {
  [[nodiscard]] static Scalar covariance(double distance) { return distance == 0 ? 1 : 0; }
};

}  // namespace seisfield
