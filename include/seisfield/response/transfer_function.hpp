// The linear response of a soil column to vertical shear waves, for the time factor exp(+i w t): multiply a
// record's forward Fourier transform, the one with exp(-i w t), by these ratios.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <optional>
#include <span>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/core/memory.hpp>
#include <seisfield/response/detail/shear_column.hpp>

namespace seisfield {

/// Which motion at a depth is meant.
enum class Wavefield {
  outcrop,  ///< Twice the upgoing wave: what would be recorded with the layers above removed.
  within,   ///< Both waves: what a borehole instrument records.
  incident  ///< The upgoing wave alone.
};

/// Where the known motion is, and of what kind.
struct InputMotion {
  Wavefield wavefield = Wavefield::outcrop;
  std::optional<double> depth{};  ///< m. The top of the half-space if absent.
};

struct TransferOptions {
  InputMotion input{};
  double output_depth = 0;  ///< m
  Wavefield output = Wavefield::within;
  ModulusForm modulus = ModulusForm::dormieux;
};

/// For the response at many depths.
struct ColumnTransferOptions {
  InputMotion input{};
  ModulusForm modulus = ModulusForm::dormieux;
};

namespace detail {

/// The ratios of one quantity at some depths to the input motion.
class ColumnTransfer {
 public:
  /// Without an `output` wavefield the quantity is strain, and the input an acceleration.
  ColumnTransfer(const Profile& profile, std::vector<double> depths, std::optional<Wavefield> output,
                 const ColumnTransferOptions& options)
      : depths_{with_input(std::move(depths), options.input.depth.value_or(profile.depth()))},
        column_{profile, options.modulus, depths_},
        input_{options.input.wavefield},
        output_{output} {}

  /// A row for each frequency, and a column for each depth.
  void evaluate(ConstVectorRef<> frequencies, Eigen::Ref<Eigen::MatrixXcd> result) const {
    const Index input = result.cols();
    std::vector<ShearWaves> waves(depths_.size());
    for (Index first = 0; first < frequencies.size(); first += shear_lanes) {
      const Index count = std::min<Index>(shear_lanes, frequencies.size() - first);
      ShearLanes hertz = ShearLanes::Constant(frequencies[first]);
      hertz.head(count) = frequencies.segment(first, count);
      column_.sweep(hertz, waves);
      const ComplexLanes given = motion(waves[input], input_);
      const ShearLanes size = given.re.square() + given.im.square();
      const ComplexLanes inverse{given.re / size, -given.im / size};
      for (Index j = 0; j < input; ++j) {
        const ComplexLanes delay = delay_factor(hertz, column_.probe(input).time - column_.probe(j).time,
                                                waves[j].log_scale - waves[input].log_scale);
        const ComplexLanes wanted =
            output_ ? motion(waves[j], *output_) : strain(waves[j], column_.probe(j), hertz);
        const ComplexLanes ratio = times(times(wanted, inverse), delay);
        if (!std::isfinite(ratio.re.sum() + ratio.im.sum())) require_bounded(ratio, hertz, depths_[j]);
        for (Index i = 0; i < count; ++i) result(first + i, j) = {ratio.re[i], ratio.im[i]};
      }
    }
  }

 private:
  static std::vector<double> with_input(std::vector<double> depths, double input_depth) {
    for (const double depth : depths) require_non_negative("an output depth", depth);
    depths.push_back(require_non_negative("the input depth", input_depth));
    return depths;
  }

  static ComplexLanes times(const ComplexLanes& a, const ComplexLanes& b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }

  static ComplexLanes motion(const ShearWaves& waves, Wavefield wavefield) {
    const ComplexLanes& other = wavefield == Wavefield::within ? waves.down : waves.up;
    return wavefield == Wavefield::incident ? waves.up
                                            : ComplexLanes{waves.up.re + other.re, waves.up.im + other.im};
  }

  /// i k (up - down) over -w^2. Toward 0 Hz that is 0 / 0, and the static limit takes over.
  static ComplexLanes strain(const ShearWaves& waves, const ShearColumn::Probe& probe,
                             const ShearLanes& hertz) {
    const ShearLanes period = (2 * std::numbers::pi * hertz).inverse();
    ComplexLanes result = times({waves.up.re - waves.down.re, waves.up.im - waves.down.im},
                                {probe.slowness.imag() * period, -probe.slowness.real() * period});
    const std::complex<double> at_rest = probe.mass_depth * probe.slowness * probe.slowness;
    constexpr double least_hertz = 1e-100;  // keeps the period finite at the surface, where the time is 0
    constexpr double least_turns =
        1e-9;  // under this phase, up - down has lost more digits than the limit errs
    for (int i = 0; i < shear_lanes; ++i) {
      if (hertz[i] > least_hertz && hertz[i] * probe.time.real() > least_turns) continue;
      result.re[i] = at_rest.real();
      result.im[i] = at_rest.imag();
    }
    return result;
  }

