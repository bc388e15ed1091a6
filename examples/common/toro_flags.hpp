// The flags of Toro's model that seisfield-profiles and seisfield-response share.
#pragma once

#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/velocity/toro.hpp>

#include "support/program.hpp"

namespace seisfield::app {

inline std::vector<std::pair<std::string, std::optional<ToroClass>>> toro_classes() {
  using enum ToroClass;
  return {{"usgs-a", usgs_a},
          {"usgs-b", usgs_b},
          {"usgs-c", usgs_c},
          {"usgs-d", usgs_d},
          {"usgs-ab", usgs_ab},
          {"usgs-cd", usgs_cd},
          {"geomatrix-ab", geomatrix_ab},
          {"geomatrix-cd", geomatrix_cd}};
}

/// As --toro-class spells it.
inline std::string toro_class_word(ToroClass site_class) {
  for (const auto& [word, named] : toro_classes()) {
    if (named == site_class) return word;
  }
  return {};
}

struct ToroFlags {
  void add_to(Program& program) {
    program.word("--toro-vary", vary, {"both", "velocity", "layering", "neither"},
                 "What Toro's model varies");
    program.choice("--toro-class", given.site_class, toro_classes(), "Toro's site class")
        .shown_default("by Vs30");
    program.option(
        "--toro-sigma", sigma, "SIGMA",
        "Of ln Vs: stewart (0.15 to 50 m, then 0.22), class, layers (as estimated in each layer of a log), a "
        "number, or SIGMA,DEPTH,SIGMA...");
    program.option("--toro-rho", rho, "RHO", "One correlation between all adjacent layers")
        .within(-1, 1)
        .shown_default("Toro's equation");
    program.option("--toro-truncate", given.truncation, "N", "Keep ln Vs within N sigma").within(0.01, 100);
  }

  [[nodiscard]] bool varies(std::string_view part) const { return vary == "both" || vary == part; }

  /// `estimated` is what "layers" stands for, where there is a log.
  [[nodiscard]] ToroOptions options(const std::optional<SigmaByDepth>& estimated = {}) const {
    require(estimated || sigma != "layers",
            "--toro-sigma layers needs a log, which seisfield-profiles reads");
    ToroOptions options = given;
    options.vary_layering = varies("layering");
    options.vary_velocity = varies("velocity");
    if (sigma != "class")
      options.sigma = sigma == "layers" ? estimated : sigma == "stewart" ? SigmaByDepth::stewart() : listed();
    if (rho) options.correlation = ToroCorrelation::constant(*rho);
    return options;
  }

  ToroOptions given;
  std::string vary = "both", sigma = "stewart";
  std::optional<double> rho;

 private:
  [[nodiscard]] SigmaByDepth listed() const {
    SigmaByDepth list;
    bool readable = true;
    std::istringstream words{sigma};
    for (std::string word; std::getline(words, word, ',');) {
      const auto number = to_number(word);
      readable = readable && number;
      (list.values.size() == list.interfaces.size() ? list.values : list.interfaces)
          .push_back(number.value_or(0));
    }
    require(readable && list.values.size() > list.interfaces.size(), "--toro-sigma is '", sigma,
            "'; it must be stewart, class, layers, a number, or SIGMA,DEPTH,SIGMA...");
    return list;
  }
};

}  // namespace seisfield::app
