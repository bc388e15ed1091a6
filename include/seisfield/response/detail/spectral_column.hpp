// A record, padded with zeros and transformed, passed through linear columns.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include <seisfield/core/fft.hpp>
#include <seisfield/response/detail/even_sweep.hpp>
#include <seisfield/response/site_response.hpp>

namespace seisfield::detail {

inline std::vector<double> layer_middles(const Profile& profile) {
  std::vector<double> middles;
  double top = 0;
  for (const Layer& layer : profile.layers()) {
    middles.push_back(top + layer.thickness / 2);
    top += layer.thickness;
  }
  return middles;
}

class SpectralColumn {
 public:
  /// What is left of the surface's peak when it counts as quiet.
  static constexpr double quiet = 1e-3;

  SpectralColumn(const Record& record, Index length, const ColumnTransferOptions& options,
                 std::optional<double> max_frequency)
      : record_{record},
        options_{options},
        fft_{length},
        spectrum_{fft_.forward(record.acceleration())},
        spacing_{1 / (static_cast<double>(length) * record.time_step())} {
    auto kept = static_cast<double>(fft_.bins());
    if (max_frequency) kept = std::min(kept, require_positive("cutoff", *max_frequency) / spacing_ + 1);
    hertz_.resize(static_cast<Index>(kept));
    for (Index k = 0; k < hertz_.size(); ++k) hertz_[k] = static_cast<double>(k) * spacing_;
    constexpr double near_zero = 1e-3;  // of a bin: it stands for the limit, as displacement is 0 / 0 there
    hertz_[0] = near_zero * spacing_;
  }

  /// In the middle of each layer.
  [[nodiscard]] Eigen::VectorXd peak_strains(const Profile& profile) {
    set_middles(profile, std::nullopt);
    Eigen::VectorXd peaks(profile.size());
    for (Index j = 0; j < peaks.size(); ++j) peaks[j] = peak(series(middles_.col(j)));
    return peaks;
  }

  /// Over the whole padded length.
  [[nodiscard]] Eigen::VectorXd surface(const Profile& profile) const {
    return series(spectra(profile, {0.0}, Wavefield::within).col(0));
  }

  /// How strongly the surface still rings toward the end of the padding, as a part of its peak. The very end
  /// is left out: it holds what comes before time zero, since constant damping is not causal.
  [[nodiscard]] double wraparound(const Eigen::VectorXd& surface) const {
    const Index watched = acausal_samples();
    if (peak(surface) == 0) return 0;
    return watched == 0 ? 1 : peak(surface.segment(fft_.size() - 2 * watched, watched)) / peak(surface);
  }

  /// Every series is cut where the surface has become quiet.
  [[nodiscard]] SiteResponse respond(const Profile& profile, const Eigen::VectorXd& surface,
                                     const std::vector<double>& depths, Wavefield wavefield) {
    const double floor = quiet * peak(surface);
    Index samples = fft_.size() - acausal_samples();
    while (samples > record_.size() && std::abs(surface[samples - 1]) <= floor) --samples;
    SiteResponse response{record_.with(surface.head(samples)), {}, {}};

    const Eigen::VectorXcd base = spectra(profile, {profile.depth()}, Wavefield::within);
    const Eigen::VectorXd to_displacement = -(2 * std::numbers::pi * hertz_.array()).square().inverse();
    const auto stress = [&](ConstVectorRef<Complex> strain, double depth) {
      return series(strain * complex_modulus(profile.at(just_below(depth)), options_.modulus));
    };
    const auto displacement = [&](ConstVectorRef<Complex> motion) {
      return series((motion - base).cwiseProduct(to_displacement));
    };

    const std::vector<double> middles = layer_middles(profile);
    set_middles(profile, std::nullopt);
    for (Index j = 0; j < profile.size(); ++j) {
      response.peaks.push_back(
          {j, middles[j], peak(series(middles_.col(j))), peak(stress(middles_.col(j), middles[j]))});
    }
    set_middles(profile, Wavefield::within);
    for (Index j = 0; j < profile.size(); ++j) {
      response.peaks[j].acceleration = peak(series(middles_.col(j)));
      response.peaks[j].displacement = peak(displacement(middles_.col(j)));
    }
    for (const double depth : depths) {
      const Eigen::VectorXcd strain = spectra(profile, {depth}, std::nullopt);
      response.histories.push_back(
          {depth, record_.with(series(spectra(profile, {depth}, wavefield).col(0)).head(samples)),
           series(strain).head(samples), stress(strain, depth).head(samples),
           displacement(spectra(profile, {depth}, Wavefield::within).col(0)).head(samples)});
    }
    return response;
  }

 private:
  using Complex = std::complex<double>;

  /// The last fifth of the padding is left to what comes before time zero.
  [[nodiscard]] Index acausal_samples() const { return (fft_.size() - record_.size()) / 5; }

  static double peak(const Eigen::VectorXd& values) { return values.cwiseAbs().maxCoeff(); }

  /// Of a motion, or without a wavefield of strain: a column for each depth, and `rows` rows if given.
  [[nodiscard]] Eigen::MatrixXcd spectra(const Profile& profile, const std::vector<double>& depths,
                                         std::optional<Wavefield> output,
                                         std::optional<Index> rows = {}) const {
    Eigen::MatrixXcd values =
        column_transfer(profile, hertz_.head(rows.value_or(hertz_.size())),
                        Eigen::VectorXd::Map(depths.data(), std::ssize(depths)), output, options_, Serial{});
    for (Index j = 0; j < values.cols(); ++j) values.col(j).array() *= spectrum_.head(values.rows()).array();
    return values;
  }

  /// The same in the middle of each layer, for strain or the motion within.
  void set_middles(const Profile& profile, std::optional<Wavefield> output) {
    middles_.resize(hertz_.size(), profile.size());
    if (profile.size() == 0) return;
    if (!options_.input.depth && sweep_evenly(profile, options_.modulus, options_.input.wavefield, !output,
                                              spacing_, spectrum_, middles_)) {
      middles_.topRows(1) = spectra(profile, layer_middles(profile), output, 1);
    } else {
      middles_ = spectra(profile, layer_middles(profile), output);
    }
  }

  [[nodiscard]] Eigen::VectorXd series(ConstVectorRef<Complex> spectrum) const {
    if (spectrum.size() < fft_.bins()) {
      Eigen::VectorXcd whole = Eigen::VectorXcd::Zero(fft_.bins());
      whole.head(spectrum.size()) = spectrum;
      return series(whole);
    }
    Eigen::VectorXd values = fft_.inverse(spectrum);
    if (!std::isfinite(values[0])) throw NumericalError{"the response overflows"};  // every bin adds to it
    return values;
  }

  const Record& record_;
  ColumnTransferOptions options_;
  RealFft<> fft_;
  Eigen::VectorXcd spectrum_;
  double spacing_;  // Hz
  Eigen::VectorXd hertz_;
  Eigen::MatrixXcd middles_;  // kept between iterations, to spare its allocation
};

}  // namespace seisfield::detail
