// The nodes, elements and element sets of an Abaqus input file, flat or with one instance.
#pragma once

#include <cmath>
#include <numbers>

#include <seisfield/io/detail/mesh_parts.hpp>

namespace seisfield::detail {

template <class = void>
class AbaqusReader {
 public:
  explicit AbaqusReader(MeshCursor& cursor) : in_{cursor}, builder_{cursor} {}

  MeshFile read() && {
    while (next_cells()) {
    }
    while (!in_.at_end()) {
      read_keyword();
      read_block();
    }
    for (Point<3>& node : builder_.nodes()) node = placed(node);
    for (const auto& [set, material] : sections_) {
      const std::vector<Index> elements = region(set).elements;
      append(region(material), elements);
    }
    MeshFile file = std::move(builder_).finish(std::move(regions_));
    file.mesh.set_instance(instance_);
    return file;
  }

 private:
  void skip_comments() {
    while (in_.peek().starts_with("**")) {
      in_.word();
      in_.line();
    }
  }

  std::string_view next_line() {
    std::string_view line;
    while (line.empty() && !in_.at_end()) line = in_.line();
    return line;
  }

  /// Reads the next line of data into cells_, unless a keyword comes first.
  bool next_cells() {
    skip_comments();
    if (in_.at_end() || in_.peek().starts_with('*')) return false;
    cells_.clear();
    std::string_view rest = next_line();
    ends_in_comma_ = rest.ends_with(',');
    while (!rest.empty()) {
      const std::size_t comma = std::min(rest.find(','), rest.size());
      cells_.push_back(trim(rest.substr(0, comma)));
      rest.remove_prefix(std::min(comma + 1, rest.size()));
    }
    return true;
  }

  void read_keyword() {
    std::string line{next_line()};
    while (line.ends_with(',') && is_letter(in_.peek().empty() ? ' ' : in_.peek()[0])) line += next_line();
    std::erase(line, '"');
    parameters_.clear();
    keyword_.clear();
    for (const std::string_view part : split_words(line, ",")) {
      const std::size_t equals = std::min(part.find('='), part.size());
      std::string key = lower_case(part.substr(0, equals));
      std::erase_if(key, is_blank);
      if (keyword_.empty()) {
        keyword_ = key;
      } else {
        parameters_[key] = trim(part.substr(std::min(equals + 1, part.size())));
      }
    }
  }

  void read_block() {
    const bool is_mesh = keyword_ == "*node" || keyword_ == "*element" || keyword_ == "*elset";
    for (const std::string_view maker :
         {"*include", "*ngen", "*nfill", "*ncopy", "*nmap", "*elgen", "*elcopy"}) {
      if (keyword_ == maker)
        throw in_.error(maker, " is not read; write the whole mesh into one file, node by node");
    }
    if (is_mesh && parameters_.contains("input"))
      throw in_.error("INPUT is not read; write the whole mesh into one file");
    if (keyword_ == "*node") return read_nodes();
    if (keyword_ == "*element") return read_elements();
    if (keyword_ == "*elset") return read_set();
    if (keyword_ == "*instance") return read_instance();
    if (keyword_ == "*part" && ++parts_ > 1)
      throw in_.error("a second part; write the input file without parts and assemblies");
    if (keyword_ == "*endinstance") is_in_assembly_ = true;
    if (keyword_.ends_with("section") && parameters_.contains("material"))
      sections_.emplace_back(parameters_["elset"], parameters_["material"]);
    while (next_cells()) {
      if (keyword_ == "*system") throw in_.error("nodes in a local *SYSTEM are not read");
    }
  }

  [[nodiscard]] Point<3> point_from(std::size_t first) const {
    Point<3> point{0, 0, 0};
    for (std::size_t i = first; i < std::min(first + 3, cells_.size()); ++i)
      point[static_cast<Index>(i - first)] = cells_[i].empty() ? 0 : in_.to_real(cells_[i]);
    return point;
  }

