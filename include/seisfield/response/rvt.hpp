// The linear or equivalent-linear response of a soil column, by random vibration theory.
#pragma once

#include <complex>
#include <numbers>
#include <utility>
#include <vector>

#include <seisfield/response/equivalent_linear.hpp>
#include <seisfield/signal/rvt_motion.hpp>

namespace seisfield {

struct RvtOptions {
  InputMotion input{};
  ModulusForm modulus = ModulusForm::dormieux;
  std::optional<double> cutoff{};  ///< Hz. What lies above is removed.
  IterationOptions iteration{};
};

/// As EquivalentLinearResponse, with expected peaks and no histories.
struct RvtResponse {
  RvtMotion surface;
  std::vector<PeakResponse> peaks;
  std::vector<CyclicProperties> properties;
  bool converged = true;
  Index iterations = 0;
  double change = 0;
};

/// Without a rule the analysis is linear. O(iterations x layers x frequencies).
template <class = void>
RvtResponse rvt_response(const Profile& profile, const RvtMotion& given, const CurveRule& rule = {},
                         const RvtOptions& options = {}) {
  const Eigen::VectorXd frequencies = given.frequencies();
  const double cutoff = options.cutoff ? detail::require_positive("cutoff", *options.cutoff) : INFINITY;
  const RvtMotion motion = given.filtered([&](Index i) { return frequencies[i] <= cutoff ? 1.0 : 0.0; });
  const Index kept = std::upper_bound(frequencies.begin(), frequencies.end(), cutoff) - frequencies.begin();
  detail::require(kept > 1, "a cutoff of ", cutoff, " Hz leaves no motion");
  const std::vector<double> middles = detail::layer_middles(profile);
  const auto ratios = [&](const Profile& used, const std::vector<double>& depths,
                          std::optional<Wavefield> output) {
    return detail::column_transfer(used, frequencies.head(kept),
                                   Eigen::VectorXd::Map(depths.data(), std::ssize(depths)), output,
                                   {options.input, options.modulus}, Serial{});
  };
  const auto peak = [&](const auto& ratio) {
    return motion.peak_through([&](Index i) { return i < kept ? std::norm(ratio(i)) : 0; });
  };

  Eigen::VectorXd strains(profile.size());
  detail::PropertyIteration iteration{
      profile, rule ? rule : [](const Layer&, double) { return SoilCurves{}; }, options.iteration};
  const Profile used = iteration.settle([&](const Profile& trial) {
    const Eigen::MatrixXcd transfer = ratios(trial, middles, std::nullopt);
    for (Index j = 0; j < strains.size(); ++j) strains[j] = peak([&](Index i) { return transfer(i, j); });
    return strains;
  });

  const Eigen::MatrixXcd within = ratios(used, middles, Wavefield::within),
                         ends = ratios(used, {0, used.depth()}, Wavefield::within);
  std::vector<PeakResponse> peaks(middles.size());
  for (Index j = 0; j < used.size(); ++j) {
    peaks[j] = {j,
                middles[j],
                strains[j],
                strains[j] * std::abs(complex_modulus(used.layers()[j], options.modulus)),
                peak([&](Index i) { return within(i, j); }),
                peak([&](Index i) {
                  return (within(i, j) - ends(i, 1)) / std::pow(2 * std::numbers::pi * frequencies[i], 2);
                })};
  }
  return {motion.filtered([&](Index i) { return i < kept ? std::abs(ends(i, 0)) : 0; }),
          std::move(peaks),
          iteration.properties(),
          iteration.converged(),
          iteration.count(),
          iteration.change()};
}

}  // namespace seisfield
