// Bounded minimizers for fits of a few parameters. They take std::function, so that they compile once. An
// objective may return infinity or NaN where it is not defined.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <numbers>
#include <utility>
#include <vector>

#include <boost/math/tools/minima.hpp>

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield::detail {

/// Finite, so that a parabola through it is not NaN.
inline constexpr double undefined_objective = 1e150;

/// Objectives sum many terms, so a relative gain under this is rounding.
inline constexpr double objective_rounding = 1e-13;

inline double defined_or_huge(double value) {
  return std::isfinite(value) ? std::min(value, undefined_objective) : undefined_objective;
}

inline void require_defined_minimum(double value) {
  if (value >= undefined_objective) throw NumericalError{"the misfit is not finite at any trial point"};
}

struct ScalarSearch {
  double low = 0;
  double high = 0;
  int scan = 33;             ///< Evenly spaced first trials, both ends among them.
  bool logarithmic = false;  ///< Search in ln x, as suits a length.
  int bits = 26;             ///< Of the answer, relative to the interval. A minimum has no more than 26.
};

struct ScalarMinimum {
  double argument = 0;
  double value = 0;
  bool at_low = false;  ///< The argument is exactly that bound, and the true minimum may lie beyond.
  bool at_high = false;
};

/// Scans the interval, then refines the best trial by Brent's method. Of equal trials it takes the lowest.
template <class = void>
ScalarMinimum minimize_scalar(const std::function<double(double)>& objective, const ScalarSearch& search) {
  require(std::isfinite(search.high - search.low) && search.low <= search.high, "the search interval is [",
          search.low, ", ", search.high, "]; it must be finite and in order");
  if (search.logarithmic) require_positive("the low end of a logarithmic search", search.low);
  const int last = search.low == search.high ? 0 : require_within("scan", search.scan, 2, 1e8) - 1;
  const auto argument = [&](double fraction) {
    if (fraction >= 1) return search.high;
    return search.logarithmic ? search.low * std::pow(search.high / search.low, fraction)
                              : search.low + fraction * (search.high - search.low);
  };
  const auto value = [&](double fraction) { return defined_or_huge(objective(argument(fraction))); };

  const double steps = std::max(last, 1);
  int best = 0;
  double least = value(0);
  for (int i = 1; i <= last; ++i) {
    if (const double trial = value(i / steps); trial < least) {
      best = i;
      least = trial;
    }
  }
  require_defined_minimum(least);
  double fraction = best / steps;
  if (last > 0) {
    std::uintmax_t iterations = 200;  // never reached: golden sections alone give 26 bits in 38
    const auto [refined, lower] = boost::math::tools::brent_find_minima(
        value, std::max(best - 1, 0) / steps, std::min(best + 1, last) / steps, search.bits, iterations);
    // Rounding alone must not move a minimum off its bound.
    const double noise = best == 0 || best == last ? objective_rounding * std::abs(least) : 0;
    if (lower < least - noise) {
      fraction = refined;
      least = lower;
    }
  }
  return {argument(fraction), least, fraction == 0, fraction == 1 || last == 0};
}

struct BoxSearch {
  Eigen::VectorXd low;
  Eigen::VectorXd high;  ///< Equal to `low` holds a parameter fixed.
  Eigen::VectorXd start;
  double tolerance = 1e-7;      ///< Stop when the trials agree to this fraction of the box,
  double value_tolerance = 0;   ///< or their values to this amount.
  double first_step = 0.1;      ///< As a fraction of the box.
  int max_evaluations = 5'000;  ///< It may be passed by a few.
};

struct BoxMinimum {
  Eigen::VectorXd argument;  ///< A parameter that ends on a bound equals it exactly.
  double value = 0;
  int evaluations = 0;
  bool converged = false;
};

/// The simplex of Nelder and Mead (1965), best vertex first.
class DownhillSimplex {
 public:
  using Objective = std::function<double(const Eigen::VectorXd&)>;
  using Vertex = std::pair<double, Eigen::VectorXd>;

  template <class = void>
  DownhillSimplex(Objective objective, const Vertex& start, double step)
      : objective_{std::move(objective)}, vertices_{start} {
    for (Index axis = 0; axis < start.second.size(); ++axis) {
      Eigen::VectorXd place = start.second;
      place[axis] += step;
      insert(at(place));
    }
  }

  template <class = void>
  void step() {
    const Vertex worst = vertices_.back();
    vertices_.pop_back();
    Eigen::VectorXd centre = Eigen::VectorXd::Zero(worst.second.size());
    for (const Vertex& vertex : vertices_) centre += vertex.second / static_cast<double>(vertices_.size());
    const auto beyond = [&](double times) { return at(centre + times * (centre - worst.second)); };

    const Vertex reflected = beyond(1);
    if (reflected.first < best().first) {
      const Vertex expanded = beyond(2);
      insert(expanded.first < reflected.first ? expanded : reflected);
    } else if (reflected.first < vertices_.back().first) {
      insert(reflected);
    } else if (const Vertex contracted = beyond(reflected.first < worst.first ? 0.5 : -0.5);
               contracted.first < std::min(reflected.first, worst.first)) {
      insert(contracted);
    } else {
      vertices_.push_back(worst);
      const std::vector<Vertex> before = std::exchange(vertices_, {best()});
      for (std::size_t i = 1; i < before.size(); ++i) insert(at((before[0].second + before[i].second) / 2));
    }
  }

  [[nodiscard]] const Vertex& best() const { return vertices_.front(); }
  [[nodiscard]] double value_spread() const { return vertices_.back().first - best().first; }
  template <class = void>
  [[nodiscard]] double width() const {
    double widest = 0;
    for (const Vertex& vertex : vertices_) widest = std::max(widest, (vertex.second - best().second).norm());
    return widest;
  }

 private:
  [[nodiscard]] Vertex at(const Eigen::VectorXd& place) const { return {objective_(place), place}; }

  void insert(const Vertex& vertex) {
    const auto worse = [&](const Vertex& other) { return other.first > vertex.first; };
    vertices_.insert(std::find_if(vertices_.begin(), vertices_.end(), worse), vertex);
  }

  Objective objective_;
  std::vector<Vertex> vertices_;
};

/// A local minimum in a box of up to about six parameters, without derivatives. The simplex moves in angles
/// whose cosines span the box, so that it cannot collapse on a bound, and restarts until that gains nothing.
template <class = void>
BoxMinimum minimize_in_box(const DownhillSimplex::Objective& objective, const BoxSearch& search) {
  require_size("the upper bounds", search.high.size(), search.low.size());
  require_size("the start", search.start.size(), search.low.size());
  const Eigen::VectorXd span = search.high - search.low;
  std::vector<Index> moving;
  for (Index i = 0; i < span.size(); ++i) {
    require_finite("the width of a search interval", span[i]);
    require_within("the start of a search", search.start[i], search.low[i], search.high[i]);
    if (span[i] > 0) moving.push_back(i);
  }
  const auto argument = [&](const Eigen::VectorXd& angles) {
    Eigen::VectorXd x = search.low;
    for (Index k = 0; k < angles.size(); ++k) {
      const Index i = moving[k];
      const double fraction = (1 - std::cos(angles[k])) / 2;
      x[i] = fraction == 1 ? search.high[i] : std::min(search.low[i] + span[i] * fraction, search.high[i]);
    }
    return x;
  };
  BoxMinimum result;
  const auto value = [&](const Eigen::VectorXd& angles) {
    ++result.evaluations;
    return defined_or_huge(objective(argument(angles)));
  };

  DownhillSimplex::Vertex best{0, Eigen::VectorXd(moving.size())};
  for (Index k = 0; k < best.second.size(); ++k) {
    best.second[k] = std::acos(1 - 2 * (search.start[moving[k]] - search.low[moving[k]]) / span[moving[k]]);
  }
  best.first = value(best.second);
  const auto negligible = [&] { return search.value_tolerance + objective_rounding * std::abs(best.first); };
  for (double step = 2 * search.first_step; !result.converged && result.evaluations < search.max_evaluations;
       step = search.first_step / 2) {
    DownhillSimplex simplex{value, best, step};
    const auto settled = [&] {
      return simplex.width() <= 2 * search.tolerance || simplex.value_spread() <= search.value_tolerance;
    };
    while (!settled() && result.evaluations < search.max_evaluations) simplex.step();
    const bool restarted = step < search.first_step;
    result.converged = settled() && restarted &&
                       (best.first - simplex.best().first <= negligible() ||
                        (best.second - simplex.best().second).norm() <= 10 * search.tolerance);
    best = simplex.best();
  }
  require_defined_minimum(best.first);

  // The simplex only approaches a bound, so a parameter that ends near one is tried on it.
  constexpr double near_bound = 0.3;  // as an angle: the outer 2% of the box
  for (Index k = 0; k < best.second.size(); ++k) {
    Eigen::VectorXd on_bound = best.second;
    on_bound[k] = std::round(on_bound[k] / std::numbers::pi) * std::numbers::pi;
    if (std::abs(on_bound[k] - best.second[k]) > near_bound) continue;
    if (const double trial = value(on_bound); trial <= best.first + negligible()) best = {trial, on_bound};
  }
  result.argument = argument(best.second);
  result.value = best.first;
  return result;
}

}  // namespace seisfield::detail
