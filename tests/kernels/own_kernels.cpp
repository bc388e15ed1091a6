// A user's kernel is taken at its word, whatever it derives from and whatever its members are called.
#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

#include <seisfield/kernels.hpp>

#include "support/catch.hpp"

namespace kernels_own_kernels_test {

namespace sf = seisfield;  // no using-directive: the operators must be found without one
using sf::test::mentions;
using sf::test::WithinAbs;
using sf::test::WithinRel;
using Line = sf::Point<1>;
using Plane = sf::Point<2>;

const sf::CorrelationLength five{5};
const sf::Exponential exponential{five};

/// The hole-effect model of cone tests.
template <class Base>
struct Wavy : Base {
  explicit Wavy(const Base& base) : Base{base} {}
  [[nodiscard]] double covariance(double h) const { return Base::covariance(h) * std::cos(h); }
};

template <class Base>
struct Unchanged : Base {
  explicit Unchanged(const Base& base) : Base{base} {}
};

struct Cauchy {
  double length;
  [[nodiscard]] double covariance(double h) const { return 1 / (1 + h * h / (length * length)); }
};

/// Its variance falls with depth. The accessors only happen to have the names of WithMetric's.
struct Fading {
  sf::Exponential<> shape{five};
  [[nodiscard]] const sf::Exponential<>& kernel() const { return shape; }
  [[nodiscard]] static sf::Euclidean metric() { return {}; }
  [[nodiscard]] double covariance(const Line& p, const Line& q) const {
    return std::exp(-(p[0] + q[0]) / 10) * shape.covariance(std::abs(p[0] - q[0]));
  }
};

struct FadingExponential : sf::Exponential<> {
  using Exponential::covariance;
  using Exponential::Exponential;
  [[nodiscard]] double covariance(const Line& p, const Line& q) const {
    return std::exp(-(p[0] + q[0]) / 10) * covariance(std::abs(p[0] - q[0]));
  }
};

template <class K>
double at_3_m(const K& kernel) {
  return sf::covariance_matrix(kernel, std::vector{0.0, 3.0})(0, 1);
}

TEST_CASE("A derived kernel is never replaced by its base") {
  const double expected = std::exp(-0.6) * std::cos(3.0);  // -0.543
  const auto check = [&](const auto& kernel) {
    CHECK_THAT(at_3_m(kernel), WithinRel(expected, 1e-11));
    CHECK_THAT(sf::semivariance(kernel, 3.0), WithinRel(1 - expected, 1e-11));
  };
  const Wavy hole{exponential};
  check(hole);
  check(Unchanged{hole});
  check(Wavy{Unchanged{exponential}});
  check(Wavy{sf::VonKarman{five, 0.5}});
  check(Wavy{0.5 * exponential + exponential * 0.5});
  check(Wavy{sf::Tabulated{exponential}});
  check(Wavy{sf::AnyKernel{exponential}});
  check(sf::AnyKernel{hole});
  check(sf::Tabulated{hole});
  check(sf::normalized(2 * hole + hole));
  CHECK_THAT(at_3_m(sf::WithMetric{hole, sf::Euclidean{}}), WithinRel(expected, 1e-14));
}

TEST_CASE("A covariance of two points is never replaced by one of their distance") {
  using Base = sf::WithMetric<sf::Exponential<>, sf::Euclidean>;
  struct FadingWithMetric : Base {
    using Base::Base;
    [[nodiscard]] double covariance(const Line& p, const Line& q) const {
      return std::exp(-(p[0] + q[0]) / 10) * Base::covariance(p, q);
    }
  };
  const auto check = [](const auto& kernel) {
    CHECK_THAT(sf::covariance_matrix(kernel, std::vector{10.0})(0, 0), WithinRel(std::exp(-2.0), 1e-14));
  };
  check(Fading{});
  check(FadingExponential{five});
  check(FadingWithMetric{exponential, {}});
}

// The shortcuts below are wrong on purpose, to show that they were called.

struct OwnShortcuts : Wavy<sf::Exponential<>> {
  using Wavy::Wavy;
  void covariances(Eigen::Ref<Eigen::VectorXd> values) const { values.setConstant(correlation_length()); }
  [[nodiscard]] double semivariance(const double& /*h*/) const noexcept { return -correlation_length(); }
};

struct StaticShortcuts {
  [[nodiscard]] static double covariance(double h) { return std::exp(-h); }
  [[nodiscard]] static double semivariance(double /*h*/) { return -5; }
};

struct StaticDerived : StaticShortcuts {
  [[nodiscard]] static double covariance(double h) { return std::exp(-2 * h); }
};

template <class K>
constexpr bool has_shortcuts = sf::detail::HasOwnCovariances<K> && sf::detail::HasOwnSemivariance<K>;

static_assert(has_shortcuts<sf::Exponential<>> && has_shortcuts<sf::Gaussian<float>> &&
              has_shortcuts<sf::PoweredExponential<>> && has_shortcuts<sf::VonKarman<>> &&
              has_shortcuts<sf::Matern<float>> && has_shortcuts<sf::Tabulated<Cauchy>> &&
              has_shortcuts<sf::Scaled<Cauchy>> && has_shortcuts<sf::Sum<Cauchy, sf::Nugget<>>> &&
              has_shortcuts<Unchanged<sf::VonKarman<>>> && sf::detail::HasOwnCovariances<sf::AnyKernel>);

TEST_CASE("A kernel keeps the shortcuts that it declares") {
  CHECK(at_3_m(OwnShortcuts{exponential}) == 5);
  CHECK(sf::semivariance(OwnShortcuts{exponential}, 3.0) == -5);
  CHECK(sf::semivariance(StaticShortcuts{}, 3.0) == -5);
  CHECK_THAT(sf::semivariance(StaticDerived{}, 1.0), WithinRel(1 - std::exp(-2.0), 1e-14));
  const sf::VonKarman rough{five, 0.3};
  CHECK(sf::power_spectrum(Unchanged{rough}, 0.1, 2) == sf::power_spectrum(rough, 0.1, 2));
}

TEST_CASE("A user's kernel takes a sum, a product and a factor") {
  CHECK_THAT(at_3_m(0.09 * Cauchy{3}), WithinRel(0.045, 1e-14));
  CHECK_THAT(at_3_m(Cauchy{3} * 4 + Cauchy{3} * Cauchy{1}), WithinRel(2.05, 1e-14));
  CHECK_THAT(at_3_m(2 * Fading{} + Fading{}), WithinRel(3 * std::exp(-0.9), 1e-14));
}

struct CityBlocks {
  [[nodiscard]] static double distance(const Plane& p, const Plane& q) { return (p - q).cwiseAbs().sum(); }
};

struct Planar {
  [[nodiscard]] double covariance(const Plane& p, const Plane& q) const { return p == q ? 1 : 0; }
};

TEST_CASE("A user's kernel or metric of one dimension combines, and fits no other") {
  const auto kernel = 2 * sf::WithMetric{exponential, CityBlocks{}} + 0.5 * Planar{};
  CHECK_THAT(sf::covariance(kernel, Plane{0, 0}, Plane{2, 3}), WithinRel(2 * std::exp(-1.0), 1e-14));
  static_assert(!sf::KernelOn<Planar, sf::Point<3>> && !sf::Metric<CityBlocks, Line>);
}

TEST_CASE("Any kernel can be normalized") {
  const sf::WithMetric bedded{exponential, sf::Anisotropy<2>{{.stretch = {10, 1}}}};
  const Plane p{7, 1}, q{57, 1};
  const auto unit = sf::normalized(0.09 * bedded + 0.01 * sf::Nugget{});
  CHECK_THAT(sf::covariance(unit, p, p), WithinRel(1.0, 1e-14));
  CHECK_THAT(sf::covariance(unit, p, q), WithinRel(0.9 * std::exp(-1.0), 1e-14));
  CHECK_THAT(sf::normalized((2 * bedded) * sf::WithMetric{3 * exponential, sf::Euclidean{}}).factor(),
             WithinRel(1.0 / 6, 1e-14));

  const Eigen::MatrixXd correlation = sf::covariance_matrix(sf::normalized(Fading{}), std::vector{2.0, 12.0});
  CHECK_THAT(correlation(1, 1), WithinRel(1.0, 1e-14));
  CHECK_THAT(correlation(0, 1), WithinRel(std::exp(-2.0), 1e-14));
  CHECK_THROWS_WITH(at_3_m(sf::normalized(0 * Fading{})), mentions("variance is 0"));
}

TEST_CASE("Neighbours of a sum are those of its first term that is not isotropic") {
  const sf::WithMetric flat{exponential, sf::Anisotropy<2>{{.stretch = {10, 1}}}};
  const sf::WithMetric tall{exponential, sf::Anisotropy<2>{{.stretch = {1, 4}}}};
  const Plane point{20, 8};
  CHECK((exponential + flat).search_position(point) == Plane{2, 8});
  CHECK((flat + exponential).search_position(point) == Plane{2, 8});
  CHECK((tall + flat).search_position(point) == Plane{20, 2});
  CHECK(sf::Stationary{tall * flat}.search_position(point) == Plane{20, 2});
}

TEST_CASE("A product with a kernel that great circles make indefinite is refused") {
  const sf::GeoPoint here{{.longitude = 10, .latitude = 45}};
  const sf::VonKarman smooth{five, 1.5};
  CHECK_THROWS_WITH(sf::covariance(smooth * exponential, here, here), mentions("chordal"));
  CHECK_THROWS_WITH(sf::covariance(sf::AnyKernel{smooth}, here, here), mentions("chordal"));
  CHECK_THROWS_WITH(sf::covariance(sf::Tabulated{smooth}, here, here), mentions("chordal"));
}

TEST_CASE("The parts of a temporary kernel outlive it") {
  using Stretched = sf::WithMetric<sf::Exponential<>, sf::Anisotropy<2>>;
  static_assert(!std::is_reference_v<decltype(std::declval<Stretched>().metric())>);
  static_assert(!std::is_reference_v<decltype(sf::Tabulated{exponential}.kernel())>);
  static_assert(!std::is_reference_v<decltype(std::declval<sf::BandLimitedVonKarman<2>>().parameters())>);
  const auto& part = (exponential + 2 * Cauchy{3}).second().kernel();
  CHECK_THAT(part.covariance(3), WithinAbs(0.5, 1e-15));
}

}  // namespace kernels_own_kernels_test
