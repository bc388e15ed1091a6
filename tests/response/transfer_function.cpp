#include <random>

#include <seisfield/io/layer_table.hpp>
#include <seisfield/response/resonance.hpp>
#include <seisfield/response/transfer_function.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"

namespace response_transfer_function_test {

using namespace seisfield;
using Complex = std::complex<double>;
using Eigen::VectorXd;
using namespace std::complex_literals;

constexpr double two_pi = 2 * std::numbers::pi;

double relative(Complex value, Complex expected) { return std::abs(value - expected) / std::abs(expected); }

Profile random_profile(std::mt19937_64& engine, int layers) {
  const auto uniform = [&](double low, double high) {
    return low + (high - low) * 0x1p-64 * static_cast<double>(engine());
  };
  std::vector<Layer> soil(layers);
  for (Layer& layer : soil)
    layer = {uniform(0.2, 8), uniform(90, 900), uniform(1500, 2200), uniform(0, 0.08)};
  return {soil, {0, uniform(300, 2000), 2300, uniform(0, 0.02)}};
}

/// Displacement and strain at a depth under a unit surface motion, by Thomson and Haskell's matrices.
std::pair<Complex, Complex> haskell(const Profile& profile, double frequency, double depth,
                                    ModulusForm form) {
  Complex displacement = 1, stress = 0;
  std::vector<Layer> layers = profile.layers();
  layers.push_back(profile.half_space());
  layers.back().thickness = 1e9;
  double remaining = depth;
  for (const Layer& layer : layers) {
    const Complex modulus = complex_modulus(layer, form),
                  k = two_pi * frequency * std::sqrt(layer.density / modulus);
    const Complex phase = k * std::min(layer.thickness, remaining);
    const Complex next = displacement * std::cos(phase) + stress * std::sin(phase) / (modulus * k);
    stress = stress * std::cos(phase) - displacement * modulus * k * std::sin(phase);
    displacement = next;
    remaining -= layer.thickness;
    if (remaining < -1e-9) return {displacement, stress / modulus};
  }
  return {};
}

TEST_CASE("Transfer functions match pystrata") {
  double worst = 0;
  for (const std::string site : {"gradient", "lvl"}) {
    const Profile profile = read_profile(test::reference_file("site/sh_" + site + "_profile.csv"));
    const Table table = read_table(test::reference_file("site/sh_" + site + "_tf.csv"));
    for (const std::string name : {"dormieux_outcrop", "dormieux_within", "seed_outcrop", "seed_within"}) {
      const Eigen::VectorXcd ours = transfer_function(
          profile, table.numbers(columns::frequency),
          {.input = {name.ends_with("within") ? Wavefield::within : Wavefield::outcrop},
           .modulus = name.starts_with("seed") ? ModulusForm::seed : ModulusForm::dormieux});
      const VectorXd re = table.numbers({name + "_re"}), im = table.numbers({name + "_im"});
      for (Index i = 0; i < re.size(); ++i) worst = test::worse(worst, relative(ours[i], {re[i], im[i]}));
    }
  }
  CHECK(worst < 1e-9);
}

TEST_CASE("One layer has the closed-form transfer function, however deep and damped") {
  const VectorXd frequencies = VectorXd::LinSpaced(41, 0, 100);
  for (const double thickness : {7.0, 300.0, 4000.0}) {
    const Layer soil{thickness, 200, 1800, 0.04}, rock{0, 1500, 2400, 0.01};
    const Complex velocity = std::sqrt(complex_modulus(soil) / soil.density);
    const Complex contrast =
        std::sqrt(complex_modulus(soil) * soil.density / (complex_modulus(rock) * rock.density));
    const Profile whole{{soil}, rock};
    const Profile sliced{std::vector(100, Layer{thickness / 100, 200, 1800, 0.04}), rock};
    double worst = 0;
    for (const Profile& profile : {whole, sliced}) {
      const Eigen::VectorXcd outcrop = transfer_function(profile, frequencies);
      const Eigen::VectorXcd within = transfer_function(profile, frequencies, {.input = {Wavefield::within}});
      for (Index i = 0; i < frequencies.size(); ++i) {
        const Complex phase = two_pi * frequencies[i] * thickness / velocity;
        worst += relative(within[i], 1.0 / std::cos(phase)) +
                 relative(outcrop[i], 1.0 / (std::cos(phase) + 1i * contrast * std::sin(phase)));
      }
    }
    CHECK(worst < 1e-8);
  }
}

TEST_CASE("Columns that pass nothing give zero, not NaN") {
  const Layer rock{0, 2000, 2400};
  const Profile damped{{{5000, 150, 1800, 0.2}}, rock};
  std::vector quarter_waves(
      1000, Layer{20, 2000, 2000});  // at 25 Hz each pair of layers multiplies the amplitude by 20
  for (int i = 1; i < 1000; i += 2) quarter_waves[i] = {1, 100, 2000};
  const Profile mirror{quarter_waves, rock};
  const VectorXd frequency = VectorXd::Constant(1, 25);
  for (const Profile& profile : {damped, mirror}) {
    CHECK(std::abs(transfer_function(profile, frequency)[0]) < 1e-300);
    CHECK_THROWS_AS(
        transfer_function(profile, frequency, {.input = {.depth = 0}, .output_depth = profile.depth()}),
        NumericalError);
  }
  const TransferOptions one_pair{.input = {Wavefield::within}, .output_depth = mirror.depth() - 21};
  CHECK(relative(transfer_function(mirror, frequency, one_pair)[0], -0.05) < 1e-10);
}

TEST_CASE("Motion and strain at any depth agree with propagator matrices") {
  std::mt19937_64 engine{3};
  const VectorXd frequencies = VectorXd::LinSpaced(19, 40, 0.05);
  double worst = 0;
  for (int trial = 0; trial < 20; ++trial) {
    const Profile profile = random_profile(engine, 1 + trial);
    const ModulusForm form = trial % 2 == 0 ? ModulusForm::seed : ModulusForm::dormieux;
    const double base = profile.depth(), input = base * trial / 15;
    const Eigen::Vector4d depths{base + 3, 0.1, profile.layers()[0].thickness, 0.6 * base};
    const ColumnTransferOptions options{{Wavefield::within, input}, form};
    const Eigen::MatrixXcd motion = motion_transfer(profile, frequencies, depths, options);
    const Eigen::MatrixXcd strain = strain_transfer(profile, frequencies, depths, options);
    for (Index i = 0; i < frequencies.size(); ++i) {
      const Complex given = haskell(profile, frequencies[i], input, form).first;
      for (Index j = 0; j < depths.size(); ++j) {
        const auto [displacement, gradient] = haskell(profile, frequencies[i], depths[j], form);
        worst += relative(motion(i, j), displacement / given) +
                 relative(strain(i, j), gradient / (-std::pow(two_pi * frequencies[i], 2) * given));
      }
    }
  }
  CHECK(worst < 1e-8);
}

TEST_CASE("Wavefields, interfaces and 0 Hz mean what they say") {
  const Profile profile{{{0.1, 100, 1500}, {0.2, 200, 2000}}, {0, 800, 2200}};
  const Eigen::Vector3d frequencies{0, 1e-4, 90};
  const Eigen::VectorXcd outcrop = transfer_function(profile, frequencies);
  CHECK(outcrop[0] == 1.0);
  CHECK(transfer_function(profile, frequencies, {.input = {Wavefield::incident}}) == 2 * outcrop);
  CHECK(transfer_function(profile, frequencies, {.input = {.depth = 0.3}}) == outcrop);  // 0.1 + 0.2 > 0.3
  const TransferOptions back{.input = {.depth = 0}, .output_depth = 0.3, .output = Wavefield::outcrop};
  CHECK(relative(transfer_function(profile, frequencies, back)[2], 1.0 / outcrop[2]) < 1e-14);
  const Eigen::MatrixXcd strain = strain_transfer(profile, frequencies, VectorXd::Constant(1, 0.2));
  for (const int i : {0, 1}) CHECK(relative(strain(i, 0), (150 + 200) / (2000 * 200.0 * 200)) < 1e-6);
  CHECK(transfer_function({{}, profile.half_space()}, frequencies).isOnes());
  CHECK_THROWS_WITH(transfer_function(profile, -frequencies), test::mentions("frequencies[1] is -0.0001"));
  CHECK_THROWS_WITH(transfer_function(profile, frequencies, {.output_depth = -1}),
                    test::mentions("depth is -1"));
}

TEST_CASE("An elastic layer resonates at odd quarter waves, by its impedance contrast") {
  const Layer rock{0, 1000, 2400};
  const VectorXd frequencies = VectorXd::LinSpaced(40, 0.1, 10);
  const std::vector<Resonance> peaks = resonances({{{30, 200, 1600}}, rock}, frequencies);
  REQUIRE(peaks.size() == 3);
  for (const int n : {0, 1, 2}) {
    CHECK_THAT(peaks[n].frequency, test::WithinRel((2 * n + 1) * 200.0 / 120, 1e-6));
    CHECK_THAT(peaks[n].amplification, test::WithinRel(7.5, 1e-10));
  }
  CHECK(resonances({{{30, 1000, 2400}}, rock}, frequencies).empty());
}

TEST_CASE("A transfer function's bits depend on no batch or thread") {
  std::mt19937_64 engine{4};
  const std::vector profiles{random_profile(engine, 30), random_profile(engine, 3)};
  const VectorXd frequencies = VectorXd::LinSpaced(2101, 0, 50);
  const Eigen::MatrixXcd batch = transfer_functions(profiles, frequencies, {}, OpenMp{2});
  CHECK(batch.col(0) == transfer_function(profiles[0], frequencies, {}, OpenMp{2}));
  CHECK(batch.col(1).segment(1021, 5) == transfer_function(profiles[1], frequencies.segment(1021, 5)));
}

}  // namespace response_transfer_function_test
