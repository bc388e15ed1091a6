// A finite filter that turns white noise on a lattice into a field with a kernel's covariance.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/fields/detail/embedding.hpp>

namespace seisfield::detail {

/// Where in a RandomStream the noise of a cell is. It does not depend on the size of the medium.
struct NoiseKey {
  int dimension = 3;

  /// The axes share the 63 bits of a position.
  [[nodiscard]] int bits_per_axis() const { return 63 / dimension; }

  /// Cells run from -limit() to limit() - 1 along each axis.
  [[nodiscard]] Index limit() const { return Index{1} << (bits_per_axis() - 1); }

  [[nodiscard]] std::uint64_t position(const Triple& cell) const {
    std::uint64_t key = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const bool used = axis == 2 || dimension > axis + 1;
      if (used) key = key << bits_per_axis() | static_cast<std::uint64_t>(cell[axis] + limit());
    }
    return key;
  }
};

/// The root of the spectrum, taken back to lags and cut to a box.
template <class Policy>
class LatticeFilter {
 public:
  LatticeFilter(const LagRows& rows, int dimension, double max_error)
      : key_{dimension}, taps_{{1, 1, 1}, true} {
    const double variance = require_positive("the kernel's variance", rows.at({}));
    const double allowed = max_error * variance;
    const LagTable<double> whole = whole_filter(rows, allowed);

    // tails[axis][j] is the variance that comes from lags beyond j.
    std::array<std::vector<double>, 3> tails;
    for (int axis = 0; axis < 3; ++axis) tails[axis].resize(whole.period()[axis] / 2 + 1);
    whole.for_each([&](const Triple& lag, double copies, Index at) {
      const double energy = copies * whole.values()[at] * whole.values()[at];
      for (int axis = 0; axis < 3; ++axis) tails[axis][std::abs(lag[axis])] += energy;
    });
    for (auto& tail : tails) {
      double sum = 0;
      std::for_each(tail.rbegin(), tail.rend(), [&](double& value) { sum += std::exchange(value, sum); });
    }

    // Covariances err by about the root of the variance lost; the measured error decides.
    // The search starts from a filter that is likely too short, and halves that root at each try.
    constexpr double first_try = 30, last_try = 1e-6;  // times the variance that this estimate allows to lose
    for (double lost = first_try * allowed * max_error;; lost /= 4) {
      Triple radius{};
      for (int axis = 0; axis < 3; ++axis) {
        while (tails[axis][radius[axis]] > lost && 2 * radius[axis] + 2 < whole.period()[axis])
          ++radius[axis];
      }
      if (taps_.values()[0] == 0 || radius != radius_) {
        cut(whole, radius, variance);
        error_ = measure_error(rows, whole.period());
      }
      if (error_ <= allowed) return;
      if (lost < last_try * allowed * max_error) {
        throw NumericalError{message("no finite filter comes nearer to this kernel than ", error_ / variance,
                                     " of the variance; allow that much as the largest error")};
      }
    }
  }

  [[nodiscard]] const Triple& radius() const { return radius_; }
  [[nodiscard]] double error() const { return error_; }
  [[nodiscard]] const NoiseKey& key() const { return key_; }
  [[nodiscard]] double tap(const Triple& lag) const { return taps_.values()[taps_.place(lag)]; }

  /// The most bytes that apply() holds on one thread.
  template <class Scalar>
  [[nodiscard]] double work_bytes(const Triple& shape) const {
    const Triple period = period_for(shape);
    const bool mirrored = taps_.mirrored();
    const double tables = mirrored ? 1 : 3;  // as in LagTable
    return tables * sizeof(double) * cell_count(LagTable<double>::stored_shape(period, mirrored)) +
           2 * sizeof(Scalar) * cell_count({period[0] / 2 + 1, period[1], period[2]}) +
           LatticeFft<Scalar, Policy>::work_bytes(period, shape);
  }

  /// Convolves the noise of the block and of a halo around it.
  template <class Scalar>
  void apply(const RandomStream& stream, const Triple& first, const Triple& shape, Scalar* values,
             ExecutorRef executor) const {
    using Complex = std::complex<Scalar>;
    const Triple period = period_for(shape);
    const LagTable<double> response = response_on(period);
    const LatticeFft<Scalar, Policy> fft{period};

    // The block starts at cell 0 of the period, so the halo before it lies at the end.
    Eigen::VectorX<Complex> noise(fft.planes() * fft.plane_size());
    const auto wrap = [&](int axis, Index j) { return j < 0 ? j + period[axis] : j; };
    detail::run_in_ranges(executor, fft.planes(), [&](Index start, Index count) {
      std::fill_n(noise.data() + start * fft.plane_size(), count * fft.plane_size(), Complex{});
    });
    detail::run_in_ranges(executor, shape[1] + 2 * radius_[1], [&](Index start, Index count) {
      std::vector<Scalar> row(shape[2] + 2 * radius_[2]);
      for (Index i = -radius_[0]; i < shape[0] + radius_[0]; ++i) {
        for (Index j = start - radius_[1]; j < start + count - radius_[1]; ++j) {
          stream.fill_normal(row, key_.position({first[0] + i, first[1] + j, first[2] - radius_[2]}));
          // Two real planes share a complex one, as analyze_outer takes them.
          Complex* const line = noise.data() + (wrap(0, i) / 2 * period[1] + wrap(1, j)) * period[2];
          Scalar* const parts = reinterpret_cast<Scalar*>(line) + wrap(0, i) % 2;
          for (Index k = 0; k < std::ssize(row); ++k) parts[2 * wrap(2, k - radius_[2])] = row[k];
        }
      }
    });

    fft.analyze_outer(noise.data(), executor);
    const auto scale = static_cast<Scalar>(1 / cell_count(period));
    const auto fill = [&](Index k, Complex* plane) {
      fft.transform_plane(noise.data() + k * fft.plane_size(), true, period[1], period[2], plane);
      response.multiply_plane(k, scale, plane);
    };
    fft.synthesize(fill, shape, values, executor);
  }

