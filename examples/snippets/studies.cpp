#include <iostream>

#include <seisfield/response/study.hpp>
#include <seisfield/signal/compatible_motion.hpp>
#include <seisfield/velocity/toro.hpp>

int main() {
  namespace sf = seisfield;
  const sf::SoilSite site{{{{10, 180, 1800, 0.015}, {25, 350, 1900, 0.01}}, {0, 900, 2200}},
                          {{.plasticity_index = 30}, {.model = sf::CurveModel::epri}},
                          {.water_table = 2}};
  const Eigen::Vector4d periods{0, 0.2, 0.5, 1}, design_spectrum{2, 4.5, 3, 1.5};  // s, m/s2
  const auto rock = sf::compatible_motion(periods, design_spectrum, 8);            // or records

  const sf::SiteStudy study{{site, sf::ToroSampler{site.profile()}},
                            {{rock.motion}},
                            {.periods = periods,
                             .analysis = {.kind = sf::AnalysisKind::equivalent_linear},
                             .curves = sf::CurveVariation{}},
                            sf::Seed{1},
                            {.count = 5}};
  const sf::StudyResults results = study.run(sf::OpenMp{});
  const auto [median, sigma_ln, count] = results.amplification(0, 2);
  std::cout << "At 0.5 s: " << median << ", with " << sigma_ln << " in ln\n";
}
