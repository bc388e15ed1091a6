#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <utility>
#include <vector>

#include <seisfield/core/detail/distinct_points.hpp>

namespace seisfield {

/// Measured values of a field: `Observations{sites, values}`, or `Observations{sites, values, errors}`.
/// An error is the deviation of a datum's own independent noise, in the unit of the values; a datum without
/// one is honoured exactly. A kernel's nugget is part of the field, and is not such an error.
template <class P>
class Observations {
 public:
  /// No data.
  Observations() = default;

  template <Sites S>
  Observations(const S& sites, ConstVectorRef<> values)
      : Observations{sites, values, Eigen::VectorXd::Zero(values.size())} {}

  template <Sites S>
  Observations(const S& sites, ConstVectorRef<> values, ConstVectorRef<> errors)
      : sites_{to_points(sites)}, values_{values}, errors_{errors} {
    static_assert(std::same_as<PointOf<S>, P>,
                  "these sites are another kind of point than the Observations hold");
    detail::require_size("the vector of observed values", values.size(), size());
    detail::require_size("the vector of errors", errors.size(), size());
    detail::require_all_finite("observed value", values);
    for (Index i = 0; i < size(); ++i) {
      detail::require(errors[i] >= 0 && errors[i] < largest_error, "error[", i, "] is ", errors[i],
                      "; it must be finite and >= 0");
    }
  }

  /// The sites may be a matrix with one in each row.
  template <detail::CoordinateMatrix M, class... Vectors>
  Observations(const M& sites, const Vectors&... vectors)
    requires(sizeof...(Vectors) > 0)
      : Observations{to_points(sites), vectors...} {}

  /// The values may be floats.
  template <Sites S, detail::FloatValues V, class... Errors>
  Observations(const S& sites, const V& values, const Errors&... errors)
      : Observations{sites, values.template cast<double>(), errors.template cast<double>()...} {}

  [[nodiscard]] Index size() const { return std::ssize(sites_); }
  [[nodiscard]] const std::vector<P>& sites() const& { return sites_; }
  [[nodiscard]] std::vector<P> sites() && { return std::move(sites_); }
  [[nodiscard]] const Eigen::VectorXd& values() const& { return values_; }
  [[nodiscard]] Eigen::VectorXd values() && { return std::move(values_); }
  [[nodiscard]] const Eigen::VectorXd& errors() const& { return errors_; }
  [[nodiscard]] Eigen::VectorXd errors() && { return std::move(errors_); }

  /// One datum for each place, in order of first appearance. Kriging and simulation apply this rule
  /// themselves: exact data at one place give their mean, and overrule any with an error; data that all have
  /// errors give their inverse-variance mean and its error, which loses nothing. O(n).
  [[nodiscard]] Observations merged() const {
    const auto distinct = detail::distinct_points(sites_);
    const Index places = std::ssize(distinct.points);
    if (places == size()) return *this;
    // Weights are relative to the least error at each place, so that they neither overflow nor all vanish.
    Eigen::VectorXd errors = Eigen::VectorXd::Constant(places, HUGE_VAL);
    for (Index i = 0; i < size(); ++i)
      errors[distinct.place[i]] = std::min(errors[distinct.place[i]], errors_[i]);
    Eigen::VectorXd values = Eigen::VectorXd::Zero(places);
    Eigen::VectorXd weights = Eigen::VectorXd::Zero(places);
    for (Index i = 0; i < size(); ++i) {
      const Index place = distinct.place[i];
      const double weight = errors_[i] == 0 ? 1 : std::pow(errors[place] / errors_[i], 2);
      if (weight == 0) continue;
      weights[place] += weight;
      values[place] += weight / weights[place] * (values_[i] - values[place]);  // equal data stay exact
    }
    for (Index place = 0; place < places; ++place) errors[place] /= std::sqrt(weights[place]);
    return {distinct.points, values, errors};
  }

 private:
  static constexpr double largest_error = 1e150;  // its square is still finite

  std::vector<P> sites_;
  Eigen::VectorXd values_;
  Eigen::VectorXd errors_;
};

template <Sites S, class... Vectors>
Observations(const S&, const Vectors&...) -> Observations<PointOf<S>>;

template <detail::CoordinateMatrix M, class... Vectors>
Observations(const M& sites, const Vectors&...) -> Observations<PointOf<decltype(to_points(sites))>>;

}  // namespace seisfield
