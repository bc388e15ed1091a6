#include <string>
#include <utility>
#include <vector>

#include <seisfield/io/dispersion_table.hpp>
#include <seisfield/io/velocity_log.hpp>

#include "support/catch.hpp"

namespace io_site_tables_test {

using namespace seisfield;
using namespace seisfield::test;

MeasuredDispersion curve(const std::string& text) { return read_dispersion(Table{decode_text(text)}); }
VelocityLog log_in(const std::string& text) { return read_velocity_log(Table{decode_text(text)}); }

TEST_CASE("A dispersion curve's deviation is read under its usual names and units") {
  std::vector<std::string> texts{"8 200 10\n2 0 0\n3 400 40\n",
                                 "f,c (km/s),std\n8,0.2,0.01\n2,,\n3,0.4,0.04\n",
                                 "f,c (km/s),std (m/s)\n8,0.2,10\n2,,\n3,0.4,40\n",
                                 "f,c,cov\n8,200,0.05\n2,0,0\n3,400,0.1\n",
                                 "f,c,Error (%)\n8,200,5\n2,0,0\n3,400,10\n",
                                 "f,c,sigma_ln\n8,200,0.05\n2,0,0\n3,400,0.1\n"};
  for (const std::string name : {"Velstd", "sigma", "std_mps", "Velocity Std. Dev. (m/s)", "sigma_c",
                                 "Vr_err", "stdev", "Standard deviation", "phase_velocity_uncertainty", "dc"})
    texts.push_back("Frequency,Velocity," + name + "\n8,200,10\n2,0,0\n3,400,40\n");
  for (const std::string& text : texts) {
    INFO(text);
    const MeasuredDispersion read = curve(text);
    REQUIRE(read.deviations.size() == 2);
    CHECK(read.frequencies == Eigen::Vector2d{3, 8});
    CHECK(read.velocities.isApprox(Eigen::Vector2d{400, 200}, 1e-14));
    CHECK(read.deviations.isApprox(Eigen::Vector2d{40, 10}, 1e-14));
    CHECK(read.rows_without_velocity == 1);
  }
  CHECK(curve("f,c,freq_std,mode,wave\n3,400,0.1,0,Rayleigh\n").deviations.size() == 0);
}

TEST_CASE("A dispersion curve that would be misread is refused") {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"f,c,slowness_std\n3,400,1e-4\n", "may be the velocity's deviation"},
      {"f,c,cov\n3,400,5\n", "name its unit"},
      {"3 400 0.05\n8 200 0.05\n", "too small for m/s"},
      {"f,c,std\n3,400,9\n8,200,0\n", ":3: the deviation is 0"},
      {"f,c,mode\n3,400,0\n8,500,1\n", ":3: the curve must be that of the fundamental"},
      {"f,c,mode\n3,400,2\n", "fundamental"},
      {"f,c,wave\n3,400,Love\n", "fundamental Rayleigh"},
      {"f,c\n3,0.4\n", "give it in m/s"}};
  for (const auto& [text, cause] : cases) CHECK_THROWS_WITH(curve(text), mentions(cause));
}

TEST_CASE("Each layer of a log knows its row's soil") {
  const auto soil_of = [](const VelocityLog& log, double depth) {
    return log.soils.cells.at(log.profile.at(depth).material);
  };
  using Cells = std::vector<std::string>;
  const VelocityLog log = log_in("depth,vs,soil type,Plasticity index\n0,,,\n4,150,clay,30\n9,250,sand,-\n");
  CHECK(log.soils.names == Cells{"curve", "pi"});
  CHECK(soil_of(log, 1) == Cells{"clay", "30"});
  CHECK(soil_of(log, 5) == Cells{"sand", ""});
  CHECK(soil_of(log, 10) == Cells{"", ""});
  CHECK(soil_of(log_in("depth,vs,pi\n4,150,30\n"), 5) == Cells{""});
  CHECK(soil_of(log_in("2 120 0.02 1466 7\n6 190 0.02 1900 3\n0 900 0.01 2200 0\n"), 3) == Cells{"3"});
}

TEST_CASE("A log that runs upward is refused") {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"z,vs\n-1,150\n-2,200\n", "depths run downward"},
      {"z (masl),vs\n101,300\n102,200\n", "is an elevation"},
      {"elevation,thickness,vs\n90,5,300\n95,5,200\n", ":3: the elevation rises"},
      {"mid depth,thickness,vs\n7.5,5,300\n2.5,5,200\n", "one log without gaps"}};
  for (const auto& [text, cause] : cases) CHECK_THROWS_WITH(log_in(text), mentions(cause));
  CHECK(log_in("elevation,thickness,vs\n95,5,200\n95,5,250\n90,5,300\n").profile.size() == 3);
}

}  // namespace io_site_tables_test
