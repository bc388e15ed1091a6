#include <numbers>

#include <seisfield/signal/align.hpp>
#include <seisfield/signal/filter.hpp>
#include <seisfield/signal/fourier_spectrum.hpp>
#include <seisfield/signal/integrate.hpp>

#include "support/catch.hpp"

namespace signal_processing_test {

using namespace seisfield;
using Eigen::VectorXd;
using test::mentions;
using test::WithinRel;
constexpr double pi = std::numbers::pi;
constexpr double epoch = 1.5e9;

/// A wave under a bell that peaks 20 s after the epoch.
Record wavelet(double frequency, const Sampling& sampling, double phase = 0) {
  VectorXd samples(sampling.size);
  for (Index i = 0; i < sampling.size; ++i) {
    const double t = sampling.start_time - epoch + static_cast<double>(i) * sampling.time_step - 20;
    samples[i] = std::exp(-t * t / 18) * std::cos(2 * pi * frequency * t + phase);
  }
  return {samples, sampling.time_step, sampling.start_time};
}

double gap(const Record& a, const Record& b) {
  REQUIRE(share_clock(a, b));
  return (a.acceleration() - b.acceleration()).cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
}

TEST_CASE("Resampling keeps what both steps can hold and removes what would alias") {
  const Sampling fine{epoch, 0.01, 4001};
  for (const Sampling& other : {Sampling{epoch, 0.02, 2001}, Sampling{epoch + 0.0037, 1 / 64.0, 2500},
                                Sampling{epoch - 3.125, 0.004, 11000}, Sampling{epoch + 0.005, 0.01, 4000}}) {
    CAPTURE(other.time_step);
    for (const double share : {0.02, 0.86}) {
      const double frequency = share * 0.5 / std::max(other.time_step, fine.time_step);
      CHECK(gap(resample(wavelet(frequency, fine), other), wavelet(frequency, other)) < 1e-4);
    }
  }
  CHECK(resample(wavelet(25.5, fine), 0.02).peak() < 1e-4);
  CHECK(resample(wavelet(1, fine), 0.0025).size() == 16001);
  CHECK_THROWS_WITH(resample(wavelet(1, fine), 1e-12), mentions("GB"));
}

TEST_CASE("Alignment brings networks to one start, step and length") {
  const std::vector records{wavelet(3, {epoch + 1, 0.005, 7000}), wavelet(3, {epoch, 0.02, 2000}),
                            wavelet(3, {epoch + 2.013, 0.01, 4100})};
  const auto whole = align(records);
  CHECK(whole[0].size() == 2151);
  CHECK(whole[1].acceleration().head(2000) == records[1].acceleration());
  const auto overlap = align(records, {.time_step = 0.01, .span = TimeSpan::overlap});
  CHECK_THAT(overlap[0].start_time() - epoch, WithinRel(2.013, 1e-5));
  CHECK_THAT(overlap[0].duration(), WithinRel(33.98, 1e-5));
  CHECK(gap(whole[0], whole[1]) + gap(whole[2], whole[1]) + gap(overlap[0], overlap[1]) < 2e-4);
  CHECK_THROWS_WITH(align({records[0], Record{records[0].acceleration(), 0.01}}), mentions("one origin"));
}

TEST_CASE("Two azimuths rotate to east and north") {
  const Record east = wavelet(1, {epoch, 0.1, 400});
  const Record north = wavelet(2, {epoch, 0.1, 400});
  const auto along = [&](double azimuth) {
    return east.with(std::sin(azimuth * pi / 180) * east.acceleration() +
                     std::cos(azimuth * pi / 180) * north.acceleration());
  };
  for (const auto& [first, second] : {std::pair{67.0, 337.0}, {230.0, 320.0}, {360.0, 90.0}, {10.0, 95.0}}) {
    const HorizontalMotion motion = to_east_north(along(first), first, along(second), second);
    CHECK(gap(motion.east, east) + gap(motion.north, north) < 1e-14);
  }
  CHECK_THROWS_WITH(to_east_north(east, 90, north, 270), mentions("right angle"));
}

TEST_CASE("Filters have Butterworth's gain and phase") {
  const Sampling sampling{epoch, 0.01, 4001};
  const Record record = wavelet(10, sampling);
  CHECK(gap(filter(record, {.low = 10}), record.scaled(0.5)) < 0.01);
  CHECK(gap(filter(record, {.low = 0.5, .high = 5}, {.order = 2}), record.scaled(1 / 17.0)) < 0.001);
  // Two poles turn a wave at their corner by a quarter of a cycle.
  const Record late = wavelet(10, sampling, -pi / 2).scaled(std::sqrt(0.5));
  CHECK(gap(filter(record, {.high = 10}, {.order = 2, .causal = true}), late) < 0.005);
  CHECK(gap(filter(record, {.low = 10}, {.order = 2, .causal = true}), late.scaled(-1)) < 0.005);
  CHECK_THROWS_WITH(filter(record, {.high = 80}), mentions("Nyquist"));
}

TEST_CASE("Integration follows closed forms, and ends at rest after a padded high-pass") {
  const Record steady{VectorXd::Constant(101, 2), 0.1};
  CHECK_THAT(ground_velocity(steady)[100], WithinRel(20, 1e-5));
  CHECK_THAT(ground_displacement(steady)[100], WithinRel(100, 1e-5));
  CHECK(std::abs(ground_displacement(filter(steady, {.low = 0.2}, {.keep_pads = true})).tail(1)[0]) < 1e-3);
  CHECK(remove_baseline(steady.with(VectorXd::LinSpaced(101, 3, 8))).peak() < 1e-13);
}

TEST_CASE("The Fourier spectrum of a bell is a bell, at a prime length") {
  const FourierSpectrum spectrum = fourier_spectrum(wavelet(0, {epoch, 0.04, 1009}));
  for (const Index k : {0, 1, 4}) {
    const double f = spectrum.frequencies[k];
    CHECK(std::abs(spectrum.coefficients[k] -
                   std::polar(std::sqrt(18 * pi) * std::exp(-18 * pi * pi * f * f), -40 * pi * f)) < 1e-8);
  }
  const Record impulse{VectorXd::Unit(500, 7), 0.01};
  CHECK(smoothed_amplitudes(impulse, VectorXd{{1.0, 7.3}}).isApproxToConstant(0.01));
  // A doublet's amplitude is 2 dt sin(pi f dt), also between the first bins of a short record.
  const Record doublet{VectorXd::Unit(50, 7) - VectorXd::Unit(50, 8), 0.01};
  for (const double f : {1.3, 2.9, 5.0})
    CHECK_THAT(smoothed_amplitudes(doublet, VectorXd{{f}})[0],
               test::WithinRel(0.02 * std::sin(pi * f * 0.01), 0.03));
}

TEST_CASE("A filter's response to an impulse has Butterworth's spectrum") {
  VectorXd impulse = VectorXd::Zero(400);
  impulse[200] = 1;
  const VectorXd response = filter(Record{impulse, 0.01}, {.high = 5}, {.order = 2}).acceleration();
  for (const double hertz : {2.0, 5.0, 9.0}) {
    const double gain =
        (response.array() * (2 * pi * hertz * Eigen::ArrayXd::LinSpaced(400, -2, 1.99)).cos()).sum();
    CHECK(std::abs(gain - 1 / (1 + std::pow(hertz / 5, 4))) < 1e-5);
  }
}

}  // namespace signal_processing_test
