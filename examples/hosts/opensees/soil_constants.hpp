// The constants of nDMaterial SeisfieldSoil, and the soil that they describe.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <seisfield/soil/davidenkov.hpp>
#include <seisfield/soil/iwan.hpp>
#include <seisfield/soil/point_soils.hpp>

#include "command.hpp"

namespace seisfield::app {

/// Nothing but doubles, so that it can be sent as it is.
struct SoilConstants {
  static constexpr int most_points = 60;
  static constexpr double davidenkov = 1, calibrated = 2, curves = 3;

  double density = 0, poisson_ratio = 0, law = 0;
  std::array<double, 4> numbers{};  ///< Those after the law's word; for curves, G and the count.
  std::array<double, std::size_t{3} * most_points> points{};
  double strength = 0, beta = 0;
  std::array<double, 3> pressure{};

  /// From the words after the tag.
  static SoilConstants from_command() {
    SoilConstants given;
    read_numbers("rho", {&given.density, 1});
    read_numbers("nu", {&given.poisson_ratio, 1});
    if (!(given.density >= 0)) throw InvalidArgument{"rho must be >= 0"};
    while (has_words()) {
      const std::string word = next_word();
      if (word == "-strength" || word == "-beta") {
        read_numbers(word, {word == "-beta" ? &given.beta : &given.strength, 1});
      } else if (word == "-pressure") {
        read_numbers(word, given.pressure);
        if (!(given.pressure[0] > 0)) throw InvalidArgument{"the reference pressure must be > 0"};
      } else {
        given.read_law(word);
      }
    }
    if (given.law == 0) throw InvalidArgument{"it needs -davidenkov, -calibrated or -curves"};
    return given;
  }

  [[nodiscard]] std::optional<PressureDependence> dependence() const {
    if (pressure[0] == 0) return std::nullopt;
    return PressureDependence{pressure[0], pressure[1], pressure[2]};
  }

  [[nodiscard]] Iwan soil() const {
    Iwan made{shear(), {poisson_ratio, beta}};
    if (const auto follows = dependence())
      static_cast<void>(made.at_mean_stress(0, *follows));  // refuses bad exponents now
    return made;
  }

 private:
  void read_law(const std::string& word) {
    if (word != "-davidenkov" && word != "-calibrated" && word != "-curves")
      throw InvalidArgument{"there is no option " + word};
    if (law != 0) throw InvalidArgument{"it takes one law, and " + word + " is a second"};
    law = word == "-davidenkov" ? davidenkov : word == "-calibrated" ? calibrated : curves;
    if (law != curves) return read_numbers(word, numbers);
    read_numbers(word, std::span{numbers}.first(1));
    const int count = next_integer("the count of points");
    if (count < 1 || count > most_points)
      throw InvalidArgument{"-curves takes 1 to " + std::to_string(most_points) + " points"};
    numbers[1] = count;
    read_numbers(word, std::span{points}.first(std::size_t{3} * count));
  }

  [[nodiscard]] SpringMaterial shear() const {
    const auto limit = strength == 0 ? std::nullopt : std::optional{strength};
    const auto [first, second, third, fourth] = numbers;
    if (law == davidenkov) return masing_material(Davidenkov{first, {second, third, fourth}}, limit);
    if (law == calibrated) {
      constexpr double lightest = 200;  // kg/m^3; less is in tonnes
      if (density < lightest) throw InvalidArgument{"-calibrated needs SI units: kg, m, s and Pa"};
      return calibrated_material(
                 {first, density, second, {.plasticity_index = third, .ocr = fourth, .cohesion = limit}})
          .first;
    }
    std::vector<CurvePoint> ratios, dampings;
    for (std::size_t i = 0; i < 3 * static_cast<std::size_t>(second); i += 3) {
      ratios.push_back({points.at(i), points.at(i + 1)});
      dampings.push_back({points.at(i), points.at(i + 2)});
    }
    return material_from_curves(first, {ratios, dampings}, limit);
  }
};

}  // namespace seisfield::app
