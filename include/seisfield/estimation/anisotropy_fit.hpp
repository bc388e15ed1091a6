// The options and the answer of fit_anisotropy.
#pragma once

#include <array>
#include <cmath>
#include <optional>

#include <seisfield/estimation/kernel_fit.hpp>
#include <seisfield/estimation/pair_selection.hpp>
#include <seisfield/estimation/variogram.hpp>
#include <seisfield/kernels/anisotropy.hpp>
#include <seisfield/kernels/with_metric.hpp>

namespace seisfield {

struct AnisotropyOptions {
  bool vertical = true;  ///< Whether the last axis is depth. Without, 2D data are a plan.

  /// Whether the horizontal length depends on the direction. If absent, only where the data show it at 1%.
  std::optional<bool> direction{};

  // What is given is held.
  std::optional<double> horizontal_length{}, vertical_length{};  ///< m
  std::optional<double> mean{}, variance{};                      ///< The variance includes the nugget.
  std::optional<double> nugget_share{}, shape{};

  Index most_data = 1000;  ///< Of more, the likelihood takes so many, evenly spread.
};

/// An estimate and its 95% interval. Where the data set no bound on a length, `low` is 0 or `high` infinite.
struct Bounded {
  double value = 0, low = 0, high = HUGE_VAL;

  [[nodiscard]] bool is_resolved() const { return low > 0 && high < HUGE_VAL; }
};

/// The numbers of an anisotropic fit, whatever its kernel.
struct FittedAnisotropy {
  double mean = 0, variance = 0, nugget_share = 0;
  std::optional<double> shape{};

  /// Correlation lengths a, m: the longest and the shortest in plan, which are equal without an azimuth, and
  /// the vertical one. One that the data's layout cannot show is absent.
  std::optional<Bounded> major{}, minor{}, vertical{};
  std::optional<Bounded> azimuth{};  ///< Of the major axis, degrees clockwise from north (y).

  double log_likelihood = 0;
  Index data_used = 0;
};

template <FittableKernel K, int Dim>
struct AnisotropyFit : FittedAnisotropy {
  bool has_depth = true;

  /// The lengths, for a kernel of length 1.
  [[nodiscard]] Anisotropy<Dim> axes() const {
    typename Anisotropy<Dim>::Axes result;
    for (int axis = 0; axis < Dim; ++axis) {
      const auto& length = has_depth && axis == Dim - 1 ? vertical : axis == 0 ? major : minor;
      detail::require(length.has_value(), "the data do not extend along axis ", axis,
                      ", so its length must be given");
      result.stretch[axis] = length->value;
    }
    if (azimuth) result.rotation.about_z = 90 - azimuth->value;
    return Anisotropy<Dim>{result};
  }

  /// The covariance of the values.
  [[nodiscard]] auto kernel() const {
    const K unit = detail::unit_kernel_of_fit<K>(1, shape.value_or(0));
    return WithMetric{variance * (1 - nugget_share) * unit + variance * nugget_share * Nugget{}, axes()};
  }
};

/// A variogram of the pairs along one direction.
struct DirectionalVariogram {
  PairDirection direction;
  Variogram variogram;
};

}  // namespace seisfield
