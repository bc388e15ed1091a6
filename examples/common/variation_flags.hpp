// The flags for random profiles that seisfield-profiles and seisfield-response share.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/velocity/between_boreholes.hpp>
#include <seisfield/velocity/layered_model.hpp>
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

/// From "stewart", a number, or SIGMA,DEPTH,SIGMA... An error offers the flag's `other_words` too.
inline SigmaByDepth parse_sigma(const char* flag, const std::string& given, const char* other_words = "") {
  if (given == "stewart") return SigmaByDepth::stewart();
  SigmaByDepth list;
  bool readable = true;
  std::istringstream words{given};
  for (std::string word; std::getline(words, word, ',');) {
    const auto number = to_number(word);
    readable = readable && number;
    (list.values.size() == list.interfaces.size() ? list.values : list.interfaces)
        .push_back(number.value_or(0));
  }
  require(readable && list.values.size() > list.interfaces.size(), flag, " is '", given,
          "'; it must be stewart, ", other_words, "a number, or SIGMA,DEPTH,SIGMA...");
  return list;
}

struct ToroFlags {
  static constexpr std::array names{"--toro-vary",          "--toro-class",        "--toro-sigma",
                                    "--toro-rho",           "--toro-truncate",     "--toro-median",
                                    "--toro-bedrock-depth", "--toro-bedrock-sigma"};

  static bool any_given(const Program& program) {
    return std::ranges::any_of(names, [&](const char* name) { return program.given(name); });
  }

  static void only_with(const Program& program, bool applies, std::string_view condition) {
    for (const char* name : names) program.only_with({name}, applies, condition);
  }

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
    program.choice("--toro-median", given.median,
                   {{"mid-depth", ToroMedian::mid_depth}, {"travel-time", ToroMedian::travel_time}},
                   "Which Vs of the base is the median of a new layer");
    program
        .option("--toro-bedrock-depth", bedrock_depth, "MIN,MAX[,SIGMA]",
                "A random depth to the half-space in m: uniform, or with SIGMA lognormal about the base's")
        .positive();
    program.option("--toro-bedrock-sigma", given.bedrock_sigma, "SIGMA", "Of the half-space's ln Vs")
        .within(0, 3);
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
      options.sigma = sigma == "layers" ? estimated : parse_sigma("--toro-sigma", sigma, "class, layers, ");
    if (const auto& depth = bedrock_depth; !depth.empty()) {
      require(depth.size() == 2 || depth.size() == 3,
              "--toro-bedrock-depth must read MIN,MAX or MIN,MAX,SIGMA");
      options.bedrock_depth = {depth[0], depth[1], depth.size() > 2 ? std::optional{depth[2]} : std::nullopt};
    }
    if (rho) options.correlation = ToroCorrelation::constant(*rho);
    return options;
  }

  ToroOptions given;
  std::string vary = "both", sigma = "stewart";
  std::optional<double> rho;
  std::vector<double> bedrock_depth;
};

struct BoreholeFlags {
  void add_to(Program& program) {
    program.option(
        "--layer-sigma", sigma, "SIGMA",
        "Vary each layer's mean Vs too, as between boreholes. Of ln: stewart (0.15 to 50 m, then 0.22), "
        "a number, or SIGMA,DEPTH,SIGMA...");
    program.option("--thickness-sigma", thickness_sigma, "SIGMA", "Vary each layer's thickness too; of ln")
        .within(0, 1);
  }

  [[nodiscard]] bool given() const { return sigma || thickness_sigma; }

  /// Without these flags, the sampler's own profiles.
  [[nodiscard]] BetweenBoreholes<LayeredSampler> applied(LayeredSampler sampler,
                                                         const LayeredModel& model) const {
    std::vector<double> tops;
    tops.reserve(model.layers.size());
    for (const LayerStatistics& layer : model.layers) tops.push_back(layer.top);
    return {std::move(sampler),
            tops,
            {parse_sigma("--layer-sigma", sigma.value_or("0")), thickness_sigma.value_or(0)}};
  }

  std::optional<std::string> sigma;
  std::optional<double> thickness_sigma;
};

/// Which kind of variability the profiles of a method hold.
inline std::string variability_words(std::string_view method, const BoreholeFlags& boreholes) {
  if (method == "toro") return "The profiles hold Toro's generic variability, between places of like ground";
  if (boreholes.given())
    return "The profiles hold the variability along a borehole and between boreholes at one site";
  return "The profiles hold the variability along one borehole, not between boreholes (--layer-sigma)";
}

}  // namespace seisfield::app