  void read_nodes() {
    if (parameters_.contains("system") && lower_case(parameters_["system"]) != "r")
      throw in_.error("cylindrical and spherical coordinates are not read");
    while (next_cells()) {
      if (cells_.size() < 2) throw in_.error("a node needs its number and coordinates");
      // The assembly's own nodes are reference points, numbered from 1 again.
      if (!is_in_assembly_) builder_.add_node(in_.to_integer(cells_[0]), point_from(1));
    }
  }

  /// By the family and the number of nodes in its name. Nothing for one that fills no ground.
  [[nodiscard]] std::optional<ElementCode> kind_of(const std::string& type) const {
    using enum ElementShape;
    const auto number_after = [&](std::string_view families) -> Index {
      for (const std::string_view family : split_words(families)) {
        if (!type.starts_with(family)) continue;
        const std::size_t end = std::min(type.find_first_not_of("0123456789", family.size()), type.size());
        if (end > family.size())
          return in_.to_integer(std::string_view{type}.substr(family.size(), end - family.size()));
      }
      return 0;
    };
    const Index solid = number_after("c3d dc3d ac3d ec3d coh3d sc");
    if (solid == 4 || solid == 10) return {{0, tetrahedron, solid}};
    if (solid == 5) return {{0, pyramid, solid}};
    if (solid == 6 || solid == 15) return {{0, wedge, solid}};
    if (solid == 8 || solid == 20 || solid == 27) return {{0, hexahedron, solid}};
    const Index face =
        type == "stri65"
            ? 6
            : number_after("cps cpe cpeg cax cgax dc2d dcax ac2d acax coh2d cohax m3d r3d sfm3d stri s");
    if (face == 3 || face == 6) return {{0, triangle, face}};
    if (face == 4 || face == 8 || face == 9) return {{0, quadrilateral, face}};
    const Index beam = number_after("b pipe") % 10;  // its order
    const Index line = beam > 0 ? (beam == 2 ? 3 : 2) : number_after("t2d t3d r2d rax dc1d");
    if (line == 2 || line == 3) return {{0, segment, line}};
    for (const std::string_view family :
         {"cin", "acin", "spring", "dashpot", "mass", "rotaryi", "conn", "gap"}) {
      if (type.starts_with(family)) return std::nullopt;
    }
    throw in_.error("elements of type ", excerpt(type), " are not read");
  }

  void read_elements() {
    const auto kind = kind_of(lower_case(parameters_["type"]));
    if (kind && is_in_assembly_)
      throw in_.error("elements outside the instance; write the input file without parts and assemblies");
    std::vector<Index> numbers, nodes;
    while (next_cells()) {
      if (!kind) {
        builder_.leave_out();
        continue;
      }
      const Index number = numbers.emplace_back(in_.to_integer(cells_[0]));
      nodes.clear();
      cells_.erase(cells_.begin());
      constexpr std::size_t full_line = 8;  // some writers break a line after 8 to 16 numbers, with no comma
      do {
        for (const std::string_view cell : cells_) nodes.push_back(in_.to_integer(cell));
      } while (std::ssize(nodes) < kind->nodes && (ends_in_comma_ || nodes.size() + 1 >= full_line) &&
               next_cells());
      if (std::ssize(nodes) != kind->nodes)
        throw in_.error("element ", number, " has ", nodes.size(), " nodes, and its type ", kind->nodes);
      if (kind->shape == ElementShape::segment)
        std::swap(nodes[1], nodes.back());  // the middle one comes second
      builder_.add_element(number, kind->shape, nodes);
      ++elements_;
    }
    if (parameters_.contains("elset")) append(region(parameters_["elset"]), numbers);
  }

