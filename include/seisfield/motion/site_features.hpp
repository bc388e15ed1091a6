#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include <seisfield/core/globe.hpp>

namespace seisfield {

/// What an interpolator of records knows about sites: their places, and any other numbers.
/// `SiteFeatures{places}.with_vs30(vs30).with(basin_depth)`. Stations and targets need the same features.
class SiteFeatures {
 public:
  template <class = void>
  SiteFeatures(const GeoPoints& places) : values_(3, std::ssize(places)), coordinates_{3} {
    for (Index i = 0; i < size(); ++i) values_.col(i) = cartesian(places[i]);
  }

  template <class = void>
  SiteFeatures(const Points<2>& places) : values_(2, std::ssize(places)), coordinates_{2} {
    for (Index i = 0; const Point<2>& place : to_points(places)) values_.col(i++) = place;
  }

  /// With one more number a site. Its unit does not matter, since features are standardized.
  template <class = void>
  [[nodiscard]] SiteFeatures with(ConstVectorRef<> feature) const {
    detail::require_size("the feature", feature.size(), size());
    detail::require_all_finite("feature", feature);
    SiteFeatures result = *this;
    result.values_.conservativeResize(values_.rows() + 1, Eigen::NoChange);
    result.values_.row(values_.rows()) = feature;
    return result;
  }

  /// With ln Vs30, from Vs30 in m/s.
  template <class Real = double>
  [[nodiscard]] SiteFeatures with_vs30(ConstVectorRef<> vs30) const {
    Eigen::VectorX<Real> logarithms(vs30.size());
    for (Index i = 0; i < vs30.size(); ++i)
      logarithms[i] = std::log(detail::require_positive("vs30", vs30[i]));
    return with(logarithms);
  }

  /// The given sites, in the given order.
  template <class Real = double>
  [[nodiscard]] SiteFeatures select(const std::vector<Index>& sites) const {
    Eigen::MatrixX<Real> chosen(values_.rows(), std::ssize(sites));
    for (Index i = 0; const Index site : sites)
      chosen.col(i++) =
          values_.col(detail::require_within("a site", site, 0, static_cast<double>(size() - 1)));
    return {std::move(chosen), coordinates_};
  }

  [[nodiscard]] Index size() const { return values_.cols(); }

  /// A column a site: its coordinates in m (Earth-centred on the globe), then the other features.
  [[nodiscard]] const Eigen::MatrixXd& values() const& { return values_; }
  [[nodiscard]] Eigen::MatrixXd values() && { return std::move(values_); }
  [[nodiscard]] Index coordinates() const { return coordinates_; }

 private:
  SiteFeatures(Eigen::MatrixXd values, Index coordinates)
      : values_{std::move(values)}, coordinates_{coordinates} {}

  Eigen::MatrixXd values_;
  Index coordinates_;
};

}  // namespace seisfield
