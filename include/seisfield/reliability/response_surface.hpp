#pragma once

#include <cmath>
#include <string>
#include <utility>

#include <seisfield/core/memory.hpp>
#include <seisfield/reliability/detail/ordered_regression.hpp>
#include <seisfield/reliability/term.hpp>

namespace seisfield {
namespace detail {

inline void require_responses(const Eigen::MatrixXd& design, const Eigen::VectorXd& responses, Index terms) {
  require(design.cols() > 0, "the design has no case");
  require_size("responses", responses.size(), design.cols());
  require_all_finite("responses", responses);
  require_memory("the fit", 2 * sizeof(double) * static_cast<double>(terms + 1) *
                                static_cast<double>(terms + design.cols()));
}

inline Eigen::VectorXd term_column(const Term& term, const Eigen::MatrixXd& design) {
  Eigen::VectorXd column(design.cols());
  for (Index j = 0; j < design.cols(); ++j) {
    column[j] = term(design.col(j));
    require(std::isfinite(column[j]), "the term ", term.name(), " is ", column[j], " in case ", j);
  }
  return column;
}

}  // namespace detail

/// An intercept plus a sum of terms, fitted to a model's responses by least squares (Liu 2018, section 5.5).
/// It is a model itself, for `fosm` and `form`. O(cases terms^2).
class ResponseSurface {
 public:
  /// Refuses terms that the design cannot tell apart, and names them.
  ResponseSurface(Terms terms, const Eigen::MatrixXd& design, const Eigen::VectorXd& responses)
      : terms_{std::move(terms)}, residuals_{responses} {
    detail::require_responses(design, responses, std::ssize(terms_));
    detail::OrderedRegression regression{design.cols(), std::ssize(terms_)};
    std::string repeated;
    for (const Term& term : terms_) {
      if (!regression.add(detail::term_column(term, design)))
        repeated += (repeated.empty() ? "" : ", ") + term.name();
    }
    detail::require(repeated.empty(), "the design is rank-deficient: in its ", design.cols(),
                    " cases, each of these terms is a combination of the intercept and the terms before it: ",
                    repeated, "; drop them, or add cases");
    solution_ = regression.solve(residuals_);
    leave_one_out_error_ = regression.leave_one_out_error(residuals_);
    if (responses.minCoeff() < responses.maxCoeff()) {
      r_squared_ =
          1 - residuals_.squaredNorm() / (responses.array() - responses.mean()).matrix().squaredNorm();
    }
    lowest_ = highest_ = design.col(0);
    for (Index j = 1; j < design.cols(); ++j) {
      lowest_ = lowest_.cwiseMin(design.col(j));
      highest_ = highest_.cwiseMax(design.col(j));
    }
  }

  double operator()(const Eigen::VectorXd& inputs) const {
    detail::require_size("inputs", inputs.size(), lowest_.size());
    double sum = intercept();
    Index next = 1;
    for (const Term& term : terms_) {
      const double value = term(inputs);
      detail::require(std::isfinite(value), "the term ", term.name(), " is ", value, " at these inputs");
      sum += solution_[next++] * value;
    }
    return sum;
  }

  /// Whether each input lies in the range that the design gave it. Outside, the surface extrapolates.
  [[nodiscard]] bool covers(const Eigen::VectorXd& inputs) const {
    detail::require_size("inputs", inputs.size(), lowest_.size());
    return (inputs.array() >= lowest_.array()).all() && (inputs.array() <= highest_.array()).all();
  }

  [[nodiscard]] const Terms& terms() const& { return terms_; }
  [[nodiscard]] Terms terms() const&& { return terms_; }
  [[nodiscard]] double intercept() const { return solution_[0]; }
  [[nodiscard]] Eigen::VectorXd coefficients() const { return solution_.tail(std::ssize(terms_)); }

  /// Response minus surface, in each case.
  [[nodiscard]] const Eigen::VectorXd& residuals() const& { return residuals_; }
  [[nodiscard]] Eigen::VectorXd residuals() const&& { return residuals_; }
  [[nodiscard]] double r_squared() const { return r_squared_; }

  /// The root mean square of each case's error in a fit to the others, in the response's unit. Infinite if
  /// some case alone decides a coefficient.
  [[nodiscard]] double leave_one_out_error() const { return leave_one_out_error_; }

 private:
  Terms terms_;
  Eigen::VectorXd residuals_;
  Eigen::VectorXd solution_;
  Eigen::VectorXd lowest_;
  Eigen::VectorXd highest_;
  double r_squared_ = 1;
  double leave_one_out_error_ = 0;
};

}  // namespace seisfield
