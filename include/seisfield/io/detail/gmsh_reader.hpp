// Gmsh's .msh files of versions 2.2 and 4.1, as text or binary.
#pragma once

#include <seisfield/io/detail/mesh_parts.hpp>

namespace seisfield::detail {

template <class = void>
class GmshReader {
 public:
  explicit GmshReader(MeshCursor& cursor) : in_{cursor}, builder_{cursor} {}

  MeshFile read() && {
    while (!in_.at_end()) {
      const std::string section{in_.word()};
      if (!section.starts_with('$'))
        throw in_.error("expected a section, such as $Nodes, and found ", excerpt(section));
      const std::string end = "$End" + section.substr(1);
      if (section == "$PartitionedEntities") throw in_.error("the mesh is partitioned; save it whole");
      in_.line();
      if (section == "$MeshFormat") {
        read_format();
      } else if (section == "$PhysicalNames") {
        read_names();
      } else if (section == "$Entities" && is_version_4_) {
        read_entities();
      } else if (section == "$Nodes") {
        is_version_4_ ? read_node_blocks() : read_nodes();
      } else if (section == "$Elements") {
        is_version_4_ ? read_element_blocks() : read_elements();
      } else {
        in_.skip_past(end);
        continue;
      }
      in_.expect(end);
    }
    std::vector<Region> regions;
    for (auto& [group, elements] : physical_.empty() ? elementary_ : physical_) {
      const bool is_named = !physical_.empty() && names_.contains(group);
      regions.push_back(
          {is_named ? names_[group] : message(group.second), std::move(elements), group.second});
    }
    return std::move(builder_).finish(std::move(regions));
  }

 private:
  using Group = std::pair<Index, Index>;  // a dimension and a tag

  Index tag() { return in_.stored<std::int32_t>(); }
  Index size() { return in_.stored<std::int64_t>(); }

  Point<3> position() {
    Point<3> point;
    for (int axis = 0; axis < 3; ++axis) point[axis] = in_.stored<double>();
    return point;
  }

  void read_format() {
    const std::string_view version = in_.word();
    is_version_4_ = version == "4.1";
    if (!is_version_4_ && !version.starts_with('2'))
      throw in_.error("this is version ", excerpt(version), " of Gmsh's format; save it as 2.2 or 4.1");
    const bool is_binary = in_.integer() != 0;
    const Index width = in_.integer();
    if (!is_binary) return;
    if (width != 8) throw in_.error("its numbers have ", width, " bytes; save it as text");
    in_.line();
    in_.use_binary(std::endian::little);
    if (tag() != 1) in_.use_binary(std::endian::big);
  }

  void read_names() {
    for (Index count = in_.checked(in_.integer()); count > 0; --count) {
      const Index dimension = in_.integer(), number = in_.integer();
      std::string name{in_.line()};
      std::erase(name, '"');
      names_[{dimension, number}] = name;
    }
  }

  void read_entities() {
    std::array<Index, 4> counts{};
    for (Index& count : counts) count = in_.checked(size());
    for (Index dimension = 0; dimension < 4; ++dimension) {
      for (Index i = 0; i < counts[dimension]; ++i) {
        std::vector<Index>& groups = groups_of_entity_[{dimension, tag()}];
        in_.skip(dimension == 0 ? 3 : 6, sizeof(double));  // its place, or its box
        for (Index count = in_.checked(size()); count > 0; --count) groups.push_back(unsigned_tag(tag()));
        if (dimension > 0) in_.skip(in_.checked(size()), sizeof(std::int32_t));  // its boundary
      }
    }
  }

  /// A sign gives only the orientation.
  [[nodiscard]] Index unsigned_tag(Index value) const {
    if (value < -INT32_MAX) throw in_.error("the tag ", value, " is out of range");
    return std::abs(value);
  }

  /// Version 2 has its counts as text, in a binary file too.
  Index count_line() {
    const Index count = in_.checked(in_.integer());
    in_.line();
    return count;
  }

  void read_nodes() {
    for (Index count = count_line(); count > 0; --count) {
      const Index number = tag();
      builder_.add_node(number, position());
    }
  }

