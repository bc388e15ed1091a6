// The search over lengths and a direction, and their intervals, for any measure of fit.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <utility>

#include <seisfield/core/detail/minimize.hpp>
#include <seisfield/estimation/anisotropy_fit.hpp>

namespace seisfield::detail {

/// Points are (x, y, depth), with 0 for an axis that is not there.
template <class = void>
class AnisotropySearch {
 public:
  /// Lengths, shape and variance are searched by their logarithms, and the azimuth in degrees.
  enum Parameter { major, minor, vertical, azimuth, share, shape, variance, parameters };

  /// What the data span in plan or in depth, m. An extent of 0 leaves that length unfitted.
  struct Span {
    double spacing = 0, extent = 0;
  };

  struct Problem {
    std::function<double(const Eigen::VectorXd&)> misfit;  ///< Minus a log-likelihood.
    Span plan, depth;
    bool has_shape = false;
    std::optional<double> variance_guess{};  ///< Absent if the misfit needs no variance.
  };

  AnisotropySearch(Problem problem, const AnisotropyOptions& given)
      : problem_{std::move(problem)}, given_{given} {
    box_.low = box_.high = box_.start = Eigen::VectorXd::Zero(parameters);
    box_.value_tolerance = 0.01;  // far inside any interval
    box_.max_evaluations = 1'500;
    vary_length(major, problem_.plan, given.horizontal_length);
    vary_length(vertical, problem_.depth, given.vertical_length);
    constexpr double usual_share = 0.1, usual_shape = 0.4, widest_factor = 1e3;
    if (given.nugget_share) require_within("nugget_share", *given.nugget_share, 0, 1);
    vary(share, given.nugget_share.value_or(0), usual_share, given.nugget_share.value_or(1));
    require(problem_.has_shape || !given.shape, "a shape is given, and this kernel has none");
    const FitParameters limits;
    if (problem_.has_shape)
      vary(shape, std::log(given.shape.value_or(limits.min_shape)), std::log(usual_shape),
           std::log(given.shape.value_or(limits.max_shape)));
    if (const auto guess = given.variance ? given.variance : problem_.variance_guess) {
      const double middle = std::log(require_positive("the variance", *guess)),
                   reach = given.variance ? 0 : std::log(widest_factor);
      vary(variance, middle - reach, middle, middle + reach);
    }
    best_.argument = box_.start;
  }

  /// The metric of a kernel of length 1.
  static Anisotropy<3> axes_of(const Eigen::VectorXd& x) {
    return Anisotropy<3>{{.stretch = {std::exp(x[major]), std::exp(x[minor]), std::exp(x[vertical])},
                          .rotation = {.about_z = 90 - x[azimuth]}}};
  }

  [[nodiscard]] Eigen::VectorXd best() const { return completed(best_.argument); }

  /// From the best so far. It may be called again after the misfit has changed.
  void descend() {
    BoxSearch search = box_;
    search.start = best_.argument;
    for (const Parameter length : {vertical, major}) {
      constexpr int trials = 9, bits = 4;  // a flat stretch would stall the simplex
      const auto along = [&](double value) {
        search.start[length] = value;
        return misfit(search.start);
      };
      if (!has_descended_ && is_free(length))
        search.start[length] =
            minimize_scalar(along, {box_.low[length], box_.high[length], trials, false, bits}).argument;
    }
    best_ = minimize(search);
    has_descended_ = true;
  }

  /// Lets the length depend on the direction, and keeps that if it is asked for or significant.
  void try_direction() {
    if (given_.direction == false || !is_free(major)) return;
    const BoxSearch plain_box = box_;
    const BoxMinimum plain = best_;
    has_direction_ = true;
    // It starts at a ratio of 3, in the best of six directions.
    Eigen::VectorXd start = best_.argument;
    start[minor] = std::max(start[major] - std::log(3) / 2, box_.low[major]);
    start[major] = std::min(start[major] + std::log(3) / 2, box_.high[major]);
    double least = HUGE_VAL, angle = 0;
    for (start[azimuth] = 0; start[azimuth] < 180; start[azimuth] += 30) {
      if (const double value = misfit(start); value < least)
        std::tie(least, angle) = std::pair{value, start[azimuth]};
    }
    vary(minor, box_.low[major], 0, box_.high[major]);
    vary(azimuth, angle - 180, angle, angle + 180);
    start[azimuth] = angle;
    best_.argument = start;
    descend();
    constexpr double needed_gain = 9.21 / 2;  // the likelihood-ratio test of two parameters, at 1%
    if (given_.direction != true && !(plain.value - best_.value > needed_gain)) {
      has_direction_ = false;
      box_ = plain_box;
      best_ = plain;
      return;
    }
    Eigen::VectorXd& x = best_.argument;
    if (x[minor] > x[major]) {
      std::swap(x[minor], x[major]);
      x[azimuth] += 90;
    }
    x[azimuth] -= 180 * std::floor(x[azimuth] / 180);
    vary(azimuth, x[azimuth] - 90, x[azimuth], x[azimuth] + 90);
  }

