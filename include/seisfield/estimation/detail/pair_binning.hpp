// Sums over the pairs of scattered points, by distance.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/estimation/detail/pair_tiles.hpp>
#include <seisfield/estimation/pair_selection.hpp>
#include <seisfield/estimation/variogram.hpp>

namespace seisfield::detail {

class PairCone {
 public:
  PairCone(const PairDirection& direction, const PointCloud& cloud)
      : on_globe_{cloud.on_globe}, bandwidth_{direction.bandwidth} {
    constexpr double radians = std::numbers::pi / 180;
    require(cloud.dimension > 1, "a direction needs sites in 2D or 3D");
    require(direction.elevation == 0 || (cloud.dimension == 3 && !on_globe_), "elevation is ",
            direction.elevation, "; it must be 0 unless the sites are in 3D");
    require(bandwidth_ > 0, "bandwidth is ", bandwidth_, "; it must be > 0");
    const double azimuth = require_finite("azimuth", direction.azimuth) * radians;
    const double up = require_within("elevation", direction.elevation, -90, 90) * radians;
    axis_ = {std::sin(azimuth) * std::cos(up), std::cos(azimuth) * std::cos(up), std::sin(up)};
    least_cosine_ = std::cos(require_within("tolerance", direction.tolerance, 0, 90) * radians) - rounding;
  }

  [[nodiscard]] bool holds(const Point<3>& p, const Point<3>& q) const {
    const Point<3> step = q - p;
    double along = step.dot(axis_);
    if (const Point<3> up = p + q; on_globe_) {
      const Point<3> east = Point<3>{-up[1], up[0], 0}.normalized();
      const Point<3> north = Point<3>{-up[2] * east[1], up[2] * east[0], up[0] * east[1] - up[1] * east[0]};
      along = step.dot(axis_[0] * east + axis_[1] * north.normalized());
    }
    const double square = step.squaredNorm();
    return std::abs(along) >= least_cosine_ * std::sqrt(square) &&
           square * (1 - rounding) - along * along <= bandwidth_ * bandwidth_;
  }

 private:
  static constexpr double rounding = 1e-12;  // a lattice has pairs right on the cone

  bool on_globe_;
  double bandwidth_;
  Point<3> axis_;
  double least_cosine_;
};

/// Each bin is cut into slices, whose mean distances give the estimator's expected value. The work is cut
/// into parts that do not depend on the executor.
class PairBinning {
 public:
  PairBinning(const PointCloud& cloud, ConstVectorRef<> values, const PairSelection& selection,
              ErasedEstimator estimator)
      : estimator_{std::move(estimator)}, on_globe_{cloud.on_globe} {
    require_size("values", values.size(), std::ssize(cloud.points));
    require(values.size() >= 2, "there are ", values.size(), " sites; a variogram needs at least 2");
    require_all_finite("values", values);
    if (!selection.groups.empty()) require_size("groups", std::ssize(selection.groups), values.size());
    if (selection.direction) cone_.emplace(*selection.direction, cloud);
    const double extent = require_finite("the extent of the sites", cloud.extent());
    require(extent > 0, "all sites are at one place; a variogram needs at least 2 places");
    const double least = selection.bin ? require_positive("bin", *selection.bin) : 0;
    constexpr double extent_in_lags = 3, usual_bins = 15;  // gstat's defaults
    max_lag_ =
        require_positive("max_lag", selection.max_lag.value_or(std::max(extent / extent_in_lags, least)));
    bin_ = selection.bin.value_or(max_lag_ / usual_bins);
    const double bins = std::ceil(max_lag_ / bin_ * (1 - edge_rounding));
    // A window keeps a weight for every slice within it, so its memory grows with the square of the bins.
    const double most = estimator_.windowed ? 2'000 : 100'000;
    require(bins <= most, "max_lag / bin gives ", bins, " bins; there must be at most ", most);
    bins_ = std::max<Index>(static_cast<Index>(bins), 1);
    const Index slices_in_cache = estimator_.windowed ? 1'024 : 16'384;
    constexpr Index most_slices = 16;  // finer ones no longer change an expected value
    slices_ = std::clamp<Index>(slices_in_cache / bins_, 1, most_slices);
    tiles_ = pair_tiles(cloud.points, values.data(), selection.groups);
    const std::size_t most_parts = bins_ > 256 ? 8 : 32;  // each has its own sums, which many bins make large
    parts_.resize(std::min(tiles_.size(), most_parts));
  }

  [[nodiscard]] Index parts() const { return std::ssize(parts_); }

  void run(Index part) {
    Part& sums = parts_[part];
    sums.slices.setZero(4, last_slice() + 1 + spare);
    if (estimator_.windowed) {
      sums.windows.setZero(2, bins_);
      sums.weights.setZero(last_slice(), bins_);
    }
    std::vector<const PairTile*> near;
    for (Index t = part; t < std::ssize(tiles_); t += parts()) {
      const PairTile& tile = tiles_[t];
      near.clear();
      for (Index u = estimator_.windowed ? tile.group_begin : t; u < tile.group_end; ++u) {
        if (tiles_[u].gap(tile.low, tile.high) <= reach()) near.push_back(&tiles_[u]);
      }
      for (int i = 0; i < tile.size; ++i) {
        if (estimator_.windowed) {
          add_window(tile, i, near, sums);
        } else {
          for (const PairTile* other : near)
            add_row(tile, i, *other, other == &tile ? i + 1 : 0, sums.slices);
        }
      }
    }
  }

