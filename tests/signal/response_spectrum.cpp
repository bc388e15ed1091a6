#include <numbers>

#include <seisfield/core/random.hpp>
#include <seisfield/signal/response_spectrum.hpp>

#include "support/catch.hpp"

namespace signal_response_spectrum_test {

using namespace seisfield;
using Eigen::VectorXd;
using test::WithinRel;
constexpr double pi = std::numbers::pi;

/// White noise up to Nyquist, the hardest input, under a bell.
Record noise_burst(Index realization) {
  const Eigen::ArrayXd bell = (-Eigen::ArrayXd::LinSpaced(400, -4, 4).square()).exp();
  return {(bell * RandomStream{Seed{3}, realization}.normals(400).array()).matrix(), 0.02};
}

/// The same oscillator in the frequency domain, at 32 times the rate.
double by_fourier_series(const Record& record, double period, double damping) {
  constexpr Index length = 4096;
  VectorXd padded = VectorXd::Zero(length);
  padded.head(record.size()) = record.acceleration();
  Eigen::VectorXcd spectrum = Eigen::VectorXcd::Zero(16 * length + 1);
  spectrum.head(length / 2) = RealFft<>{length}.forward(padded).head(length / 2);
  for (Index k = 0; k < length / 2; ++k) {
    const double ratio = period * static_cast<double>(k) / (length * record.time_step());
    spectrum[k] /= std::complex{1 - ratio * ratio, 2 * damping * ratio};
  }
  return 32 * RealFft<>{32 * length}.inverse(spectrum).cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
}

TEST_CASE("PSA equals the band-limited solution from a tenth of a sample to hundreds") {
  const VectorXd periods{{3.0, 0.002, 0.01, 0.03, 0.04, 0.05, 0.07, 0.1, 0.15, 0.2, 0.39, 0.4, 1.0}};
  for (const double damping : {0.05, 0.3}) {
    const Record record = noise_burst(0);
    const VectorXd psa = response_spectrum(record, periods, {.damping = damping});
    for (Index i = 0; i < periods.size(); ++i) {
      CAPTURE(periods[i], damping);
      CHECK_THAT(psa[i], WithinRel(by_fourier_series(record, periods[i], damping), 0.005));
    }
  }
}

TEST_CASE("PSA at 0.01 s stays at the peak that the samples miss") {
  // A 5 Hz wave sampled at 20 Hz, and a 20 Hz wave sampled at 80 Hz, always 45 degrees off their crests.
  for (const double step : {0.05, 0.0125}) {
    const Eigen::ArrayXd i = Eigen::ArrayXd::LinSpaced(801, -400, 400);
    const Record record{((-(i / 100).square()).exp() * (pi / 2 * i + pi / 4).cos()).matrix(), step};
    const VectorXd psa = response_spectrum(record, VectorXd{{0.0, 0.01}});
    const double ratio = 0.01 / (4 * step);
    CHECK_THAT(psa[0], WithinRel(std::sqrt(0.5), 1e-5));
    CHECK_THAT(psa[1], WithinRel(1 / std::hypot(1 - ratio * ratio, 0.1 * ratio), 1e-3));
  }
}

TEST_CASE("An undamped oscillator peaks after a short pulse has ended") {
  const Record pulse{VectorXd{{0, 100, 0}}, 0.01};  // 1 m/s
  CHECK_THAT(response_spectrum(pulse, VectorXd{{20.0}}, {.damping = 0})[0], WithinRel(2 * pi / 20, 1e-6));
}

TEST_CASE("RotD equals the spectra of 180 rotated records") {
  const VectorXd periods{{0.0, 0.05, 0.3, 2.0}};
  const Record east = noise_burst(1);
  for (const Record& north : {noise_burst(2), east.scaled(-0.5), east.scaled(0)}) {
    Eigen::MatrixXd all(180, periods.size());
    for (int degree = 0; degree < 180; ++degree) {
      const double angle = degree * pi / 180;
      all.row(degree) = response_spectrum(
          east.with(std::cos(angle) * east.acceleration() + std::sin(angle) * north.acceleration()), periods);
    }
    const RotatedSpectra spectra = rotated_spectra({east, north}, periods);
    double error =
        (spectra.east - all.row(0).transpose()).norm() + (spectra.north - all.row(90).transpose()).norm();
    for (Index i = 0; i < periods.size(); ++i) {
      std::sort(all.col(i).begin(), all.col(i).end());
      error += std::abs(spectra.rotd00[i] - all(0, i)) + std::abs(spectra.rotd100[i] - all(179, i)) +
               std::abs(spectra.rotd50[i] - (all(89, i) + all(90, i)) / 2);
    }
    CHECK(error < 1e-9);
  }
}

TEST_CASE("Records and spectra refuse what they cannot hold") {
  const Record record = noise_burst(0);
  CHECK_THROWS_WITH((Record{VectorXd{{0, std::nan(""), 0}}, 0.01}), test::mentions("acceleration[1]"));
  CHECK_THROWS_WITH((Record{VectorXd{{0, 1}}, 0}), test::mentions("time_step"));
  CHECK_THROWS_WITH(response_spectrum(record, VectorXd{{-1.0}}), test::mentions("periods[0]"));
  CHECK_THROWS_WITH(response_spectrum(record, VectorXd{{1.0}}, {.damping = 5}), test::mentions("damping"));
  CHECK_THROWS_WITH(rotated_spectra({record, Record{record.acceleration(), 0.01}}, VectorXd{{1.0}}),
                    test::mentions("align"));
}

}  // namespace signal_response_spectrum_test
