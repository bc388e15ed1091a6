#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <seisfield/fields/detail/data_on_sites.hpp>
#include <seisfield/fields/detail/kriging_solver.hpp>
#include <seisfield/fields/detail/search_positions.hpp>
#include <seisfield/kernels/coregionalization.hpp>

namespace seisfield {

struct CokrigingOptions {
  std::vector<double> means{};        ///< Of each property, for simple cokriging. If empty, ordinary.
  std::optional<Index> neighbours{};  ///< If given, each target uses only so many data of each property.
};

/// The best linear unbiased estimate of each property, with a row for each target.
struct CokrigingEstimate {
  Eigen::MatrixXd mean;      ///< A column for each property.
  Eigen::MatrixXd variance;  ///< Likewise.

  /// Between the errors of properties i and j, in column i * properties + j.
  Eigen::MatrixXd covariance;

  /// As for KrigingEstimate, in units of each property's own deviation.
  double jitter = 0, misfit = 0;
};

namespace detail {

/// The mean of two properties at a place, or one property if they are the same. The variance of that mean
/// gives the covariance of their errors.
struct Blend {
  Index first = 0, second = 0;
};

/// The data of all properties in one list, each property scaled to variance 1 so that no unit outweighs
/// another. For Kriging's own solver, the properties are one variable whose mean has a step for each.
template <class Model, class P>
class StackedData {
 public:
  StackedData(const Model& model, const std::vector<Observations<P>>& data, const P& anywhere,
              std::optional<Index> neighbours)
      : model_{model}, scales_(model.properties()), neighbours_{neighbours} {
    for (Index p = 0; p < model.properties(); ++p) {
      const double variance = model.covariance(p, anywhere, p, anywhere);
      scales_[p] = variance > 0 ? std::sqrt(variance) : 1;
      firsts_.push_back(std::ssize(places_));
      places_.insert(places_.end(), data[p].sites().begin(), data[p].sites().end());
      properties_.resize(places_.size(), p);
      trees_.emplace_back(search_positions(model.first().kernel, data[p].sites()));
    }
  }

  [[nodiscard]] Index size() const { return std::ssize(places_); }
  [[nodiscard]] Index property(Index datum) const { return properties_[datum]; }
  [[nodiscard]] Index number_within(Index datum) const { return datum - firsts_[properties_[datum]]; }
  [[nodiscard]] double scale(Index property) const { return scales_[property]; }

  [[nodiscard]] KrigingSites own_sites() const {
    return sites(places_, [this](Index datum) { return Blend{properties_[datum], properties_[datum]}; });
  }

  /// It refers to `points`.
  [[nodiscard]] KrigingSites sites(const std::vector<P>& points,
                                   const std::function<Blend(Index)>& blend_at) const {
    return {std::ssize(points),
            [=, this, &points](Index site, std::span<const Index> data, VectorRef<> values) {
              for (Index i = 0; i < values.size(); ++i)
                values[i] = between(properties_[data[i]], places_[data[i]], blend_at(site), points[site]);
            },
            [=, this, &points](Index site) {
              const Blend blend = blend_at(site);
              const P& at = points[site];
              return (between(blend.first, at, blend, at) + between(blend.second, at, blend, at)) / 2;
            },
            [this, &points](Index site, Index /*count*/, std::vector<Index>& data) {
              nearest(points[site], data);
            }};
  }

 private:
  using Position = decltype(search_position(std::declval<Model>().first().kernel, std::declval<P>()));

  [[nodiscard]] double between(Index property, const P& p, Blend blend, const P& q) const {
    const auto with = [&](Index other) {
      return model_.covariance(property, p, other, q) / (scales_[property] * scales_[other]);
    };
    return blend.first == blend.second ? with(blend.first) : (with(blend.first) + with(blend.second)) / 2;
  }

  void nearest(const P& point, std::vector<Index>& data) const {
    data.clear();
    std::vector<Index> found;
    for (std::size_t p = 0; p < trees_.size(); ++p) {
      trees_[p].nearest(search_position(model_.first().kernel, point), *neighbours_, found);
      for (const Index datum : found) data.push_back(firsts_[p] + datum);
    }
  }