  /// Without intervals, the bounds are open.
  [[nodiscard]] FittedAnisotropy result(bool with_intervals) const {
    const Eigen::VectorXd x = best();
    const auto length = [&](Parameter i, const std::optional<double>& held) -> std::optional<Bounded> {
      if (held) return Bounded{*held, *held, *held};
      if (!is_free(i)) return std::nullopt;
      if (!with_intervals) return Bounded{std::exp(x[i])};
      return Bounded{std::exp(x[i]), std::exp(bound(i, -1).value_or(-HUGE_VAL)),
                     std::exp(bound(i, 1).value_or(HUGE_VAL))};
    };
    FittedAnisotropy fit{
        .variance = std::exp(x[variance]), .nugget_share = x[share], .log_likelihood = -best_.value};
    if (problem_.has_shape) fit.shape = std::exp(x[shape]);
    fit.vertical = length(vertical, given_.vertical_length);
    fit.major = length(major, given_.horizontal_length);
    fit.minor = has_direction_ ? length(minor, {}) : fit.major;
    if (has_direction_) {
      const auto side = [&](double sign) {
        return (with_intervals ? bound(azimuth, sign) : std::nullopt).value_or(x[azimuth] + sign * 90);
      };
      fit.azimuth = Bounded{x[azimuth], side(-1), side(1)};
    }
    return fit;
  }

 private:
  void vary(Parameter i, double low, double start, double high) {
    box_.low[i] = low;
    box_.high[i] = high;
    box_.start[i] = std::clamp(start, low, high);
  }

  void vary_length(Parameter i, Span span, const std::optional<double>& held) {
    constexpr double far_within = 30, far_beyond = 100;  // no correlation is left; it is a straight rise
    if (held) {
      const double value = std::log(require_positive("a held length", *held));
      vary(i, value, value, value);
    } else if (span.extent > 0) {
      vary(i, std::log(span.spacing / far_within), std::log(span.spacing),
           std::log(span.extent * far_beyond));
    }
  }

  [[nodiscard]] bool is_free(Parameter i) const { return box_.low[i] < box_.high[i]; }

  [[nodiscard]] Eigen::VectorXd completed(Eigen::VectorXd x) const {
    if (!has_direction_) x[minor] = x[major];
    return x;
  }

  [[nodiscard]] double misfit(const Eigen::VectorXd& x) const { return problem_.misfit(completed(x)); }

  [[nodiscard]] BoxMinimum minimize(const BoxSearch& search) const {
    if (search.low == search.high) return {search.start, misfit(search.start)};
    return minimize_in_box([&](const Eigen::VectorXd& x) { return misfit(x); }, search);
  }

  /// Where the profile likelihood has fallen to its 95% level, on one side; nothing if it never does. The
  /// root of twice the fall is close to linear, so few steps find it.
  [[nodiscard]] std::optional<double> bound(Parameter i, double sign) const {
    constexpr double level = 1.96, near = 0.15;
    constexpr int most_steps = 8;
    const double centre = best_.argument[i], room = sign > 0 ? box_.high[i] - centre : centre - box_.low[i];
    BoxSearch search = box_;
    search.first_step = 0.02;
    search.value_tolerance = 0.03;
    std::pair inside{0.0, 0.0}, outside{HUGE_VAL, HUGE_VAL};  // a distance, and the root there
    double distance = std::min(room, i == azimuth ? 10 : 0.3);
    Eigen::VectorXd start = best_.argument;
    for (int step = 0; step < most_steps; ++step) {
      search.start = start;
      search.low[i] = search.high[i] = search.start[i] = centre + sign * distance;
      const BoxMinimum found = minimize(search);
      const double root = std::sqrt(2 * std::max(0.0, found.value - best_.value));
      if (std::abs(root - level) < near) return centre + sign * std::min(room, distance * level / root);
      if (root < level && distance >= room) return std::nullopt;
      if (root < level) start = found.argument;
      (root < level ? inside : outside) = {distance, root};
      distance = outside.first < HUGE_VAL
                     ? std::lerp(inside.first, outside.first,
                                 (level - inside.second) / (outside.second - inside.second))
                     : std::min(room, distance * std::clamp(level / root, 1.5, 4.0));
    }
    return centre + sign * distance;
  }

  Problem problem_;
  AnisotropyOptions given_;
  BoxSearch box_;
  BoxMinimum best_;
  bool has_direction_ = false, has_descended_ = false;
};

}  // namespace seisfield::detail
