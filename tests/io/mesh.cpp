#include <filesystem>
#include <fstream>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include <seisfield/io/mesh.hpp>

#include "support/catch.hpp"

namespace io_mesh_test {

namespace sf = seisfield;
namespace fs = std::filesystem;
using sf::test::mentions;

/// Each holds a square of 2 m at the origin, and a triangle beside it.
std::string sample(const char* name, const std::string& old = {}, const std::string& changed = {}) {
  std::ostringstream content;
  content << std::ifstream{fs::path{__FILE__}.parent_path().parent_path() / "fuzz/seeds/mesh" / name}.rdbuf();
  std::string text = content.str();
  return text.replace(text.find(old), old.size(), changed);
}

void check_geometry(const sf::Mesh& mesh) {
  REQUIRE(mesh.size() == 2);
  CHECK(mesh.centres()[0].isApprox(sf::Point<3>{1, 1, 0}));
  CHECK(mesh.centres()[1].isApprox(sf::Point<3>{3, 2.0 / 3, 0}));
}

std::vector<sf::Index> elements_of(const sf::Mesh& mesh, const std::string& name) {
  for (const sf::Region& region : mesh.regions()) {
    if (region.name == name) return region.elements;
  }
  return {};
}

TEST_CASE("Gmsh 2.2, Gmsh 4.1 and Abaqus give one mesh, with its own numbers and regions") {
  for (const char* name : {"square.msh", "blocks.msh", "part.inp"}) {
    CAPTURE(name);
    std::string windows;
    for (const char c : sample(name)) windows += c == '\n' ? "\r\n" : std::string{c};
    for (const std::string& bytes : {sample(name), "\xEF\xBB\xBF" + windows}) {
      const sf::Mesh mesh = sf::decode_mesh(bytes).mesh;
      check_geometry(mesh);
      CHECK((mesh.elements()[0].number == 31 && mesh.elements()[1].number == 12));
      CHECK(elements_of(mesh, "soft clay") == std::vector<sf::Index>{0});
      CHECK(elements_of(mesh, "sand") == std::vector<sf::Index>{1});
    }
  }
  CHECK(sf::decode_mesh(sample("square.msh")).notes.size() == 1);  // of its edge
}

TEST_CASE("A VTK file's materials are regions, and our own file opens") {
  const sf::Mesh cells = sf::decode_mesh(sample("cells.vtk")).mesh;
  check_geometry(cells);
  CHECK(elements_of(cells, "8") == std::vector<sf::Index>{1});

  const fs::path path =
      fs::temp_directory_path() / ("seisfield-" + std::to_string(std::random_device{}()) + ".vtk");
  sf::write_vtk(path, sf::decode_mesh(sample("square.msh")).mesh, {{"su mean", Eigen::VectorXd{{1.5, 2.5}}}});
  const sf::Mesh again = sf::read_mesh(path).mesh;
  fs::remove(path);
  check_geometry(again);
}

TEST_CASE("An Abaqus instance is moved and turned as its assembly says") {
  const sf::Mesh mesh =
      sf::decode_mesh(sample("part.inp", "*End Instance", "10, 0, 0\n0, 0, 0, 0, 0, 1, 90\n*End Instance"))
          .mesh;
  CHECK(mesh.centres()[0].isApprox(sf::Point<3>{-1, 11, 0}));
}

TEST_CASE("A bad mesh is refused with its line and cause") {
  const auto refusal = [](const std::string& bytes, const char* line, const char* cause) {
    CHECK_THROWS_WITH(sf::decode_mesh(bytes), mentions(line) && mentions(cause));
  };
  refusal(sample("square.msh", "20 50 30", "20 51 30"), "mesh:21:", "node 51");
  refusal(sample("square.msh", "30 2 2 0", "30 2 two 0"), "mesh:13:", "two");
  refusal(sample("square.msh", "40 0 2 0", "30 0 2 0"), "mesh:14:", "node 30");
  refusal(sample("square.msh", "12 2 2", "31 2 2"), "mesh:21:", "element 31");
  refusal(sample("square.msh", "20 50 30", "20 50 10"), "mesh:21:", "element 12");
  refusal(sample("blocks.msh", "4.1 0", "3.0 0"), "mesh:2:", "3");
  refusal(sample("part.inp", "CPE3", "XYZ3"), "mesh:13:", "xyz3");
  refusal(sample("cells.vtk", "3 1 4 2", "3 1 9 2"), "mesh:10:", "node 9");
  refusal("x,y\n1,2\n", "mesh:1:", "no mesh");
}

TEST_CASE("A mesh that is cut short among its elements is never taken for a smaller one") {
  for (const char* name : {"square.msh", "blocks.msh"}) {
    const std::string whole = sample(name);
    for (std::size_t size = 1; size < whole.find("$EndElements"); ++size)
      CHECK_THROWS_AS(sf::decode_mesh(whole.substr(0, size)), sf::FileError);
  }
}

}  // namespace io_mesh_test
