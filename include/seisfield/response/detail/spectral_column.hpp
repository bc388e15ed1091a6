// A record, padded with zeros and transformed, passed through linear columns.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/core/fft.hpp>
#include <seisfield/response/detail/series_peaks.hpp>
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
    strain_sources_ = sweep_sources(spectrum_, true, spacing_);
    motion_sources_ = sweep_sources(spectrum_, false, spacing_);
    if (next_fast_length(length) == length) series_peaks_.emplace(length);
  }

  /// In the middle of each layer.
  [[nodiscard]] Eigen::VectorXd peak_strains(const Profile& profile) {
    set_middles(profile, std::nullopt);
    strained_.reset();
    strains_ = peaks_of(middles_, profile.size());
    strained_ = profile;
    return strains_;
  }

  /// Over the whole padded length.
  [[nodiscard]] Eigen::VectorXd surface(const Profile& profile) const {
    Eigen::VectorXcd values(hertz_.size());
    const bool swept = sweep(
        profile, false, [&](const SweptPack& pack) { store(pack.source, pack.count, &values[pack.first]); });
    const Eigen::MatrixXcd rest = spectra(profile, {0.0}, Wavefield::within, swept ? 1 : hertz_.size());
    std::copy_n(rest.data(), rest.size(), values.data());
    return series(values);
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
                                     const std::vector<double>& depths, Wavefield wavefield, bool all_peaks) {
    const double floor = quiet * peak(surface);
    Index samples = fft_.size() - acausal_samples();
    while (samples > record_.size() && std::abs(surface[samples - 1]) <= floor) --samples;
    SiteResponse response{record_.with(surface.head(samples)), {}, {}};

    if (profile.size() > 0) response.peaks = all_peaks ? layer_peaks(profile) : strain_peaks(profile);
    if (depths.empty()) return response;

    const Eigen::VectorXcd base = spectra(profile, {profile.depth()}, Wavefield::within);
    const Eigen::VectorXd to_displacement = -(2 * std::numbers::pi * hertz_.array()).square().inverse();
    const auto stress = [&](ConstVectorRef<Complex> strain, double depth) {
      return series(strain * complex_modulus(profile.at(just_below(depth)), options_.modulus));
    };
    const auto displacement = [&](ConstVectorRef<Complex> motion) {
      return series((motion - base).cwiseProduct(to_displacement));
    };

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

  template <class Take>
  [[nodiscard]] bool sweep(const Profile& profile, bool strain, const Take& take) const {
    return !options_.input.depth &&
           sweep_evenly(profile, options_.modulus, options_.input.wavefield, strain, spacing_,
                        strain ? strain_sources_ : motion_sources_, hertz_.size(), take);
  }

  /// The same in the middle of each layer, for strain or the motion within; for motion also at the base.
  void set_middles(const Profile& profile, std::optional<Wavefield> output) {
    const Index bins = fft_.bins(), layers = profile.size();
    middles_.resize(packs_for(layers) * bins);
    base_.resize(hertz_.size());
    if (layers == 0) return;
    const auto put = [&](Index layer, Index bin, double real, double imaginary) {
      ComplexPack& pack = middles_[layer / pack_width * bins + bin];
      pack.re[layer % pack_width] = real;
      pack.im[layer % pack_width] = imaginary;
    };
    const bool swept = sweep(profile, !output, [&](const SweptPack& pack) {
      for (Index group = 0; group < packs_for(layers); ++group)
        store_by_layer(pack, group * pack_width, &middles_[group * bins + pack.first]);
      if (output) store(pack.base * pack.source, pack.count, &base_[pack.first]);
    });
    std::vector<double> depths = layer_middles(profile);
    if (output) depths.push_back(profile.depth());
    const Eigen::MatrixXcd rest = spectra(profile, depths, output, swept ? 1 : hertz_.size());
    for (Index j = 0; j < layers; ++j) {
      for (Index k = 0; k < rest.rows(); ++k) put(j, k, rest(k, j).real(), rest(k, j).imag());
      for (Index k = hertz_.size(); k < bins; ++k) put(j, k, 0, 0);
    }
    if (output) std::copy_n(&rest(0, layers), rest.rows(), base_.begin());
  }

  static void store(const ComplexPack& pack, Index count, Complex* values) {
    for (Index lane = 0; lane < count; ++lane) values[lane] = {pack.re[lane], pack.im[lane]};
  }

  /// Turns packs of frequencies, for the layers from `top`, into packs of layers.
  static void store_by_layer(const SweptPack& pack, Index top, ComplexPack* bins) {
    [&]<std::size_t... I>(std::index_sequence<I...>) {
      const std::array values{(pack.middles[top + I] * pack.source)...};
      std::array<Pack, pack_width> real{values[I].re...}, imaginary{values[I].im...};
      transpose_packs(real);
      transpose_packs(imaginary);
      ((static_cast<Index>(I) < pack.count ? bins[I].assign({real[I], imaginary[I]}) : void()), ...);
    }(std::make_index_sequence<pack_width>{});
  }

  /// Of each layer's series. It overwrites their spectra.
  [[nodiscard]] Eigen::VectorXd peaks_of(std::vector<ComplexPack>& packs, Index layers) const {
    const Index bins = fft_.bins();
    Eigen::VectorXd peaks(layers);
    for (Index first = 0; first < layers; first += pack_width) {
      const std::span group{&packs[first / pack_width * bins], static_cast<std::size_t>(bins)};
      const Pack all = series_peaks_ ? (*series_peaks_)(group) : Pack{};
      for (Index lane = 0; lane < std::min(pack_width, layers - first); ++lane) {
        peaks[first + lane] = all[lane];
        if (!std::isfinite(all[lane])) throw NumericalError{"the response overflows"};
        if (series_peaks_) continue;
        Eigen::VectorXcd one(bins);
        for (Index k = 0; k < bins; ++k) one[k] = {group[k].re[lane], group[k].im[lane]};
        peaks[first + lane] = peak(series(one));
      }
    }
    return peaks;
  }

  [[nodiscard]] std::vector<PeakResponse> strain_peaks(const Profile& profile) {
    const Eigen::VectorXd strains = strained_ == profile ? strains_ : peak_strains(profile);
    std::vector<PeakResponse> peaks;
    peaks.reserve(profile.size());
    for (Index j = 0; const double depth : layer_middles(profile)) {
      const double modulus = std::abs(complex_modulus(profile.layers()[j], options_.modulus));
      peaks.push_back({j, depth, strains[j], modulus * strains[j], NAN, NAN});
      ++j;
    }
    return peaks;
  }

  [[nodiscard]] std::vector<PeakResponse> layer_peaks(const Profile& profile) {
    std::vector<PeakResponse> peaks = strain_peaks(profile);
    const Index bins = fft_.bins(), layers = profile.size();
    set_middles(profile, std::nullopt);
    for (Index first = 0; first < layers; first += pack_width) {
      ComplexPack moduli;
      for (Index lane = 0; lane < std::min(pack_width, layers - first); ++lane) {
        const Complex modulus = complex_modulus(profile.layers()[first + lane], options_.modulus);
        moduli.re[lane] = modulus.real();
        moduli.im[lane] = modulus.imag();
      }
      for (Index k = first / pack_width * bins, end = k + bins; k < end; ++k)
        middles_[k].assign(middles_[k] * moduli);
    }
    const Eigen::VectorXd stress = peaks_of(middles_, layers);

    set_middles(profile, Wavefield::within);
    std::vector<ComplexPack> relative(middles_.size());
    for (Index first = 0; first < std::ssize(relative); first += bins) {
      for (Index k = 0; k < hertz_.size(); ++k) {
        const double omega = 2 * std::numbers::pi * hertz_[k], factor = -1 / (omega * omega);
        const ComplexPack apart = middles_[first + k] - ComplexPack{base_[k]};
        relative[first + k] = {factor * apart.re, factor * apart.im};
      }
    }
    const Eigen::VectorXd acceleration = peaks_of(middles_, layers),
                          displacement = peaks_of(relative, layers);
    for (PeakResponse& peak : peaks) {
      peak.stress = stress[peak.layer];
      peak.acceleration = acceleration[peak.layer];
      peak.displacement = displacement[peak.layer];
    }
    return peaks;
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
  std::vector<ComplexPack> strain_sources_, motion_sources_;
  std::optional<SeriesPeaks> series_peaks_;
  std::vector<ComplexPack>
      middles_;  // all bins of a pack of layers, then of the next; kept between iterations
  std::vector<Complex> base_;
  std::optional<Profile> strained_;  // whose peak strains were last found
  Eigen::VectorXd strains_;
};

}  // namespace seisfield::detail
