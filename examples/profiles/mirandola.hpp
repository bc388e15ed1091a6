// The built-in site of seisfield-profiles.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include <seisfield/velocity/layered_model.hpp>

namespace seisfield::app::profiles_program {

struct MirandolaLayer {
  double thickness, theta, cov, mean;
};

/// Thickness, theta and CoV are those of the suspension log S-R1 in Youssef et al. (2024), Tables 1 and 2.
/// The paper prints no means: these are chosen for its Vs30 of 195 to 216 m/s and travel time of 0.400 s.
inline constexpr std::array<MirandolaLayer, 10> mirandola{{{4, 0.27, 0.0481, 135},
                                                           {6, 1.33, 0.1209, 180},
                                                           {15, 1.46, 0.0930, 220},
                                                           {25.5, 4.93, 0.1051, 270},
                                                           {9, 1.09, 0.1632, 320},
                                                           {6, 1.20, 0.0753, 330},
                                                           {3.5, 0.62, 0.0371, 345},
                                                           {6, 1.46, 0.3770, 385},
                                                           {21, 2.23, 0.1207, 370},
                                                           {16, 1.10, 0.0532, 400}}};

inline AutocorrelationKernel mirandola_kernel(const MirandolaLayer& layer) {
  return {AutocorrelationShape::exponential, {layer.theta}};
}

inline std::vector<double> mirandola_interfaces() {
  std::vector<double> depths{0};
  for (const MirandolaLayer& layer : mirandola) depths.push_back(depths.back() + layer.thickness);
  return {depths.begin() + 1, depths.end() - 1};
}

/// A log at 0.5 m with exactly the table's CoV in each layer, and exactly the paper's travel time.
inline Profile mirandola_log(const FixedProperties& soil, const Layer& bedrock) {
  constexpr double step = 0.5, published_time = 0.4;
  std::vector<double> velocities;
  double time = 0;
  for (const MirandolaLayer& layer : mirandola) {
    const RandomField field{mirandola_kernel(layer), LogNormal{{.mean = 1, .cov = layer.cov}}};
    const Eigen::VectorXd depths =
        Eigen::VectorXd::LinSpaced(std::lround(layer.thickness / step), step, layer.thickness);
    Eigen::ArrayXd swings =
        discretize(field, depths, Eole{.max_error = 0}).realization(Seed{2024}, std::ssize(velocities));
    swings -= swings.mean();
    swings *= layer.cov / std::sqrt(swings.square().sum() / static_cast<double>(swings.size() - 1));
    for (const double swing : swings) time += step / velocities.emplace_back(layer.mean * (1 + swing));
  }
  std::vector<Layer> rows;
  rows.reserve(velocities.size());
  for (const double vs : velocities) rows.push_back(soil.layer(step, vs * time / published_time));
  return {rows, bedrock};
}

/// The published layers and kernels, unless `fit` asks for others.
inline LayeredModel mirandola_model(const Profile& log, LayerFitOptions fit) {
  fit.detrend = fit.detrend.value_or(Detrend::none);
  LayeredModel model = fit_layers(log, mirandola_interfaces(), fit);
  for (std::size_t k = 0; k < mirandola.size() && !fit.theta && !fit.shape; ++k)
    model.layers[k].kernel = mirandola_kernel(mirandola[k]);
  return model;
}

}  // namespace seisfield::app::profiles_program
