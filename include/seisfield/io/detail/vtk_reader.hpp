// Unstructured grids in VTK's legacy format, up to version 5.1, as text or binary.
#pragma once

#include <seisfield/io/detail/mesh_parts.hpp>

namespace seisfield::detail {

/// The linear kinds come first, in the order of ElementShape.
inline constexpr std::array<ElementCode, 19> vtk_kinds = [] {
  using enum ElementShape;
  return std::array<ElementCode, 19>{{{3, segment, 2},
                                      {5, triangle, 3},
                                      {9, quadrilateral, 4},
                                      {10, tetrahedron, 4},
                                      {14, pyramid, 5},
                                      {13, wedge, 6},
                                      {12, hexahedron, 8},
                                      {8, quadrilateral, 4},
                                      {11, hexahedron, 8},
                                      {21, segment, 3},
                                      {22, triangle, 6},
                                      {23, quadrilateral, 8},
                                      {24, tetrahedron, 10},
                                      {25, hexahedron, 20},
                                      {26, wedge, 15},
                                      {27, pyramid, 13},
                                      {28, quadrilateral, 9},
                                      {29, hexahedron, 27},
                                      {32, wedge, 18}}};
}();

template <class = void>
class VtkReader {
 public:
  explicit VtkReader(MeshCursor& cursor) : in_{cursor}, builder_{cursor} {}

  MeshFile read() && {
    in_.line();
    in_.line();  // the title
    const std::string format = lower_case(in_.word());
    if (format != "ascii" && format != "binary")
      throw in_.error("expected ASCII or BINARY, and found ", excerpt(format));
    in_.expect("DATASET");
    if (const std::string_view kind = in_.word(); !equal_ignoring_case(kind, "UNSTRUCTURED_GRID"))
      throw in_.error("the dataset is ", excerpt(kind), "; convert it to an unstructured grid");
    if (format == "binary") in_.use_binary(std::endian::big);
    while (!in_.at_end()) read_section(lower_case(in_.word()));

    std::map<Index, Region> by_label;
    for (Index cell = 0; cell < std::ssize(labels_); ++cell) by_label[labels_[cell]].elements.push_back(cell);
    std::vector<Region> regions;
    regions.reserve(by_label.size());
    for (auto& [label, region] : by_label)
      regions.push_back({message(label), std::move(region.elements), label});
    return std::move(builder_).finish(std::move(regions));
  }

 private:
  struct Type {
    Index width = 0;
    bool is_real = false;
  };
  static constexpr Type plain_int{4, false};

  Index count() { return in_.checked(in_.integer()); }

  Type type() {
    const std::string name = lower_case(in_.word());
    if (name == "float" || name == "double") return {name == "float" ? 4 : 8, true};
    if (name.ends_with("char") || name.ends_with("int8")) return {1};
    if (name.ends_with("short") || name.ends_with("int16")) return {2};
    if (name.ends_with("int") || name.ends_with("int32") || name == "vtkidtype") return plain_int;
    if (name.ends_with("long") || name.ends_with("int64")) return {8};
    throw in_.error("arrays of type ", excerpt(name), " are not read");
  }

  double real(Type of) {
    if (!of.is_real) return static_cast<double>(whole(of));
    return of.width == 4 ? in_.stored<float>() : in_.stored<double>();
  }

  Index whole(Type of) {
    if (of.is_real) {
      const double value = real(of);
      if (value != std::floor(value) || std::abs(value) > INT32_MAX)
        throw in_.error("expected a whole number, and found ", value);
      return static_cast<Index>(value);
    }
    if (of.width < 4) return of.width == 1 ? in_.stored<std::uint8_t>() : in_.stored<std::int16_t>();
    return of.width == 4 ? in_.stored<std::int32_t>() : in_.stored<std::int64_t>();
  }

  void read_section(const std::string& keyword) {
    if (keyword == "points") return read_points();
    if (keyword == "cells") return read_cells();
    if (keyword == "cell_types") return read_types();
    if (keyword == "metadata") return in_.skip_past("\n\n");
    if (keyword == "cell_data" || keyword == "point_data") {
      is_of_cells_ = keyword == "cell_data";
      tuples_ = count();
    } else if (keyword == "field") {
      in_.word();
      for (Index arrays = count(); arrays > 0; --arrays) {
        if (equal_ignoring_case(in_.peek(), "metadata")) in_.skip_past("\n\n");
        const std::string_view name = in_.word();
        const Index components = count(), tuples = count();
        read_array(name, type(), components, tuples);
      }
    } else if (keyword == "scalars") {
      const std::string_view name = in_.word();
      const Type of = type();
      const Index components = equal_ignoring_case(in_.peek(), "lookup_table") ? 1 : count();
      in_.expect("LOOKUP_TABLE");
      in_.word();
      read_array(name, of, components, tuples_);
    } else if (keyword == "vectors" || keyword == "normals" || keyword == "tensors" ||
               keyword.ends_with("_ids")) {
      const std::string_view name = in_.word();
      read_array(name, type(), keyword == "tensors" ? 9 : keyword.ends_with("_ids") ? 1 : 3, tuples_);
    } else {
      throw in_.error("expected a section, such as POINTS or CELLS, and found ", excerpt(keyword));
    }
  }

