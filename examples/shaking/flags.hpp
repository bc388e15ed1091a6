// The flags of seisfield-shaking, and the correlation model that they name.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <seisfield/fields/sequential_gaussian.hpp>
#include <seisfield/motion/cauzzi.hpp>
#include <seisfield/motion/cross_correlation.hpp>
#include <seisfield/motion/spatial_correlation.hpp>

#include "support/program.hpp"

namespace seisfield::app {

struct ShakingOptions {
  std::optional<Path> sites, observed;
  std::vector<double> periods{0};
  std::string correlation = "vrancea";
  HorizontalComponent component = HorizontalComponent::geometric_mean;
  std::optional<double> alpha;
  double beta = 0.5;
  std::string discretizer;
  Index neighbours = SequentialGaussian{}.neighbours;

  std::string model = "vacareanu";
  std::optional<double> magnitude, depth_km, vs30;
  std::vector<double> epicentre;
  Faulting faulting = Faulting::unspecified;
  Cauzzi2015::SiteTerm site_term = Cauzzi2015::SiteTerm::vs30;
  std::optional<Path> vs30_map;

  std::optional<double> median_g, tau, phi;
  std::optional<double> unit;
  std::vector<double> levels_g;

  explicit ShakingOptions(Program& program) {
    program.option(
        "--sites", sites, "FILE",
        "longitude, latitude or x, y. Optional: vs30, fore_arc (1 or 0), rrup_km, weight; or your own "
        "median_g, tau, phi (for several periods: median_pga_g, median_0.3_g, tau_0.3, ...)");
    program.option("--periods", periods, "LIST", "Periods in s; 0 is PGA").non_negative();
    program.word("--correlation", correlation,
                 {"vrancea", "vrancea-initial", "vrancea-narrow-bins", "vrancea-total", "jayaram-baker",
                  "jayaram-baker-clustered", "goda-hong", "goda-atkinson", "heresi-miranda", "loth-baker",
                  "markhvida", "custom", "none"},
                 "The correlation of within-event residuals");
    program.choice(
        "--component", component,
        {{"geometric-mean", HorizontalComponent::geometric_mean}, {"random", HorizontalComponent::random}},
        "The horizontal motion of a Vrancea correlation; random also widens a scenario's phi");
    program.option("--alpha", alpha, "X", "For --correlation custom: exp(-alpha h^beta), h in km").positive();
    program.option("--beta", beta, "X", "Its exponent").within(0.05, 1).needs("--alpha");
    program.word("--discretizer", discretizer, {"cholesky", "sequential"}, "Exact, or for many sites")
        .shown_default("cholesky up to 2000 sites");
    program.option("--neighbours", neighbours, "N", "Of the sequential discretizer").positive();
    program.option(
        "--observed", observed, "FILE",
        "Stations, described like the sites, with pga_g, sa_0.3_g, ... (or ln_observed, of g; or "
        "without medians the standardized residual, within) and optionally extra_sd, the error of ln");
    program.option("--magnitude", magnitude, "MW", "A scenario's moment magnitude")
        .within(1, 10)
        .needs("--epicentre")
        .needs("--depth-km");
    program.option("--epicentre", epicentre, "LON,LAT", "Its epicentre, or X,Y in m").needs("--magnitude");
    program.option("--depth-km", depth_km, "KM", "Its focal depth").within(0, 800).needs("--magnitude");
    program.word("--gmm", model, {"vacareanu", "cauzzi"}, "Its ground-motion model: Vrancea or shallow");
    program.choice("--faulting", faulting,
                   {{"unspecified", Faulting::unspecified},
                    {"normal", Faulting::normal},
                    {"reverse", Faulting::reverse},
                    {"strike-slip", Faulting::strike_slip}},
                   "For --gmm cauzzi");
    using enum Cauzzi2015::SiteTerm;
    program.choice(
        "--site-term", site_term,
        {{"vs30", Cauzzi2015::SiteTerm::vs30}, {"vs30-800", vs30_800}, {"ground-type", ground_type}},
        "For --gmm cauzzi");
    program.option("--vs30", this->vs30, "M/S", "Vs30 where a site has none").within(10, 10e3);
    program.option(
        "--vs30-map", vs30_map, "FILE",
        "An ESRI ASCII raster of Vs30, as seisfield-map writes; without --sites, its cells are the sites");
    program.option("--median-g", median_g, "G", "One median for all sites")
        .positive()
        .excludes("--magnitude");
    program.option("--tau", tau, "LN", "The between-event deviation, in place of any other").non_negative();
    program.option("--phi", phi, "LN", "The within-event deviation, in place of any other").positive();
    program
        .choice("--unit", unit, {{"g", standard_gravity}, {"m/s2", 1.0}, {"cm/s2", 0.01}},
                "Of medians and recordings whose header names none")
        .shown_default("g, with a note");
    program.option("--level-g", levels_g, "LIST", "The level to exceed, for all periods or for each")
        .positive()
        .shown_default("1.5 times the middle median");
  }

  /// Refuses a flag that would have no effect.
  void check(const Program& program) const {
    program.only_with({"--component"}, correlation.starts_with("vrancea"), "a Vrancea correlation");
    program.only_with({"--alpha"}, correlation == "custom", "--correlation custom");
    program.only_with({"--faulting", "--site-term"}, model == "cauzzi", "--gmm cauzzi");
    program.only_with({"--gmm", "--vs30", "--vs30-map"}, magnitude.has_value(),
                      "a scenario: --magnitude, --epicentre and --depth-km");
    program.only_with({"--neighbours"}, discretizer != "cholesky", "--discretizer sequential");
    program.only_with({"--where"}, sites.has_value(), "--sites");
    require(alpha || correlation != "custom", "--correlation custom needs --alpha");
    require(!magnitude || epicentre.size() == 2, "--epicentre needs two numbers");
    require(levels_g.size() <= 1 || levels_g.size() == periods.size(),
            "--level-g needs one level, or one for each period");
  }

  /// --neighbours asks for the sequential discretizer too.
  [[nodiscard]] bool takes_cholesky(const Program& program, std::size_t places) const {
    return discretizer.empty() ? places <= 2000 && !program.given("--neighbours") : discretizer == "cholesky";
  }

  [[nodiscard]] JointCorrelation joint_correlation() const {
    if (correlation == "loth-baker") return loth_baker_model(periods);
    if (correlation == "markhvida") return markhvida_model(periods);
    return {periods, [&](double period) -> AnyKernel {
              if (correlation == "custom") return alpha_beta_correlation(*alpha, beta);
              if (correlation == "none") return Nugget{};
              if (correlation == "goda-hong") return goda_hong_correlation(period);
              if (correlation == "goda-atkinson") return goda_atkinson_correlation(period);
              if (correlation == "heresi-miranda") return heresi_miranda_correlation(period);
              if (correlation.starts_with("jayaram"))
                return jayaram_baker_correlation(period, {correlation.ends_with("clustered")});
              const VranceaFit fit = correlation.ends_with("initial") ? VranceaFit::initial
                                     : correlation.ends_with("bins")  ? VranceaFit::narrow_bins
                                     : correlation.ends_with("total") ? VranceaFit::total
                                                                      : VranceaFit::improved;
              return vrancea_correlation(period, {fit, component});
            }};
  }
};

}  // namespace seisfield::app
