#pragma once

#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include <seisfield/core/random.hpp>
#include <seisfield/fields/gaussian_map.hpp>

namespace seisfield::detail {

/// A GaussianMap of doubles, whatever made it. Cheap to copy.
class AnyMap {
 public:
  using Scalar = double;
  using Apply = std::function<void(ConstMatrixRef<>, MatrixRef<>)>;

  AnyMap(Index size, Index normal_count, Apply apply)
      : size_{size}, normal_count_{normal_count}, apply_{std::move(apply)} {}

  template <GaussianMap Map>
  static AnyMap of(Map made) {
    const auto map = std::make_shared<const Map>(std::move(made));
    AnyMap result{map->size(), map->normal_count(), [map](ConstMatrixRef<> normals, MatrixRef<> values) {
                    if constexpr (std::same_as<typename Map::Scalar, double>) {
                      map->apply(normals, values);
                    } else {
                      const Eigen::MatrixXf narrow = normals.cast<float>();
                      Eigen::MatrixXf drawn(values.rows(), values.cols());
                      map->apply(narrow, drawn);
                      values = drawn.cast<double>();
                    }
                  }};
    if constexpr (requires { map->batch_size(); }) result.batch_size_ = map->batch_size();
    result.error_ = [map] {
      if constexpr (requires { map->prior(); }) return reported_error(map->prior());
      return reported_error(*map);
    };
    if constexpr (HasOwnDraw<Map> && std::same_as<typename Map::Scalar, double>)
      result.draw_ = [map](Seed seed, Index first, MatrixRef<> values) { map->draw(seed, first, values); };
    return result;
  }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Index normal_count() const { return normal_count_; }
  [[nodiscard]] Index batch_size() const { return batch_size_; }

  /// That may take a search.
  [[nodiscard]] double covariance_error() const { return error_ ? error_() : 0; }

  void apply(ConstMatrixRef<> normals, MatrixRef<> values) const { apply_(normals, values); }

  /// Whether the map has a way of its own to draw, which needs no matrix of normals.
  [[nodiscard]] bool can_draw() const { return bool{draw_}; }

  void draw(Seed seed, Index first, MatrixRef<> values) const {
    if (draw_) return draw_(seed, first, values);
    apply_(normals_of_realizations(seed, {first, values.cols()}, 0, normal_count_), values);
  }

  /// The map whose site i is this one's `rows[i]`.
  [[nodiscard]] AnyMap rows(std::vector<Index> rows) const {
    AnyMap result = *this;
    result.size_ = std::ssize(rows);
    result.draw_ = nullptr;
    result.apply_ = [whole = *this, chosen = std::move(rows)](ConstMatrixRef<> normals, MatrixRef<> values) {
      Eigen::MatrixXd all(whole.size(), values.cols());
      whole.apply(normals, all);
      for (Index j = 0; j < values.cols(); ++j) {
        for (Index i = 0; i < values.rows(); ++i) values(i, j) = all(chosen[i], j);
      }
    };
    return result;
  }

 private:
  Index size_, normal_count_, batch_size_ = 1;
  Apply apply_;
  std::function<double()> error_;
  std::function<void(Seed, Index, MatrixRef<>)> draw_;
};

}  // namespace seisfield::detail
