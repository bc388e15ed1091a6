#pragma once

#include <cmath>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {

/// A named function of a model's inputs, as a term of a response surface. Terms compose:
/// `vs * log(pga)`, `pow(vs, -1)`, `site.equals(2)`.
class Term {
 public:
  using Function = std::function<double(const Eigen::VectorXd&)>;

  Term(std::string name, Function function) : name_{std::move(name)}, function_{std::move(function)} {
    detail::require(function_ != nullptr, "the term ", name_, " has no function");
  }

  /// The input in one row of a design.
  Term(const std::string& name, Index row)
      : Term{name, [name, row](const Eigen::VectorXd& inputs) {
               detail::require(row >= 0 && row < inputs.size(), name, " is input ", row,
                               ", and there are only ", inputs.size());
               return inputs[row];
             }} {}

  [[nodiscard]] const std::string& name() const& { return name_; }
  [[nodiscard]] std::string name() const&& { return name_; }
  double operator()(const Eigen::VectorXd& inputs) const { return function_(inputs); }

  /// 1 at this level of a categorical variable, and 0 at the others.
  [[nodiscard]] Term equals(double level) const {
    return {detail::message("[", name_, "=", level, "]"),
            [term = *this, level](const Eigen::VectorXd& x) { return term(x) == level ? 1.0 : 0.0; }};
  }

  friend Term operator*(const Term& a, const Term& b) {
    return {a.name_ + "*" + b.name_, [a, b](const Eigen::VectorXd& x) { return a(x) * b(x); }};
  }

  friend Term pow(const Term& term, double exponent) {
    const bool compound = term.name_.find_first_of("*^") != std::string::npos;
    return {detail::message(compound ? "(" + term.name_ + ")" : term.name_, "^", exponent),
            [term, exponent](const Eigen::VectorXd& x) { return std::pow(term(x), exponent); }};
  }

  friend Term log(const Term& term) {
    return {"ln(" + term.name_ + ")", [term](const Eigen::VectorXd& x) { return std::log(term(x)); }};
  }

 private:
  std::string name_;
  Function function_;
};

using Terms = std::vector<Term>;

/// One term for each row of a design, in order.
inline Terms linear_terms(const std::vector<std::string>& names) {
  Terms terms;
  for (const std::string& name : names) terms.emplace_back(name, std::ssize(terms));
  return terms;
}

/// The terms, their squares, and the product of each pair.
inline Terms quadratic_terms(const Terms& linear) {
  Terms terms = linear;
  for (const Term& term : linear) terms.push_back(pow(term, 2));
  for (std::size_t i = 0; i < linear.size(); ++i) {
    for (std::size_t j = i + 1; j < linear.size(); ++j) terms.push_back(linear[i] * linear[j]);
  }
  return terms;
}

/// The terms, `factor`, and the product of each term with it: the form of Liu's (2018) eq. 5.9.
inline Terms interaction_terms(const Terms& linear, const Term& factor) {
  Terms terms = linear;
  terms.push_back(factor);
  for (const Term& term : linear) terms.push_back(term * factor);
  return terms;
}

}  // namespace seisfield