  static void require_bounded(const ComplexLanes& ratio, const ShearLanes& hertz, double depth) {
    for (int i = 0; i < shear_lanes; ++i) {
      if (std::isfinite(ratio.re[i]) && std::isfinite(ratio.im[i])) continue;
      throw NumericalError{message("the response at ", depth, " m is unbounded at ", hertz[i],
                                   " Hz, for no motion reaches the depth of the input")};
    }
  }

  std::vector<double> depths_;  // the input's is last
  ShearColumn column_;
  Wavefield input_;
  std::optional<Wavefield> output_;
};

inline Eigen::MatrixXcd allocate_transfer(ConstVectorRef<> frequencies, Index columns) {
  for (Index i = 0; i < frequencies.size(); ++i) {
    require(frequencies[i] >= 0 && std::isfinite(frequencies[i]), "frequencies[", i, "] is ", frequencies[i],
            "; it must be finite and >= 0");
  }
  require_memory(
      "the transfer functions",
      sizeof(std::complex<double>) * static_cast<double>(frequencies.size()) * static_cast<double>(columns));
  return {frequencies.size(), columns};
}

template <Executor E>
Eigen::MatrixXcd column_transfer(const Profile& profile, ConstVectorRef<> frequencies,
                                 ConstVectorRef<> depths, std::optional<Wavefield> output,
                                 const ColumnTransferOptions& options, const E& executor) {
  const ColumnTransfer transfer{profile, {depths.data(), depths.data() + depths.size()}, output, options};
  Eigen::MatrixXcd result = allocate_transfer(frequencies, depths.size());
  constexpr Index chunk = 1024;  // frequencies; enough work to be worth a task
  run_in_chunks(executor, frequencies.size(), chunk, [&](Index first, Index count) {
    transfer.evaluate(frequencies.segment(first, count), result.middleRows(first, count));
  });
  return result;
}

}  // namespace detail

/// Output motion over input motion at each frequency (Hz, in any order); by default the surface over the
/// outcropping half-space. It is the same for displacement, velocity and acceleration. O(layers x
/// frequencies).
template <Executor E = Serial>
Eigen::VectorXcd transfer_function(const Profile& profile, ConstVectorRef<> frequencies,
                                   const TransferOptions& options = {}, const E& executor = {}) {
  return detail::column_transfer(profile, frequencies, Eigen::VectorXd::Constant(1, options.output_depth),
                                 options.output, {options.input, options.modulus}, executor);
}

/// The same for many profiles: a row for each frequency and a column for each profile.
template <Executor E = Serial>
Eigen::MatrixXcd transfer_functions(std::span<const Profile> profiles, ConstVectorRef<> frequencies,
                                    const TransferOptions& options = {}, const E& executor = {}) {
  Eigen::MatrixXcd result = detail::allocate_transfer(frequencies, std::ssize(profiles));
  executor.run(result.cols(), [&](Index j) {
    detail::ColumnTransfer{
        profiles[j], {options.output_depth}, options.output, {options.input, options.modulus}}
        .evaluate(frequencies, result.middleCols(j, 1));
  });
  return result;
}

/// The motion within the column over the input motion: a row for each frequency and a column for each depth
/// (m, in any order). O((layers + depths) x frequencies).
template <Executor E = Serial>
Eigen::MatrixXcd motion_transfer(const Profile& profile, ConstVectorRef<> frequencies,
                                 ConstVectorRef<> depths, const ColumnTransferOptions& options = {},
                                 const E& executor = {}) {
  return detail::column_transfer(profile, frequencies, depths, Wavefield::within, options, executor);
}

/// Shear strain du/dz (z downward) over input acceleration, s^2/m, laid out as by motion_transfer. At 0 Hz it
/// is the static strain. A depth on an interface belongs to the layer below.
template <Executor E = Serial>
Eigen::MatrixXcd strain_transfer(const Profile& profile, ConstVectorRef<> frequencies,
                                 ConstVectorRef<> depths, const ColumnTransferOptions& options = {},
                                 const E& executor = {}) {
  return detail::column_transfer(profile, frequencies, depths, std::nullopt, options, executor);
}

}  // namespace seisfield
