#pragma once

#include <utility>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/motion/motion_estimate.hpp>
#include <seisfield/motion/station_records.hpp>

namespace seisfield {

/// Copies the record of the nearest station, with no scatter: the baseline that an interpolator must beat.
class NearestStation {
 public:
  explicit NearestStation(StationRecords stations) : stations_{std::move(stations)} {}

  template <class = void>
  [[nodiscard]] std::vector<MotionEstimate> estimate(const SiteFeatures& targets,
                                                     ExecutorRef executor = Serial{}) const {
    detail::FeatureFrame<>{stations_.sites()}.require_like_stations(targets);
    return copies(targets, false, executor);
  }

  /// For each station, the nearest other.
  template <class = void>
  [[nodiscard]] std::vector<MotionEstimate> leave_one_out(ExecutorRef executor = Serial{}) const {
    return copies(stations_.sites(), true, executor);
  }

 private:
  template <class = void>
  [[nodiscard]] std::vector<MotionEstimate> copies(const SiteFeatures& sites, bool are_stations,
                                                   ExecutorRef executor) const {
    detail::require_room_for_estimates(sites.size(), stations_.motion(0).east);
    return detail::run_and_collect(executor, sites.size(), [&](Index i) {
      const auto usable = [&](Index j) { return !are_stations || j != i; };
      return MotionEstimate{
          stations_.motion(detail::closest_stations(stations_.sites(), sites, i, 1, usable)[0].second)};
    });
  }

  StationRecords stations_;
};

}  // namespace seisfield
