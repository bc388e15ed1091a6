#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <functional>
#include <limits>
#include <memory>
#include <numbers>
#include <span>
#include <utility>

#include <seisfield/core/executor.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/fields/detail/embedding.hpp>
#include <seisfield/fields/detail/stationarity.hpp>

namespace seisfield {
namespace detail {

/// Weights complex normals by the roots of the eigenvalues, and transforms half of a Hermitian spectrum.
template <class Scalar, class Policy>
class CirculantSynthesis {
  using Complex = std::complex<Scalar>;

 public:
  /// Fills `values` with the normals from `position` onward.
  using Normals = std::function<void(std::span<Scalar> values, Index position)>;

  CirculantSynthesis(LagTable<double> spectrum, const Triple& shape)
      : shape_{shape},
        amplitudes_{to_amplitudes(std::move(spectrum))},
        // A line is turned to lie along axis 0, whose transform is the real one.
        fft_{is_line() ? Triple{period()[2], 1, 1} : period()} {}

  [[nodiscard]] const Triple& period() const { return amplitudes_.period(); }
  [[nodiscard]] Index normal_count() const { return 2 * fft_.planes() * fft_.plane_size(); }

  void run(const Normals& normals, Scalar* values, ExecutorRef executor) const {
    const auto draw = [&](Complex* target, Index first, Index count) {
      normals({reinterpret_cast<Scalar*>(target), static_cast<std::size_t>(2 * count)}, 2 * first);
    };
    if (is_line()) {
      Eigen::VectorX<Complex> spectrum(fft_.planes());
      draw(spectrum.data(), 0, spectrum.size());
      const auto unscale = static_cast<Scalar>(period()[2]);
      for (Index k = 0; k < spectrum.size(); ++k) spectrum[k] *= unscale * share(k) * amplitudes_.values()[k];
      fft_.outer().inverse(spectrum, Eigen::VectorX<Scalar>::Map(values, shape_[2]));
      return;
    }
    const auto fill = [&](Index k, Complex* plane) {
      draw(plane, k * fft_.plane_size(), fft_.plane_size());
      amplitudes_.multiply_plane(k, share(k), plane);
    };
    fft_.synthesize(fill, shape_, values, executor);
  }

 private:
  static LagTable<Scalar> to_amplitudes(LagTable<double> spectrum) {
    spectrum.values() = (spectrum.values() / cell_count(spectrum.period())).cwiseSqrt();
    return std::move(spectrum).template as<Scalar>();
  }

  [[nodiscard]] bool is_line() const { return shape_[0] == 1; }

  // An inner plane also stands for its conjugate; of the two end planes only the real part counts.
  [[nodiscard]] Scalar share(Index k) const {
    return k == 0 || k == fft_.planes() - 1 ? 1 : std::numbers::sqrt2_v<Scalar> / 2;
  }

  Triple shape_;
  LagTable<Scalar> amplitudes_;
  LatticeFft<Scalar, Policy> fft_;
};

/// The grid of depths that are evenly spaced, upward or downward.
template <Sites S>
Grid<1> even_grid(const S& sites) {
  const auto points = to_points(sites);
  const Index count = require_positive("the number of sites", std::ssize(points));
  const double step = count > 1 ? (points.back()[0] - points[0][0]) / static_cast<double>(count - 1) : 1;
  constexpr double rounding = 1e-6;  // of a step, as in depths printed with 7 digits
  for (Index i = 0; i < count; ++i) {
    const double expected = points[0][0] + static_cast<double>(i) * step;
    require(std::abs(points[i][0] - expected) <= rounding * std::abs(step), "site ", i, " is at ",
            points[i][0], " and not ", expected, "; circulant embedding needs even spacing");
  }
  return Grid<1>{{{count}, {std::abs(step)}, {std::min(points[0][0], points.back()[0])}}};
}

}  // namespace detail

/// The GaussianMap that Circulant makes. Cheap to copy.
template <int Dim, std::floating_point Real = double, FftPolicy<Real> Policy = EigenFft>
class CirculantMap {
 public:
  using Scalar = Real;

  CirculantMap(detail::Embedding embedding, const detail::LatticeAxes<Dim>& axes)
      : size_{axes.grid.size()},
        period_{axes.to_grid(embedding.spectrum.period(), 1)},
        clipping_{embedding.clipping},
        wrap_error_{embedding.wrap_error} {
    const detail::Triple shape = axes.from_grid(axes.grid.shape(), 1);
    require_memory("a circulant field",
                   detail::LatticeFft<Scalar, Policy>::work_bytes(embedding.spectrum.period(), shape) +
                       sizeof(Scalar) * static_cast<double>(size_ + embedding.spectrum.values().size()),
                   "make the medium in blocks");
    synthesis_ = std::make_shared<const Synthesis>(std::move(embedding.spectrum), shape);
  }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Index normal_count() const { return synthesis_->normal_count(); }

