// What the readers of meshes share: a cursor over text or binary numbers, and a mesh under construction.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <map>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include <seisfield/core/mesh.hpp>
#include <seisfield/io/number.hpp>
#include <seisfield/io/text.hpp>

namespace seisfield {

/// A mesh, and what its file held besides. Tell the user.
struct MeshFile {
  Mesh mesh;
  std::vector<std::string> notes;
};

namespace detail {

class MeshCursor {
 public:
  MeshCursor(std::string_view bytes, std::string name) : bytes_{bytes}, name_{std::move(name)} {}

  [[nodiscard]] const std::string& name() const { return name_; }

  /// Where the last word, line or number began.
  [[nodiscard]] std::size_t place() const { return last_; }

  template <class... Parts>
  [[nodiscard]] FileError error_at(std::size_t place, const Parts&... parts) const {
    const std::string_view before = bytes_.substr(0, place);
    if (order_) return FileError{name_, message("at byte ", place, ": ", parts...)};
    return FileError{name_, std::count(before.begin(), before.end(), '\n') + 1, message(parts...)};
  }

  template <class... Parts>
  [[nodiscard]] FileError error(const Parts&... parts) const {
    return error_at(last_, parts...);
  }

  /// From here on, `stored` reads binary numbers.
  void use_binary(std::endian order) { order_ = order; }
  [[nodiscard]] bool is_binary() const { return order_.has_value(); }

  [[nodiscard]] bool at_end() const {
    return bytes_.find_first_not_of(blanks, at_) == std::string_view::npos;
  }

  [[nodiscard]] std::string_view peek() const {
    const std::size_t start = std::min(bytes_.find_first_not_of(blanks, at_), bytes_.size());
    return bytes_.substr(start, bytes_.find_first_of(blanks, start) - start);
  }

  std::string_view word() {
    const std::string_view found = peek();
    if (found.empty()) throw error("the file ends early");
    last_ = static_cast<std::size_t>(found.data() - bytes_.data());
    at_ = last_ + found.size();
    return found;
  }

  /// The rest of the line.
  std::string_view line() {
    last_ = at_;
    const std::size_t end = std::min(bytes_.find('\n', at_), bytes_.size());
    at_ = std::min(end + 1, bytes_.size());
    return trim(bytes_.substr(last_, end - last_));
  }

  void expect(std::string_view wanted) {
    if (const std::string_view found = word(); !equal_ignoring_case(found, wanted))
      throw error("expected ", wanted, ", and found ", excerpt(found));
  }

  void skip_past(const std::string& mark) {
    const std::size_t found = bytes_.find(mark, at_);
    if (found == std::string_view::npos) throw error("there is no ", excerpt(mark), " after this");
    at_ = found + mark.size();
  }

  [[nodiscard]] Index to_integer(std::string_view text) const {
    Index value = 0;
    const char* const first = text.data();
    const auto [end, failure] = std::from_chars(first, first + text.size(), value);
    if (failure != std::errc{} || end != first + text.size())
      throw error("expected a whole number, and found ", excerpt(text));
    return value;
  }

  [[nodiscard]] double to_real(std::string_view text) const {
    const std::optional<double> value = parse_number(text);
    if (!value) throw error("expected a number, and found ", excerpt(text));
    return *value;
  }

  Index integer() { return to_integer(word()); }

  /// A number that a binary file stores as a `Stored`.
  template <class Stored>
  auto stored() {
    if constexpr (std::is_floating_point_v<Stored>) {
      const double value = order_ ? binary<Stored>() : to_real(word());
      if (!std::isfinite(value)) throw error("a coordinate is not finite");
      return value;
    } else {
      return order_ ? static_cast<Index>(binary<Stored>()) : integer();
    }
  }

  /// Passes over values of so many bytes each.
  void skip(Index count, Index width) {
    if (!order_) {
      while (count-- > 0) word();
    } else {
      at_ += static_cast<std::size_t>(checked(checked(count) * width));
    }
  }

  /// A count that the rest of the file can hold, at a byte each.
  [[nodiscard]] Index checked(Index count) const {
    if (count < 0 || count > std::ssize(bytes_) - static_cast<Index>(at_))
      throw error("a count of ", count, " does not fit the rest of the file");
    return count;
  }

 private:
  static constexpr std::string_view blanks = " \t\r\n";

