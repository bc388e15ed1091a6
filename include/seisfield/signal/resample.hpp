#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include <seisfield/core/memory.hpp>
#include <seisfield/signal/record.hpp>

namespace seisfield {

/// When samples are taken: at start_time + i time_step, in s, for i under size.
struct Sampling {
  double start_time = 0;
  double time_step = 0;
  Index size = 0;
};

namespace detail {

/// The share of the lower Nyquist frequency that resampling keeps: 0.94 of a cutoff at 0.94 of it.
inline constexpr double resampled_band = 0.88;

/// sin(pi x) / (pi x) under a Kaiser window that ends at |x| = reach. Its ripple is under 4e-5, and it falls
/// from 1 to 0 between 0.94 and 1.06 of its cutoff.
class WindowedSinc {
 public:
  static constexpr double reach = 48;

  WindowedSinc() : table_(static_cast<Index>(reach * density) + 2) {
    table_[0] = 1;
    for (Index i = 1; i < table_.size(); ++i) {
      const double x = static_cast<double>(i) / density;
      const double window =
          bessel_i0(beta * std::sqrt(std::max(0.0, 1 - std::pow(x / reach, 2)))) / bessel_i0(beta);
      table_[i] = window * std::sin(std::numbers::pi * x) / (std::numbers::pi * x);
    }
  }

  double operator()(double x) const {
    if (std::abs(x) >= reach) return 0;
    const double place = std::abs(x) * density;
    const auto below = static_cast<Index>(place);
    return table_[below] + (place - static_cast<double>(below)) * (table_[below + 1] - table_[below]);
  }

 private:
  static constexpr double density = 1024;  // entries a sample, between which a line is good to 1e-6
  static constexpr double beta = 9;        // of the window, which sets its ripple

  static double bessel_i0(double x) {  // libc++ has no cyl_bessel_i
    constexpr int terms = 24;          // enough for a double, up to x = beta
    double sum = 1;
    for (int k = terms; k > 0; --k) sum = 1 + sum * x * x / (4.0 * k * k);
    return sum;
  }

  Eigen::VectorXd table_;
};

/// The band-limited signal through `samples` at the positions first + i stride, which count samples.
template <class Real = double>
Eigen::VectorXd sinc_interpolate(const Eigen::VectorXd& samples, double first, double stride, Index size) {
  static const WindowedSinc sinc;
  constexpr double below_aliases = 0.94;  // so that the window's fall ends at the new Nyquist frequency
  constexpr double same_lead = 1e-9;      // samples; rounding
  const double cutoff = stride > 1 + same_step ? below_aliases / stride : 1;
  const auto count = static_cast<double>(samples.size());
  Eigen::VectorX<Real> result = Eigen::VectorX<Real>::Zero(size);
  Eigen::VectorX<Real> weights;
  double known_lead = 0;
  for (Index i = 0; i < size; ++i) {
    const double place = first + static_cast<double>(i) * stride;
    const double low = std::clamp(std::ceil(place - WindowedSinc::reach / cutoff), 0.0, count);
    const double end = std::clamp(std::ceil(place + WindowedSinc::reach / cutoff), 0.0, count);
    const auto taps = static_cast<Index>(end - low);
    if (taps == 0) continue;
    // A whole stride repeats its weights.
    if (const double lead = place - low; taps != weights.size() || std::abs(lead - known_lead) > same_lead) {
      weights.resize(taps);
      for (Index j = 0; j < taps; ++j) weights[j] = cutoff * sinc(cutoff * (lead - static_cast<double>(j)));
      known_lead = lead;
    }
    result[i] = weights.dot(samples.segment(static_cast<Index>(low), taps));
  }
  return result;
}

/// How many samples of this step fit in a duration, both ends counted.
inline Index samples_within(double duration, double time_step) {
  constexpr double slack = 1e-3;  // of a step, so that rounding loses no last sample
  const double count = std::floor(duration / require_positive("time_step", time_step) + slack) + 1;
  require_memory("the resampled record", 2 * sizeof(double) * count);
  return static_cast<Index>(count);
}

}  // namespace detail

/// The record at other times, by windowed-sinc interpolation; it is zero before its start and after its end.
/// Frequencies up to 0.88 of the lower Nyquist frequency are kept to 1e-4. A longer step removes those
/// that would alias. Where the times are the record's own, its samples are copied exactly.
template <class Real = double>
Record resample(const Record& record, const Sampling& sampling) {
  constexpr double most_samples = 0x1p40;  // beyond any memory, and well within an Index
  detail::require_within("size", sampling.size, 2, most_samples);
  require_memory("the resampled record", 2 * sizeof(double) * static_cast<double>(sampling.size));
  const double step = record.time_step();
  const double stride = detail::require_time_step(sampling.time_step) / step;
  const double first =
      (detail::require_finite("start_time", sampling.start_time) - record.start_time()) / step;
  constexpr double date_rounding = 1e-6;  // s, of a date held in a double
  constexpr double unseen_shift = 0.01;   // samples, as in share_clock
  const bool starts_on_sample =
      std::abs(first - std::round(first)) < std::min(unseen_shift, date_rounding / step);
  const bool keeps_pace = std::abs(stride - 1) * static_cast<double>(sampling.size) < detail::same_step;
  if (!starts_on_sample || !keeps_pace || std::abs(first) > most_samples) {
    return {detail::sinc_interpolate(record.acceleration(), first, stride, sampling.size), sampling.time_step,
            sampling.start_time};
  }
  Eigen::VectorX<Real> samples = Eigen::VectorX<Real>::Zero(sampling.size);
  const auto shift = static_cast<Index>(std::round(first));
  for (Index i = std::max<Index>(0, -shift); i < std::min(sampling.size, record.size() - shift); ++i)
    samples[i] = record.acceleration()[i + shift];
  return {std::move(samples), sampling.time_step, sampling.start_time};
}

/// The same, at another time step over the record's own span.
template <class = void>
Record resample(const Record& record, double time_step) {
  return resample(record, {.start_time = record.start_time(),
                           .time_step = time_step,
                           .size = detail::samples_within(record.duration(), time_step)});
}

}  // namespace seisfield