  const Model& model_;
  Eigen::VectorXd scales_;
  std::optional<Index> neighbours_;
  std::vector<P> places_;
  std::vector<Index> properties_, firsts_;
  std::vector<NeighbourTree<Position::RowsAtCompileTime>> trees_;
};

}  // namespace detail

/// Simple or ordinary cokriging: each property from the observations of all, which may lie at different
/// places. The model is the covariance of the values themselves. With all d data it costs O(d^3), and O(d^2)
/// for each target and pair of properties. Neighbours are the nearest by the first structure's metric.
template <class... K, Sites S, Executor E = Serial>
CokrigingEstimate cokrige(const Coregionalization<K...>& model,
                          const std::vector<Observations<PointOf<S>>>& observations, const S& targets,
                          const CokrigingOptions& options = {}, const E& executor = E{}) {
  const Index properties = model.properties(),
              count = detail::require_positive("the number of targets", std::ssize(targets));
  const bool simple = !options.means.empty();
  detail::require_size("the list of each property's observations", std::ssize(observations), properties);
  if (simple) detail::require_size("means", std::ssize(options.means), properties);
  detail::require_all_finite("means", options.means);
  if (options.neighbours) detail::require_positive("neighbours", *options.neighbours);
  std::vector<Observations<PointOf<S>>> data;
  Index used = 0;
  for (const auto& own : observations) {
    detail::require(simple || own.size() > 0, "property ", data.size(),
                    " has no observations, so its mean must be given");
    const Index size = data.emplace_back(detail::snapped_to(targets, own).merged()).size();
    used += std::min(size, options.neighbours.value_or(size));
  }
  const auto points = to_points(targets);
  const detail::StackedData stack{model, data, points[0], options.neighbours};

  const auto mean_of = [&](Index property) { return simple ? options.means[property] : 0; };
  const auto steps_of = [&](detail::Blend blend) {
    Eigen::RowVectorXd steps = Eigen::RowVectorXd::Zero(properties);
    steps[blend.first] += 0.5;
    steps[blend.second] += 0.5;
    return Eigen::RowVectorXd{steps.tail(simple ? 0 : properties - 1)};
  };
  Eigen::VectorXd values(stack.size()), errors(stack.size());
  Eigen::MatrixXd steps(stack.size(), simple ? 0 : properties - 1);
  for (Index i = 0; i < stack.size(); ++i) {
    const Index p = stack.property(i);
    values[i] = (data[p].values()[stack.number_within(i)] - mean_of(p)) / stack.scale(p);
    errors[i] = data[p].errors()[stack.number_within(i)] / stack.scale(p);
    if (steps.cols() > 0) steps.row(i) = steps_of({p, p});
  }
  const Observations<Point<1>> numbered{
      Eigen::VectorXd{Eigen::VectorXd::LinSpaced(stack.size(), 1, static_cast<double>(stack.size()))},
      values};
  const detail::KrigingSolver<> solver{
      stack.own_sites(),
      values,
      errors,
      {numbered, numbered, simple ? std::optional{0.0} : std::nullopt, steps},
      used};

  CokrigingEstimate result{Eigen::MatrixXd(count, properties), Eigen::MatrixXd(count, properties),
                           Eigen::MatrixXd(count, properties * properties)};
  for (Index i = 0; i < properties; ++i) {
    for (Index j = i; j >= 0; --j) {
      const detail::Blend blend{i, j};
      const KrigingEstimate found =
          solver.estimate(stack.sites(points, [=](Index /*target*/) { return blend; }),
                          steps_of(blend).replicate(count, 1), executor);
      result.jitter = std::max(result.jitter, found.jitter);
      result.misfit = std::max(result.misfit, found.misfit);
      const double a = stack.scale(i), b = stack.scale(j);
      if (i == j) {
        result.mean.col(i) = a * found.mean.array() + mean_of(i);
        result.variance.col(i) = a * a * found.variance;
      }
      const Eigen::VectorXd own = result.variance.col(i) / (a * a) + result.variance.col(j) / (b * b);
      result.covariance.col(i * properties + j) = result.covariance.col(j * properties + i) =
          a * b * (2 * found.variance - own / 2);
    }
  }
  return result;
}

}  // namespace seisfield
