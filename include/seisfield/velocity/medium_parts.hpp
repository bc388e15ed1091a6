// What a LayeredMedium is made of: layers, the horizons between them, and boreholes through both.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/fields/circulant.hpp>
#include <seisfield/velocity/detail/layer_field.hpp>

namespace seisfield {

template <int Dim>
  requires(Dim == 2 || Dim == 3)
class LayeredMedium;

/// An interface of a LayeredMedium: a depth at each lateral position.
template <int Dim>
class Horizon {
 public:
  using Surface = std::function<double(const Point<Dim - 1>&)>;

  /// A flat interface, at a depth in m.
  explicit Horizon(double depth) : Horizon{[depth](const Point<Dim - 1>& /*position*/) { return depth; }} {}

  /// A known one, such as a dipping or surveyed surface.
  explicit Horizon(Surface depth) : mean_{std::move(depth)} {
    detail::require(bool{mean_}, "a horizon's surface is empty");
  }

  /// The same with Gaussian relief of this lateral correlation and deviation (m), cut at four deviations.
  template <class K, class D = Circulant>
  [[nodiscard]] Horizon with_relief(const K& kernel, double deviation, const D& discretizer = {}) const {
    Horizon rough = *this;
    rough.deviation_ = detail::require_non_negative("deviation", deviation);
    rough.relief_ = detail::pending_field<Dim - 1>(RandomField{kernel, Normal{{}}}, discretizer);
    return rough;
  }

 private:
  friend class LayeredMedium<Dim>;
  Surface mean_;
  detail::PendingField<Dim - 1> relief_;
  double deviation_ = 0;
};

/// What lies between two horizons of a LayeredMedium.
template <int Dim>
class MediumLayer {
 public:
  using Trend = std::function<double(double)>;

  /// A uniform layer.
  explicit MediumLayer(double value) : trend_{[value](double /*depth*/) { return value; }} {}

  /// A field with its own kernel, which is usually anisotropic, and marginal. The kernel sees the grid's own
  /// coordinates, so true depths.
  template <class K, class M, class D = Circulant>
  explicit MediumLayer(const RandomField<K, M>& field, const D& discretizer = {})
      : field_{detail::pending_field<Dim>(field, discretizer)},
        trend_{[](double /*depth*/) { return 1.0; }} {}

  /// Several correlated properties.
  template <class Model, class... M, class D = Circulant>
  explicit MediumLayer(const JointField<Model, M...>& field, const D& discretizer = {})
      : field_{detail::pending_field<Dim>(field, discretizer)},
        trend_{[](double /*depth*/) { return 1.0; }},
        factors_(field.properties(), 1.0) {}

  /// A uniform layer of several properties: `MediumLayer<2>::uniform({900, 2200})`.
  static MediumLayer uniform(std::vector<double> values) {
    detail::require_positive("the number of properties", std::ssize(values));
    detail::require_all_finite("values", values);
    MediumLayer layer{1.0};
    layer.factors_ = std::move(values);
    return layer;
  }

  /// The same, with every property multiplied by a function of the depth in m.
  [[nodiscard]] MediumLayer with_trend(Trend trend) const {
    MediumLayer scaled = *this;
    scaled.trend_ = [before = trend_, after = std::move(trend)](double depth) {
      return before(depth) * after(depth);
    };
    return scaled;
  }

 private:
  friend class LayeredMedium<Dim>;
  detail::PendingField<Dim> field_;
  Trend trend_;
  std::vector<double> factors_{1.0};  // of each property
};

/// A vertical borehole through a LayeredMedium. It stands for the column of cells that holds it.
template <int Dim>
struct Borehole {
  std::array<double, Dim - 1> position{};  ///< m

  /// The depth of each horizon that it meets, from the top down, m. Equal ones pinch a layer out.
  std::vector<double> interfaces{};

  /// Of its readings, m. Each stands for the nearest cell of its own layer.
  std::vector<double> depths{};

  /// For each property, a value at each of the depths, or none. NaN was not measured.
  std::vector<std::vector<double>> values{};

  /// The depth that it reached, if below its readings, m. The other horizons lie deeper.
  std::optional<double> end{};
};

}  // namespace seisfield