  void read_set() {
    std::vector<Index> numbers;
    while (next_cells()) {
      if (parameters_.contains("generate")) {
        generate(numbers);
        continue;
      }
      for (const std::string_view cell : cells_) {
        // "Soil-1.12" is element 12 of the instance.
        std::string name{cell.substr(is_in_assembly_ ? cell.rfind('.') + 1 : 0)};
        std::erase(name, '"');
        if (name.empty()) continue;
        if (std::all_of(name.begin(), name.end(), is_digit)) {
          numbers.push_back(in_.to_integer(name));
        } else if (const Region* const other = find(name)) {
          numbers.insert(numbers.end(), other->elements.begin(), other->elements.end());
        } else {
          throw in_.error("there is no set named ", excerpt(name), " before this");
        }
        require_few(std::ssize(numbers));
      }
    }
    append(region(parameters_["elset"]), numbers);
  }

  void generate(std::vector<Index>& numbers) const {
    if (cells_.size() < 2) throw in_.error("GENERATE needs the first and the last element");
    const Index first = in_.to_integer(cells_[0]), last = in_.to_integer(cells_[1]);
    const Index step = cells_.size() > 2 ? in_.to_integer(cells_[2]) : 1;
    if (first < 0 || last < first || step < 1) throw in_.error("GENERATE needs a rising range of elements");
    const Index steps = (last - first) / step;
    require_few(steps);
    require_few(steps + std::ssize(numbers));
    for (Index i = 0; i <= steps; ++i) numbers.push_back(first + i * step);
  }

  /// Sets of sets could otherwise double without end.
  void require_few(Index members) const {
    constexpr Index spare = 100'000, repeats = 10;
    if (members > spare + repeats * elements_)
      throw in_.error("a set has ", members, " members, and the mesh only ", elements_, " elements");
  }

  void append(Region& to, const std::vector<Index>& numbers) const {
    require_few(std::ssize(to.elements) + std::ssize(numbers));
    to.elements.insert(to.elements.end(), numbers.begin(), numbers.end());
  }

  Region* find(std::string_view name) {
    const auto found = std::find_if(regions_.begin(), regions_.end(),
                                    [&](const Region& one) { return equal_ignoring_case(one.name, name); });
    return found == regions_.end() ? nullptr : &*found;
  }

  Region& region(const std::string& name) {
    Region* const found = find(name);
    return found != nullptr ? *found : regions_.emplace_back(Region{name});
  }

  void read_instance() {
    if (++instances_ > 1)
      throw in_.error("a second instance; write the input file without parts and assemblies");
    instance_ = parameters_["name"];
    if (next_cells()) shift_ = point_from(0);
    if (!next_cells()) return;
    if (cells_.size() != 7 || point_from(0) == point_from(3))
      throw in_.error("a rotation needs two points of its axis and an angle");
    pivot_ = point_from(0);
    axis_ = (point_from(3) - pivot_).normalized();
    angle_ = in_.to_real(cells_[6]) * std::numbers::pi / 180;
  }

  /// An instance is moved, and then turned (Rodrigues' formula).
  [[nodiscard]] Point<3> placed(const Point<3>& node) const {
    if (angle_ == 0) return node + shift_;
    const Point<3> arm = node + shift_ - pivot_;
    const Point<3> across{axis_[1] * arm[2] - axis_[2] * arm[1], axis_[2] * arm[0] - axis_[0] * arm[2],
                          axis_[0] * arm[1] - axis_[1] * arm[0]};
    return pivot_ + std::cos(angle_) * arm + std::sin(angle_) * across +
           (1 - std::cos(angle_)) * axis_.dot(arm) * axis_;
  }

  MeshCursor& in_;
  MeshBuilder builder_;
  std::string keyword_;
  std::map<std::string, std::string> parameters_;
  std::vector<std::string_view> cells_;
  bool ends_in_comma_ = false;
  std::vector<Region> regions_;
  std::string instance_;
  std::vector<std::pair<std::string, std::string>> sections_;  // a set and its material
  Index parts_ = 0, instances_ = 0, elements_ = 0;
  bool is_in_assembly_ = false;
  Point<3> shift_{0, 0, 0}, pivot_{0, 0, 0}, axis_{0, 0, 1};
  double angle_ = 0;
};

}  // namespace seisfield::detail
