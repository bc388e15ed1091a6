// A design is a matrix with one case in each column, and one input in each row.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <numeric>
#include <string>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/reliability/random_inputs.hpp>

namespace seisfield {

/// A model: anything that gives one number for a vector of inputs.
template <class F>
concept ScalarModel = requires(const F& model, const Eigen::VectorXd& inputs) {
  { model(inputs) } -> std::convertible_to<double>;
};

namespace detail {

inline Eigen::MatrixXd allocate_design(Index inputs, double cases) {
  require_memory("the design", sizeof(double) * static_cast<double>(inputs) * cases);
  return Eigen::MatrixXd::Zero(inputs, static_cast<Index>(cases));
}

/// The centre, then `distance` up and down each axis, in deviations. The other cases are left at the centre.
inline Eigen::MatrixXd axial_offsets(Index inputs, double distance, double other_cases) {
  Eigen::MatrixXd offsets = allocate_design(inputs, 1 + 2 * static_cast<double>(inputs) + other_cases);
  for (Index i = 0; i < inputs; ++i) {
    offsets(i, 2 * i + 1) = distance;
    offsets(i, 2 * i + 2) = -distance;
  }
  return offsets;
}

inline Eigen::MatrixXd offsets_to_design(const RandomInputs& inputs, Eigen::MatrixXd design) {
  for (Index j = 0; j < design.cols(); ++j) {
    for (Index i = 0; i < design.rows(); ++i) {
      const RandomInput& input = inputs[i];
      design(i, j) = input.mean + design(i, j) * input.deviation;
      require(input.distribution != InputDistribution::lognormal || design(i, j) > 0,
              "the design takes the lognormal ", input.name, " to ", design(i, j),
              "; take a smaller step, or a Latin hypercube");
    }
  }
  return design;
}

inline std::string describe_case(const Eigen::VectorXd& inputs) {
  constexpr Index shown = 8;
  std::string text;
  for (Index i = 0; i < std::min(inputs.size(), shown); ++i) text += message(i == 0 ? "(" : ", ", inputs[i]);
  return text + (inputs.size() > shown ? ", ...)" : ")");
}

template <ScalarModel Model>
double finite_response(const Model& model, const Eigen::VectorXd& inputs) {
  const double response = model(inputs);
  if (!std::isfinite(response)) {
    throw NumericalError{message("the model gave ", response, " at ", describe_case(inputs))};
  }
  return response;
}

}  // namespace detail

/// Liu (2018), Table 5.3: the means; each input `step` deviations up, then down; all up; all down. That is
/// nine cases for three inputs, and 2n + 3 for n. It cannot tell one interaction from another.
inline Eigen::MatrixXd nine_point_design(const RandomInputs& inputs, double step = 1) {
  Eigen::MatrixXd offsets = detail::axial_offsets(inputs.size(), detail::require_positive("step", step), 2);
  offsets.col(offsets.cols() - 2).setConstant(step);
  offsets.col(offsets.cols() - 1).setConstant(-step);
  return detail::offsets_to_design(inputs, std::move(offsets));
}

/// Distances from the means, in deviations. Equal ones give the face-centred design; `axial` equal to
/// 2^(n/4) `corner` gives the rotatable one.
struct CentralCompositeOptions {
  double corner = 1;
  double axial = 1;
};

/// The means, 2n axial cases and 2^n corners: enough for a full quadratic.
inline Eigen::MatrixXd central_composite_design(const RandomInputs& inputs,
                                                const CentralCompositeOptions& options = {}) {
  const Index n = inputs.size();
  const double corner = detail::require_positive("corner", options.corner);
  Eigen::MatrixXd offsets = detail::axial_offsets(n, detail::require_positive("axial", options.axial),
                                                  std::exp2(static_cast<double>(n)));
  for (Index j = 2 * n + 1; j < offsets.cols(); ++j) {
    for (Index i = 0; i < n; ++i) offsets(i, j) = ((j - 2 * n - 1) >> i) % 2 == 0 ? -corner : corner;
  }
  return detail::offsets_to_design(inputs, std::move(offsets));
}

/// `count` cases, in which each input falls once in each of `count` equally likely intervals. The intervals
/// are paired by the ranks of a plain sample, so that correlated inputs keep their dependence.
inline Eigen::MatrixXd latin_hypercube_design(const RandomInputs& inputs, Seed seed, Index count) {
  const auto cases = static_cast<double>(detail::require_positive("count", count));
  Eigen::MatrixXd design = detail::allocate_design(inputs.size(), cases);
  for (Index j = 0; j < count; ++j)
    design.col(j) = inputs.scores(RandomStream{seed, j}.normals(inputs.size()));
  constexpr double below_one =
      1 - 0x1p-53;  // the top interval's level may round up to 1, which has no quantile
  std::vector<Index> order(static_cast<std::size_t>(count));
  for (Index i = 0; i < inputs.size(); ++i) {
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](Index a, Index b) { return design(i, a) < design(i, b); });
    double rank = 0;
    for (const Index j : order) {
      const double level = (rank++ + RandomStream{seed, j}.uniform(static_cast<std::uint64_t>(i))) / cases;
      design(i, j) = detail::input_from_normal(inputs[i], normal_quantile(std::min(level, below_one)));
    }
  }
  return design;
}

/// Repeats a design at each level of a design variable, which becomes its last row.
inline Eigen::MatrixXd cross_design(const Eigen::MatrixXd& design, const std::vector<double>& levels) {
  detail::require(!levels.empty(), "a design variable needs at least one level");
  detail::require_all_finite("levels", levels);
  Eigen::MatrixXd crossed = detail::allocate_design(
      design.rows() + 1, static_cast<double>(design.cols()) * static_cast<double>(levels.size()));
  for (Index j = 0; j < crossed.cols(); ++j) {
    crossed.col(j).head(design.rows()) = design.col(j % design.cols());
    crossed(design.rows(), j) = levels[static_cast<std::size_t>(j / design.cols())];
  }
  return crossed;
}

/// The model's response in each case. One that is not finite is an error.
template <ScalarModel Model, Executor E = Serial>
Eigen::VectorXd run_design(const Model& model, const Eigen::MatrixXd& design, const E& executor = E{}) {
  Eigen::VectorXd responses(design.cols());
  executor.run(design.cols(), [&](Index j) { responses[j] = detail::finite_response(model, design.col(j)); });
  return responses;
}

}  // namespace seisfield
