#pragma once

#include <algorithm>
#include <concepts>
#include <span>
#include <utility>

#include <seisfield/core/detail/huge_pages.hpp>
#include <seisfield/core/ensemble.hpp>
#include <seisfield/core/executor.hpp>
#include <seisfield/core/memory.hpp>
#include <seisfield/core/points.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/fields/gaussian_map.hpp>
#include <seisfield/fields/varying_marginal.hpp>

namespace seisfield {
namespace detail {

template <class Map, class Base>
concept ReplacesApplyOf = std::derived_from<Map, Base> && !std::same_as<Map, Base> &&
                          !requires { requires std::derived_from<Base, ApplyDeclarer<Map>>; };

}  // namespace detail

/// A discretized field, ready to draw from. Immutable, so threads may share it. Realization i is the marginal
/// of the map of the normals of RandomStream{seed, i}, however it is asked for.
template <GaussianMap Map, detail::SamplerMarginal M = ZeroMean>
class Sampler {
 public:
  using Scalar = typename Map::Scalar;
  using Vector = Eigen::VectorX<Scalar>;
  using Matrix = Eigen::MatrixX<Scalar>;

  explicit Sampler(Map map, M marginal = M{}) : map_{std::move(map)}, marginal_{std::move(marginal)} {
    if constexpr (detail::SiteMarginals<M>)
      detail::require_size("the list of marginals", marginal_.size(), size());
  }

  /// The number of sites.
  [[nodiscard]] Index size() const { return map_.size(); }

  /// The number of standard normals behind one realization.
  [[nodiscard]] Index normal_count() const { return map_.normal_count(); }

  /// The Gaussian field under the marginal. It reports the discretizer's error.
  [[nodiscard]] const Map& map() const& { return map_; }
  [[nodiscard]] Map map() && { return std::move(map_); }
  [[nodiscard]] const M& marginal() const& { return marginal_; }
  [[nodiscard]] M marginal() && { return std::move(marginal_); }

  [[nodiscard]] Vector realization(Seed seed, Index number) const {
    Vector values(size());
    draw_into(values, seed, number);
    return values;
  }

  /// One realization in each column.
  template <Executor E = Serial>
  [[nodiscard]] Matrix realizations(Seed seed, Ensemble ensemble, const E& executor = E{}) const {
    Matrix values = allocate(detail::require_valid(ensemble).count);
    draw_into(values, seed, ensemble.first, executor);
    return values;
  }

  /// Fills the caller's columns with realizations `first` onward.
  template <Executor E = Serial>
  void draw_into(MatrixRef<Scalar> values, Seed seed, Index first, const E& executor = E{}) const {
    detail::require_size("a column of values", values.rows(), size());
    const Index end = first + detail::require_valid({first, values.cols()}).count;
    const Index batch = batch_size();
    executor.run((end - 1) / batch - first / batch + 1, [&](Index task) {
      // Batches are cut at multiples of their size, so that no bound depends on the executor.
      const Index boundary = (first / batch + task) * batch;
      const Index start = std::max(boundary, first);
      draw_batch(values.middleCols(start - first, std::min(boundary + batch, end) - start), seed, start);
    });
  }

  /// Streams an ensemble: calls `visit(number, values)` in order on the calling thread, while holding only a
  /// few batches for each thread in memory.
  template <std::invocable<Index, ConstVectorRef<Scalar>> Visit, Executor E = Serial>
  void for_each(Seed seed, Ensemble ensemble, Visit&& visit, const E& executor = E{}) const {
    const Index end = ensemble.first + detail::require_valid(ensemble).count;
    constexpr Index values_per_thread = 1 << 18;  // 2 MB: enough work to pay for waking a thread
    const Index batches = std::max<Index>(1, values_per_thread / std::max<Index>(1, size() * batch_size()));
    const Index round = batches * batch_size() * executor.threads();
    Matrix buffer = allocate(std::min(round, ensemble.count));
    for (Index start = ensemble.first; start < end;) {
      const Index count = std::min(round - start % batch_size(), end - start);
      draw_into(buffer.leftCols(count), seed, start, executor);
      for (Index i = 0; i < count; ++i) visit(start + i, Eigen::Ref<const Vector>{buffer.col(i)});
      start += count;
    }
  }

  /// The field for each column of the caller's standard normals, as FORM or quasi-Monte Carlo need it.
  [[nodiscard]] Matrix from_normals(ConstMatrixRef<Scalar> normals) const {
    detail::require_size("a column of normals", normals.rows(), normal_count());
    detail::require(normals.allFinite(), "the normals must be finite");
    Matrix values = allocate(normals.cols());
    map_.apply(normals, values);
    apply_marginal(values);
    return values;
  }

  /// The same realizations at other sites, where the discretizer allows it, as EOLE does.
  template <Sites S>
    requires requires(const Map& map, const S& sites) { map.at(sites); }
  [[nodiscard]] auto at(const S& sites) const {
    using Moved = decltype(map_.at(sites));
    static_assert(!detail::ReplacesApplyOf<Map, Moved>,
                  "this map replaces apply, and inherits an at(sites) that would drop it: declare at too");
    if constexpr (Marginal<M>) {
      return Sampler<Moved, M>{map_.at(sites), marginal_};
    } else {
      static_assert(
          requires { marginal_.varying; }, "marginals by site say nothing of other sites: use ByPosition");
      return Sampler<Moved, M>{map_.at(sites), detail::placed_marginal(marginal_.varying, sites)};
    }
  }

  template <detail::CoordinateMatrix Coordinates>
  [[nodiscard]] auto at(const Coordinates& sites) const {
    return at(to_points(sites));
  }

 private:
  [[nodiscard]] Index batch_size() const {
    if constexpr (requires { map_.batch_size(); }) return map_.batch_size();
    return 1;
  }

  [[nodiscard]] Matrix allocate(Index count) const {
    require_memory("the realizations",
                   sizeof(Scalar) * static_cast<double>(size()) * static_cast<double>(count));
    Matrix values(size(), count);
    detail::prefer_huge_pages(values);
    return values;
  }

  static std::span<Scalar> column(MatrixRef<Scalar> matrix, Index j) {
    return {matrix.data() + j * matrix.outerStride(), static_cast<std::size_t>(matrix.rows())};
  }

  void draw_batch(MatrixRef<Scalar> values, Seed seed, Index first) const {
    if constexpr (detail::HasOwnDraw<Map>) {
      map_.draw(seed, first, values);
    } else {
      Matrix normals(normal_count(), values.cols());
      detail::prefer_huge_pages(normals);
      for (Index j = 0; j < values.cols(); ++j) RandomStream{seed, first + j}.fill_normal(column(normals, j));
      map_.apply(normals, values);
    }
    apply_marginal(values);
  }

  void apply_marginal(MatrixRef<Scalar> values) const {
    if constexpr (!std::same_as<M, ZeroMean>) {
      for (Index j = 0; j < values.cols(); ++j) {
        detail::to_values(marginal_, column(values, j));
        // Times zero, a finite value is 0 and any other is NaN, so the sum cannot overflow.
        if (!std::isfinite((values.col(j) * Scalar{0}).sum())) {
          throw NumericalError{"the marginal gave a value that is not finite"};
        }
      }
    }
  }

  Map map_;
  M marginal_;
};

}  // namespace seisfield
