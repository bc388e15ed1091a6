// The arrays that seisfield-medium writes, from tiles.
#pragma once

#include <optional>
#include <vector>

#include <seisfield/io/npy.hpp>
#include <seisfield/io/vtk.hpp>

#include "medium/tiles.hpp"
#include "support/program.hpp"

namespace seisfield::app::medium {

/// The formats besides medium.npy.
struct Formats {
  bool raw = false;
  bool vtk = false;
};

template <int Dim>
class Files {
 public:
  Files(Program& program, Formats formats, const Grid<Dim>& grid, const Tiles<Dim>& tiles)
      : program_{program},
        grid_{grid},
        tiles_{tiles},
        vtk_{formats.vtk},
        npy_{program.output("medium.npy"), array_shape(program.count(), grid)} {
    if (formats.raw) raw_.emplace(program.output("medium.f32"));
    if (vtk_ && tiles.size() > 1) {
      require_memory("--vtk, which holds a whole realization,", 8 * static_cast<double>(grid.size()));
      assembled_.resize(grid.size());
    }
  }

  /// A tile of this run's realization `i`. Tiles come in order.
  void write(Index i, Index tile, ConstVectorRef<> values) {
    tiles_.for_each_run(tile, [&](Index place, Index start, Index length) {
      npy_.write_at(i * grid_.size() + place, {values.data() + start, static_cast<std::size_t>(length)});
      if (raw_) {
        const Eigen::VectorXf floats = values.segment(start, length).cast<float>();
        raw_->seek(4 * (i * grid_.size() + place));
        raw_->write({reinterpret_cast<const char*>(floats.data()), sizeof(float) * floats.size()});
      }
      if (assembled_.size() > 0) std::copy_n(values.data() + start, length, assembled_.data() + place);
    });
    if (!vtk_ || tile + 1 < tiles_.size()) return;
    write_vtk(program_.output(text("medium_", program_.ensemble().first + i, ".vtk")), grid_,
              tile == 0 ? values : Eigen::Ref<const Eigen::VectorXd>{assembled_}, "perturbation");
  }

  void commit() {
    npy_.commit();
    if (raw_) raw_->commit();
  }

 private:
  static std::vector<Index> array_shape(Index count, const Grid<Dim>& grid) {
    std::vector<Index> shape{count};
    shape.insert(shape.end(), grid.shape().begin(), grid.shape().end());
    return shape;
  }

  Program& program_;
  Grid<Dim> grid_;
  Tiles<Dim> tiles_;
  bool vtk_;
  NpyWriter<> npy_;
  std::optional<OutputFile> raw_;
  Eigen::VectorXd assembled_;
};

}  // namespace seisfield::app::medium