  void read_points() {
    const Index points = count();
    const Type of = type();
    in_.line();
    for (Index node = 0; node < points; ++node) {
      Point<3> position;
      for (int axis = 0; axis < 3; ++axis) position[axis] = real(of);
      builder_.add_node(node, position);
    }
  }

  void read_cells() {
    const Index cells = count(), numbers = count();
    in_.line();
    offsets_.assign(1, 0);
    nodes_.clear();
    if (equal_ignoring_case(in_.peek(), "offsets")) {
      offsets_ = read_list("OFFSETS", cells);
      nodes_ = read_list("CONNECTIVITY", numbers);
      if (offsets_.empty() || offsets_[0] != 0 || offsets_.back() != numbers ||
          !std::is_sorted(offsets_.begin(), offsets_.end()))
        throw in_.error("the offsets do not rise from 0 to ", numbers);
      return;
    }
    for (Index cell = 0; cell < cells; ++cell) {
      Index left = in_.checked(whole(plain_int));
      places_.push_back(in_.place());
      for (; left > 0; --left) nodes_.push_back(whole(plain_int));
      offsets_.push_back(std::ssize(nodes_));
    }
    if (std::ssize(nodes_) + cells != numbers)
      throw in_.error("CELLS announces ", numbers, " numbers, and has ", std::ssize(nodes_) + cells);
  }

  std::vector<Index> read_list(std::string_view keyword, Index size) {
    in_.expect(keyword);
    const Type of = type();
    in_.line();
    std::vector<Index> list(size);
    for (Index& value : list) value = whole(of);
    return list;
  }

  void read_types() {
    const Index cells = count();
    if (cells + 1 != std::ssize(offsets_))
      throw in_.error("there are ", cells, " types for ", offsets_.size() - 1, " cells");
    in_.line();
    constexpr Index vertex = 1, vertices = 2, pixel = 8, voxel = 11;
    for (Index cell = 0; cell < cells; ++cell) {
      const Index code = whole(plain_int);
      if (code == vertex || code == vertices) {
        builder_.leave_out();
        continue;
      }
      const auto kind = std::find_if(vtk_kinds.begin(), vtk_kinds.end(),
                                     [&](const ElementCode& one) { return one.code == code; });
      if (kind == vtk_kinds.end()) throw in_.error("cells of type ", code, " are not read");
      std::vector<Index> nodes(nodes_.begin() + offsets_[cell], nodes_.begin() + offsets_[cell + 1]);
      if (std::ssize(nodes) != kind->nodes)
        throw in_.error("cell ", cell, " has ", nodes.size(), " points, and its type ", kind->nodes);
      // These two run along each axis in turn, not round their faces.
      if (code == pixel || code == voxel) std::swap(nodes[2], nodes[3]);
      if (code == voxel) std::swap(nodes[6], nodes[7]);
      builder_.add_element(cell, kind->shape, nodes,
                           cell < std::ssize(places_) ? places_[cell] : in_.place());
    }
  }

  /// The first array of cells whose name speaks of regions gives them.
  void read_array(std::string_view name, Type of, Index components, Index tuples) {
    in_.line();
    const std::string key = lower_case(name);
    const auto words = split_words("region material mat_id matid physical cellentityids layer zone");
    const bool names_regions = std::any_of(words.begin(), words.end(),
                                           [&](auto word) { return key.find(word) != std::string::npos; });
    if (!names_regions || !is_of_cells_ || components != 1 || !labels_.empty())
      return in_.skip(in_.checked(components * tuples), of.width);
    for (Index cell = 0; cell < tuples; ++cell) labels_.push_back(whole(of));
  }

  MeshCursor& in_;
  MeshBuilder builder_;
  std::vector<Index> offsets_{0}, nodes_, labels_;
  std::vector<std::size_t> places_;  // of each cell in the file
  Index tuples_ = 0;
  bool is_of_cells_ = false;
};

}  // namespace seisfield::detail
