// Surface PGA as a function of three random velocities and the input PGA (Liu 2018, chapter 5). A case is
// those four numbers. As in the thesis's eq. 5.9, the input PGA is in g, and the surface PGA in m/s^2.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/reliability/sensitivity.hpp>
#include <seisfield/reliability/surface_selection.hpp>
#include <seisfield/reliability/validated_surface.hpp>
#include <seisfield/response/nonlinear.hpp>
#include <seisfield/soil/site_materials.hpp>
#include <seisfield/soil/three_layers.hpp>

namespace seisfield {

struct ThreeLayerOptions {
  std::optional<double> cov{};  ///< Of each velocity; else moss_cov.
  double rho = 0;               ///< The correlation of adjacent velocities. Its square joins the outer two.
  NonlinearOptions column{};
};

/// A model for run_design, fosm and form. The velocities are those of three_layers, and the soils keep their
/// depths.
class ThreeLayerSite {
 public:
  /// Only the shape of `motion` counts.
  template <class = void>
  ThreeLayerSite(SiteMaterials materials, Record motion, ThreeLayerOptions options = {})
      : materials_{std::move(materials)},
        motion_{std::move(motion)},
        reduced_{three_layers(materials_.site().profile())},
        velocities_{velocities_of(reduced_, options)},
        column_{std::move(options.column)} {
    constexpr double least_peak = 1e-100;  // its inverse must not overflow the samples
    detail::require(motion_.peak() > least_peak, "the motion is all zeros, so it cannot be scaled to a PGA");
  }

  [[nodiscard]] const SiteMaterials& materials() const& { return materials_; }
  [[nodiscard]] SiteMaterials materials() const&& { return materials_; }
  [[nodiscard]] const Profile& reduced() const& { return reduced_; }
  [[nodiscard]] Profile reduced() const&& { return reduced_; }

  /// vs1, vs2 and vs3, each lognormal.
  [[nodiscard]] const RandomInputs& velocities() const& { return velocities_; }
  [[nodiscard]] RandomInputs velocities() const&& { return velocities_; }

  /// The surface PGA of one case, by a nonlinear analysis. `factors` multiply A, B and gamma_0 in every
  /// layer.
  template <class = void>
  double operator()(const Eigen::VectorXd& x, const Eigen::Vector3d& factors = {1.0, 1.0, 1.0}) const {
    detail::require_size("a case of three velocities and an input PGA", x.size(), 4);
    std::vector<Layer> layers = reduced_.layers();
    for (Index i = 0; i < 3; ++i)
      layers[i] = {layers[i].thickness, x[i], layers[i].density, layers[i].damping};
    const auto material = [&](const Layer& layer, double depth) {
      const auto [a, b, strain] = materials_.shape(materials_.site().profile().at(depth), depth);
      return Davidenkov{layer.shear_modulus(), {a * factors[0], b * factors[1], strain * factors[2]}};
    };
    const Record motion = motion_.scaled(x[3] * standard_gravity / motion_.peak());
    try {
      const SiteResponse response =
          nonlinear_response({layers, reduced_.half_space()}, motion, material, column_);
      return response.resolved_surface().peak();
    } catch (const NumericalError& error) {
      throw NumericalError{detail::message("with Vs of ", std::round(x[0]), ", ", std::round(x[1]), " and ",
                                           std::round(x[2]), " m/s at ", x[3], " g, ", error.what())};
    }
  }

  /// Cases to validate a surface on: random velocities, and input PGAs evenly likely in log between two, in
  /// g.
  [[nodiscard]] Eigen::MatrixXd random_cases(Seed seed, Index count, double lowest, double highest) const {
    const double span =
        detail::require_positive("highest", highest) / detail::require_positive("lowest", lowest);
    const Eigen::MatrixXd vs = velocities_.realizations(seed, {.count = count});
    Eigen::MatrixXd cases(4, count);
    for (Index j = 0; j < count; ++j) {
      for (Index i = 0; i < 3; ++i) cases(i, j) = vs(i, j);
      cases(3, j) = lowest * std::pow(span, RandomStream{seed.derive(1), j}.uniform(0));
    }
    return cases;
  }

