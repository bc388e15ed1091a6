// The mean of a field, as kriging and likelihood both take it: known, or a constant plus an external drift.
#pragma once

#include <cmath>
#include <optional>

#include <seisfield/core/observations.hpp>

namespace seisfield::detail {

/// The columns of the trend, centred and scaled so that a drift of UTM northings loses no digits.
class TrendBasis {
 public:
  /// `drift` has a row for each of `observations`, or no columns.
  template <class P>
  TrendBasis(const Observations<P>& observations, const Observations<P>& merged, std::optional<double> mean,
             const Eigen::MatrixXd& drift)
      : known_{mean.has_value()}, centres_(drift.cols()), scales_(drift.cols()) {
    require(merged.size() > 0, "there are no observations; at least 1 is needed");
    require(!mean || drift.cols() == 0, "both a mean and a drift are given; with a drift the mean is fitted");
    require_drift(drift, observations.size(), "observation");
    offset_ = mean ? require_finite("mean", *mean) : merged.values()[0];
    Eigen::MatrixXd at_places(merged.size(), drift.cols());
    for (Index j = 0; j < drift.cols(); ++j) {
      at_places.col(j) =
          Observations<P>{observations.sites(), drift.col(j), observations.errors()}.merged().values();
    }
    standardize(at_places);
  }

  /// What is subtracted from the values: the mean if it is known, and otherwise the first of them.
  [[nodiscard]] double offset() const { return offset_; }

  /// One row for each merged datum.
  [[nodiscard]] const Eigen::MatrixXd& at_data() const { return at_data_; }

  [[nodiscard]] Eigen::VectorXd at_datum(Index i) const {
    if (known_) return {};  // a matrix without columns has no rows to point at
    return at_data_.row(i);
  }

  void require_drift(const Eigen::MatrixXd& drift, Index rows, const char* each) const {
    require(drift.cols() == centres_.size(), "the drift has ", drift.cols(), " columns at the targets, and ",
            centres_.size(), " at the observations");
    require(drift.cols() == 0 || drift.rows() == rows, "the drift has ", drift.rows(),
            " rows; it must have one for each ", each, ", ", rows);
    for (Index j = 0; j < drift.cols(); ++j) require_all_finite(message("drift column ", j), drift.col(j));
  }

  /// The trend's columns at one row of a drift.
  [[nodiscard]] Eigen::VectorXd row(const Eigen::MatrixXd& drift, Index i) const {
    Eigen::VectorXd terms = Eigen::VectorXd::Ones(known_ ? 0 : 1 + centres_.size());
    for (Index j = 0; j < centres_.size(); ++j) terms[1 + j] = (drift(i, j) - centres_[j]) / scales_[j];
    return terms;
  }

  /// From coefficients of these columns to the caller's: the mean where the drift is 0, then the slopes.
  [[nodiscard]] Eigen::VectorXd original(const Eigen::VectorXd& coefficients) const {
    Eigen::VectorXd result = Eigen::VectorXd::Zero(1 + centres_.size());
    result[0] = offset_ + (known_ ? 0 : coefficients[0]);
    for (Index j = 0; j < centres_.size(); ++j) {
      result[1 + j] = coefficients[1 + j] / scales_[j];
      result[0] -= result[1 + j] * centres_[j];
    }
    return result;
  }

 private:
  template <class = void>
  void standardize(const Eigen::MatrixXd& drift) {
    Eigen::MatrixXd orthonormal = drift;
    for (Index j = 0; j < drift.cols(); ++j) {
      Eigen::VectorXd column = drift.col(j);
      const double size = column.norm();
      centres_[j] = column.mean();
      column.array() -= centres_[j];
      const double spread = column.norm();
      for (Index k = 0; k < j; ++k) column -= orthonormal.col(k).dot(column) * orthonormal.col(k);
      constexpr double rounding = 1e-12;  // of a sum over many rows
      constexpr double least_new = 1e-7;  // the normal equations square it, to near a double's precision
      require(spread > rounding * size && column.norm() > least_new * spread, "drift column ", j,
              " is constant at the observations, or follows from the earlier columns; a constant is implied");
      orthonormal.col(j) = column / column.norm();
      scales_[j] = spread / std::sqrt(static_cast<double>(drift.rows()));
    }
    at_data_.resize(drift.rows(), known_ ? 0 : 1 + drift.cols());
    for (Index i = 0; i < drift.rows() && !known_; ++i) at_data_.row(i) = row(drift, i);
  }

  bool known_;
  double offset_ = 0;
  Eigen::VectorXd centres_, scales_;
  Eigen::MatrixXd at_data_;
};

}  // namespace seisfield::detail
