#pragma once

#include <algorithm>
#include <cstdlib>
#include <utility>

#include <seisfield/fields/detail/lattice_fft.hpp>

namespace seisfield::detail {

/// A real periodic function of the lag with f(-j) = f(j): a covariance, a spectrum or a filter. It holds half
/// of axis 0; if it is `mirrored`, even along each axis by itself, it holds half of every axis.
/// Each period is 1 or even.
template <class Scalar>
class LagTable {
 public:
  LagTable(const Triple& period, bool mirrored)
      : period_{period}, stored_{stored_shape(period, mirrored)}, mirrored_{mirrored} {
    const int arrays = mirrored ? 1 : 3;  // unless it is mirrored, its transform needs a complex copy
    require_memory("the periodic covariance", arrays * sizeof(Scalar) * cell_count(stored_));
    values_.setZero(stored_[0] * stored_[1] * stored_[2]);
  }

  [[nodiscard]] const Triple& period() const { return period_; }
  [[nodiscard]] bool mirrored() const { return mirrored_; }
  [[nodiscard]] Eigen::VectorX<Scalar>& values() { return values_; }
  [[nodiscard]] const Eigen::VectorX<Scalar>& values() const { return values_; }

  /// The place in values() of any lag of at most one period.
  [[nodiscard]] Index place(Triple lag) const {
    const Index sign = wrap(0, lag[0]) > period_[0] / 2 ? -1 : 1;
    for (int axis = 0; axis < 3; ++axis) lag[axis] = fold(axis, wrap(axis, sign * lag[axis]));
    return (lag[0] * stored_[1] + lag[1]) * stored_[2] + lag[2];
  }

  /// Calls `visit(lag, copies, place)` for each value held. The lag is the one nearest to zero, and `copies`
  /// counts the cells of a whole period that the value stands for.
  template <class Visit>
  void for_each(const Visit& visit) const {
    Index at = 0;
    for (Index i = 0; i < stored_[0]; ++i) {
      for (Index j = 0; j < stored_[1]; ++j) {
        const double outer = copies(0, i) * copies(1, j);
        for (Index k = 0; k < stored_[2]; ++k) {
          visit(Triple{i, centred(1, j), centred(2, k)}, outer * copies(2, k), at++);
        }
      }
    }
  }

  /// Multiplies a whole plane, period[1] x period[2], by plane `i` of the table and by `factor`.
  template <class Value>
  void multiply_plane(Index i, Value factor, std::complex<Value>* plane) const {
    for (Index j = 0; j < period_[1]; ++j, plane += period_[2]) {
      const Scalar* const row = values_.data() + (i * stored_[1] + fold(1, j)) * stored_[2];
      for (Index k = 0; k < stored_[2]; ++k) plane[k] *= factor * static_cast<Value>(row[k]);
      for (Index k = stored_[2]; k < period_[2]; ++k)
        plane[k] *= factor * static_cast<Value>(row[period_[2] - k]);
    }
  }

  /// Replaces the function by its Fourier transform, which is of the same kind. Twice over, this multiplies
  /// by the number of cells.
  template <class Policy>
  void transform() {
    if (mirrored_) {
      for (int axis = 0; axis < 3; ++axis) cosine_pass<Policy>(axis);
      return;
    }
    const LatticeFft<Scalar, Policy> fft{period_};
    const auto fill = [&](Index i, std::complex<Scalar>* plane) {
      std::copy_n(values_.data() + i * fft.plane_size(), fft.plane_size(), plane);
    };
    const Serial serial;
    fft.synthesize(fill, stored_, values_.data(), serial);
  }

  template <class Other>
  [[nodiscard]] LagTable<Other> as() && {
    if constexpr (std::same_as<Other, Scalar>) {
      return std::move(*this);
    } else {
      LagTable<Other> result{period_, mirrored_};
      result.values() = values_.template cast<Other>();
      return result;
    }
  }

  static Triple stored_shape(const Triple& period, bool mirrored) {
    return {period[0] / 2 + 1, mirrored ? period[1] / 2 + 1 : period[1],
            mirrored ? period[2] / 2 + 1 : period[2]};
  }

 private:
  [[nodiscard]] Index wrap(int axis, Index j) const {
    return j < 0 ? j + period_[axis] : j == period_[axis] ? 0 : j;
  }
  [[nodiscard]] Index fold(int axis, Index j) const { return j < stored_[axis] ? j : period_[axis] - j; }
  [[nodiscard]] Index centred(int axis, Index j) const {
    return 2 * j > period_[axis] ? j - period_[axis] : j;
  }
  [[nodiscard]] double copies(int axis, Index j) const {
    return (axis == 0 || mirrored_) && j != 0 && 2 * j != period_[axis] ? 2 : 1;
  }

  // An even line has a real transform, so one complex transform carries two of them.
  template <class Policy>
  void cosine_pass(int axis) {
    const Index period = period_[axis];
    if (period == 1) return;
    const AnyLengthFft<Scalar, Policy> fft{period};
    const Index length = stored_[axis];
    const Index stride = axis == 2 ? 1 : axis == 1 ? stored_[2] : stored_[1] * stored_[2];
    const Index lines = values_.size() / length;
    const auto start = [&](Index line) {
      return values_.data() + line / stride * stride * length + line % stride;
    };
    Eigen::VectorX<std::complex<Scalar>> in(period);
    Eigen::VectorX<std::complex<Scalar>> out(period);
    for (Index line = 0; line < lines; line += 2) {
      Scalar* const first = start(line);
      Scalar* const second = start(std::min(line + 1, lines - 1));
      for (Index j = 0; j < length; ++j) in[j] = {first[j * stride], second[j * stride]};
      for (Index j = length; j < period; ++j) in[j] = in[period - j];
      fft.forward(in.data(), out.data());
      for (Index j = 0; j < length; ++j) {
        second[j * stride] = out[j].imag();
        first[j * stride] = out[j].real();
      }
    }
  }

  Triple period_;
  Triple stored_;
  bool mirrored_;
  Eigen::VectorX<Scalar> values_;
};

}  // namespace seisfield::detail
