#include <array>
#include <cmath>
#include <filesystem>
#include <random>
#include <sstream>
#include <string>

#include <seisfield/io/text.hpp>
#include <seisfield/soil/davidenkov.hpp>
#include <seisfield/soil/iwan.hpp>
#include <seisfield/soil/point_soils.hpp>

#include "hosts/run_host.hpp"

namespace hosts_abaqus_test {

namespace sf = seisfield;
using namespace sf::test;

/// Two bricks in an instance, for which seisfield-field writes the modulus.
struct FieldFolder {
  explicit FieldFolder(int variables) {
    std::filesystem::create_directory(path);
    std::string nodes;
    for (int i = 0; i < 12; ++i)
      nodes += sf::detail::message(i + 1, ", ", (i + 1) / 2 % 2, ", ", i / 2 % 2, ", ", -(2 - i / 4), "\n");
    sf::write_file(
        path / "mesh.inp",
        "*PART, NAME=Ground\n*NODE\n" + nodes +
            "*ELEMENT, TYPE=C3D8R\n11, 1, 2, 3, 4, 5, 6, 7, 8\n12, 5, 6, 7, 8, 9, 10, 11, 12\n*END PART\n"
            "*ASSEMBLY, NAME=All\n*INSTANCE, NAME=Ground-1, PART=Ground\n*END INSTANCE\n*END ASSEMBLY\n");
    sf::write_file(
        path / "vs.csv",
        "name,marginal,mean,cov,top,bottom\nvs,lognormal,100,1e-9,0,1\nvs,lognormal,200,1e-9,1,2\n");
    const Output output = run(
        sf::detail::message("seisfield-field --mesh ", path / "mesh.inp", " --properties ", path / "vs.csv",
                            " --length 5 --count 1 --density 2000 --abaqus ", variables, " --out ", path));
    INFO(output.text);
    REQUIRE(output.succeeded);
  }
  FieldFolder(const FieldFolder&) = delete;
  FieldFolder& operator=(const FieldFolder&) = delete;
  ~FieldFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  [[nodiscard]] std::string include() const { return (path / "abaqus" / "modulus_0.inp").string(); }

  std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("seisfield-abaqus-" + std::to_string(std::random_device{}()));
};

TEST_CASE("The VUMAT takes each point's modulus from the file of seisfield-field") {
  const FieldFolder field{35};
  CHECK(sf::read_text(field.include())
            .content.starts_with("*INITIAL CONDITIONS, TYPE=SOLUTION\nGround-1.11, 0, 0,"));
  const auto job = [&](const std::string& source, const std::string& file) {
    return run("host-vumat " + file, "2 3 3 35 1 1e-4 2000 1\n1 0.3 1 0.5 1e-3 0 " + source +
                                         "\n0 0 0 0 0 0 0 0 0 0 0 0\n0 0 0 5e-4 0 0 0 0 0 5e-4 0 0\n");
  };
  for (const char* source : {"35", "-1"}) {
    const Rows rows = job(source, field.include()).rows();
    CHECK_THAT(rows[0][3], WithinRel(0.02 * 8e7, 1e-7));  // Abaqus' time step sees it too
    CHECK_THAT(rows[2][3], WithinRel(8e7 * 5e-4, 1e-7));
    CHECK_THAT(rows[3][3], WithinRel(2e7 * 5e-4, 1e-7));
  }
  CHECK_THAT(job("35", "").text, mentions("a point has no modulus"));
  CHECK_THAT(job("20", "").text, mentions("after 34"));
}

TEST_CASE("The manual's VUMAT is stable at Abaqus' own step, and keeps its viscosity") {
  // 0.9 of the time that a P wave takes to cross the element. Linear, so that the stresses are known.
  constexpr double dt = 0.0027, modulus = 6e7;
  const auto last_stress = [&](double sign_change) {
    std::ostringstream input;
    input << "1 3 3 34 100 " << dt << " 1900 1\n"
          << modulus << " 0.3 1 0.5 1e9 0.001\n0 0 0 0 0 0\n0 0 0 1e-6 0 0\n";
    for (int step = 1; step < 100; ++step)
      input << "0 0 0 " << (sign_change < 0 ? 2e-6 * std::pow(-1, step) : 1e-6) << " 0 0\n";
    return run("host-vumat", input.str()).rows().back()[3] / (2e-6 * modulus);
  };
  CHECK_THAT(last_stress(1), WithinRel(100 + 0.001 / dt, 1e-9));
  // The fastest mode flips at each step. It is stable if no stiffer than (crossing time / dt)^2 times
  // elastic.
  CHECK_THAT(-last_stress(-1), WithinRel(1900 / (3.5 * modulus) / (dt * dt), 1e-9));
}

TEST_CASE("The UMAT is the Iwan material in Abaqus' order, on top of the initial stress") {
  const sf::Iwan soil =
      sf::Iwan{sf::masing_material(sf::Davidenkov{6e7, {1.1, 0.39, 5e-4}}, 9e4), {0.3, 0.001}}.at_mean_stress(
          2e5, {1e5});
  const Rows rows =
      run("host-umat",
          "3 3 249 2 0.01 0\n6e7 0.3 1.1 0.39 5e-4 0.001 0 9e4 1e5 0.5 1\n-1e5 -2e5 -3e5 0 10 0\n"
          "1e-4 0 0 0 2e-3 0\n0 0 0 4e-4 0 1e-3\n")
          .rows();
  const auto expected = soil.update(soil.update({}, sf::SymmetricTensor{1e-4, 0, 0, 0, 0, 1e-3}, 0.01).state,
                                    sf::SymmetricTensor{0, 0, 0, 2e-4, 5e-4, 0}, 0.01);
  const std::array order{0, 1, 2, 3, 5, 4};
  const sf::SymmetricTensor initial{-1e5, -2e5, -3e5, 0, 10, 0};
  CHECK(sf::SymmetricTensor{rows[1].data()}.isApprox(initial + expected.stress(order), 1e-12));
  const sf::TensorTangent tangent{&rows[1][6]};
  CHECK(tangent.isApprox(tangent.transpose(), 1e-12));
  CHECK_THAT(tangent(4, 5), WithinRel(expected.tangent(5, 4) / 2, 1e-12));

  const FieldFolder field{250};
  const std::string step = "\n0 0 0 0\n0 0 0 1e-3\n";
  CHECK_THAT(run("host-umat " + field.include(), "3 1 250 1 1 0\n1 0.3 1 0.5 1e-3 0 250" + step).rows()[0][3],
             WithinRel(4e4, 0.002));
  CHECK_THAT(run("host-umat", "3 1 249 1 1 2e7\n1 0.3 1 0.5 1e-3 0 -1" + step).rows()[0][3],
             WithinRel(1e4, 0.002));
  CHECK_THAT(run("host-umat", "3 1 34 1 1 0\n1 0.3 1 0.5 1e-3 0" + step).text,
             mentions("*DEPVAR must be 249"));
}

}  // namespace hosts_abaqus_test
