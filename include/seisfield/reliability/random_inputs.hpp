#pragma once

#include <cmath>
#include <numbers>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/core/detail/linear_algebra.hpp>
#include <seisfield/core/ensemble.hpp>
#include <seisfield/core/memory.hpp>
#include <seisfield/core/normal_distribution.hpp>
#include <seisfield/core/random.hpp>

namespace seisfield {

enum class InputDistribution { normal, lognormal, uniform };

/// One uncertain input of a model. The moments are those of the input itself, whatever its distribution.
struct RandomInput {
  std::string name{};
  double mean = 0;
  double deviation = 1;
  InputDistribution distribution = InputDistribution::normal;
};

namespace detail {

inline double log_deviation_of(const RandomInput& input) {
  return std::sqrt(std::log1p(std::pow(input.deviation / input.mean, 2)));
}

inline double input_from_normal(const RandomInput& input, double z) {
  if (input.distribution == InputDistribution::normal) return input.mean + input.deviation * z;
  if (input.distribution == InputDistribution::uniform) {
    return input.mean + std::numbers::sqrt3 * input.deviation * std::erf(z / std::numbers::sqrt2);
  }
  const double sigma = log_deviation_of(input);
  return input.mean * std::exp(sigma * (z - sigma / 2));
}

/// The correlation of two normals that gives two inputs the correlation `rho`. Outside [-1, 1], or NaN,
/// where no pair with their distributions can have it.
inline double correlation_of_normals(const RandomInput& a, const RandomInput& b, double rho) {
  using enum InputDistribution;
  if (a.distribution > b.distribution) return correlation_of_normals(b, a, rho);
  const double cov_a = a.deviation / a.mean;
  const double cov_b = b.deviation / b.mean;
  if (b.distribution == normal) return rho;
  if (b.distribution == lognormal) {
    const double scaled =
        a.distribution == normal ? rho * cov_b : std::log1p(rho * cov_a * cov_b) / log_deviation_of(a);
    return scaled / log_deviation_of(b);
  }
  if (a.distribution == normal) return rho * std::sqrt(std::numbers::pi / 3);
  if (a.distribution == uniform) return 2 * std::sin(std::numbers::pi * rho / 6);
  const double level = 0.5 + rho * cov_a / std::sqrt(12.0);
  return level > 0 && level < 1 ? std::numbers::sqrt2 * normal_quantile(level) / log_deviation_of(a) : NAN;
}

}  // namespace detail

/// The joint distribution of a model's inputs: their marginals, joined by a Gaussian copula that gives the
/// inputs themselves the stated Pearson correlations (the Nataf model).
class RandomInputs {
 public:
  /// Independent inputs, unless a correlation matrix is given.
  template <class = void>
  explicit RandomInputs(std::vector<RandomInput> inputs, Eigen::MatrixXd correlation = {})
      : inputs_{std::move(inputs)}, correlation_{std::move(correlation)} {
    detail::require(!inputs_.empty(), "there must be at least one input");
    for (Index i = 0; i < size(); ++i) {
      RandomInput& input = inputs_[static_cast<std::size_t>(i)];
      if (input.name.empty()) input.name = detail::message("x", i);
      detail::require_finite("the mean of " + input.name, input.mean);
      detail::require_positive("the deviation of " + input.name, input.deviation);
      if (input.distribution == InputDistribution::lognormal) {
        detail::require_positive("the mean of the lognormal " + input.name, input.mean);
      }
    }
    if (!independent()) factor_correlation();
  }

  /// Independent standard normals, such as the `normal_count()` behind a random field.
  template <class = void>
  static RandomInputs standard_normals(Index count) {
    require_memory("the inputs",
                   sizeof(RandomInput) * static_cast<double>(detail::require_positive("count", count)));
    return RandomInputs{std::vector<RandomInput>(static_cast<std::size_t>(count))};
  }

