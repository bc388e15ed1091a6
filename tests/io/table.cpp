#include <cmath>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/io/sites.hpp>
#include <seisfield/io/table.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"

namespace io_table_test {

using namespace seisfield;
using test::mentions;
using Cases = std::vector<std::pair<std::string, std::string>>;

Table parse(const std::string& bytes) { return Table{decode_text(bytes, "in.csv")}; }

/// The thicknesses and velocities to nine digits, or the error.
std::string layers(const std::string& bytes) {
  try {
    const Table table = parse(bytes);
    const Eigen::VectorXd thickness = table.numbers(columns::thickness.or_at(0));
    const Eigen::VectorXd vs = table.numbers(columns::vs.or_at(1));
    std::string text;
    for (Index i = 0; i < table.rows(); ++i) text += detail::message(thickness[i], " ", vs[i], "|");
    return text;
  } catch (const FileError& error) {
    return error.what();
  }
}

std::string utf16(const std::string& ascii, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST_CASE("a table reads the same however it was saved") {
  const std::string clean = "thickness_m,vs_mps\n1.524,152.4\n30.48,762\n";
  const std::vector<std::string> files{
      clean,
      "\xEF\xBB\xBF" + clean,
      "\xFF\xFE" + utf16(clean, false),
      "\xFE\xFF" + utf16(clean, true),
      utf16(clean, false),
      "thickness_m,vs_mps\r\n1.524,152.4\r\n30.48,762\r\n\x1A",
      "thickness_m,vs_mps\r1.524,152.4\r30.48,762",
      "sep=;\nThickness;Vs\n1,524;152,4\n30,48;762\n;\n",
      "thickness\tname\tvs\n1,524\tsoft clay 2\t152,4\n30,48\tsand, 3\t762\n",
      "  THK    VS\n 1,524  152,4\n\n 30,48  762\n",
      "\"thickness\",\"vs\"\n\"1,524\",\"152,4\"\n\"30,48\",\"762\"\n",
      "note,h,vs\n\"a, \"\"b\"\"\nc\",1.524,152.4\n5\" pipe; a,30.48,762\n",
      " h ,\tvs \n 1.524 ,\t152.4 # top, soft\n# a comment\n 30.48 ,\t762\n",
      "Site 12, hole 3\nLogged,2021\n\nh,vs,\nm,m/s,\n1.524,152.4,\n30.48,762,\n",
      "Report,,\nLatitude,34.1,\nsoil,h,vs\nclay,1.524,152.4\nsand,30.48,762\n",
      "Borehole log\nThickness (ft) Vs (ft/s)\n----- -----\n5 500\n100 2500\n",
      "Layer thickness   Shear wave velocity\n[cm]   [km/s]\n152.4   .1524\n3048   0.762\n",
      "h;vs;H\xF6he \xB0\nfeet;ft/sec;blows\n5;500;1\n100;2500;2\n",
      "thickness_ft,\"Vs, km/s\"\n5,0.1524\n100,0.762\n",
      ",h,vs\n0,1.524,152.4\n,h,vs\n1,30.48,762\n",
      "h,vs,0.1,0.2,0.5\n1.524,152.4,1,2,3\n30.48,762,1,2,3\n",
      "h,vs,note\n1.524,152.4\n30.48,762,rock\n",
      "h\tvs\n1.524\t\t152.4\n30.48\t\t762\n",
      "# made by a script\n# vs h\n# ft/s ft\n500 5\n2500 100\n",
      "1.524D0\t+152.4\n.3048E+02\t7.62d2\n",
      "A profile from 1998\n1.524,152.4\n30.48,762\n",
      "1,524 152,4\n30,48 762\n",
      "| h | vs |\n|---|---|\n| 1.524 | 152.4 |\n| 30.48 | 762 |\n",
  };
  for (const auto& file : files) {
    INFO(file);
    CHECK(layers(file) == "1.524 152.4|30.48 762|");
  }
}

TEST_CASE("a bad table is refused with its line and cause") {
  const Cases cases{
      {"", "in.csv: it is empty"},
      {"h,vs\n", "no rows of data"},
      {"h,vs\n1,200\n2,fast\n", "in.csv:3: \"vs\" is \"fast\""},
      {"h,vs\n1,2OO\n2,300\n", "in.csv:2: \"vs\" is \"2OO\""},
      {"h,vs\nabc,def\n2,300\n", "in.csv:2: \"h\" is \"abc\""},
      {"1 2OO\n2 300\n3 400\n", "in.csv:1: column 2"},
      {"1 200\np q\n3 400\n", "in.csv:2: column 1"},
      {"h,vs\n1,inf\n", "in.csv:2:"},
      {"h,vs\n1,1e999\n", "in.csv:2:"},
      {"h,vs\n1,\n2,300\n", "in.csv:2: \"vs\" has no value"},
      {"h,vs\n1,-999.25\n", "in.csv:2: \"vs\" has no value"},
      {"h,vs\n1,5,200\n2,300\n3,300\n", "in.csv:2: this row has 3 cells"},
      {"h,vs\n1,5,200,5\n2,5,300,5\n", "in.csv:2: this row has 4 cells"},
      {"h vs rho\n1 200 1800\n300 1900\n1 200 1800\n", "in.csv:3: this row has 2 cells"},
      {"h,vs,rho\n1,200,1800\n2,30", "cut short"},
      {"h,vs\n1.5,\"1,200\"\n", "thousands"},
      {"h;vs\n1,5;1.200\n", "thousands"},
      {"2,120\n6,190\n", "decimal comma"},
      {"h,vs\n1,2\n#DIV/0!,3\n", "in.csv:3: \"h\" is \"#DIV/0!\""},
      {"soil,h,vs\nclay,1,2\nsand,2,3\nTotal,3,5\n", "in.csv:4: this looks like a row of totals"},
      {"h;vs\n1;12 34\n", "in.csv:2:"},
      {"h,vs,VS\n1,2,3\n", "in.csv:1: columns 2 and 3"},
      {"h,vs (knots)\n1,2\n", "not a known unit of velocity"},
      {"h (s),vs\n1,2\n", "not a known unit of length"},
      {"h,speed\n1,2\n", "no column \"vs\" among \"h\", \"speed\""},
      {"h,vs\n1,2\n\"3,4\n5,6\n", "in.csv:3: a quote"},
      {"n,h,vs\n\"a\nb\",1,2\nc,1,x\n", "in.csv:4:"},
      {std::string{"h,vs\n1,\0 2\n", 11}, "in.csv:2: a zero byte"},
      {"PK\3\4....", "spreadsheet"},
  };
  for (const auto& [file, error] : cases) {
    INFO(file);
    CHECK_THAT(layers(file), mentions(error));
  }
}

TEST_CASE("numbers and units parse as written") {
  const std::vector<std::pair<std::string, double>> numbers{
      {"1.0D-3", 1e-3}, {".5E-02", 0.005}, {"+7.", 7}, {"-0.25-103", -0.25e-103}, {" 1,5 ", 1.5}};
  for (const auto& [text, value] : numbers) CHECK(parse_number(text, true) == value);
  for (const char* text : {"", "+", "+-1", "1,5", "0x10", "1e", "nan", "1 2", "10-200", "2020-01-01", "1d"}) {
    CHECK_FALSE(parse_number(text));
  }
  const std::vector<std::pair<std::string, double>> units{
      {"US/F", 1e-6 / 0.3048}, {"\u00B5s/ft", 1e-6 / 0.3048},  {"Metres", 1},    {"cm/sec/sec", 0.01},
      {"g/cm\u00B3", 1000},    {"kilometers per second", 1e3}, {"g's", 9.80665}, {"%", 0.01}};
  for (const auto& [text, to_si] : units) CHECK(parse_unit(text).value_or(Unit{.to_si = 0}).to_si == to_si);
  for (const char* grouped : {"1,234,567.5", "1.234.567,5", "1 234 567,5", "1'234'567.5"}) {
    CHECK(parse(std::string{"x;y\n1;"} + grouped + "\n").numbers(columns::y)[0] == 1234567.5);
  }
  for (const char* rows : {"1.200,5;3.010,25\n1.201,5;3.050\n", "1,200.5;1\n2;3,050\n", "1;950\n2;1.200\n",
                           "1.234.567;1\n0.5;3.050\n", "1 200,5;1\n2;3.050\n"}) {
    CHECK_THROWS_WITH(parse(std::string{"x;y\n"} + rows).numbers(columns::y),
                      mentions("may group thousands"));
  }
  CHECK(parse("x;y\n1.200,5;1\n2;3,050\n").numbers(columns::y)[1] == 3.05);
  CHECK(parse("x;y\n34.125;118.250\n").numbers(columns::y)[0] == 118.25);
  for (const char* name : {"sigma_f", "ln_pga_g", "log10 Vs (ft/s)"}) {
    CHECK(parse(std::string{"x,"} + name + "\n1,2\n").numbers({name})[0] == 2);
  }
  for (const char* header : {"\"# x (km)\",\"y (km)\"", "x\uFF08km\uFF09,y\uFF08km\uFF09"}) {
    CHECK(parse(std::string{header} + "\n1,2\n").numbers(columns::x)[0] == 1000);
  }
  CHECK(parse("value\n1,5\n2,5\n").numbers({"value"})[1] == 2.5);
  CHECK(parse("0,05\n2,5\n").numbers({.position = 0})[1] == 2.5);
  CHECK(decode_text("\x80 \xE9 \xC3\xA9").content == "\u20AC \u00E9 \u00E9");
  CHECK(decode_text(std::string{"\xFF\xFE\x3D\xD8\x00\xDE", 6}).content == "\U0001F600");
}

TEST_CASE("rows are selected, and dropped rows are counted") {
  const Table table = parse("id,kind,z_0.1,z_01\n32.0,A,1,5\n32,b,NA,6\n7,a,3,7\n32,a,,8\n");
  const Table kept = table.where("ID = 32").drop_missing({{"z_0.1"}});
  CHECK((kept.rows() == 1 && kept.dropped() == 2 && kept.line(0) == 2));
  CHECK(table.where("kind=a").numbers({"Z 01"}) == Eigen::Vector3d{5, 7, 8});
  CHECK_THROWS_WITH(table.where("id=9"), mentions("no row has"));
  CHECK_THROWS_WITH(table.where("id"), mentions("COLUMN=VALUE"));
}

TEST_CASE("sites come from either kind of coordinates") {
  CHECK(std::get<GeoPoints>(read_sites(parse("X,Y,Lat,Long\n1,2,44,26\n")))[0].longitude() == 26);
  CHECK(std::get<Points<2>>(read_sites(parse("Easting (km),northing_km\n1,2\n")))[0] == Point<2>{1e3, 2e3});
  CHECK_THROWS_WITH(read_sites(parse("lon,lat\n1,2\n34,118\n")), mentions("in.csv:3: latitude is 118"));
  CHECK_THROWS_WITH(read_sites(parse("a,b\n1,2\n")), mentions("longitude and latitude"));
}

TEST_CASE("a damaged table gives numbers or a one-line error") {
  std::mt19937 random{1};
  const std::string alphabet = "\"\n\r\t ,;|#.-e(1x\xFF\xC3";
  int bad = 0;
  for (int trial = 0; trial < 600; ++trial) {
    std::string file = "Title\nh (m),vs,name\nm,m/s,-\n1.5,200,\"a b\"\n2,300,c\n";
    for (int edit = 0; edit <= trial % 12; ++edit)
      file[random() % file.size()] = alphabet[random() % alphabet.size()];
    const std::string result = layers(file.substr(random() % 8, 10 + random() % 60));
    bad += result.empty() || result.find('\n') != std::string::npos ? 1 : 0;
  }
  CHECK(bad == 0);
}

TEST_CASE("real tables read in full", "[data]") {
  struct Case {
    const char* file;
    Column column;
    Index rows;
    double first;
  };
  const std::vector<Case> cases{
      {"data/profiles/VSPDB_velocity_profles.csv", columns::vs, 3222, 186},
      {"data/profiles/profile_FKSH14.txt", columns::vs.or_at(1), 6, 120},
      {"data/profiles/mirandola_dispersion/9-KU_interp60_cuttoff0.txt", {.position = 1}, 60, 1125.4029},
      {"data/vs30/McGann_cptVs30data.csv", columns::latitude, 7402, -43.512321},
      {"data/vs30/measured_sites.csv", columns::vs30, 459, 224.85387},
      {"data/vs30/usgs_los_angeles.csv", columns::vs30, 367, 619},
      {"data/residuals/ngawest2_within_event.csv", columns::longitude, 13904, -118.387},
      {"data/motions/Coyote_Lake_1979_G02-050.csv", columns::acceleration, 5070, -2.44e-4 * standard_gravity},
      {"data/array/records/LAS001.csv", {"north"}, -1, 13},
      {"reference/site/eql_profile.csv", columns::density, 17, 1750},
      {"reference/site/rayleigh_lvl_curves.csv", {"mode0"}, 50, 1075.406},
      {"reference/motion/cauzzi_2015.csv", {"rrup", Quantity::length}, 300, 20e3},
  };
  for (const auto& [file, column, rows, first] : cases) {
    INFO(file);
    const Eigen::VectorXd values = read_table(test::data_file(file)).numbers_or(column, 0);
    if (rows > 0) CHECK(values.size() == rows);
    CHECK(values[0] == first);
  }
}

TEST_CASE("only degrees that say west or south change sign") {
  for (const std::string unit : {"degs", "Degs.", "degrees", "degrees north", "deg N"})
    CHECK(parse("id,Latitude (" + unit + ")\n1,44\n").numbers(columns::latitude)[0] == 44);
  for (const std::string unit : {"deg S", "\u00B0S", "degrees south", "degrees_south"})
    CHECK(parse("id,Latitude (" + unit + ")\n1,44\n").numbers(columns::latitude)[0] == -44);
}

TEST_CASE("a column is converted unless it is asked for with its unit") {
  const Table table = parse("x,pga_g\n1,0.25\n2,-999.9\n").drop_missing({{"pga_g"}});
  CHECK((table.rows() == 1 && table.numbers({"pga_g"})[0] == 0.25));
  CHECK(table.numbers({"pga"})[0] == 0.25 * standard_gravity);
  CHECK(table.numbers({"pga", Quantity::unconverted})[0] == 0.25);
}

}  // namespace io_table_test
