#pragma once

#include <algorithm>
#include <optional>

#include <seisfield/motion/detail/shaking/station_update.hpp>

namespace seisfield::detail {

/// The GaussianMap of all standardized residuals, laid out as by ResidualPrior.
template <class = void>
struct ResidualMap {
  using Scalar = double;

  ResidualPrior<> prior;
  std::optional<StationUpdate<>> update;

  [[nodiscard]] Index size() const { return prior.size(); }
  [[nodiscard]] Index normal_count() const {
    return prior.normal_count() + (update ? update->normal_count() : 0);
  }

  /// An update shares its covariances among a batch, so it takes as many columns as fit in 0.6 GB.
  [[nodiscard]] Index batch_size() const {
    constexpr Index tile = 24;       // columns, which the packed product takes whole
    constexpr Index most_tiles = 4;  // by then the covariances are a small part of the work
    const Index tiles = std::min(most_values / size() / tile, most_tiles);
    return update && tiles > 0 ? tiles * tile : prior_batch_size();
  }

  void apply(ConstMatrixRef<> normals, MatrixRef<> values) const {
    prior.apply(normals, values);
    if (update) update->apply(normals.bottomRows(update->normal_count()), values);
  }

  /// As apply, but with the normals of only a few columns in memory.
  void draw(Seed seed, Index first, MatrixRef<> values) const {
    if (prior.can_draw()) {
      prior.draw(seed, first, values);
    } else {
      for (Index column = 0; column < values.cols(); column += prior_batch_size()) {
        const Ensemble part{first + column, std::min(prior_batch_size(), values.cols() - column)};
        prior.apply(normals_of_realizations(seed, part, 0, prior.normal_count()),
                    values.middleCols(column, part.count));
      }
    }
    if (!update) return;
    update->apply(
        normals_of_realizations(seed, {first, values.cols()}, prior.normal_count(), update->normal_count()),
        values);
  }

 private:
  static constexpr Index most_values = 75'000'000;  // 0.6 GB on each thread

  [[nodiscard]] Index prior_batch_size() const {
    const Index column = size() + normal_count();
    constexpr Index long_column = 100'000;  // beyond it a batch leaves the cache, so a narrower one is taken
    return std::clamp<Index>(most_values / column, 1, column > long_column ? 8 : 16);
  }
};

}  // namespace seisfield::detail
