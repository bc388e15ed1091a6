// Meshes from Gmsh, Abaqus and VTK, and values on them for ParaView.
#pragma once

#include <filesystem>

#include <seisfield/io/detail/abaqus_reader.hpp>
#include <seisfield/io/detail/gmsh_reader.hpp>
#include <seisfield/io/detail/vtk_reader.hpp>
#include <seisfield/io/output_file.hpp>

namespace seisfield {

/// A mesh in Gmsh's format 2.2 or 4.1, Abaqus's or legacy VTK, told by its contents. Only the elements of its
/// highest dimension are kept, in the file's order. A fault is a FileError with its line.
template <class = void>
MeshFile decode_mesh(std::string_view bytes, const std::string& name = "mesh") {
  constexpr std::size_t header_bytes = 400;  // VTK's title has up to 256
  const std::vector<std::string_view> head = detail::split_lines(bytes.substr(0, header_bytes));
  const bool is_binary =
      head.size() > 2 && ((head[0] == "$MeshFormat" && head[1].find(" 1 ") != std::string_view::npos) ||
                          (head[0].starts_with("# vtk") && head[2].starts_with("BINARY")));
  if (bytes.starts_with("<"))
    throw FileError{name, "it is XML, such as .vtu or .xdmf; save it as legacy .vtk"};
  const Text text = is_binary ? Text{} : decode_text(bytes, name);
  const std::string_view content = is_binary ? bytes : text.content;
  detail::MeshCursor cursor{content, name};
  if (cursor.peek() == "$MeshFormat") return detail::GmshReader<>{cursor}.read();
  if (content.starts_with("# vtk")) return detail::VtkReader<>{cursor}.read();
  if (cursor.peek().starts_with('*')) return detail::AbaqusReader<>{cursor}.read();
  throw FileError{name, 1,
                  "this is no mesh of Gmsh ($MeshFormat), Abaqus (*NODE) or legacy VTK (# vtk DataFile)"};
}

template <class = void>
MeshFile read_mesh(const std::filesystem::path& path) {
  return decode_mesh(detail::read_whole_file(path), path.string());
}

/// A value for each element or point.
struct NamedValues {
  std::string name;
  Eigen::VectorXd values;
};

namespace detail {

/// A binary unstructured grid, which is big-endian.
class VtkCellWriter {
 public:
  VtkCellWriter(const std::filesystem::path& path, const Points<3>& nodes) : file_{path} {
    text("# vtk DataFile Version 3.0\nseisfield\nBINARY\nDATASET UNSTRUCTURED_GRID\nPOINTS ", nodes.size(),
         " double\n");
    for (const Point<3>& node : nodes) {
      for (int axis = 0; axis < 3; ++axis) put(node[axis]);
    }
  }

  template <class... Parts>
  void text(const Parts&... parts) {
    file_.write(message(parts...));
  }

  void whole(Index value) {
    put(static_cast<std::int32_t>(require_within("a number in a VTK file", value, INT32_MIN, INT32_MAX)));
  }

  void finish(const std::vector<NamedValues>& arrays, Index size) {
    for (const auto& [name, values] : arrays) {
      require_size(name, values.size(), size);
      text("\nSCALARS ", safe_file_name(name), " double 1\nLOOKUP_TABLE default\n");
      for (Index i = 0; i < size; ++i) put(values[i]);
    }
    text("\n");
    file_.commit();
  }

 private:
  template <class Number>
  void put(Number value) {
    auto raw = std::bit_cast<std::array<char, sizeof(Number)>>(value);
    if (std::endian::native == std::endian::little) std::reverse(raw.begin(), raw.end());
    file_.write({raw.data(), raw.size()});
  }

  OutputFile file_;
};

}  // namespace detail

/// Writes values by element as a binary legacy VTK file, with the mesh's own numbers as `element`.
inline void write_vtk(const std::filesystem::path& path, const Mesh& mesh,
                      const std::vector<NamedValues>& arrays) {
  detail::VtkCellWriter file{path, mesh.nodes()};
  Index numbers = 0;
  for (const Element& element : mesh.elements()) numbers += 1 + corner_count(element.shape);
  file.text("\nCELLS ", mesh.size(), " ", numbers, "\n");
  for (const Element& element : mesh.elements()) {
    const int corners = corner_count(element.shape);
    file.whole(corners);
    for (int c = 0; c < corners; ++c) file.whole(element.corners[c]);
  }
  file.text("\nCELL_TYPES ", mesh.size(), "\n");
  for (const Element& element : mesh.elements())
    file.whole(detail::vtk_kinds[static_cast<std::size_t>(element.shape)].code);
  file.text("\nCELL_DATA ", mesh.size(), "\nSCALARS element int 1\nLOOKUP_TABLE default\n");
  for (const Element& element : mesh.elements()) file.whole(element.number);
  file.finish(arrays, mesh.size());
}

/// The same for values at points.
inline void write_vtk(const std::filesystem::path& path, const Points<3>& points,
                      const std::vector<NamedValues>& arrays) {
  detail::VtkCellWriter file{path, points};
  const Index size = std::ssize(points);
  file.text("\nCELLS ", size, " ", 2 * size, "\n");
  for (Index i = 0; i < size; ++i) {
    file.whole(1);
    file.whole(i);
  }
  file.text("\nCELL_TYPES ", size, "\n");
  for (Index i = 0; i < size; ++i) file.whole(1);  // a vertex
  file.text("\nPOINT_DATA ", size);
  file.finish(arrays, size);
}

}  // namespace seisfield
