#include <cmath>
#include <numbers>
#include <string>

#include <seisfield/io/intensity_table.hpp>

#include "support/catch.hpp"

namespace io_intensity_table_test {

using namespace seisfield;
using test::mentions;
using test::WithinRel;

Table one_row(const std::string& header, const std::string& row) {
  return Table{decode_text("lon,lat," + header + "\n30,40," + row + "\n")};
}

TEST_CASE("a column's name gives its word and period") {
  struct Name {
    std::string text, word;
    double period;  // -1 for none
  };
  const Table table = one_row("psa03", "1");
  for (const Name& name : {Name{"SA(0.3)_LN_SIGMA", "sigma", 0.3},
                           {"gmv_PGA", "gmv", 0},
                           {"psa_0p3s_g", "", 0.3},
                           {"median SA(1.0) (g)", "median", 1},
                           {"STDPSA10", "std", 1},
                           {"psa10s", "", 10},
                           {"sa_300_ms", "", 0.3},
                           {"sa_2s_sd", "sd", 2},
                           {"sa_2_sd", "sd", 2},
                           {"phi (log10)", "phi", -1},
                           {"sa_.3", "3", -1},
                           {"z_03", "z03", -1},
                           {"sa_5_hz", "5", -1}}) {
    INFO(name.text);
    const PeriodColumn column{table, name.text};
    CHECK(column.word == name.word);
    CHECK(column.period.value_or(-1) == name.period);
  }
}

TEST_CASE("intensities and deviations are read in their own scale and unit") {
  const IntensityTable rows{
      one_row("pga,log10_sa_1_gal,phi_log10", "30,2,0.25"), {0, 1}, standard_gravity / 100};
  CHECK(rows.read_without_unit().empty());
  CHECK_THAT(rows.intensities_in_g(*rows.find("", 0))[0], WithinRel(0.3, 1e-14));
  CHECK_THAT(rows.intensities_in_g(*rows.find("", 1))[0], WithinRel(1 / standard_gravity, 1e-14));
  CHECK_THAT(rows.deviations(*rows.find("phi", 1, true))[0], WithinRel(std::numbers::ln10 / 4, 1e-14));
  CHECK(rows.read_without_unit().size() == 1);
  CHECK(rows.find("", 2) == nullptr);
  CHECK_THROWS_WITH(rows.find("phi", 1), mentions("which of the periods"));
  const IntensityTable twice{one_row("sa_1_g,SA(1.0)", "1,2"), {1}};
  CHECK_THROWS_WITH(twice.find("", 1), mentions("the same period"));
}

}  // namespace io_intensity_table_test