  [[nodiscard]] Variogram finish() {
    Part& all = parts_[0];
    for (Index part = 1; part < parts(); ++part) {
      all.slices += parts_[part].slices;
      all.windows += parts_[part].windows;
      all.weights += parts_[part].weights;
    }
    std::vector<double> lags, pairs, semivariances, edges;
    LagMixture mixture;
    std::vector<Index> used;  // slices that hold a pair
    Eigen::Array4d sum = Eigen::Array4d::Zero();
    for (Index k = 0; k < bins_; ++k) {
      const Index first = estimator_.windowed ? 0 : std::ssize(used);
      if (!estimator_.windowed) sum.setZero();
      for (Index s = 1 + k * slices_; s <= (k + 1) * slices_; ++s) {
        if (all.slices(0, s) == 0) continue;
        sum += all.slices.col(s);
        used.push_back(s);
        mixture.distances.push_back(all.slices(1, s) / all.slices(0, s));
      }
      if (sum[0] == 0) continue;
      Eigen::VectorXd weights(std::ssize(used) - first);
      for (Index j = 0; j < weights.size(); ++j) {
        weights[j] = estimator_.windowed ? all.weights(used[j] - 1, k) : all.slices(0, used[first + j]);
      }
      mixture.rows.push_back({first, weights / weights.sum()});
      edges.push_back(std::min(static_cast<double>(k + 1) * bin_, max_lag_));
      lags.push_back(estimator_.windowed ? edges.back() : sum[1] / sum[0]);
      pairs.push_back(sum[0]);
      const double mean = estimator_.windowed ? all.windows(1, k) / all.windows(0, k) : sum[2] / sum[0];
      semivariances.push_back(require_finite("a semivariance", estimator_.semivariance(mean, sum[0])));
    }
    require(!lags.empty(), "no pair of sites lies within max_lag, ", max_lag_, " m",
            cone_ ? ", in this direction" : "");

    // A window meets each pair from both ends.
    const double visits = estimator_.windowed ? 2 : 1;
    const double coincident = all.slices(0, 0) / visits;
    const auto vector = [](const std::vector<double>& v) {
      return Eigen::VectorXd::Map(v.data(), std::ssize(v));
    };
    return {vector(lags),
            vector(pairs) / visits,
            vector(semivariances),
            vector(edges),
            static_cast<Index>(coincident),
            coincident > 0 ? estimator_.semivariance(all.slices(2, 0) / all.slices(0, 0), coincident) : 0,
            std::make_shared<const VariogramDesign>(estimator_, [mixture] { return mixture; })};
  }

 private:
  static constexpr int width = PairTile::width;
  static constexpr int spare = 8;  // rejected pairs go to several slots, so that no sum waits for another
  static constexpr double edge_rounding = 1e-10;  // on a lattice, pairs lie on the edges but for rounding

  /// Rows: pairs, distance, term. Column 0 is for coincident pairs.
  using SliceSums = Eigen::Array<double, 4, Eigen::Dynamic>;

  struct Part {
    SliceSums slices;
    Eigen::ArrayXXd windows;  // for each bin, the centres with a neighbour and the sum of their mean terms
    Eigen::ArrayXXd weights;  // slices x bins
  };

  [[nodiscard]] Index last_slice() const { return bins_ * slices_; }
  [[nodiscard]] double reach() const { return max_lag_ * (1 + edge_rounding); }

  void add_row(const PairTile& tile, int i, const PairTile& other, int begin, SliceSums& sums) const {
    const Point<3> centre = tile.point(i);
    Lanes<width> distances, terms;
    other.distances(centre, on_globe_, distances);
    const Lanes<width> centres = Lanes<width>::Constant(tile.values[i]);
    estimator_.terms(other.values.data(), centres.data(), width, terms.data());

    const auto last = static_cast<double>(last_slice());
    const double scale = static_cast<double>(slices_) / bin_ * (1 - edge_rounding);
    const Lanes<width> places = (distances * scale).ceil().min(last);
    const double limit = reach();
    const int rejected = static_cast<int>(last) + 1;
    std::array<int, width> slots;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    for (int j = 0; j < width; ++j) {
      const int inside = static_cast<int>(places.data()[j]);
      const int outside = rejected + (j & (spare - 1));
      slots[j] = distances.data()[j] <= limit ? inside : outside;
    }
    if (cone_) {
      for (int j = begin; j < other.size; ++j) {
        if (slots[j] < rejected && !cone_->holds(centre, other.point(j))) slots[j] = rejected;
      }
    }
    double* const table = sums.data();
    for (int j = begin, end = other.size; j < end; ++j) {
      double* const slot = table + 4 * static_cast<Index>(slots[j]);
      slot[0] += 1;
      slot[1] += distances.data()[j];
      slot[2] += terms.data()[j];
    }
  }

  void add_window(const PairTile& tile, int i, const std::vector<const PairTile*>& near, Part& sums) const {
    SliceSums own = SliceSums::Zero(4, sums.slices.cols());
    for (const PairTile* other : near) add_row(tile, i, *other, 0, own);
    own(0, 0) -= 1;  // the centre itself
    sums.slices += own;
    const Eigen::ArrayXd counts = own.row(0).segment(1, last_slice());
    double count = 0, total = 0;
    for (Index k = 0; k < bins_; ++k) {
      for (Index s = 1 + k * slices_; s <= (k + 1) * slices_; ++s) {
        count += own(0, s);
        total += own(2, s);
      }
      if (count == 0) continue;
      sums.windows(0, k) += 1;
      sums.windows(1, k) += total / count;
      sums.weights.col(k).head((k + 1) * slices_) += counts.head((k + 1) * slices_) * (1 / count);
    }
  }

  ErasedEstimator estimator_;
  bool on_globe_;
  std::optional<PairCone> cone_;
  double bin_ = 0, max_lag_ = 0;
  Index bins_ = 0, slices_ = 0;
  std::vector<PairTile> tiles_;
  std::vector<Part> parts_;
};

}  // namespace seisfield::detail
