#include <cmath>
#include <string>

#include <seisfield/io/soil_table.hpp>
#include <seisfield/soil/resample.hpp>
#include <seisfield/soil/site_materials.hpp>

#include "support/catch.hpp"

namespace io_soil_table_test {
namespace sf = seisfield;
using namespace sf::test;

sf::Table table(const std::string& text) { return sf::Table{sf::decode_text(text, "site")}; }

/// Two layers, with further columns.
sf::SoilTable read(const std::string& names, const std::string& upper, const std::string& lower,
                   const sf::SoilTableOptions& options = {}) {
  const std::string empty(std::ranges::count(names, ','), ',');
  return sf::read_soil_table(table("h,vs,rho," + names + "\n10,140,1600," + upper + "\n10,200,1600," + lower +
                                   "\n0,760,2200," + empty + "\n"),
                             options);
}

sf::NamedCurves curves(const std::string& text) { return sf::read_curves(table(text)); }

TEST_CASE("each layer has its own plasticity index and OCR, under their usual names") {
  for (const sf::SoilTable& each :
       {read("PI,OCR", "0,1", "50,2"), read("Plasticity Index (%),Overconsolidation Ratio", "NP,NC", "50,2"),
        read("Ip [%],OCR (-)", ",", "50,2"), read("plasticity_index,over-consolidation ratio", "-,1", "50,2"),
        read("PI (fraction),ocr", "0,1", "0.5,2"), read("LL,PL,ocr", "22,NP,1", "75,25,2")}) {
    const sf::SiteMaterials materials{each.site};
    const sf::Profile split = sf::split_layers(each.site.profile(), {.frequency = 10});
    const double stress =
        std::pow(15 * 1600 * 9.80665 * 2 / 3 / 101325, 0.3483) / 100;  // Darendeli's, by hand
    const double sand = 0.0352 * stress, clay = (0.0352 + 0.05 * std::pow(2, 0.3246)) * stress;
    CHECK_THAT(materials.shape(split.at(15), 15).reference_strain, WithinRel(clay, 1e-12));
    CHECK_THAT(materials.shape(split.at(5), 15).reference_strain, WithinRel(sand, 1e-12));  // drawn too deep
    CHECK_THAT(each.site(split.at(15), 15)(clay).modulus_ratio, WithinRel(0.5, 1e-12));
    CHECK(each.warnings.empty());
  }
}

TEST_CASE("a layer's K0 and reference strain are used, and defaults fill only empty cells") {
  const sf::SoilTable soil =
      read("PI,K0,gamma_ref (%)", "20,2,", ",,0.08", {.soil = {.plasticity_index = 7}});
  const auto& layers = soil.site.profile().layers();
  CHECK(soil.site.soils()[0].plasticity_index == 20);
  CHECK(soil.site.soils()[1].plasticity_index == 7);
  CHECK_THAT(soil.notes.front(), mentions("empty in 1 layer, and taken as 7"));
  const sf::DarendeliCurves upper{{.mean_stress = 5 * 1600 * 9.80665 * 5 / 3, .plasticity_index = 20}};
  CHECK_THAT(layers[0].damping, WithinRel(upper(0).damping, 1e-12));
  CHECK_THAT(soil.site(layers[1], 15)(8e-4).modulus_ratio, WithinRel(0.5, 1e-12));
  CHECK_THAT(sf::SiteMaterials{soil.site}.shape(layers[1], 15).reference_strain, WithinRel(8e-4, 1e-12));
}

TEST_CASE("among measured curves, a layer with none is linear unless it describes a soil") {
  const sf::SoilTableOptions options{.layers = {.damping = 0.02},
                                     .measured = curves("curve,strain,g/gmax,damping\nClay,1e-3,0.5,0.1\n")};
  CHECK(read("curve,pi", "clay,30", ",", options).site.soils()[0].curves == "Clay");
  CHECK(read("curve,pi", "clay,30", ",", options).site.soils()[1].linear);
  CHECK(read("curve,pi", "clay,30", "0,15", options).site.soils()[1].linear);
  const sf::SoilTable mixed = read("curve,pi", "clay,30", ",15", options);
  CHECK(mixed.site.soils()[1].follows_darendeli());
  CHECK(mixed.warnings.size() == 1);
  CHECK_THAT(read("curve", "clay", "sand").warnings.at(0), mentions("curve column is not used"));
  CHECK_THROWS_WITH(mixed.site.soil({.material = 2}), mentions("has 2 soils"));
}

TEST_CASE("soil that cannot be meant is refused or doubted") {
  CHECK_THROWS_WITH(read("pi", "0.3", "0.5"), mentions("PI (fraction)"));
  CHECK_THROWS_WITH(read("pi,ocr", "30,1", "30,0.2"), mentions("site:3: OCR is 0.2"));
  CHECK_THROWS_WITH(read("pi", "high", "30"), mentions("site:2:"));
  CHECK_THROWS_WITH(read("gamma_r", "0.05", "0.08"), mentions("gamma_r (%)"));
  CHECK_THAT(read("damping (%)", "0.02", "0.01").warnings.at(0), mentions("0.02%"));
  CHECK(read("damping (%)", "2", "0.4").warnings.empty());
}

TEST_CASE("curves in the wrong unit are refused, and those of peat and rock are not") {
  const std::string header = "strain,g/gmax,damping\n";
  for (const char* percent : {"1e-4,1,.01\n.01,.74,.05\n1,.06,.24\n", "1e-4,1,.01\n.01,.8,.03\n.03,.6,.06\n",
                              "1e-5,1,.01\n.03,.5,.1\n.3,.1,.2\n", "1e-4,1,.01\n.1,.3,.15\n10,.01,.25\n"}) {
    CHECK_THROWS_WITH(curves(header + percent), mentions("strain (%)"));
  }
  for (const char* ratios : {"1e-6,1,.01\n4e-4,.5,.1\n1,.001,.25\n", "1e-6,1,.02\n.02,.5,.1\n.1,.15,.2\n",
                             "1e-4,.95,.015\n1e-3,.81,.03\n.01,.55,.046\n", "1e-4,1,.01\n1,1,.01\n"}) {
    CHECK_NOTHROW(curves(header + ratios));
  }
  CHECK_NOTHROW(curves("strain (ratio),g/gmax,damping\n1e-4,1,.01\n.05,.5,.1\n1,.06,.24\n"));
  CHECK_THROWS_WITH(curves(header + "1e-6,100,.01\n"), mentions("g/gmax (%)"));
  CHECK_THROWS_WITH(curves(header + "1e-6,1,.4\n1e-3,.5,12\n"), mentions("damping (%)"));
  CHECK_THROWS_WITH(curves("strain (%),g/gmax,damping\n1e-6,1,.01\n4e-4,.5,.1\n"),
                    mentions("as if they were ratios"));
  CHECK_THROWS_WITH(curves("strain,g/gmax,damping (%)\n1e-6,1,.01\n4e-4,.5,.1\n"),
                    mentions("stays under 0.5"));
  CHECK(curves("strain,G/Gmax (%),damping\n1e-3,50,.1\n").at("")(1e-3).modulus_ratio == 0.5);
}

TEST_CASE("a layer table whose depths run upward is refused") {
  const auto profile = [](const std::string& name, const char* a, const char* b, const char* c) {
    return sf::read_profile(table("h,vs,rho,q," + name + "\n15,300,1900,25," + a + "\n10,150,1700,," + b +
                                  "\n0,800,2200,50," + c + "\n"),
                            {.damping = 0.04});
  };
  CHECK_THROWS_WITH(profile("depth_m", "10", "0", "25"),
                    mentions("site:3: \"depth_m\" is 0, so the rows run upward"));
  CHECK_THROWS_WITH(profile("Depth to bottom (m)", "25", "10", ""), mentions("upward"));
  CHECK_THROWS_WITH(profile("depth", "-25", "-10", ""), mentions("upward"));
  CHECK_THROWS_WITH(profile("top_m", "10", "0", "25"), mentions("upward"));
  CHECK_THROWS_WITH(profile("Elevation", "90", "100", "75"), mentions("upward"));
  CHECK_NOTHROW(profile("depth", "0", "-15", "-25"));
  CHECK_NOTHROW(profile("bottom depth", "15", "25", "0"));
  CHECK_NOTHROW(profile("z", "100", "85", "75"));
  CHECK_NOTHROW(profile("depth sigma", "2", "1", "3"));
  CHECK(profile("top", "0", "15", "25").layers()[1].damping == 0.04);  // an empty Q takes the default damping
}

}  // namespace io_soil_table_test
