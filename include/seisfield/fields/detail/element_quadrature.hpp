// How many Gauss points an element needs, so that their mean varies as the mean over the element does.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <utility>
#include <vector>

#include <seisfield/core/detail/linear_algebra.hpp>
#include <seisfield/core/mesh.hpp>

namespace seisfield::detail {

/// The number of points along each axis of an element.
using GaussOrders = std::array<Index, 3>;

template <class Real = double>
class ElementQuadrature {
 public:
  using Covariance = std::function<double(const Point<3>&, const Point<3>&)>;

  ElementQuadrature(Covariance covariance, double tolerance, Index max_points)
      : covariance_{std::move(covariance)}, tolerance_{tolerance}, max_points_{max_points} {}

  /// Elements of one shape whose sizes, as the kernel sees them, agree to a factor of 1.4 share their orders.
  GaussOrders orders(const Mesh& mesh, const Element& element) {
    const ElementMap map{mesh.nodes(), element};
    std::array<int, 7> key{static_cast<int>(element.shape)};
    for (int axis = 0; axis < facts_of(element.shape).dimension; ++axis)
      std::tie(key[1 + 2 * axis], key[2 + 2 * axis]) = size_class(map, axis);
    const auto known = orders_.find(key);
    return known != orders_.end() ? known->second : orders_[key] = refined(mesh, element);
  }

  /// The weights add up to 1.
  std::vector<std::pair<Point<3>, double>> points(const Mesh& mesh, const Element& element,
                                                  const GaussOrders& orders) {
    const ElementMap map{mesh.nodes(), element};
    const std::array<int, 3>& collapse = facts_of(element.shape).collapse;
    const Rule &first = rule(orders[0], collapse[0]), &second = rule(orders[1], collapse[1]),
               &third = rule(orders[2], collapse[2]);
    std::vector<std::pair<Point<3>, double>> result;
    double total = 0;
    for (const auto& [u, u_weight] : first) {
      for (const auto& [v, v_weight] : second) {
        for (const auto& [w, w_weight] : third)
          total +=
              result.emplace_back(map.at({u, v, w}), u_weight * v_weight * w_weight * map.density({u, v, w}))
                  .second;
      }
    }
    for (auto& point : result) point.second /= total;
    return result;
  }

  [[nodiscard]] double error() const { return error_; }

 private:
  using Rule = std::vector<std::pair<double, double>>;

  /// How often the element must be halved along an axis to keep half its correlation, and what it then loses.
  [[nodiscard]] std::pair<int, int> size_class(const ElementMap& map, int axis) const {
    constexpr int most_halvings = 12;    // a nugget of over a half never gets there
    constexpr double negligible = 1e-4;  // a loss that one point bears at any useful tolerance
    const Point<3> centre = map.at({0.5, 0.5, 0.5});
    const double variance = covariance_(centre, centre);
    for (int halvings = 0;; ++halvings) {
      ElementMap::Triple low{0.5, 0.5, 0.5}, high = low;
      low[axis] -= std::ldexp(0.5, -halvings);
      high[axis] += std::ldexp(0.5, -halvings);
      const double loss = variance > 0 ? 1 - covariance_(map.at(low), map.at(high)) / variance : 0;
      if (loss <= 0.5 || halvings == most_halvings)
        return {halvings, static_cast<int>(std::floor(2 * std::log2(std::max(negligible, loss))))};
    }
  }

  double variance(const Mesh& mesh, const Element& element, const GaussOrders& orders) {
    const auto all = points(mesh, element, orders);
    double sum = 0;
    for (std::size_t i = 0; i < all.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j)
        sum += (i == j ? 1 : 2) * all[i].second * all[j].second * covariance_(all[i].first, all[j].first);
    }
    return require_finite("the kernel's mean over an element", sum);
  }

  /// Adds points along the axis where doubling them changes the variance most. Under the roughest kernel, a
  /// nugget, doubling removes half the error.
  GaussOrders refined(const Mesh& mesh, const Element& element) {
    GaussOrders orders{1, 1, 1};
    while (true) {
      const double current = variance(mesh, element, orders);
      std::array<double, 3> changes{};
      for (int axis = 0; axis < facts_of(element.shape).dimension; ++axis) {
        GaussOrders doubled = orders;
        doubled[axis] *= 2;
        changes[axis] = std::abs(variance(mesh, element, doubled) - current);
      }
      const double error = current > 0 ? 2 * (changes[0] + changes[1] + changes[2]) / current : 0;
      GaussOrders next = orders;
      Index& worst = next[std::max_element(changes.begin(), changes.end()) - changes.begin()];
      worst += 1 + worst / 4;
      if (error <= tolerance_ || next[0] * next[1] * next[2] > max_points_) {
        error_ = std::max(error_, error);
        return orders;
      }
      orders = next;
    }
  }

  /// The Gauss-Jacobi rule on (0, 1) for an integrand that holds (1 - u)^power (Golub and Welsch 1969).
  const Rule& rule(Index order, int power) {
    Rule& found = rules_[{order, power}];
    if (!found.empty()) return found;
    Eigen::MatrixX<Real> recurrence = Eigen::MatrixX<Real>::Zero(order, order);
    for (Index row = 0; row < order; ++row) {
      const auto k = static_cast<double>(row);
      const double s = 2 * k + power;
      recurrence(row, row) = power == 0 ? 0 : -power * power / (s * (s + 2));
      if (row > 0)
        recurrence(row, row - 1) = recurrence(row - 1, row) =
            2 * k * (k + power) / (s * std::sqrt(s * s - 1));
    }
    const auto eigen = symmetric_eigen<Real>(recurrence);
    for (Index i = 0; i < order; ++i) {
      const double u = (1 + eigen.values[i]) / 2;
      found.emplace_back(u, std::pow(eigen.vectors(0, i), 2) / std::pow(1 - u, power));
    }
    return found;
  }

  Covariance covariance_;
  double tolerance_;
  Index max_points_;
  double error_ = 0;
  std::map<std::array<int, 7>, GaussOrders> orders_;
  std::map<std::pair<Index, int>, Rule> rules_;
};

}  // namespace seisfield::detail
