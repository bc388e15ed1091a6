#include <random>

#include <seisfield/io/layer_table.hpp>
#include <seisfield/response/dispersion.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"

namespace response_dispersion_test {

using namespace seisfield;
using Eigen::VectorXd;

constexpr double pi = std::numbers::pi;

Layer solid(double thickness, double vs, double vp, double density = 1900) {
  return {thickness, vs, density, 0, vp};
}

std::optional<double> velocity_at(const Profile& profile, double frequency,
                                  const DispersionOptions& options = {}) {
  return phase_velocity(profile, VectorXd::Constant(1, frequency), options)[0];
}

std::vector<double> all_modes(const Profile& profile, double frequency,
                              SurfaceWave wave = SurfaceWave::rayleigh) {
  std::vector<double> modes;
  while (const auto next = velocity_at(profile, frequency, {wave, std::ssize(modes)})) modes.push_back(*next);
  return modes;
}

/// The Rayleigh secular function by another route: Aki and Richards' differential equation, integrated upward
/// by its Taylor series, with the two solutions kept orthonormal.
double secular(const Profile& profile, double frequency, double c) {
  using Vector = Eigen::Vector4d;  // displacements, then stresses over k and the half-space's modulus
  const Layer& rock = profile.half_space();
  const double p = std::sqrt(1 - std::pow(c / *rock.vp, 2)), s = std::sqrt(1 - std::pow(c / rock.vs, 2));
  std::array solutions{Vector{1, p, -2 * p, -1 - s * s}, Vector{s, 1, -1 - s * s, -2 * s}};
  for (Index i = profile.size() - 1; i >= 0; --i) {
    const Layer& layer = profile.layers()[i];
    const double mu = layer.shear_modulus() / rock.shear_modulus(),
                 axial = mu * std::pow(*layer.vp / layer.vs, 2);
    const double lame = 1 - 2 * mu / axial, inertia = mu * std::pow(c / layer.vs, 2);
    const double kh = 2 * pi * frequency * layer.thickness / c;
    const int steps = 1 + static_cast<int>(kh * std::max(1.0, c / layer.vs));
    for (int step = 0; step < steps; ++step) {
      for (Vector& y : solutions) {
        Vector r = y;
        for (int n = 1; n < 18; ++n) {
          const double dz = -kh / steps / n;
          r = Vector{dz * (r[1] + r[2] / mu), dz * (r[3] / axial - lame * r[0]),
                     dz * ((2 * mu * (1 + lame) - inertia) * r[0] + lame * r[3]),
                     dz * (-inertia * r[1] - r[2])};
          y += r;
        }
      }
      solutions[0].normalize();
      solutions[1] = (solutions[1] - solutions[0].dot(solutions[1]) * solutions[0]).normalized();
    }
  }
  return solutions[0][2] * solutions[1][3] - solutions[0][3] * solutions[1][2];
}

/// Whether the secular function changes sign at each of our modes, and nowhere else on a fine scan.
bool has_exactly_its_roots(const Profile& profile, double frequency, int scan = 300) {
  const std::vector<double> modes = all_modes(profile, frequency);
  const double fastest = profile.half_space().vs * (1 - 1e-12);
  double slowest = 0.5 * fastest;
  for (const Layer& layer : profile.layers()) slowest = std::min(slowest, 0.5 * layer.vs);
  std::vector<double> trials;
  for (int i = 0; i <= scan; ++i) trials.push_back(fastest * std::pow(slowest / fastest, 1.0 * i / scan));
  for (const double c : modes)
    trials.insert(trials.end(), {c * (1 - 2e-8), std::min(fastest, c * (1 + 2e-8))});
  const bool starts_positive = secular(profile, frequency, slowest) > 0;
  return std::is_sorted(modes.begin(), modes.end()) &&
         std::all_of(trials.begin(), trials.end(), [&](double c) {
           const bool even = (std::lower_bound(modes.begin(), modes.end(), c) - modes.begin()) % 2 == 0;
           return (secular(profile, frequency, c) > 0) == (even == starts_positive);
         });
}

TEST_CASE("Rayleigh modes match disba, and are absent where it has none") {
  double worst = 0;
  for (const std::string site : {"gradient", "lvl", "fine"}) {
    const Profile profile =
        read_profile(test::reference_file("site/rayleigh_" + site + "_profile.csv"), {.damping = 0});
    const Table table = read_table(test::reference_file("site/rayleigh_" + site + "_curves.csv"));
    for (const Index mode : {0, 1}) {
      const DispersionCurve ours = phase_velocity(profile, table.numbers(columns::frequency), {.mode = mode});
      const VectorXd expected = table.numbers_or({mode == 0 ? "mode0" : "mode1"}, -1);
      for (Index i = 0; i < expected.size(); ++i)
        worst = test::worse(worst, std::abs(ours[i].value_or(-1) / expected[i] - 1));
    }
  }
  CHECK(worst < 1e-5);
}

TEST_CASE("A homogeneous half-space has Rayleigh's one wave and no Love wave") {
  const double poisson_solid = std::sqrt(2 - 2 / std::sqrt(3.0));
  const Layer rock = solid(0, 1000, 1000 * std::sqrt(3.0));
  const Profile sliced{std::vector(40, solid(3, rock.vs, *rock.vp)), rock};
  for (const Profile& profile : {Profile{{}, rock}, sliced}) {
    for (const double frequency : {1e-6, 3.0, 1e4}) {
      const std::vector<double> modes = all_modes(profile, frequency);
      REQUIRE(modes.size() == 1);
      CHECK_THAT(modes[0], test::WithinRel(1000 * poisson_solid, 1e-10));
      CHECK(all_modes(profile, frequency, SurfaceWave::love).empty());
    }
  }
  for (const double ratio : {1.156, 1.5, 15.0, 1e4}) {
    const double x = std::pow(*velocity_at({{}, solid(0, 1, ratio)}, 1), 2);
    CHECK_THAT(std::pow(2 - x, 2), test::WithinAbs(4 * std::sqrt((1 - x) * (1 - x / (ratio * ratio))), 1e-9));
  }
}

TEST_CASE("Love modes of one layer satisfy Love's equation, each from its cut-off") {
  const Profile profile{{{20, 200, 1800}}, {0, 900, 2200}};
  for (const double frequency : {0.01, 5.12, 5.14, 30.0, 400.0}) {
    const std::vector<double> modes = all_modes(profile, frequency, SurfaceWave::love);
    CHECK(std::ssize(modes) == 1 + static_cast<Index>(2 * frequency * 20 * std::sqrt(1 / 4e4 - 1 / 81e4)));
    double worst = 0;
    for (Index n = 0; n < std::ssize(modes); ++n) {
      const auto mismatch = [&](double c) {
        const double inside = std::sqrt(1 / 4e4 - 1 / (c * c)), below = std::sqrt(1 / (c * c) - 1 / 81e4);
        return 2 * pi * frequency * 20 * inside - std::atan(2200 * 81e4 * below / (1800 * 4e4 * inside)) -
               pi * static_cast<double>(n);
      };
      worst +=
          mismatch(modes[n] * (1 - 1e-8)) < 0 && mismatch(std::min(900.0, modes[n] * (1 + 1e-8))) > 0 ? 0 : 1;
    }
    CHECK(worst == 0);
  }
}

TEST_CASE("Hard profiles have all their Rayleigh modes and no others") {
  const std::vector<std::pair<Profile, std::vector<double>>> cases{
      {{{solid(2, 150, 1240)}, solid(0, 450, 1740)}, {5, 15, 25, 30, 35, 45, 60}},  // thin and soft
      {{{solid(3, 900, 1700, 2300), solid(12, 110, 400, 1600)}, solid(0, 600, 1500)},
       {1, 3, 6, 12, 40}},  // stiff crust
      {{{solid(10, 100, 1500), solid(20, 120, 1800)}, solid(0, 800, 2000)},
       {0.5, 1.5, 2, 3, 10}},  // Vp/Vs of 15
      {{{solid(15e3, 3500, 6000, 2700), solid(10e3, 3300, 5800, 2700), solid(15e3, 3800, 6700, 2900)},
        solid(0, 4500, 8000, 3300)},
       {1, 0.3, 0.1, 0.01, 0.001}},  // a crust with a low-velocity layer
      {{{solid(5, 200, 400), solid(30, 700, 1400), solid(10, 200, 400)}, solid(0, 750, 1500)},
       {20, 50}},  // two guides
  };
  for (const auto& [profile, frequencies] : cases) {
    for (const double frequency : frequencies) {
      INFO(profile.depth() << " m at " << frequency << " Hz");
      CHECK((velocity_at(profile, frequency) && has_exactly_its_roots(profile, frequency)));
    }
  }
}

TEST_CASE("A stiff layer on a soft half-space loses even its fundamental mode") {
  const Profile profile{{solid(10, 600, 1200)}, solid(0, 200, 500)};
  CHECK(velocity_at(profile, 0.05));
  CHECK(!velocity_at(profile, 30));
  for (const double frequency : {0.05, 0.5, 2.0, 30.0}) CHECK(has_exactly_its_roots(profile, frequency));
}

TEST_CASE("Backward modes, which leave the count of modes unchanged, are found") {
  const Profile profile{{solid(10, 100, 200)}, solid(0, 3000, 5500, 2600)};
  bool folds = false;
  for (int i = 0; i < 40; ++i) {
    const double frequency = 4.6 + 0.01 * i;
    INFO(frequency);
    CHECK(has_exactly_its_roots(profile, frequency, 1000));
    folds = folds || all_modes(profile, frequency).size() > all_modes(profile, frequency + 0.3).size();
  }
  CHECK(folds);
}

TEST_CASE("Random profiles with inversions have all their Rayleigh modes and no others") {
  std::mt19937_64 engine{11};
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, 0x1p-64 * static_cast<double>(engine()));
  };
  const auto random_layer = [&](double thickness, double vs) {
    const double vp = vs * between(1.2, 8);
    return solid(thickness, vs, vp, between(1200, 2800));
  };
  for (int trial = 0; trial < 60; ++trial) {
    std::vector<Layer> layers(1 + trial % 7);
    for (Layer& layer : layers) {
      const double thickness = between(0.3, 20);
      layer = random_layer(thickness, between(80, 1200));
    }
    const Profile profile{layers, random_layer(0, between(400, 3000))};
    INFO(trial);
    CHECK(has_exactly_its_roots(profile, between(1, 40)));
  }
}

