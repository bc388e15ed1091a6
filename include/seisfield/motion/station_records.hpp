#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/core/statistics.hpp>
#include <seisfield/motion/detail/records/feature_frame.hpp>
#include <seisfield/motion/site_features.hpp>
#include <seisfield/signal/align.hpp>

namespace seisfield {

namespace detail {

inline double larger_peak(const HorizontalMotion& motion) {
  return std::max(motion.east.peak(), motion.north.peak());
}

}  // namespace detail

struct StationOptions {
  std::vector<std::string> names{};        ///< For messages; by default the stations' numbers from 0.
  std::vector<FrequencyBand> passbands{};  ///< The corners of the filters that the records went through.
  AlignOptions alignment{};
};

/// One earthquake as stations recorded it, brought to one start, step and length. Cheap to copy.
class StationRecords {
 public:
  /// Needs 2 stations and 64 samples. A dead channel, whose samples are all equal, is refused by name.
  /// screen_records finds the faults that show only beside other stations.
  template <class = void>
  StationRecords(SiteFeatures sites, std::vector<HorizontalMotion> motions,
                 const StationOptions& options = {})
      : sites_{std::move(sites)}, names_{options.names} {
    detail::require(size() >= 2, "there are ", size(), " stations; interpolation needs at least 2");
    detail::require_size("motions", std::ssize(motions), size());
    for (Index i = 0; options.names.empty() && i < size(); ++i) names_.push_back(std::to_string(i));
    detail::require_size("names", std::ssize(names_), size());
    std::vector<Record> records;
    records.reserve(2 * motions.size());
    double finest = motions.front().east.time_step();
    for (HorizontalMotion& motion : motions) {
      for (Record* const record : {&motion.east, &motion.north}) {
        require_alive(*record, std::ssize(records));
        finest = std::min(finest, record->time_step());
        band_.high = std::min(band_.high, record->nyquist_frequency());
        records.push_back(std::move(*record));
      }
    }
    records = align(std::move(records), options.alignment);
    detail::require(records[0].size() >= fewest_samples, "the records have ", records[0].size(),
                    " samples; interpolation needs at least ", fewest_samples);
    band_.low = 1 / records[0].duration();
    if (records[0].time_step() > (1 + detail::same_step) * finest)
      band_.high = std::min(band_.high, detail::resampled_band * records[0].nyquist_frequency());
    for (const FrequencyBand& passband : options.passbands) {
      band_.low =
          std::max(band_.low, corner_margin * detail::require_non_negative("a low corner", passband.low));
      band_.high = std::min(band_.high, passband.high / corner_margin);
    }
    detail::require(band_.low < band_.high, "the records share no usable band: one is usable only above ",
                    band_.low, " Hz and one only below ", band_.high, " Hz");
    for (Index i = 0; i < 2 * size(); ++i) {
      require_alive(records[i], i);
      (i % 2 == 0 ? motions[i / 2].east : motions[i / 2].north) = std::move(records[i]);
    }
    motions_ = std::make_shared<const std::vector<HorizontalMotion>>(std::move(motions));
  }

  [[nodiscard]] Index size() const { return sites_.size(); }
  [[nodiscard]] const SiteFeatures& sites() const& { return sites_; }
  [[nodiscard]] SiteFeatures sites() && { return sites_; }
  [[nodiscard]] const HorizontalMotion& motion(Index station) const& { return motions_->at(station); }
  [[nodiscard]] HorizontalMotion motion(Index station) && { return motions_->at(station); }
  [[nodiscard]] const std::string& name(Index station) const& { return names_.at(station); }
  [[nodiscard]] std::string name(Index station) && { return names_.at(station); }

  /// Where every record can be trusted, and so an estimate: a factor of 1.25 inside every filter's corners,
  /// and within what the samples can hold.
  [[nodiscard]] FrequencyBand usable_band() const { return band_; }

  /// Stations per m^2 of their convex hull. A line of stations counts as wide as their spacing.
  template <class Real = double>
  [[nodiscard]] double density() const {
    const Eigen::MatrixX<Real> plane = detail::FeatureFrame<>{sites_}.plane(sites_);
    const auto count = static_cast<double>(size());
    const double span = 2 * plane.colwise().norm().maxCoeff();
    return count / std::max({detail::hull_area(plane), span * span / count, 1.0});
  }

  /// The mean distance in m from each target to its four nearest stations.
  template <class = void>
  [[nodiscard]] Eigen::VectorXd spacing(const SiteFeatures& targets) const {
    detail::FeatureFrame<>{sites_}.require_like_stations(targets);
    return spacing_of(targets, false);
  }

  /// The same from each station to the others.
  template <class = void>
  [[nodiscard]] Eigen::VectorXd spacing() const {
    return spacing_of(sites_, true);
  }

  /// The spacing in m beyond which a target is extrapolated, and the stations' scores do not hold: twice that
  /// of nine stations in ten.
  template <class = void>
  [[nodiscard]] double reach() const {
    return 2 * quantile(spacing(), 0.9);
  }

  /// Checks an estimate at one of the targets against its four nearest stations: its peak over their largest
  /// if it is stronger than all, over their least if it is weaker than all, and otherwise 1.
  template <class = void>
  [[nodiscard]] double peak_beyond_nearest(const HorizontalMotion& estimate, const SiteFeatures& targets,
                                           Index target) const {
    detail::FeatureFrame<>{sites_}.require_like_stations(targets);
    detail::require_within("target", target, 0, static_cast<double>(targets.size() - 1));
    std::vector<double> peaks;
    for (const auto& near :
         detail::closest_stations(sites_, targets, target, nearest, [](Index) { return true; }))
      peaks.push_back(detail::larger_peak(motion(near.second)));
    const auto [least, largest] = std::minmax_element(peaks.begin(), peaks.end());
    const double peak = detail::larger_peak(estimate);
    return peak / std::clamp(peak, *least, *largest);
  }

 private:
  static constexpr Index nearest = 4;          // enough to surround a site
  static constexpr Index fewest_samples = 64;  // which give the shortest periods a few bands
  static constexpr double corner_margin =
      1.25;                                 // inside its corner, a filter leaves the spectrum nearly whole
  static constexpr double weakest = 1e-30;  // m/s^2; between these, powers and their squares stay finite
  static constexpr double strongest = 1e30;

  void require_alive(const Record& record, Index channel) const {
    const char* const component = channel % 2 == 0 ? "east" : "north";
    detail::require(!is_dead(record), "the ", component, " channel of station ", names_[channel / 2],
                    " is dead: all its samples are equal");
    detail::require(record.peak() > weakest && record.peak() < strongest, "the ", component,
                    " channel of station ", names_[channel / 2], " peaks at ", record.peak(),
                    " m/s2; it must lie in [1e-30, 1e30]");
  }

  template <class Real = double>
  [[nodiscard]] Eigen::VectorXd spacing_of(const SiteFeatures& sites, bool are_stations) const {
    Eigen::VectorX<Real> means = Eigen::VectorX<Real>::Zero(sites.size());
    for (Index i = 0; i < sites.size(); ++i) {
      const auto near = detail::closest_stations(sites_, sites, i, nearest,
                                                 [&](Index j) { return !are_stations || j != i; });
      for (const auto& station : near) means[i] += station.first / static_cast<double>(near.size());
    }
    return means;
  }

  SiteFeatures sites_;
  std::vector<std::string> names_;
  FrequencyBand band_;
  std::shared_ptr<const std::vector<HorizontalMotion>> motions_;
};

}  // namespace seisfield
