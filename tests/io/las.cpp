#include <cmath>
#include <string>
#include <vector>

#include <seisfield/core/random.hpp>
#include <seisfield/io/sonic_curve.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"

namespace io_las_test {

using namespace seisfield;
using test::mentions;
using test::WithinRel;

const std::string usual_curves = "DEPT.M : depth\nGR.GAPI : gamma\nDT  .US/F  60 520 : sonic\n";

std::string las_text(const std::string& data, const std::string& curves = usual_curves,
                     const std::string& wrap = "NO") {
  return "~Version\nVERS. 2.0 : v\nWRAP. " + wrap + " : w\n~Well\nSTRT.M 1 :\nNULL. -999.25 :\n~Curves\n" +
         curves + "~A\n" + data;
}

LasFile parse(const std::string& text) { return read_las(decode_text(text, "well.las")); }

TEST_CASE("a LAS header line splits at its first dot, the next blank and its last colon") {
  const LasFile las = parse(
      "# comment\n ~v\nVERS. 2.0 :\nWRAP. NO :\n~W\nDATE.  1.5.2020 10:30 : of the run\n~Other\nprose\n"
      "~Private\nRM  .OHM.M 0.5 : mud\n~C\nDEPT.FT:depth\n~A DEPT\n1\n2\n");
  CHECK(find_mnemonic(las.well, "date")->value == "1.5.2020 10:30");
  CHECK(las.well[0].description == "of the run");
  CHECK(las.parameters.at(0).unit == "OHM.M");
  CHECK(las.curves.at(0).unit == "FT");
  CHECK(las.curves[0].values.size() == 2);
}

TEST_CASE("LAS 1.2 has its well values after the colon, and may quote lines and set units apart") {
  const LasFile las = parse(
      "\"~V\"\n\"VERS. 1.2 :\"\nWRAP. NO :\n~W\nNULL. -1 : null\nDATE. LOG DATE: 3-MAY-90 10:30\n"
      "~C\nDEPT. F :\nDT. US/M :\n~A\n10 -1\n20 250\n");
  CHECK(find_mnemonic(las.well, "DATE")->value == "3-MAY-90 10:30");
  const SonicCurve log = read_sonic_curve(las);
  CHECK(log.nulls == 1);
  CHECK_THAT(log.depth[1], WithinRel(6.096));
  CHECK_THAT(log.slowness[1], WithinRel(250e-6));
}

TEST_CASE("LAS nulls are dropped and counted, declared or not, and a depth is never one") {
  const SonicCurve log = read_sonic_curve(
      parse(las_text("999.25 1 100\n999 1 -999.25\n-999.25 1 -9999.000\n-9999 1 *****\n-10000 1 999.25\n")));
  CHECK((log.depth == Eigen::VectorXd{{999.25, 999, -999.25, -9999, -10000}}));
  CHECK_THAT(1 / log.slowness[0], WithinRel(3048.0));
  CHECK(log.slowness.array().isNaN().count() == 3);
  CHECK(log.nulls == 1);
  CHECK(log.undeclared_nulls == 2);
  CHECK(log.undeclared_null == "-9999");
}

TEST_CASE("wrapped, comma-separated and decimal-comma LAS data read as the plain form") {
  const Eigen::VectorXd plain = read_sonic_curve(parse(las_text("1.5 7 80.5\n2 8 90\n"))).slowness;
  for (const std::string& text :
       {las_text("1.5\n7 80.5\n2\n8\n90", usual_curves, "YES"), las_text("1.5,7,80.5\n2, 8, 90\n"),
        las_text("1,5\t7\t80,5\r\n2\t8\t90\r\n")}) {
    CHECK((read_sonic_curve(parse(text)).slowness == plain));
  }
}

TEST_CASE("a broken LAS file is refused with its line") {
  CHECK_THROWS_WITH(parse(las_text("1 2 3\n2 3\n")), mentions("13") && mentions("names 3 curves"));
  CHECK_THROWS_WITH(parse(las_text("1 2 3x\n")), mentions("\"3x\", which is not a number"));
  CHECK_THROWS_WITH(parse(las_text("1.5 2 1,250\n")), mentions("decimal mark"));
  CHECK_THROWS_WITH(parse(las_text("1\n2\n3\n4 5\n6\n7 8\n", usual_curves, "YES")),
                    mentions("wrapped lines"));
  CHECK_THROWS_WITH(parse(las_text("1\n2 3\n4\n5\n", usual_curves, "YES")), mentions("2 of its 3"));
  CHECK_THROWS_WITH(parse(las_text("")), mentions("no data"));
  CHECK_THROWS_WITH(parse(las_text("1 2 3\n~V\n")), mentions("must be the last"));
  CHECK_THROWS_WITH(parse("~V\nVERS. 3.0 :\n"), mentions("1.2 and 2.0"));
  CHECK_THROWS_WITH(parse("~V\nVERS. 2.0 :\n"), mentions("no ~A section"));
}

TEST_CASE("the sonic curve of a LAS file is chosen by name, and needs its units") {
  const auto read = [](const std::string& curves, const SonicCurveOptions& choice = {}) {
    return read_sonic_curve(parse(las_text("1 2 4 -999.25\n", curves)), choice);
  };
  CHECK(read("DEPT.M :\nDTS.US/M :\nac.US/M :\nDT.US/M :\n").curve == "ac");
  CHECK(read("DEPT.M :\nDTS.US/M :\nAC.US/M :\nDT.US/M :\n", {.curve = "dts"}).slowness[0] == 2e-6);
  CHECK(read("DEPT. :\nVP.KM/S :\nA. :\nB. :\n").slowness[0] == 5e-4);
  const std::string twice = "DEPT.M :\nDT. :\nDT. :\nB. :\n";
  CHECK(read(twice, {.curve = "DT:2", .unit = "us/m"}).slowness[0] == 4e-6);
  CHECK_THROWS_WITH(read(twice), mentions("two curves are named"));
  CHECK_THROWS_WITH(read(twice, {.curve = "DT:1"}), mentions("needs a unit"));
  CHECK_THROWS_WITH(read("TIME.S :\nDT.US/M :\nA. :\nB. :\n"), mentions("must be a depth"));
  CHECK_THROWS_WITH(read("DEPT.M :\nGR. :\nSP. :\nDTS. :\n"), mentions(R"("DEPT", "GR", "SP", "DTS")"));
}

TEST_CASE("the sonic curve of a table is slowness or velocity, and slowness has no default unit") {
  const auto read = [](const std::string& text, const SonicCurveOptions& choice = {}) {
    return read_sonic_curve(Table{decode_text(text)}, choice);
  };
  const SonicCurve log = read("Depth (ft),DT (us/ft)\n10,100\n11,\n12,-999.25\n");
  CHECK_THAT(log.depth[0], WithinRel(3.048));
  CHECK_THAT(1 / log.slowness[0], WithinRel(3048.0));
  CHECK(log.nulls == 1);
  CHECK(log.undeclared_nulls == 1);
  for (const std::string text :
       {"depth,vp\n1,2000\n", "depth_m,vp_kms\n1,2\n", "z,slowness_s_per_m\n1,5e-4\n",
        "depth_m,slowness_us_m\n1,500\n", "depth_m,vs_mps\n1,2000\n"}) {
    CAPTURE(text);
    CHECK_THAT(read(text).slowness[0], WithinRel(5e-4));
  }
  CHECK_THAT(read("depth,dt\n1,500\n", {.unit = "us/m"}).slowness[0], WithinRel(5e-4));
  CHECK_THROWS_WITH(read("depth,dt\n1,100\n"), mentions("needs a unit"));
  CHECK_THROWS_WITH(read("depth,vp (knots)\n1,100\n"), mentions("knots"));
  CHECK_THROWS_WITH(read("depth,gr\n1,100\n"), mentions("no sonic curve"));
}

SonicCurve read_parts(const std::string& well, const std::string& curves, const std::string& data) {
  return read_sonic_curve(parse("~V\nVERS. 2.0 :\n~W\n" + well + "~C\n" + curves + "~A" + data));
}

TEST_CASE("a LAS header field is understood or refused, and never passed over") {
  const std::string curves = "DEPT.M :\nDT.US/M :\n";
  const std::string data = "\n100 400\n101 99.99\n";
  for (const std::string well :
       {"NULL 99.99 : no dot\n", "NULL. : 99.99\n", "~P\nNULL. 99.99 :\n", "NULL. 99.99 :\nNULL. -1 :\n"}) {
    CAPTURE(well);
    CHECK(read_parts(well, curves, data).nulls == 1);
  }
  CHECK_THROWS_WITH(read_parts("NULL VALUE. 99.99 :\n", curves, data), mentions("must be a number"));
  CHECK_THROWS_WITH(parse("~V\nVERS 3.0 :\n"), mentions("1.2 and 2.0"));

  CHECK_THROWS_WITH(read_parts("STRT.F 100 :\n", curves, data), mentions("another unit"));
  CHECK_THROWS_WITH(read_parts("STEP.F 1 :\n", curves, data), mentions("another unit"));
  CHECK(read_parts("STRT.F 328.08 :\nSTOP.M 101 :\n", curves, data).depth[0] == 100);
  CHECK_THROWS_WITH(read_parts("STOP.RODS 101 :\n", curves, data), mentions("RODS"));
  CHECK_THROWS_WITH(read_parts("STRT.M 100 :\n", "DEPT. RODS :\nDT.US/M :\n", data), mentions("RODS"));
  CHECK_THAT(read_parts("STRT.F 100 :\n", "DEPT. 00-001-00 :\nDT.US/M :\n", data).depth[0], WithinRel(30.48));
  CHECK_THROWS_WITH(read_parts("", "DEPT.M :\nDT.US/ROD :\n", data), mentions("US/ROD"));
  CHECK_THROWS_WITH(read_parts("", "ELEV.M :\nDT.US/M :\n", data), mentions("upward"));
  CHECK_THROWS_WITH(read_parts("", usual_curves, " DEPT DT GR\n1 2 3\n"), mentions("another order"));
  CHECK(read_parts("", usual_curves, " DEPT GR DT\n1 2 3\n").unread == std::vector<std::string>{"GR"});
}

TEST_CASE("a log drops a row without a depth, and refuses heights and a second well") {
  const std::string curves = "DEPT.F :\nDT.US/M :\n";
  CHECK(read_parts("", curves, "\n100 400\n-999.25 410\n101 420\n").nulls == 1);
  CHECK(read_parts("NULL. 9999 :\n", curves, "\n100 400\n9999 410\n").nulls == 1);
  CHECK(read_parts("", curves, "\n-999.5 400\n-999.25 410\n-999 420\n").nulls == 0);
  const auto read = [](const std::string& text) { return read_sonic_curve(Table{decode_text(text)}); };
  CHECK(std::isnan(read("depth,vp\n5,2000\n-9999,2100\n").slowness[1]));
  CHECK_THROWS_WITH(read("z (masl),vp\n5,2000\n"), mentions("upward"));
  CHECK_THROWS_WITH(read("Well,depth,vp\nA,5,2000\n,6,2000\nB,7,2000\n"), mentions("each well"));
  CHECK(read("well,depth,vp,vs\nA,5,2000,900\n,6,2000,900\n").unread == std::vector<std::string>{"vs"});
}

TEST_CASE("a LAS file with bytes changed or cut is read or refused, and nothing worse") {
  const std::string whole = las_text("1\n2 3\n4\n5 -999.25\n", usual_curves, "YES");
  const std::string bytes = "~.: \n#\",*-0AVC\xFF";
  Index refused = 0;
  for (Index trial = 0; trial < 500; ++trial) {
    const RandomStream stream{Seed{2}, trial};
    std::string text = whole;
    for (Index i = 0; i < 2; ++i)
      text[stream.below(std::ssize(text), i)] = bytes[stream.below(std::ssize(bytes), i + 2)];
    if (trial % 4 == 0) text.resize(stream.below(std::ssize(text), 5));
    try {
      const SonicCurve log = read_sonic_curve(parse(text));
      REQUIRE(log.depth.size() == log.slowness.size());
      REQUIRE(log.depth.allFinite());
    } catch (const FileError&) {
      ++refused;
    }
  }
  CHECK(refused > 100);
}

TEST_CASE("the examples of the LAS standard read as printed", "[data]") {
  for (const std::string name : {"sample", "sample_null", "sample_2.0"}) {
    const LasFile las = read_las(test::data_file("data/logs/" + name + ".las"));
    REQUIRE(las.curves.size() == 8);
    CHECK(las.curves[7].nulls == (name == "sample_null" ? 2 : 0));
    CHECK(find_mnemonic(las.well, "FLD")->value == (las.version < 2 ? "EDAM" : "WILDCAT"));
    CHECK(read_sonic_curve(las).depth[2] == 1669.75);
    CHECK_THAT(read_sonic_curve(las).slowness[2], WithinRel(123.45e-6));
  }
  for (const std::string name : {"sample_wrapped", "sample_2.0_wrapped"}) {
    const LasFile las = read_las(test::data_file("data/logs/" + name + ".las"));
    REQUIRE(las.curves.size() == 36);
    CHECK(las.curves[0].values.size() == (las.version < 2 ? 5 : 2));
    CHECK(find_mnemonic(las.curves, "RWA")->values[0] == 0.3304);
  }
}

}  // namespace io_las_test