  template <class Stored>
  Stored binary() {
    std::array<char, sizeof(Stored)> raw{};
    last_ = at_;
    if (bytes_.copy(raw.data(), raw.size(), at_) < raw.size()) throw error("the file ends early");
    at_ += raw.size();
    if (order_ != std::endian::native) std::reverse(raw.begin(), raw.end());
    return std::bit_cast<Stored>(raw);
  }

  std::string_view bytes_;
  std::string name_;
  std::size_t at_ = 0, last_ = 0;
  std::optional<std::endian> order_;
};

/// Takes nodes and elements by the file's numbers, in any order. It keeps the elements of the highest
/// dimension.
class MeshBuilder {
 public:
  explicit MeshBuilder(const MeshCursor& cursor) : cursor_{cursor} {}

  void add_node(Index number, const Point<3>& position) {
    if (!node_of_number_.emplace(number, std::ssize(nodes_)).second)
      throw cursor_.error("node ", number, " is given twice");
    nodes_.push_back(position);
  }

  /// `nodes` start with the corners.
  void add_element(Index number, ElementShape shape, const std::vector<Index>& nodes,
                   std::optional<std::size_t> place = {}) {
    const ShapeFacts& facts = facts_of(shape);
    if (std::ssize(nodes) < facts.corners)
      throw cursor_.error("element ", number, " has ", nodes.size(), " nodes, and needs ", facts.corners);
    if (!element_of_number_.emplace(number, std::ssize(elements_)).second)
      throw cursor_.error("element ", number, " is given twice");
    std::copy_n(nodes.begin(), facts.corners,
                elements_.emplace_back(Element{shape, {}, number}).corners.begin());
    places_.push_back(place.value_or(cursor_.place()));
    dimension_ = std::max(dimension_, facts.dimension);
    has_mid_nodes_[facts.dimension] |= std::ssize(nodes) > facts.corners;
  }

  /// Counts a point, a spring or the like.
  void leave_out() { ++left_out_; }

  [[nodiscard]] Points<3>& nodes() { return nodes_; }

  /// The regions hold the file's numbers of elements.
  MeshFile finish(std::vector<Region> regions) && {
    if (elements_.empty()) throw FileError{cursor_.name(), "it holds no segments, faces or solids"};
    std::vector<Element> kept;
    std::vector<Index> place(elements_.size(), -1);
    for (std::size_t e = 0; e < elements_.size(); ++e) {
      if (facts_of(elements_[e].shape).dimension < dimension_) continue;
      place[e] = std::ssize(kept);
      kept.push_back(resolved(elements_[e], places_[e]));
    }
    for (Region& region : regions) {
      std::vector<Index> members;
      for (const Index number : region.elements) {
        const auto found = element_of_number_.find(number);
        if (found != element_of_number_.end() && place[found->second] >= 0)
          members.push_back(place[found->second]);
      }
      std::sort(members.begin(), members.end());
      members.erase(std::unique(members.begin(), members.end()), members.end());
      region.elements = std::move(members);
    }
    std::erase_if(regions, [](const Region& region) { return region.elements.empty(); });
    std::vector<std::string> notes;
    if (const Index others = left_out_ + std::ssize(elements_) - std::ssize(kept); others > 0)
      notes.push_back(message("Left out: ", others,
                              " elements that fill none of the ground, such as boundaries and points."));
    if (has_mid_nodes_[dimension_])
      notes.emplace_back("Elements of higher order are taken by their corners.");
    return {Mesh{std::move(nodes_), std::move(kept), std::move(regions)}, std::move(notes)};
  }

 private:
  [[nodiscard]] Element resolved(Element element, std::size_t place) const {
    for (int c = 0; c < corner_count(element.shape); ++c) {
      const auto found = node_of_number_.find(element.corners[c]);
      if (found == node_of_number_.end())
        throw cursor_.error_at(place, "element ", element.number, " has node ", element.corners[c],
                               ", which the file does not give");
      element.corners[c] = found->second;
    }
    if (!ElementMap{nodes_, element}.has_size())
      throw cursor_.error_at(place, "element ", element.number, " has no length, area or volume");
    return element;
  }

  const MeshCursor& cursor_;
  Points<3> nodes_;
  std::vector<Element> elements_;
  std::vector<std::size_t> places_;
  std::unordered_map<Index, Index> node_of_number_, element_of_number_;
  std::array<bool, 4> has_mid_nodes_{};
  int dimension_ = 0;
  Index left_out_ = 0;
};

/// A format's number for a kind of element.
struct ElementCode {
  Index code = 0;
  ElementShape shape = ElementShape::segment;
  Index nodes = 0;
};

}  // namespace detail
}  // namespace seisfield
