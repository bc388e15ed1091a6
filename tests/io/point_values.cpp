#include <cmath>
#include <string>

#include <seisfield/io/point_values.hpp>

#include "support/catch.hpp"

namespace io_point_values_test {

namespace sf = seisfield;
using sf::test::mentions;
using sf::test::WithinRel;

sf::Table table_of(const std::string& text) { return sf::Table{sf::Text{"points.csv", text}}; }

TEST_CASE("Values that differ in depth at one place are refused by that column's name") {
  const auto check = [](const std::string& name, const std::string& second_row = "0,0,2,260") {
    sf::require_one_level(table_of("x,y," + name + ",v\n0,0,1,200\n5,0,9,230\n" + second_row),
                          sf::Column{"v"});
  };
  for (const char* name :
       {"depth", "Z", "Elev. (ft)", "sample_depth_m", "DepthFrom", "top", "altitude", "RL"})
    CHECK_THROWS_WITH(check(name),
                      mentions(std::string{"points.csv:4: \""} + name + "\" differs from line 2"));
  for (const char* name : {"d_max", "zone", "depth_to_rock", "total", "sample"}) CHECK_NOTHROW(check(name));
  CHECK_NOTHROW(check("depth", "0,0,1.0,260"));
  CHECK_NOTHROW(check("depth", "0,0,2,200"));
  CHECK_NOTHROW(check("depth", "0,0,NA,260"));
  CHECK_NOTHROW(sf::require_one_level(table_of("x,y,depth\n0,0,1\n0,0,2"), sf::columns::depth));
}

TEST_CASE("Vs30 is known by its name or its unit") {
  const auto sign = [](const char* name) { return sf::vs30_sign(sf::parse_heading(name)); };
  for (const char* name : {"Vs30", "VS_30 (ft/s)", "AVS30", "vs30_geology", "terrain_vs30"})
    CHECK(sign(name) == sf::Vs30Sign::name);
  for (const char* name : {"Vs (m/s)", "velocity_fps", "V30 [km/s]"}) CHECK(sign(name) == sf::Vs30Sign::unit);
  for (const char* name : {"zinc", "vs", "Vp (m/s)", "P-wave velocity (m/s)", "vp30_mps", "PGV (cm/s)",
                           "Vs10 (m/s)", "ln_vs30", "LogVs30", "vs30_std", "vs30_sd", "z1 (m)"}) {
    INFO(name);
    CHECK(sign(name) == sf::Vs30Sign::none);
  }
}

TEST_CASE("A column of errors is found under its usual names") {
  const auto found = [](const std::string& names, const sf::Column& value = sf::columns::vs30) {
    return sf::find_error_column(table_of("x,y,vs30,zinc," + names + "\n0,0,300,9,1,1"), value)
        .value_or("none");
  };
  for (const std::string name : {"sigma", "StDev", "Standard deviation", "ln_sigma", "Velstd", "std_vs30",
                                 "VS30_LN_SIGMA", "sigma_lnVs30", "vs30_se", "CoV (%)", "err (m/s)"})
    CHECK(found("id," + name) == name);
  for (const std::string name : {"geology_stdv", "zinc_sd", "Se", "sigma (kPa)", "vs", "log"})
    CHECK(found("id," + name) == "none");
  CHECK(found("sigma,zinc_sd", {"zinc"}) == "zinc_sd");
  CHECK_FALSE(sf::find_error_column(table_of("vs30,error\n300,unknown"), sf::columns::vs30));
  CHECK_THROWS_WITH(found("sigma,error"), mentions("both"));
}

TEST_CASE("An error's heading gives its scale") {
  using enum sf::ErrorColumn::Scale;
  const auto check = [](const std::string& value, const std::string& name, double expected, auto scale) {
    INFO(name);
    const auto errors = sf::read_errors(table_of(value + "," + name + "\n300,10\n200,NA"), {value}, name);
    CHECK_THAT(errors.deviations[0], WithinRel(expected, 1e-12));
    CHECK((errors.deviations[1] == 0 && errors.scale == scale));
  };
  check("vs30", "sigma", 10, unstated);
  check("vs30", "sigma_ln", 10, logarithm);
  check("vs30", "log10_sd", 10 * std::log(10.0), logarithm);
  check("vs30", "error (%)", std::sqrt(std::log(1.01)), logarithm);
  check("z (km)", "sd (m)", 0.01, values);
  check("clay (%)", "sd (%)", 10, values);
  check("ln_vs30", "sigma_ln", 10, values);
  check("geology_vs30", "geology_vs30_sd", 10, unstated);
  CHECK_THROWS_WITH(sf::read_errors(table_of("v,cov\n1,20"), {"v"}, "cov"), mentions("percent"));
  const auto plausible = [](double error, double value) {
    return sf::ErrorColumn{Eigen::VectorXd{{0, 0, error}}}.plausible_scale(
        Eigen::VectorXd::Constant(3, value));
  };
  CHECK((plausible(0.3, 400) == logarithm && plausible(30, 400) == values));
  CHECK((plausible(0.03, 0.4) == unstated && plausible(2, 400) == unstated));
  CHECK_THROWS_WITH(sf::read_errors(table_of("v,sd\n1,-2"), {"v"}, "sd"), mentions("points.csv:2"));
}

}  // namespace io_point_values_test
