#pragma once

#include <algorithm>
#include <cmath>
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
    detail::require_size("the vector of observed values", values.size(), size());
    detail::require_size("the vector of errors", errors.size(), size());
    detail::require_all_finite("observed value", values);
    for (Index i = 0; i < size(); ++i) {
      detail::require(errors[i] >= 0 && errors[i] < 1e150, "error[", i, "] is ", errors[i],
                      "; it must be finite and >= 0");
    }
  }

  [[nodiscard]] Index size() const { return std::ssize(sites_); }
  [[nodiscard]] const std::vector<P>& sites() const { return sites_; }
  [[nodiscard]] const Eigen::VectorXd& values() const { return values_; }
  [[nodiscard]] const Eigen::VectorXd& errors() const { return errors_; }

  /// One datum for each place, in order of first appearance. Kriging and simulation apply this rule
  /// themselves: exact data at one place give their mean, and overrule any with an error; data that all have
  /// errors give their inverse-variance mean and its error, which loses nothing. O(n).
  [[nodiscard]] Observations merged() const {
    const auto distinct = detail::distinct_points(sites_);
    const Index places = std::ssize(distinct.points);
    if (places == size()) return *this;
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
  std::vector<P> sites_;
  Eigen::VectorXd values_;
  Eigen::VectorXd errors_;
};

template <Sites S, class... Vectors>
Observations(const S&, const Vectors&...) -> Observations<PointOf<S>>;

}  // namespace seisfield
