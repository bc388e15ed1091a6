#include <seisfield/io/geopsy.hpp>
#include <seisfield/io/layer_table.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"

namespace io_layer_table_test {

using namespace seisfield;

Profile parsed(std::string_view content, const LayerDefaults& defaults = {}) {
  return read_profile(Table{decode_text(content, "site")}, defaults);
}

const Profile two_rows{{{5, 200, 1800, 0.02}}, {0, 1000, 2250, 0.01}};

TEST_CASE("Layer tables in many spellings give one profile") {
  for (const char* content : {
           "thickness_m,vs_mps,density_kgm3,damping\n5,200,1800,0.02\n0,1000,2250,0.01\n",
           "Name;Rho (g/cm3);Vs (km/s);H (m);Damping (%)\nclay;1,8;0,2;5;2\nrock;2,25;1;;1\n",
           "thickness vs density Qs\n5 200 1800 25\n0 1000 2250 50\n",
           "thickness,vs,vp,density,damping\n5,200,,1800,0.02\n0,1000,,2250,0.01\n",
           "5\t200\t0.02\t1800\t1\n0\t1000\t0.01\t2250\t0\n",
       }) {
    INFO(content);
    CHECK(parsed(content) == two_rows);
  }
  CHECK(parsed("h,vs,rho,damping\n5,200,,\n0,1000,2250,0.01\n", {.density = 1800, .damping = 0.02}) ==
        two_rows);
  CHECK(parsed("h,vs\n0,300\n", {.density = 1800, .damping = 0}) == Profile{{}, {0, 300, 1800}});
}

TEST_CASE("A doubtful layer table is refused with its line") {
  const std::string header = "h,vs,rho,damping\n";
  const std::vector<std::pair<std::string, std::string>> cases{
      {header + "5,200,1800,0.02\n9,900,2000,0.01\n", "site:3: the thickness is 9"},
      {header + "0,200,1800,0.02\n0,900,2000,0.01\n", "site:2: the thickness is 0"},
      {header + "-5,200,1800,0.02\n0,900,2000,0.01\n", "site:2: thickness is -5"},
      {header + "5,200,1800,0.02\n0,0,2000,0.01\n", "site:3: vs is 0"},
      {header + "5,200,1800,2\n0,900,2000,1\n", "site:2: damping is 2"},
      {header + "5,200,1.8,0.02\n0,900,2,0.01\n", "site:2: density is 1.8"},
      {header + "5,200,1.8,0.02\n0,900,2000,0.01\n", "site:2: density is 1.8"},
      {header + "5,0.2,1800,0.02\n0,0.9,2000,0.01\n", "site:2: vs is 0.2"},
      {header + "5,200,1800,\n0,900,2000,0.01\n", "site:2: \"damping\" has no value"},
      {"h,vs,rho,q\n5,200,1800,0\n0,900,2000,50\n", "site:2: Q is 0"},
      {"h,vs,damping\n5,200,0.02\n0,900,0.01\n", "no column \"density\""},
      {"5 400 200 1800 25\n0 2000 900 2000 50\n", "site:1: add a header"},
      {"5 200 1800 0.02\n0 900 2000 0.01\n", "site:1: add a header"},
  };
  for (const auto& [content, cause] : cases) CHECK_THROWS_WITH(parsed(content), test::mentions(cause));
}

TEST_CASE("Written profiles read back exactly, and Geopsy's form is as gpdc documents it") {
  const auto path =
      std::filesystem::temp_directory_path() /
      detail::message("seisfield-layers-", std::chrono::steady_clock::now().time_since_epoch().count());
  const std::vector<Profile> profiles{{{{7.5, 200, 1700, 0.02, 500}}, {0, 1000, 2500, 0, 2000}},
                                      {{{1.0 / 3, 1000.0 / 7, 1900.1, 0.1 / 3}}, {0, 800, 2000}}};
  write_profiles(path, profiles, 6);
  for (const int i : {0, 1})
    CHECK(read_profile(read_table(path).where("realization=" + std::to_string(6 + i))) == profiles[i]);
  for (const Profile& profile : profiles) {
    write_profile(path, profile);
    CHECK(read_profile(path) == profile);
  }
  write_geopsy_models(path, std::vector{profiles[0], Profile{{}, profiles[0].half_space()}});
  CHECK_THROWS_WITH(write_geopsy_models(path, profiles), test::mentions("profile 1, layer 1 has no vp"));
  CHECK(read_text(path).content == "2\n7.5 500 200 1700\n0 2000 1000 2500\n1\n0 2000 1000 2500\n");
  std::filesystem::remove(path);
}

TEST_CASE("The FKSH14 profile reads without a header", "[data]") {
  const Table table = read_table(test::data_file("data/profiles/profile_FKSH14.txt"));
  const Profile profile = read_profile(table);
  CHECK(profile.depth() == 115);
  CHECK(profile.at(0) == Layer{2, 120, 1466, 0.02});
  CHECK(table.numbers(columns::material.or_at(4))[3] == 4);
}

}  // namespace io_layer_table_test
