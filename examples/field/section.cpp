#include <algorithm>
#include <cmath>
#include <numeric>

#include <Eigen/Geometry>

#include "field/section.hpp"

namespace seisfield::app::field_program {
namespace {

/// Where the convex hull of the corners meets a plane: points that span the cut.
Points<3> cut_at(const Points<3>& corners, int axis, double level, double rounding) {
  Points<3> cut;
  for (const Point<3>& p : corners) {
    if (std::abs(p[axis] - level) <= rounding) cut.push_back(p);
    for (const Point<3>& q : corners) {
      if (p[axis] < level - rounding && q[axis] > level + rounding)
        cut.emplace_back(p + (level - p[axis]) / (q[axis] - p[axis]) * (q - p));
    }
  }
  return cut;
}

Eigen::AlignedBox3d box_of(const Points<3>& points) {
  Eigen::AlignedBox3d box;
  for (const Point<3>& point : points) box.extend(Eigen::Vector3d{point});
  return box;
}

/// The pixels whose centres lie in the box along an axis: the first, and one past the last.
std::pair<Index, Index> pixels_in(const Eigen::VectorXd& centres, const Eigen::AlignedBox3d& box, int axis) {
  return {std::lower_bound(centres.begin(), centres.end(), box.min()[axis]) - centres.begin(),
          std::upper_bound(centres.begin(), centres.end(), box.max()[axis]) - centres.begin()};
}

}  // namespace

Section::Section(const Domain& domain) : places_{domain.places}, targets_(places_.size()) {
  choose_targets();
  if (domain.mesh && !is_line_) cut_elements(domain);
}

void Section::choose_targets() {
  Point<3> low = places_[0], high = low;
  for (const Point<3>& place : places_) {
    low = low.cwiseMin(place);
    high = high.cwiseMax(place);
  }
  const Point<3> extent = high - low;
  across_ = extent[1] > extent[0] ? 1 : 0;
  const int behind = 1 - across_;
  std::iota(targets_.begin(), targets_.end(), 0);
  if (extent[2] == 0) down_ = behind;
  is_line_ = extent[across_] == 0 || extent[down_] == 0;
  if (is_line_) {
    across_ = extent[across_] == 0 ? down_ : across_;
    std::stable_sort(targets_.begin(), targets_.end(),
                     [&](Index a, Index b) { return places_[a][across_] < places_[b][across_]; });
    return;
  }
  if (down_ == 2 && extent[behind] > 0) {
    const auto gap = [&](Index i) { return places_[i][behind] - (low[behind] + high[behind]) / 2; };
    std::stable_sort(targets_.begin(), targets_.end(), [&](Index a, Index b) {
      return std::pair{std::abs(gap(a)), gap(a)} < std::pair{std::abs(gap(b)), gap(b)};
    });
    // One layer of a lattice, or as many as that would be.
    const auto layer = std::count_if(
        targets_.begin(), targets_.end(),
        [&, first = gap(targets_[0])](Index i) { return std::abs(gap(i) - first) <= 1e-9 * extent[behind]; });
    const auto typical = static_cast<Index>(std::pow(static_cast<double>(places_.size()), 2.0 / 3));
    targets_.resize(4 * layer >= typical ? layer : typical);
  }
  constexpr std::size_t most_drawn = 4'000;
  const RandomStream shuffle{Seed{0}, 0};
  const double share = most_drawn / static_cast<double>(targets_.size());
  std::erase_if(targets_, [&](Index i) { return shuffle.uniform(i) > share; });
}

void Section::cut_elements(const Domain& domain) {
  const auto corners_of = [&](const Element& element) {
    Points<3> corners;
    for (int c = 0; c < corner_count(element.shape); ++c)
      corners.push_back(domain.frame(domain.mesh->nodes()[element.corners[c]]));
    return corners;
  };
  Eigen::AlignedBox3d whole;
  for (const Element& element : domain.mesh->elements()) whole.extend(box_of(corners_of(element)));
  const auto centres = [&](int axis, Index count) {
    const double half = whole.sizes()[axis] / static_cast<double>(2 * count);
    return Eigen::VectorXd{
        Eigen::VectorXd::LinSpaced(count, whole.min()[axis] + half, whole.max()[axis] - half)};
  };
  pixel_x_ = centres(across_, 480);
  pixel_y_ = centres(down_, 300);
  elements_.setConstant(pixel_x_.size(), pixel_y_.size(), -1);
  const int behind = 3 - across_ - down_;
  const double rounding = 1e-9 * whole.sizes().norm();
  for (Index e = 0; e < domain.mesh->size(); ++e) {
    const Points<3> face =
        cut_at(corners_of(domain.mesh->elements()[e]), behind, whole.center()[behind], rounding);
    for (auto [j, bottom] = pixels_in(pixel_y_, box_of(face), down_); j < bottom; ++j) {
      for (auto [i, end] = pixels_in(pixel_x_, box_of(cut_at(face, down_, pixel_y_[j], rounding)), across_);
           i < end; ++i)
        elements_(i, j) = e;
    }
  }
  constexpr Index sparse = 50;  // a plane cuts only lines from shells and beams
  if (sparse * (elements_.array() >= 0).count() < elements_.size()) elements_.resize(0, 0);
}

void Section::draw(Report& page, const std::string& name,
                   const std::array<Eigen::VectorXd, 3>& fields) const {
  const auto along = [&](const auto& value_of) {
    Values values;
    for (const Index target : targets_) values.push_back(value_of(target));
    return values;
  };
  const auto axis = [](int number) {
    return number == 2 ? depth_axis : Axis{.label = number == 0 ? "x (m)" : "y (m)"};
  };
  const Values x = along([&](Index i) { return places_[i][across_]; });
  if (is_line_) {
    const auto of = [&](int field, double sign = 0) {
      return along([&](Index i) { return fields[field][i] + sign * fields[2][i]; });
    };
    Figure figure{{.title = name, .x = {.label = name}, .y = axis(across_), .shape = Shape::tall}};
    if (fields[2].allFinite())
      figure.vertical_band(of(1, -1), of(1, 1), x, {"Mean ± deviation", colour::sky})
          .line(of(1), x, {"Mean", colour::blue});
    page.figure(
        figure.line(along([&](Index i) { return fields[0][i]; }), x, {"One realization", colour::black}));
    return;
  }
  const Values y = along([&](Index i) { return places_[i][down_]; });
  const std::array titles{"One realization", "Mean", "Deviation"};
  for (std::size_t k = 0; k < (fields[2].allFinite() ? fields.size() : 1); ++k) {
    Figure figure{{.title = text(titles[k], " of ", name), .x = axis(across_), .y = axis(down_)}};
    const ColourScale scale{.label = name, .ramp = k == 2 ? Ramp::heat : Ramp::sequential};
    if (elements_.size() > 0) {
      const Eigen::MatrixXd pixels =
          elements_.unaryExpr([&](Index element) { return element < 0 ? double{NAN} : fields[k][element]; });
      figure.heat_map(pixel_x_, pixel_y_, pixels, scale);
    } else {
      figure.coloured_points(
          x, y, along([&](Index i) { return fields[k][i]; }), scale,
          {.marker = Marker::square,
           .width = std::clamp(420 / std::sqrt(static_cast<double>(x.size())), 5.0, 16.0)});
    }
    page.figure(figure);
  }
}

}  // namespace seisfield::app::field_program