 private:
  [[nodiscard]] LagTable<double> whole_filter(const LagRows& rows, double allowed) const {
    constexpr Index shortest = 8, longest = 1 << 24;  // periods; the longest takes seconds even on a line
    constexpr int most_attempts = 40;        // each lengthens a period by a third, so 10^5 times in all
    constexpr double vanished = 1e-12;       // of the allowed error: a longer period would add only zeros
    const double negligible = allowed / 16;  // leaves nearly all of the error for cutting the filter off
    Triple period{key_.dimension > 1 ? shortest : 1, key_.dimension > 2 ? shortest : 1, shortest};
    // The axes alone show at little cost how far the kernel reaches, and so whether it can fit at all.
    for (int axis = 0; axis < 3; ++axis) {
      for (Triple lag{}; period[axis] > 1; period[axis] = next_fast_length(period[axis] + period[axis] / 4)) {
        lag[axis] = period[axis] / 2;
        if (!(std::abs(rows.at(lag)) > negligible)) break;
        require(period[axis] < std::min(key_.limit(), longest), "the kernel reaches further than ", lag[axis],
                " cells, which no filter can follow");
      }
    }
    for (int attempt = 0;; ++attempt) {
      // A mirrored table holds only half of each axis. Several are alive while the error is measured.
      const double bytes_per_cell = rows.mirrored ? 6 : 48;
      require_memory("the filter", bytes_per_cell * cell_count(period),
                     "it spans several correlation lengths, so use larger cells or allow a larger error");
      auto table = periodic_covariance(rows, period);
      const auto faces = face_covariances(table);
      const double worst = *std::max_element(faces.begin(), faces.end());
      if (worst <= negligible) {
        table.template transform<Policy>();
        const double clipped = clip_spectrum(table).error;
        if (clipped <= negligible) {
          table.values() = table.values().cwiseSqrt() / cell_count(period);
          table.template transform<Policy>();
          return table;
        }
        if (worst <= vanished * allowed || attempt > most_attempts)
          throw NumericalError{"the kernel is not positive definite"};
      }
      for (int axis = 0; axis < 3; ++axis) {
        if (period[axis] > 1 && faces[axis] >= std::min(worst / 2, negligible)) {
          period[axis] = next_fast_length(period[axis] + period[axis] / 3);
        }
      }
    }
  }

  void cut(const LagTable<double>& whole, const Triple& radius, double variance) {
    radius_ = radius;
    Triple period{};
    for (int axis = 0; axis < 3; ++axis) period[axis] = whole.period()[axis] == 1 ? 1 : 2 * radius[axis] + 2;
    taps_ = LagTable<double>{period, whole.mirrored()};
    double energy = 0;
    taps_.for_each([&](const Triple& lag, double copies, Index at) {
      if (!in_reach(lag)) return;
      taps_.values()[at] = whole.values()[whole.place(lag)];
      energy += copies * taps_.values()[at] * taps_.values()[at];
    });
    taps_.values() *= std::sqrt(variance / energy);
  }

  [[nodiscard]] bool in_reach(const Triple& lag) const {
    return std::abs(lag[0]) <= radius_[0] && std::abs(lag[1]) <= radius_[1] && std::abs(lag[2]) <= radius_[2];
  }

  [[nodiscard]] LagTable<double> response_on(const Triple& period) const {
    LagTable<double> response{period, taps_.mirrored()};
    response.for_each([&](const Triple& lag, double /*copies*/, Index at) {
      if (in_reach(lag)) response.values()[at] = tap(lag);
    });
    response.template transform<Policy>();
    return response;
  }

  // The filter's own covariance against the kernel's, at every lag at which either counts.
  [[nodiscard]] double measure_error(const LagRows& rows, Triple period) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (period[axis] > 1) period[axis] = next_fast_length(std::max(period[axis], 4 * radius_[axis] + 2));
    }
    LagTable<double> own = response_on(period);
    own.values() = own.values().cwiseAbs2() / cell_count(period);
    own.template transform<Policy>();
    return (own.values() - periodic_covariance(rows, period).values()).cwiseAbs().maxCoeff();
  }

  [[nodiscard]] Triple period_for(const Triple& shape) const {
    Triple period{};
    for (int axis = 0; axis < 3; ++axis) {
      period[axis] = taps_.period()[axis] == 1 ? 1 : next_fast_length(shape[axis] + 2 * radius_[axis]);
    }
    return period;
  }

  NoiseKey key_;
  LagTable<double> taps_;
  Triple radius_{};
  double error_ = 0;
};

}  // namespace seisfield::detail
