#include <iostream>

#include <seisfield/io/velocity_log.hpp>
#include <seisfield/velocity/layering.hpp>

int main() {
  namespace sf = seisfield;
  const sf::Table table{sf::decode_text(  // or sf::read_table("log.csv")
      "depth_m,vs_mps\n4,150\n5,182\n6,171\n7,195\n8,188\n9,176\n10,310\n11,345\n12,322\n13,298\n14,331\n")};
  const sf::Profile log = sf::read_velocity_log(table, {.bedrock_vs = 900}).profile;

  const sf::Layering found = sf::find_layering(log, {.max_layers = 3});
  const sf::LayeredModel model =
      sf::fit_layers(log, found.interfaces, {.single_row_cov = found.single_row_cov});
  const sf::LayeredSampler sampler = sf::discretize(model, {.keep_travel_time = true});
  const auto profiles = sf::draw_profiles(sampler, sf::Seed{1}, {.count = 200});
  std::cout << "Mean Pearson r " << sf::transfer_scores(log, profiles).pearson_r.mean() << '\n';

  // Without a log, give each layer its own field.
  const sf::Exponential kernel{sf::ScaleOfFluctuation{2.0}};
  const sf::RandomField clay{kernel, sf::LogNormal{{.mean = 180, .cov = 0.12}}};
  const sf::RandomField sand{kernel, sf::LogNormal{{.mean = 320, .cov = 0.08}}};
  const sf::LayeredSampler site{{{clay, {.thickness = 12}}, {sand, {.thickness = 28}}}, log.half_space()};
  std::cout << "Vs30 " << sf::vs30(site.realization(sf::Seed{1}, 7)) << " m/s\n";
}