TEST_CASE("A phase velocity depends on its own frequency alone") {
  const std::vector<Profile> profiles{{{solid(4, 260, 520), solid(9, 130, 1450)}, solid(0, 900, 1900)},
                                      {{solid(30, 200, 500)}, solid(0, 700, 1500)}};
  const VectorXd frequencies{{30, 1, 12, 12, 0.2, 55, 7}};
  const auto curves = phase_velocities(profiles, frequencies, {.mode = 1}, OpenMp{2});
  CHECK(curves[1] == phase_velocity(profiles[1], frequencies, {.mode = 1}, OpenMp{2}));
  for (Index i = 0; i < frequencies.size(); ++i)
    CHECK(curves[0][i] == velocity_at(profiles[0], frequencies[i], {.mode = 1}));
}

TEST_CASE("Dispersion refuses what it cannot answer") {
  const Profile profile{{{20, 200, 1800}}, solid(0, 900, 2000)};
  CHECK_THROWS_WITH(velocity_at(profile, 1), test::mentions("layer 1 has no vp"));
  CHECK_THROWS_WITH(velocity_at(profile, 0, {SurfaceWave::love}), test::mentions("frequencies[0] is 0"));
  CHECK_THROWS_WITH(velocity_at(profile, 1, {SurfaceWave::love, -1}), test::mentions("mode is -1"));
  CHECK_THROWS_WITH(velocity_at(profile, 1e9, {SurfaceWave::love}), test::mentions("wavelengths thick"));
}

}  // namespace response_dispersion_test