  [[nodiscard]] Index size() const { return std::ssize(inputs_); }
  [[nodiscard]] const RandomInput& operator[](Index i) const& {
    return inputs_.at(static_cast<std::size_t>(i));
  }
  [[nodiscard]] RandomInput operator[](Index i) const&& { return (*this)[i]; }
  [[nodiscard]] bool independent() const { return correlation_.size() == 0; }
  [[nodiscard]] double correlation(Index i, Index j) const {
    const auto last = static_cast<double>(size() - 1);
    detail::require_within("an input's number", i, 0, last);
    detail::require_within("an input's number", j, 0, last);
    return independent() ? static_cast<double>(i == j) : correlation_(i, j);
  }

  [[nodiscard]] Eigen::VectorXd means() const {
    Eigen::VectorXd values(size());
    for (Index i = 0; i < size(); ++i) values[i] = (*this)[i].mean;
    return values;
  }

  /// The normal score of each input, for independent standard normals.
  [[nodiscard]] Eigen::VectorXd scores(const Eigen::VectorXd& normals) const {
    detail::require_size("normals", normals.size(), size());
    detail::require_all_finite("normals", normals);
    if (independent()) return normals;
    Eigen::VectorXd mixed = Eigen::VectorXd::Zero(size());
    for (Index j = 0; j < size(); ++j) {
      for (Index i = j; i < size(); ++i) mixed[i] += factor_(i, j) * normals[j];
    }
    return mixed;
  }

  /// The inputs, for independent standard normals.
  [[nodiscard]] Eigen::VectorXd from_normals(const Eigen::VectorXd& normals) const {
    Eigen::VectorXd values = scores(normals);
    for (Index i = 0; i < size(); ++i) values[i] = detail::input_from_normal((*this)[i], values[i]);
    return values;
  }

  [[nodiscard]] Eigen::VectorXd realization(Seed seed, Index number) const {
    return from_normals(RandomStream{seed, number}.normals(size()));
  }

  /// A design for plain Monte Carlo: one realization in each column.
  [[nodiscard]] Eigen::MatrixXd realizations(Seed seed, Ensemble ensemble) const {
    const auto count = static_cast<double>(detail::require_valid(ensemble).count);
    require_memory("the realizations", sizeof(double) * count * static_cast<double>(size()));
    Eigen::MatrixXd values(size(), ensemble.count);
    for (Index j = 0; j < ensemble.count; ++j) values.col(j) = realization(seed, ensemble.first + j);
    return values;
  }

 private:
  template <class = void>
  void factor_correlation() {
    detail::require_size("a column of the correlation matrix", correlation_.rows(), size());
    detail::require_size("a row of the correlation matrix", correlation_.cols(), size());
    constexpr double rounding = 1e-12;  // a matrix that was computed need not be exactly symmetric
    factor_.setIdentity(size(), size());
    for (Index j = 0; j < size(); ++j) {
      const RandomInput& b = (*this)[j];
      detail::require(std::abs(correlation_(j, j) - 1) < rounding, "the correlation of ", b.name,
                      " with itself is ", correlation_(j, j), "; it must be 1");
      for (Index i = j + 1; i < size(); ++i) {
        const RandomInput& a = (*this)[i];
        const double rho = correlation_(i, j);
        detail::require(std::abs(rho - correlation_(j, i)) < rounding, "the correlation of ", a.name, " and ",
                        b.name, " is both ", rho, " and ", correlation_(j, i));
        factor_(i, j) = detail::correlation_of_normals(a, b, rho);
        detail::require(std::abs(rho) < 1 && std::abs(factor_(i, j)) < 1, "the correlation of ", a.name,
                        " and ", b.name, " is ", rho,
                        "; two distinct inputs of their distributions cannot have it");
      }
    }
    detail::require(detail::cholesky_in_place(factor_),
                    "the correlations contradict each other: their matrix is not positive definite");
  }

  std::vector<RandomInput> inputs_;
  Eigen::MatrixXd correlation_;
  Eigen::MatrixXd factor_;  // in the lower triangle
};

}  // namespace seisfield
