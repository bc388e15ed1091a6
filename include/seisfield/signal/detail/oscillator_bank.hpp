// Linear oscillators driven by the band-limited signal that a record's samples stand for.
#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <numbers>
#include <vector>

#include <seisfield/core/detail/lanes.hpp>
#include <seisfield/core/detail/pack.hpp>
#include <seisfield/core/fft.hpp>
#include <seisfield/signal/record.hpp>

namespace seisfield::detail {

inline constexpr int oscillator_lanes = 8;
using OscillatorLanes = Lanes<oscillator_lanes>;

/// One column a time step, one row an oscillator.
using OscillatorTraces = Eigen::Array<double, oscillator_lanes, Eigen::Dynamic>;

/// Room for the traces of two components. A thread keeps up to 32 MB between calls, since fresh pages for
/// each spectrum would cost more than its arithmetic.
class TraceRoom {
 public:
  TraceRoom() : x{std::move(spare()[0])}, y{std::move(spare()[1])} {}
  TraceRoom(const TraceRoom&) = delete;
  TraceRoom& operator=(const TraceRoom&) = delete;
  ~TraceRoom() {
    constexpr Index most_kept = 4'000'000;  // doubles
    if (x.size() + y.size() > most_kept) return;
    spare()[0].swap(x);
    spare()[1].swap(y);
  }

  OscillatorTraces x;
  OscillatorTraces y;

 private:
  static std::array<OscillatorTraces, 2>& spare() {
    thread_local std::array<OscillatorTraces, 2> traces;
    return traces;
  }
};

inline constexpr Index finest_refinement = 8;

/// How many steps to take for each sample: 20 a cycle, or 16 a cycle of the Nyquist frequency.
inline Index oscillator_refinement(double period, double time_step) {
  constexpr double steps_a_cycle = 20;  // a cubic and a parabola then find a peak to about 0.1%
  Index factor = 1;
  while (factor < finest_refinement && period * static_cast<double>(factor) < steps_a_cycle * time_step)
    factor *= 2;
  return factor;
}

// The templates on `Real` serve only double. They keep a unit that calls none from compiling them.

/// A record between quiet margins, interpolated by Fourier series to `finest` times its rate.
template <class Real = double>
class RefinedRecord {
 public:
  RefinedRecord(const Record& record, Index finest) : finest_{finest} {
    constexpr Index margin = 32;  // holds the ringing of an abrupt start or end
    const Index length = record.size() + 2 * margin;
    constexpr double bytes_a_step =
        150;  // the traces of eight oscillators in two components, and the records
    require_memory("the response spectrum", bytes_a_step * static_cast<double>(length * finest));
    Eigen::VectorX<Real> padded = Eigen::VectorX<Real>::Zero(length);
    padded.segment(margin, record.size()) = record.acceleration();
    if (finest == 1) {
      samples_ = std::move(padded);
      return;
    }
    const RealFft<> fft{2 * next_fast_length((length + 1) / 2)};
    const Eigen::VectorX<std::complex<Real>> spectrum = fft.forward(padded);
    samples_.resize(length * finest);
    Eigen::VectorX<std::complex<Real>> shifted = spectrum;
    Eigen::VectorX<std::complex<Real>> advance(fft.bins());  // by one fine step
    for (Index k = 0; k < fft.bins(); k += oscillator_lanes) {
      const auto first = static_cast<double>(k);
      const auto turn = sincos_of_turns<oscillator_lanes>(
          Eigen::Array<Real, oscillator_lanes, 1>::LinSpaced(first, first + oscillator_lanes - 1) /
          static_cast<double>(fft.size() * finest));
      for (Index i = 0; i < oscillator_lanes && k + i < fft.bins(); ++i)
        advance[k + i] = {turn.cos[i], turn.sin[i]};
    }
    for (Index phase = 0; phase < finest; ++phase) {
      if (phase > 0) {
        for (Index k = 0; k < fft.bins(); ++k) shifted[k] = complex_product(shifted[k], advance[k]);
        fft.inverse(shifted, padded);
      }
      for (Index i = 0; i < length; ++i) samples_[i * finest + phase] = padded[i];
    }
  }

  [[nodiscard]] Index size(Index refinement) const { return samples_.size() / stride(refinement); }
  [[nodiscard]] Index stride(Index refinement) const { return finest_ / refinement; }
  [[nodiscard]] const double* data() const { return samples_.data(); }

 private:
  Index finest_;
  Eigen::VectorX<Real> samples_;
};

/// The integrals over [0, 1] of exp(w (1 - t)) t^k for k = 0 to 3.
inline std::array<std::complex<double>, 4> exponential_moments(std::complex<double> w) {
  std::array<std::complex<double>, 4> moments{};
  if (std::abs(w) > 1) {
    moments[0] = (std::exp(w) - 1.0) / w;
    for (std::size_t k = 1; k < 4; ++k) moments[k] = (static_cast<double>(k) * moments[k - 1] - 1.0) / w;
    return moments;
  }
  std::complex<double> term = 0.25;  // the recurrence cancels here, so run it backwards from a series
  constexpr int terms = 18;          // the next is under 1e-20
  for (int j = 0; j < terms; ++j) {
    moments[3] += term;
    term *= w / (j + 5.0);
  }
  for (std::size_t k = 3; k > 0; --k) moments[k - 1] = (w * moments[k] + 1.0) / static_cast<double>(k);
  return moments;
}

/// Eight oscillators, each stepped exactly through the cubic that joins four neighbouring samples.
template <class Real = double>
class OscillatorBank {
 public:
  using Bank = Eigen::Array<Real, oscillator_lanes, 1>;

