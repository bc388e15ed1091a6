// The variograms of several logs on common lags (Savran and Olsen 2016, figure 5).
#pragma once

#include <algorithm>
#include <limits>
#include <optional>

#include <seisfield/core/log_spaced.hpp>
#include <seisfield/velocity/detail/at_lags.hpp>
#include <seisfield/velocity/sonic_fit.hpp>

namespace seisfield {

struct RelativeVariograms {
  Eigen::VectorXd lags;    ///< m, over the range that all logs have; empty if they share none.
  Eigen::MatrixXd values;  ///< Semivariance / variance, with a column for each log.
};

/// Those of the logs, or with a `model` those of its mean synthetics for each log. Its sigma does not matter.
template <class Real = double>
RelativeVariograms relative_variograms(const SonicInversion& inversion,
                                       const std::optional<VonKarmanParameters>& model = {}) {
  constexpr Index lag_count = 40;  // twice a log's own, so that none of its bends is cut
  double first = 0;
  double last = std::numeric_limits<double>::infinity();
  for (const SonicLogFit& fit : inversion.logs) {
    first = std::max(first, fit.variogram.lags[0]);
    last = std::min(last, fit.variogram.lags[fit.variogram.size() - 1]);
  }
  if (inversion.logs.empty() || first >= last) return {};
  const Eigen::VectorX<Real> lags = log_spaced(lag_count, first, last);
  Eigen::MatrixX<Real> values(lag_count, inversion.logs.size());
  for (Index i = 0; i < values.cols(); ++i) {
    const SonicLogFit& fit = inversion.logs[i];
    Eigen::VectorX<Real> own = fit.variogram.semivariances;
    own /= fit.variance;
    if (model) own = fit.relative_synthetic<Real>(model->hurst, model->length);
    values.col(i) = detail::at_lags<Real>(fit.variogram.lags, own, lags);
  }
  return {lags, values};
}

}  // namespace seisfield