  /// Section 4.3.1: factors on Vs, A, B and gamma_0 of all layers, one at a time, at an input PGA in g.
  template <Executor E = Serial>
  [[nodiscard]] std::vector<Sweep> sensitivity(double level, const E& executor = {}) const {
    // About as wide as the ranges of the thesis's Table 4.1, and within what the material takes.
    double low_a = 0.82, high_a = 1.09, low_b = 0.9, high_b = 1.15;
    constexpr double inward = 1 + 1e-12;  // so that rounding cannot pass a limit
    for (const Layer& layer : materials_.site().profile().layers()) {
      const DavidenkovShape shape = materials_.shape(layer, 0);
      low_a = std::max(low_a, detail::least_a / shape.a * inward);
      high_a = std::min(high_a, detail::most_a / shape.a / inward);
      low_b = std::max(low_b, detail::least_b / shape.b * inward);
      high_b = std::min(high_b, detail::most_b / shape.b / inward);
    }
    const auto between = [](double low, double high) -> Eigen::VectorXd {
      constexpr Index count = 7;
      return Eigen::VectorXd::LinSpaced(count, std::log(low), std::log(high)).array().exp();
    };
    const auto model = [&](const Eigen::VectorXd& factors) {
      const Eigen::VectorXd vs = factors[0] * velocities_.means();
      return (*this)(Eigen::VectorXd{{vs[0], vs[1], vs[2], level}}, {factors[1], factors[2], factors[3]});
    };
    const std::vector factors{between(0.5, 2), between(low_a, high_a), between(low_b, high_b),
                              between(1.0 / 3, 3)};
    return one_at_a_time(model, Eigen::VectorXd::Ones(4), factors, executor);
  }

 private:
  template <class = void>
  static RandomInputs velocities_of(const Profile& reduced, const ThreeLayerOptions& options) {
    std::vector<RandomInput> inputs;
    Eigen::MatrixXd correlation(3, 3);
    for (Index i = 0; i < 3; ++i) {
      const double vs = reduced.layers()[i].vs, cov = options.cov.value_or(moss_cov(vs));
      detail::require(cov < 1, "layer ", i + 1, " of three, with a Vs of ", std::round(vs),
                      " m/s, has a coefficient of variation of ", cov, "; give a cov under 1");
      inputs.push_back({detail::message("vs", i + 1), vs, cov * vs, InputDistribution::lognormal});
      for (Index j = 0; j < 3; ++j) correlation(i, j) = std::pow(options.rho, std::abs(i - j));
    }
    return RandomInputs{inputs, correlation};
  }

  SiteMaterials materials_;
  Record motion_;
  Profile reduced_;
  RandomInputs velocities_;
  NonlinearOptions column_;
};

/// Surfaces that stand in for a ThreeLayerSite. One that failed on the fresh cases is absent.
struct PgaSurfaces {
  std::optional<ValidatedSurface> thesis;  ///< The terms of eq. 5.9.
  std::optional<ValidatedSurface>
      selected;  ///< For ln PGA, from a quadratic in the logarithms of the inputs.
};

/// Fits both surfaces to runs of one or more sites, and tests them on fresh runs. If the selected terms fail,
/// they are chosen again without squares, and then without products.
template <class = void>
PgaSurfaces pga_surfaces(const ModelRuns& fitted, const ModelRuns& fresh) {
  const Terms vs = linear_terms({"vs1", "vs2", "vs3"}), ln_vs{log(vs[0]), log(vs[1]), log(vs[2])};
  const Term level = log(Term{"pga", 3});
  const Terms linear{ln_vs[0], ln_vs[1], ln_vs[2], level}, with_level = interaction_terms(ln_vs, level);

  // The nine-point design of one site sees only the sum of the three products of velocities, and one of them
  // would stand in for all. So they are offered together or not at all.
  Terms pool = with_level;
  for (const Term& term : linear) pool.push_back(pow(term, 2));
  pool = determined_terms(pool, fitted.design);
  const Terms quadratic = determined_terms(quadratic_terms(linear), fitted.design);
  if (quadratic.size() == pool.size() + 3) pool = quadratic;

  const Eigen::VectorXd logarithms = fitted.responses.array().log();
  std::vector<ResponseSurface> selected;
  for (const Terms& terms : {pool, with_level, linear})
    selected.push_back(stepwise_surface(terms, fitted.design, logarithms));
  const ResponseSurface thesis{interaction_terms(vs, level), fitted.design, fitted.responses};
  return {validated_surface({thesis}, fitted, fresh),
          validated_surface(selected, fitted, fresh, {.logarithmic = true})};
}

}  // namespace seisfield
