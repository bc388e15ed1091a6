#include <seisfield/velocity/perturbation.hpp>

#include "support/catch.hpp"

namespace velocity_perturbation_test {

using namespace seisfield;

TEST_CASE("perturbations follow their scales, taper and bounds") {
  using Vector = Eigen::Matrix<float, 8, 1>;
  Vector vp = Vector::Constant(2000);
  Vector vs{0, 1000, 1000, 1000, 1000, 1000, 1000, 1000};
  Vector density = Vector::Constant(2000);
  const Vector change{0.1F, 0.1F, 0.1F, 0.1F, -0.5F, 0.8F, -0.1F, 0.9F};
  const BoundedCells held = perturb<float>({vp, vs, density}, change, Eigen::Vector4d{0, 100, 200, 400},
                                           {.vp = {.max = 2700},
                                            .vs = {.min = 600},
                                            .density = {.scale = 0.5},
                                            .taper_start = 100,
                                            .taper_end = 400,
                                            .min_vp_over_vs = 1.6});
  CHECK(vp.isApprox(Vector{2000, 2200, 2150, 2000, 1000, 2700, 1850, 2000}));
  CHECK(vs.isApprox(Vector{0, 1100, 1075, 1000, 600, 1687.5F, 925, 1000}));
  CHECK(density.isApprox(Vector{2000, 2100, 2075, 2000, 1500, 2800, 1925, 2000}));
  CHECK(std::array{held.vp, held.vs, held.density, held.vp_over_vs} == std::array<Index, 4>{1, 1, 0, 1});
}

TEST_CASE("a perturbation that makes a velocity negative changes nothing") {
  Eigen::Vector2d vp{2000, 2000};
  Eigen::Vector2d vs{1000, 1000};
  Eigen::Vector2d density{1800, 1800};
  const Eigen::Vector2d depths{0, 10};
  CHECK_THROWS_WITH(perturb({vp, vs, density}, Eigen::Vector2d{0.1, -1.2}, depths),
                    test::mentions("Vp in cell 1"));
  CHECK(vp[0] == 2000);
  CHECK_THROWS_WITH(perturb({vp, vs, density}, depths, depths, {.taper_start = 5}),
                    test::mentions("both depths"));
  CHECK_THROWS_WITH(perturb({vp, vs, density}, depths, Eigen::Vector3d::Zero()),
                    test::mentions("must divide"));
}

TEST_CASE("a perturbation refuses z upward and percent, and takes ground above the datum") {
  const PerturbationRules tapered{.taper_start = 1500, .taper_end = 2000};
  const auto vs_after = [](const Eigen::Vector2d& depths, const PerturbationRules& rules,
                           double change = 0.1) {
    Eigen::Vector2d vp{2000, 2000};
    Eigen::Vector2d vs{1000, 1000};
    Eigen::Vector2d density{1800, 1800};
    perturb({vp, vs, density}, Eigen::Vector2d{change, -change}, depths, rules);
    return vs;
  };
  CHECK_THROWS_WITH(vs_after({-9000, 0}, tapered), test::mentions("upward"));
  CHECK_THROWS_WITH(vs_after({1800, -9000}, tapered), test::mentions("upward"));
  CHECK_THROWS_WITH(vs_after({-9000, 0}, {.taper_start = -2000, .taper_end = -1500}),
                    test::mentions("upward"));
  CHECK(vs_after({-9000, 0}, {}).isApprox(Eigen::Vector2d{1100, 900}));
  CHECK(vs_after({-800, -100}, tapered).isApprox(Eigen::Vector2d{1100, 900}));
  CHECK(vs_after({-2500, 9000}, tapered).isApprox(Eigen::Vector2d{1100, 1000}));
  const PerturbationRules bounded{.vp = {.min = 1500}, .vs = {.min = 500}, .density = {.min = 1500}};
  CHECK_THROWS_WITH(vs_after({0, 10}, bounded, 5), test::mentions("percent"));
  CHECK(vs_after({0, 10}, {.vp = {0.01}, .vs = {0.01}, .density = {0}}, 5)
            .isApprox(Eigen::Vector2d{1050, 950}));
}

}  // namespace velocity_perturbation_test
