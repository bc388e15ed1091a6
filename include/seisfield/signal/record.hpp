#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>
#include <utility>

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {

enum class AccelerationUnit { g, m_per_s2, cm_per_s2, nm_per_s2 };

/// The size of a unit in m/s^2.
constexpr double si_factor(AccelerationUnit unit) {
  if (unit == AccelerationUnit::g) return standard_gravity;
  if (unit == AccelerationUnit::nm_per_s2) return 1e-9;
  return unit == AccelerationUnit::cm_per_s2 ? 0.01 : 1.0;
}

namespace detail {

/// Files print a step to four or five digits, so steps that differ by a smaller share are one.
inline constexpr double same_step = 1e-4;

/// Steps far beyond any instrument's, within which no count of samples or frequency overflows.
inline double require_time_step(double step) { return require_within("time_step", step, 1e-9, 1e6); }

}  // namespace detail

/// One component of ground acceleration, evenly sampled. It holds m/s^2, and every sample is finite.
class Record {
 public:
  /// `acceleration` in m/s^2, times in s. Records that will be aligned count `start_time` from one origin;
  /// the readers use 1970-01-01 UTC.
  Record(Eigen::VectorXd acceleration, double time_step, double start_time = 0)
      : acceleration_{std::move(acceleration)},
        time_step_{detail::require_time_step(time_step)},
        start_time_{detail::require_finite("start_time", start_time)} {
    detail::require(size() >= 2, "the record has ", size(), " samples; it must have at least 2");
    const double* const samples = acceleration_.data();
    if (!std::all_of(samples, samples + size(), [](double a) { return std::isfinite(a); }))
      detail::require_all_finite("acceleration", acceleration_);
  }

  Record(ConstVectorRef<> values, AccelerationUnit unit, double time_step, double start_time = 0)
      : Record{values * si_factor(unit), time_step, start_time} {}

  template <class Samples>
    requires(!std::is_same_v<typename Samples::Scalar, double>)
  Record(const Eigen::DenseBase<Samples>& /*samples*/, double time_step, double start_time = 0)
      : time_step_{time_step}, start_time_{start_time} {
    static_assert(sizeof(Samples) == 0, "a Record holds doubles: pass samples.cast<double>()");
  }

  /// m/s^2.
  [[nodiscard]] const Eigen::VectorXd& acceleration() const& { return acceleration_; }
  [[nodiscard]] Eigen::VectorXd acceleration() && { return std::move(acceleration_); }
  [[nodiscard]] Eigen::VectorXd in(AccelerationUnit unit) const { return acceleration_ / si_factor(unit); }

  [[nodiscard]] Index size() const { return acceleration_.size(); }
  [[nodiscard]] double time_step() const { return time_step_; }
  [[nodiscard]] double start_time() const { return start_time_; }

  /// From the first sample to the last, s.
  [[nodiscard]] double duration() const { return static_cast<double>(size() - 1) * time_step_; }
  [[nodiscard]] double nyquist_frequency() const { return 0.5 / time_step_; }

  /// Of each sample, in s after the first.
  [[nodiscard]] Eigen::VectorXd times() const {
    Eigen::VectorXd result(size());
    for (Index i = 0; i < size(); ++i) result[i] = static_cast<double>(i) * time_step_;
    return result;
  }

  /// The largest absolute sample (PGA), m/s^2.
  [[nodiscard]] double peak() const { return acceleration_.cwiseAbs().maxCoeff(); }

  /// Other samples, in m/s^2, with this step and start.
  [[nodiscard]] Record with(Eigen::VectorXd acceleration) const {
    return {std::move(acceleration), time_step_, start_time_};
  }

  [[nodiscard]] Record scaled(double factor) const {
    return with(acceleration_ * detail::require_finite("factor", factor));
  }

 private:
  Eigen::VectorXd acceleration_;
  double time_step_;
  double start_time_;
};

/// Whether all samples are equal.
inline bool is_dead(const Record& record) {
  const Eigen::VectorXd& samples = record.acceleration();
  return std::all_of(samples.data(), samples.data() + samples.size(),
                     [&](double a) { return a == samples[0]; });
}

/// The two horizontal components of one station.
struct HorizontalMotion {
  Record east;
  Record north;
};

/// A range of frequencies, Hz. By default it has no limit at either end.
struct FrequencyBand {
  double low = 0;
  double high = std::numeric_limits<double>::infinity();
};

/// Whether the samples of two records fall at the same times, to a hundredth of a step at both ends.
inline bool share_clock(const Record& a, const Record& b) {
  const double slack = 0.01 * a.time_step();
  return a.size() == b.size() && std::abs(a.start_time() - b.start_time()) <= slack &&
         std::abs(a.duration() - b.duration()) <= slack;
}

namespace detail {

inline void require_same_clock(const Record& a, const Record& b) {
  require(share_clock(a, b), "one component has ", a.size(), " samples ", a.time_step(),
          " s apart, the other ", b.size(), " samples ", b.time_step(), " s apart and starts ",
          b.start_time() - a.start_time(), " s later; align them first");
}

}  // namespace detail
}  // namespace seisfield
