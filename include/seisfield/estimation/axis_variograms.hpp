#pragma once

#include <array>
#include <numeric>
#include <vector>

#include <seisfield/core/error.hpp>
#include <seisfield/core/grid.hpp>
#include <seisfield/estimation/variogram.hpp>

namespace seisfield {

/// Matheron's variogram along each axis of a grid, over any number of fields on it. Lags grow by half, from
/// one cell to half of the axis. A field costs O(visits x lags).
template <int Dim>
class AxisVariograms {
 public:
  /// Pairs start from about `visits` cells of each field, or from all if it has fewer.
  explicit AxisVariograms(const Grid<Dim>& grid, Index visits = 200'000)
      : grid_{grid}, step_{1 + grid.size() / detail::require_positive("visits", visits)} {
    // A step that shares no factor with the grid visits every layer and column alike.
    while (std::gcd(step_, grid.size()) > 1) ++step_;
    for (int axis = 0; axis < Dim; ++axis) {
      for (Index lag = 1; 2 * lag <= grid.shape()[axis]; lag += 1 + lag / 2) lags_[axis].push_back({lag});
    }
  }

  /// A field, with the last axis fastest.
  void add(ConstVectorRef<> values) {
    detail::require_size("the field", values.size(), grid_.size());
    for (Index site = 0; site < values.size(); site += step_, ++visited_) {
      Index stride = 1;
      for (int axis = Dim - 1; axis >= 0; stride *= grid_.shape()[axis--]) {
        const Index room = grid_.shape()[axis] - site / stride % grid_.shape()[axis];
        for (Lag& lag : lags_[axis]) {
          if (lag.cells >= room) break;
          const double difference = values[site + lag.cells * stride] - values[site];
          lag.squares += difference * difference;
          ++lag.pairs;
        }
      }
    }
  }

  /// The cells from which pairs have started so far.
  [[nodiscard]] Index visited() const { return visited_; }

  /// It has no lag for an axis of one cell. Throws unless there were fields, and finite ones.
  [[nodiscard]] Variogram along(int axis) const {
    detail::require_within("axis", axis, 0, Dim - 1);
    detail::require(visited_ > 0, "no field has been added");
    const Index count = std::ssize(lags_[axis]);
    Variogram result;
    for (Eigen::VectorXd* column : {&result.lags, &result.semivariances, &result.pairs})
      column->resize(count);
    for (Index k = 0; k < count; ++k) {
      const Lag& lag = lags_[axis][k];
      result.lags[k] = static_cast<double>(lag.cells) * grid_.spacing()[axis];
      result.semivariances[k] = detail::require_finite("a semivariance", lag.squares / (2 * lag.pairs));
      result.pairs[k] = lag.pairs;
    }
    result.upper_edges = result.lags;
    return result;
  }

 private:
  struct Lag {
    Index cells = 0;
    double squares = 0, pairs = 0;
  };

  Grid<Dim> grid_;
  Index step_;
  Index visited_ = 0;
  std::array<std::vector<Lag>, Dim> lags_;
};

}  // namespace seisfield