  /// The shape of the periodic grid in which the field is embedded.
  [[nodiscard]] const typename Grid<Dim>::Cell& embedding_shape() const& { return period_; }
  [[nodiscard]] typename Grid<Dim>::Cell embedding_shape() && { return period_; }

  /// How many eigenvalues were negative, and so were taken as zero.
  [[nodiscard]] Index negative_eigenvalues() const { return clipping_.count; }
  [[nodiscard]] double smallest_eigenvalue() const { return clipping_.smallest; }

  /// A bound on the error in any covariance, from those eigenvalues, from what wraps around, and from what
  /// little the kernel was found to depart from stationarity.
  [[nodiscard]] double covariance_error() const { return clipping_.error + wrap_error_; }

  void apply(ConstMatrixRef<Scalar> normals, MatrixRef<Scalar> values) const {
    const Serial serial;
    for (Index j = 0; j < values.cols(); ++j) {
      const auto read = [&](std::span<Scalar> part, Index position) {
        std::copy_n(normals.col(j).data() + position, part.size(), part.data());
      };
      synthesis_->run(read, values.col(j).data(), serial);
    }
  }

  /// Realizations `first` onward, without ever holding their normals. Here the threads share each field,
  /// where a Sampler gives each thread a field of its own.
  template <Executor E = Serial>
  void draw(Seed seed, Index first, MatrixRef<Scalar> values, const E& executor = E{}) const {
    detail::require_size("a column of values", values.rows(), size_);
    for (Index j = 0; j < values.cols(); ++j) {
      const RandomStream stream{seed, first + j};
      synthesis_->run([&](std::span<Scalar> part, Index position) { stream.fill_normal(part, position); },
                      values.col(j).data(), executor);
    }
  }

 private:
  using Synthesis = detail::CirculantSynthesis<Scalar, Policy>;

  Index size_;
  typename Grid<Dim>::Cell period_;
  detail::Clipping clipping_;
  double wrap_error_;
  std::shared_ptr<const Synthesis> synthesis_;
};

/// Circulant embedding: exact fields of any stationary kernel on a Grid, at O(n log n) each. It pads each
/// axis only as far as the kernel needs, and throws NumericalError if negative eigenvalues remain beyond
/// `max_error`. A `covariance(p, q)` of your own is first checked, unless it is declared Stationary.
template <FftPolicy Policy>
struct CirculantWith {
  /// The largest error allowed in a covariance, as a fraction of the variance. Rounding is always allowed.
  double max_error = 1e-10;
  /// The padding grows no further than this many cells. 0 stands for 8 times the least embedding, or 2^27
  /// (2^24 on a line) if that is more.
  Index max_cells = 0;

  template <int Dim, KernelOn<Point<Dim>> K>
  [[nodiscard]] auto discretize(const K& kernel, const Grid<Dim>& grid) const {
    using Scalar = ScalarOf<K, Point<Dim>>;
    const detail::EmbeddingLimits limits{
        detail::require_within("max_error", max_error, 0, 1),
        static_cast<double>(detail::require_non_negative("max_cells", max_cells)),
        std::numeric_limits<Scalar>::epsilon()};
    constexpr double least_copies = 3;  // the values, and a complex spectrum
    require_memory("a circulant field", least_copies * sizeof(Scalar) * static_cast<double>(grid.size()),
                   "make the medium in blocks");
    const detail::LatticeAxes<Dim> axes{grid, true};
    const double departure = detail::require_stationary(kernel, detail::CheckedCells<Dim>{grid});
    const detail::LagRows rows = detail::lag_rows(kernel, axes);
    detail::Embedding embedding = detail::embed<Policy>(rows, axes.from_grid(grid.shape(), 1), limits);
    embedding.wrap_error += departure * rows.at({});
    return CirculantMap<Dim, Scalar, Policy>{std::move(embedding), axes};
  }

  /// For a list of evenly spaced depths.
  template <Sites S, KernelOn<Point<1>> K>
    requires(std::same_as<PointOf<S>, Point<1>> && !std::same_as<S, Grid<1>>)
  [[nodiscard]] auto discretize(const K& kernel, const S& sites) const {
    return discretize(kernel, detail::even_grid(sites));
  }
};

using Circulant = CirculantWith<EigenFft>;

}  // namespace seisfield