  /// Periods are in steps.
  OscillatorBank(const Bank& periods, double damping)
      : free_steps_{static_cast<Index>(free_cycles * periods.maxCoeff()) + free_margin} {
    for (int lane = 0; lane < oscillator_lanes; ++lane) {
      const double omega = 2 * std::numbers::pi / periods[lane];
      const std::complex<double> root{-damping * omega, omega * std::sqrt(1 - damping * damping)};
      const std::complex<double> pole = std::exp(root);
      const auto m = exponential_moments(root);
      // Lagrange weights of the samples, newest first, between two zeros.
      const std::array<std::complex<double>, 6> weights{0.0,
                                                        (m[3] - m[1]) / 6.0,
                                                        m[1] + (m[2] - m[3]) / 2.0,
                                                        m[0] - m[2] + (m[3] - m[1]) / 2.0,
                                                        m[2] / 2.0 - m[1] / 3.0 - m[3] / 6.0,
                                                        0.0};
      for (std::size_t j = 0; j < forward_.size(); ++j)
        forward_[j][lane] =
            omega * omega / root.imag() * (weights[j + 1] - std::conj(pole) * weights[j]).imag();
      last_[lane] = 2 * pole.real();
      before_last_[lane] = -std::norm(pole);
    }
  }

  /// Pseudo-acceleration from rest, through the record and half a cycle of free vibration. `traces` only
  /// grows, so that it can be used again; returns the number of steps.
  Index respond(const RefinedRecord<Real>& record, Index refinement, OscillatorTraces& traces) const {
    const Index forced = record.size(refinement);
    const Index stride = record.stride(refinement);
    const Index steps = forced + free_steps_;
    if (traces.cols() < steps) traces.resize(oscillator_lanes, steps);
    const double* const in = record.data();
    const auto sample = [&](Index i) { return i < forced ? in[i * stride] : 0.0; };
    // A pack of lanes at a time, with all its values in registers.
    for (Index lane = 0; lane < oscillator_lanes; lane += pack_width) {
      const auto lanes = [lane](const Bank& bank) { return load_pack(bank.data() + lane); };
      const Pack b0 = lanes(forward_[0]), b1 = lanes(forward_[1]), b2 = lanes(forward_[2]),
                 b3 = lanes(forward_[3]), b4 = lanes(forward_[4]), a1 = lanes(last_),
                 a2 = lanes(before_last_);
      double* const out = traces.data() + lane;
      Pack y1{}, y2{}, due1{}, due2{}, due3{}, due4{};  // what earlier samples add to the coming steps
      for (Index first = 0; first < steps; first += steps_between_checks) {
        for (Index i = first; i < std::min(steps, first + steps_between_checks); ++i) {
          const double x = sample(i);
          const Pack y = due1 + b0 * x + a2 * y2 + a1 * y1;
          store_pack(out + i * oscillator_lanes, y);
          due1 = due2 + b1 * x;
          due2 = due3 + b2 * x;
          due3 = due4 + b3 * x;
          due4 = b4 * x;
          y2 = y1;
          y1 = y;
        }
        // A response that dies away in a long silence would slow to a crawl among the subnormal numbers.
        const auto silent = lane_abs(y1) + lane_abs(y2) <= inaudible;
        y1 = silent ? Pack{} : y1;
        y2 = silent ? Pack{} : y2;
      }
    }
    return steps;
  }

 private:
  static constexpr double free_cycles = 0.51;  // free vibration peaks within half a damped cycle
  static constexpr Index free_margin = 8;      // steps, for the cubic's delay and the peak's neighbours
  static constexpr double inaudible = 1e-250;  // far enough above the subnormals to last until the next check
  static constexpr Index steps_between_checks = 16;

  std::array<Bank, 5> forward_;
  Bank last_;
  Bank before_last_;
  Index free_steps_;
};

/// Up to eight periods that share a step.
struct OscillatorGroup {
  std::vector<Index> members;  ///< Positions in the caller's list.
  Index refinement;
  OscillatorBank<> bank;
};

/// Groups the periods above zero, shortest first.
template <class Real = double>
std::vector<OscillatorGroup> oscillator_groups(ConstVectorRef<> periods, double damping, double time_step) {
  require(damping >= 0 && damping < 1, "damping is ", damping,
          "; it must be a ratio in [0, 1), such as 0.05");
  constexpr double shortest = 1e-9;  // steps; far stiffer than any period that differs from rigid
  constexpr double longest = 1e6;    // steps; beyond it the recursion loses its digits
  std::vector<Index> order;
  for (Index i = 0; i < periods.size(); ++i) {
    const double samples = periods[i] / time_step;
    require(samples == 0 || (samples >= shortest && samples <= longest), "periods[", i, "] is ", periods[i],
            " s; it must be 0, or between 1e-9 and 1e6 time steps");
    if (samples > 0) order.push_back(i);
  }
  std::sort(order.begin(), order.end(), [&](Index a, Index b) { return periods[a] < periods[b]; });
  std::vector<OscillatorGroup> groups;
  for (auto next = order.begin(); next != order.end();) {
    const Index refinement = oscillator_refinement(periods[*next], time_step);
    Eigen::Array<Real, oscillator_lanes, 1> steps = OscillatorLanes::Constant(periods[*next]);
    std::vector<Index> members;
    for (; next != order.end() && std::ssize(members) < oscillator_lanes &&
           oscillator_refinement(periods[*next], time_step) == refinement;
         ++next) {
      steps[std::ssize(members)] = periods[*next];
      members.push_back(*next);
    }
    steps *= static_cast<double>(refinement) / time_step;
    groups.push_back({std::move(members), refinement, OscillatorBank<>{steps, damping}});
  }
  return groups;
}

}  // namespace seisfield::detail
