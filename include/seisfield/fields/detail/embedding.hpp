// The search for a small period on which a kernel's circulant matrix has no negative eigenvalue.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/fields/detail/lag_rows.hpp>
#include <seisfield/fields/detail/lag_table.hpp>

namespace seisfield::detail {

template <class = void>
void require_finite_covariances(ConstVectorRef<> values) {
  if (!std::isfinite((values * 0.0).sum()))
    throw NumericalError{"the kernel gave a value that is not finite"};
}

/// The weight of each lag from 0 along one axis. It is 1 up to `exact`, and adds up to 1 with its image a
/// period away. Cut off at half a period, a covariance has a kink there, whose ripple in the spectrum is what
/// goes negative; a longer fade has none.
inline std::vector<double> fade_weights(Index period, Index exact) {
  if (period == 1) return {1.0};
  exact = std::min(exact, period / 2 - 1);
  std::vector<double> weights(period - exact, 1.0);
  for (Index j = exact + 1; j < period - exact; ++j) {
    const double x = static_cast<double>(j - exact) / static_cast<double>(period - 2 * exact);
    weights[j] = 1 - x + std::sin(2 * std::numbers::pi * x) / (2 * std::numbers::pi);
  }
  return weights;
}

/// The kernel made periodic: the sum of its images, each with the product of these weights for its lag.
template <class = void>
LagTable<double> sum_of_images(const LagRows& rows, const Triple& period,
                               const std::array<std::vector<double>, 3>& weights) {
  LagTable<double> table{period, rows.mirrored};
  const Triple stored = LagTable<double>::stored_shape(period, rows.mirrored);
  const Triple last{std::ssize(weights[0]) - 1, std::ssize(weights[1]) - 1, std::ssize(weights[2]) - 1};
  const Index first = rows.mirrored ? 0 : -last[2];
  Eigen::VectorXd row(last[2] - first + 1);
  const auto add = [&](Index i, Index j, double* target) {
    if (std::abs(i) > last[0] || std::abs(j) > last[1]) return;
    rows.fill({i, j, first}, row);
    const double weight = weights[0][std::abs(i)] * weights[1][std::abs(j)];
    for (Index k = 0; k < std::min(stored[2], last[2] + 1); ++k)
      target[k] += weight * weights[2][k] * row[k - first];
    for (Index k = period[2] - last[2]; k < stored[2]; ++k) {
      const Index back = period[2] - k;  // the image lies so far behind
      target[k] += weight * weights[2][back] * row[rows.mirrored ? back : -back - first];
    }
  };
  for (Index i = 0; i < stored[0]; ++i) {
    for (Index j = 0; j < stored[1]; ++j) {
      double* const target = table.values().data() + (i * stored[1] + j) * stored[2];
      for (const Index image : {i, i - period[0]}) {
        add(image, j, target);
        add(image, j - period[1], target);
      }
    }
  }
  require_finite_covariances(table.values());
  return table;
}

/// The kernel unchanged up to the lags `exact`, and from there fading into its images.
template <class = void>
LagTable<double> faded_covariance(const LagRows& rows, const Triple& period, const Triple& exact) {
  return sum_of_images(rows, period,
                       {fade_weights(period[0], exact[0]), fade_weights(period[1], exact[1]),
                        fade_weights(period[2], exact[2])});
}

/// The kernel cut off at half a period.
template <class = void>
LagTable<double> periodic_covariance(const LagRows& rows, const Triple& period) {
  return faded_covariance(rows, period, period);
}

/// For a kernel that is long beside the grid along every axis. Below `lowest`, its least value between cells
/// of the grid, it is bent to level off before it meets an image of the grid. What stands above that level is
/// compact, and the level itself is a constant, which needs no room. Empty if there is no space to bend in.
template <class = void>
std::optional<LagTable<double>> levelled_covariance(const LagRows& rows, const Triple& period,
                                                    const Triple& exact, double lowest) {
  std::array<std::vector<double>, 3> weights;
  double far = 0;
  for (int axis = 0; axis < 3; ++axis) {
    if (period[axis] > 1 && period[axis] <= 2 * exact[axis]) return std::nullopt;
    weights[axis].assign(period[axis] - exact[axis], 1.0);
    Triple lag{};
    lag[axis] = period[axis] - exact[axis];
    if (period[axis] > 1) far = std::max(far, rows.at(lag));
  }
  if (!(far < lowest)) return std::nullopt;
  // The bend is a cubic, which meets the kernel with its own slope if it takes a third of the fall.
  const double level = lowest - (lowest - far) / 3;
  const auto above_level = [&](const Triple& first, VectorRef<> values) {
    rows.fill(first, values);
    for (double& value : values) {
      const double left = std::max(value - far, 0.0) / (lowest - far);
      value = value >= lowest ? value - level : (lowest - level) * left * left * left;
    }
  };
  auto table = sum_of_images({above_level, rows.mirrored}, period, weights);
  table.values().array() += level;
  return table;
}

/// The largest size of a covariance at half a period along each axis; 0 for an axis that is absent.
template <class = void>
std::array<double, 3> face_covariances(const LagTable<double>& table) {
  const Triple& period = table.period();
  const Triple stored = LagTable<double>::stored_shape(period, table.mirrored());
  std::array<double, 3> faces{};
  for (Index row = 0; row < stored[0] * stored[1]; ++row) {
    const auto values = table.values().segment(row * stored[2], stored[2]);
    if (2 * (row / stored[1]) == period[0]) faces[0] = std::max(faces[0], values.cwiseAbs().maxCoeff());
    if (2 * (row % stored[1]) == period[1]) faces[1] = std::max(faces[1], values.cwiseAbs().maxCoeff());
    if (period[2] > 1) faces[2] = std::max(faces[2], std::abs(values[period[2] / 2]));
  }
  return faces;
}

/// What was taken from a spectrum to leave it non-negative.
struct Clipping {
  Index count = 0;
  double smallest = 0;
  double error = 0;  ///< The variance that it adds, which is also the most that any covariance changes.
};

template <class = void>
Clipping clip_spectrum(LagTable<double>& spectrum) {
  Clipping clipping{.smallest = spectrum.values().minCoeff()};
  if (clipping.smallest >= 0) return clipping;
  double* const values = spectrum.values().data();
  spectrum.for_each([&](const Triple& /*lag*/, double copies, Index at) {
    if (values[at] >= 0) return;
    clipping.count += static_cast<Index>(copies);
    clipping.error -= copies * std::exchange(values[at], 0);
  });
  clipping.error /= cell_count(spectrum.period());
  return clipping;
}

/// The covariances between the cells of a grid.
struct LagSurvey {
  /// [axis][j] is their largest size between cells j or more apart along that axis.
  std::array<std::vector<double>, 3> envelopes;
  double lowest = std::numeric_limits<double>::infinity();
};

/// Also finds out whether the kernel is mirrored.
template <class = void>
LagSurvey survey_lags(LagRows& rows, const Triple& shape) {
  LagSurvey survey;
  auto& envelopes = survey.envelopes;
  for (int axis = 0; axis < 3; ++axis) envelopes[axis].resize(shape[axis] + 1);
  auto inner = Eigen::VectorXd::Map(envelopes[2].data(), shape[2]);
  constexpr double few_roundings = 1e-15;
  const double rounding = few_roundings * std::abs(rows.at({}));
  bool mirrored = true;
  Eigen::VectorXd row(shape[2]);
  Eigen::VectorXd reflection(shape[2]);
  for (Index i = 0; i < shape[0]; ++i) {
    for (Index j = 0; j < shape[1]; ++j) {
      const auto take = [&](ConstVectorRef<> values) {
        require_finite_covariances(values);
        const double largest = values.cwiseAbs().maxCoeff();
        envelopes[0][i] = std::max(envelopes[0][i], largest);
        envelopes[1][j] = std::max(envelopes[1][j], largest);
        survey.lowest = std::min(survey.lowest, values.minCoeff());
        inner = inner.cwiseMax(values.cwiseAbs());
      };
      rows.fill({i, j, 0}, row);
      take(row);
      // Bit 0 of `signs` reflects axis 0, and bit 1 axis 1.
      for (int signs = 1; !rows.mirrored && signs < (j == 0 ? 2 : 4); ++signs) {
        rows.fill({signs % 2 == 1 ? -i : i, signs > 1 ? -j : j, 0}, reflection);
        take(reflection);
        mirrored = mirrored && (reflection - row).cwiseAbs().maxCoeff() <= rounding;
      }
    }
  }
  rows.mirrored = mirrored;
  for (auto& envelope : envelopes) {
    for (auto j = std::ssize(envelope) - 2; j >= 0; --j) envelope[j] = std::max(envelope[j], envelope[j + 1]);
  }
  return survey;
}

struct Embedding {
  LagTable<double> spectrum;  ///< The eigenvalues, none of them negative any more.
  Clipping clipping;
  double wrap_error = 0;
};

struct EmbeddingLimits {
  double max_error = 0;  ///< As a fraction of the variance.
  double max_cells = 0;
  double epsilon = 0;  ///< Of the type in which the kernel rounds.
};

inline std::string describe_period(const Triple& period) {
  std::string text;
  for (const Index extent : period) {
    if (extent > 1) text += message(text.empty() ? "" : " x ", extent);
  }
  return text.empty() ? "1" : text;
}

/// Past the lag at which the covariance is `negligible`, it does not matter what wraps around.
inline Triple least_period(const LagSurvey& survey, const Triple& shape, bool mirrored, double negligible) {
  Triple period{};
  for (int axis = 0; axis < 3; ++axis) {
    const auto& envelope = survey.envelopes[axis];
    Index reach = 1;
    while (reach < std::ssize(envelope) && !(envelope[reach] <= negligible)) ++reach;
    const Index last = shape[axis] - 1;
    period[axis] = last == 0 ? 1 : next_fast_length(last + (mirrored ? std::min(reach, last) : reach));
  }
  return period;
}

/// Some seconds of work, or else twice the least period along each of three axes.
inline double default_max_cells(const Triple& least, bool is_line) {
  constexpr double on_a_line = 0x1p24;  // one long transform is slower than many short ones
  constexpr double otherwise = 0x1p27;
  return std::max(is_line ? on_a_line : otherwise, 8 * cell_count(least));
}

template <class Policy>
Embedding embed(LagRows rows, const Triple& shape, const EmbeddingLimits& limits) {
  constexpr double roundings = 4;         // of a covariance, which are always allowed
  constexpr double most_rounding = 1e-5;  // of the variance; a float kernel's, over a large table
  constexpr double vanished = 1e-17;      // of the variance: more padding would add only zeros
  const double variance = require_non_negative("the kernel's variance", rows.at({}));
  const double wanted = std::max(limits.max_error, roundings * limits.epsilon) * variance;
  const LagSurvey survey = survey_lags(rows, shape);
  const auto& envelopes = survey.envelopes;
  const Triple exact{shape[0] - 1, shape[1] - 1, shape[2] - 1};

  // What wraps around counts twice, and may take half of the error.
  Triple period = least_period(survey, shape, rows.mirrored, wanted / 4);
  const double max_cells = limits.max_cells > 0 ? limits.max_cells : default_max_cells(period, shape[0] == 1);

  double least_error = std::numeric_limits<double>::infinity();
  while (true) {
    double wrap_error = 0;
    bool room_to_fade = false;
    for (int axis = 0; axis < 3; ++axis) {
      const Index spare = period[axis] - 2 * (shape[axis] - 1);
      if (spare < (rows.mirrored ? 0 : 1)) {
        wrap_error = std::max(wrap_error, 2 * envelopes[axis][period[axis] - shape[axis] + 1]);
      }
      const Index shortest_fade = period[axis] / 8 + 2;  // a shorter one is hardly smoother than a cut
      room_to_fade = room_to_fade || spare > shortest_fade;
    }

    // A plain cut suits kernels that fall fast; the other two suit those that are long beside the grid.
    std::array<double, 3> faces{};
    for (int way = 0; way < (room_to_fade ? 3 : 1); ++way) {
      auto table = way == 0   ? periodic_covariance(rows, period)
                   : way == 1 ? faded_covariance(rows, period, exact)
                              : levelled_covariance(rows, period, exact, survey.lowest);
      if (!table) continue;
      if (way == 0) faces = face_covariances(*table);
      const double rounding =
          std::min(roundings * limits.epsilon * table->values().norm(), most_rounding * variance);
      table->template transform<Policy>();
      const Clipping clipping = clip_spectrum(*table);
      if (clipping.error + wrap_error <= std::max(wanted, rounding))
        return {std::move(*table), clipping, wrap_error};
      least_error = std::min(least_error, clipping.error + wrap_error);
    }

    const auto worst = std::max_element(faces.begin(), faces.end()) - faces.begin();
    if (faces[worst] <= vanished * variance) {
      throw NumericalError{message("the kernel is not positive definite: its negative eigenvalues carry ",
                                   least_error / variance,
                                   " of the variance, and padding cannot remove them")};
    }
    Triple longer = period;
    longer[worst] = next_fast_length(period[worst] + period[worst] / 2);
    if (cell_count(longer) > max_cells) {
      throw NumericalError{
          message("the embedding still has negative eigenvalues at ", describe_period(period),
                  " cells, which change covariances by ", least_error / variance,
                  " of the variance; allow that much as the largest error, or allow more cells")};
    }
    period = longer;
  }
}

}  // namespace seisfield::detail
