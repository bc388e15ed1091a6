#pragma once

#include <array>
#include <utility>
#include <vector>

#include <seisfield/soil/material_rules.hpp>
#include <seisfield/velocity/layered_medium.hpp>

namespace seisfield {

/// A ProfileSampler for one column of a LayeredMedium, such as a building's site between boreholes. Its
/// interfaces and values vary as the medium's do. The medium's properties are Vs, and then any of density,
/// damping and Vp, in that order; `properties` gives the others. The profile starts at the top of the grid.
template <int Dim>
class ColumnSampler {
 public:
  ColumnSampler(LayeredMedium<Dim> medium, const std::array<double, Dim - 1>& position,
                const Layer& half_space, const FixedProperties& properties = {})
      : medium_{std::move(medium)},
        half_space_{Profile{{}, half_space}.half_space()},
        properties_{properties} {
    detail::require_within("the number of properties", medium_.properties(), 1, 4);
    Point<Dim> top = medium_.grid().origin();
    for (int axis = 0; axis + 1 < Dim; ++axis) top[axis] = position[axis];
    const auto cell = medium_.grid().cell_at(top);
    detail::require(cell.has_value(), "the column lies outside the medium's grid");
    first_site_ = medium_.grid().site(*cell);
  }

  [[nodiscard]] Profile realization(Seed seed, Index number) const {
    const Eigen::VectorXd values = medium_.realization(seed, number);
    std::vector<Layer> cells;
    for (Index row = 0; row < medium_.grid().shape().back(); ++row) {
      const auto value = [&](Index property) {
        return values[property * medium_.size() + first_site_ + row];
      };
      Layer& cell = cells.emplace_back(properties_.layer(medium_.grid().spacing()[Dim - 1], value(0)));
      if (medium_.properties() > 1) cell.density = value(1);
      if (medium_.properties() > 2) cell.damping = value(2);
      if (medium_.properties() > 3) cell.vp = value(3);
    }
    return {std::move(cells), half_space_};
  }

 private:
  LayeredMedium<Dim> medium_;
  Layer half_space_;
  FixedProperties properties_;
  Index first_site_ = 0;
};

}  // namespace seisfield