  void read_node_blocks() {
    Index blocks = in_.checked(size());
    for (in_.skip(3, sizeof(std::int64_t)); blocks > 0; --blocks) {
      const Index dimension = std::clamp<Index>(tag(), 0, 3);
      tag();
      const bool is_parametric = tag() != 0;
      std::vector<Index> numbers(in_.checked(size()));
      for (Index& number : numbers) number = size();
      for (const Index number : numbers) {
        builder_.add_node(number, position());
        if (is_parametric) in_.skip(dimension, sizeof(double));
      }
    }
  }

  /// Nothing for a point.
  [[nodiscard]] std::optional<ElementCode> kind_of(Index code) const {
    using enum ElementShape;
    static constexpr std::array<ElementCode, 24> kinds{
        {{1, segment, 2},    {2, triangle, 3},       {3, quadrilateral, 4},   {4, tetrahedron, 4},
         {5, hexahedron, 8}, {6, wedge, 6},          {7, pyramid, 5},         {8, segment, 3},
         {9, triangle, 6},   {10, quadrilateral, 9}, {11, tetrahedron, 10},   {12, hexahedron, 27},
         {13, wedge, 18},    {14, pyramid, 14},      {16, quadrilateral, 8},  {17, hexahedron, 20},
         {18, wedge, 15},    {19, pyramid, 13},      {20, triangle, 9},       {21, triangle, 10},
         {26, segment, 4},   {29, tetrahedron, 20},  {36, quadrilateral, 16}, {92, hexahedron, 64}}};
    constexpr Index point = 15;
    if (code == point) return std::nullopt;
    for (const ElementCode& kind : kinds) {
      if (kind.code == code) return kind;
    }
    throw in_.error("elements of type ", code, " are not read; mesh with order 1 or 2");
  }

  void read_elements() {
    std::vector<Index> nodes, earlier_nodes;
    Index earlier = 0, code = 0, tags = 0, left_in_block = 0;
    for (Index count = count_line(); count > 0; --count) {
      if (in_.is_binary() && left_in_block-- <= 0) {
        code = tag();
        left_in_block = tag() - 1;
        tags = tag();
      }
      const Index number = tag();
      if (!in_.is_binary()) {
        code = tag();
        tags = tag();
      }
      const auto kind = kind_of(code);
      const Index physical = in_.checked(tags) > 0 ? unsigned_tag(tag()) : 0, entity = tags > 1 ? tag() : 0;
      in_.skip(std::max<Index>(0, tags - 2), sizeof(std::int32_t));
      nodes.resize(kind ? kind->nodes : 1);
      for (Index& node : nodes) node = tag();
      if (!in_.is_binary()) end_element(number);
      if (!kind) {
        builder_.leave_out();
        continue;
      }
      // An element of several physical groups is written once for each.
      if (nodes != earlier_nodes) builder_.add_element(earlier = number, kind->shape, earlier_nodes = nodes);
      const Index dimension = facts_of(kind->shape).dimension;
      if (physical != 0) physical_[{dimension, physical}].push_back(earlier);
      elementary_[{dimension, entity}].push_back(earlier);
    }
  }

  void read_element_blocks() {
    std::vector<Index> nodes;
    Index blocks = in_.checked(size());
    for (in_.skip(3, sizeof(std::int64_t)); blocks > 0; --blocks) {
      const Index dimension = tag(), entity = tag();
      const auto kind = kind_of(tag());
      nodes.resize(kind ? kind->nodes : 1);
      for (Index count = in_.checked(size()); count > 0; --count) {
        const Index number = size();
        for (Index& node : nodes) node = size();
        if (!in_.is_binary()) end_element(number);
        if (!kind) {
          builder_.leave_out();
          continue;
        }
        builder_.add_element(number, kind->shape, nodes);
        for (const Index group : groups_of_entity_[{dimension, entity}])
          physical_[{dimension, group}].push_back(number);
        elementary_[{dimension, entity}].push_back(number);
      }
    }
  }

  /// A node too few would shift every later element, which might still parse.
  void end_element(Index number) {
    if (!in_.line().empty())
      throw in_.error("element ", number, " does not have the number of nodes of its type");
  }

  MeshCursor& in_;
  MeshBuilder builder_;
  bool is_version_4_ = false;
  std::map<Group, std::string> names_;
  std::map<Group, std::vector<Index>> groups_of_entity_, physical_, elementary_;
};

}  // namespace seisfield::detail
