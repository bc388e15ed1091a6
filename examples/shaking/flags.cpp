#include <cmath>
#include <tuple>

#include <seisfield/motion/cross_correlation.hpp>

#include "shaking/flags.hpp"

namespace seisfield::app::shaking_program {

Options::Options(Program& program, Index default_neighbours) : neighbours{default_neighbours} {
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
      "without medians the standardized residual, within) and optionally extra_sd, the error of ln. "
      "Every recorded period informs every one of --periods");
  program.option("--magnitude", magnitude, "MW", "A scenario's moment magnitude")
      .within(1, 10)
      .needs("--epicentre")
      .needs("--depth-km");
  program.option("--epicentre", epicentre, "LON,LAT", "Its epicentre, or X,Y in the sites' unit")
      .needs("--magnitude");
  program.option("--depth-km", depth_km, "KM", "Its focal depth").within(0, 800).needs("--magnitude");
  program.word("--gmm", model, {"vacareanu", "cauzzi"}, "Its ground-motion model: Vrancea or shallow");
  program.choice("--faulting", faulting,
                 {{"unspecified", Faulting::unspecified},
                  {"normal", Faulting::normal},
                  {"reverse", Faulting::reverse},
                  {"strike-slip", Faulting::strike_slip}},
                 "For --gmm cauzzi");
  program.choice("--site-term", site_term,
                 {{"vs30", Cauzzi2015::SiteTerm::vs30},
                  {"vs30-800", Cauzzi2015::SiteTerm::vs30_800},
                  {"ground-type", Cauzzi2015::SiteTerm::ground_type}},
                 "For --gmm cauzzi");
  program.option("--vs30", vs30, "M/S", "Vs30 where a site has none").within(10, 10e3);
  program.option(
      "--vs30-map", vs30_map, "FILE",
      "An ESRI ASCII raster of Vs30, as seisfield-map writes; without --sites, its cells are the sites");
  program.option("--median-g", median_g, "G", "One median for all sites").positive().excludes("--magnitude");
  program.option("--tau", tau, "LN", "The between-event deviation, in place of any other").non_negative();
  program.option("--phi", phi, "LN", "The within-event deviation, in place of any other").positive();
  program
      .choice("--unit", unit,
              {{"g", standard_gravity}, {"m/s2", 1.0}, {"cm/s2", 0.01}, {"%g", standard_gravity / 100}},
              "Of medians and recordings whose header names none")
      .shown_default("g, with a note");
  program.option("--level-g", levels_g, "LIST", "The level to exceed, for all periods or for each")
      .positive()
      .shown_default("1.5 times the middle median");
}

void Options::settle(Program& program) {
  // Without sites of their own, users get the earthquake of 4 March 1977 unless they describe another.
  const bool has_scenario = magnitude || median_g;
  if (!sites && !vs30_map) {
    program.synthetic(
        text("400 buildings in five Romanian cities",
             has_scenario ? "" : ", in a Vrancea earthquake like that of 1977 (Mw 7.4, 109 km deep)"));
    if (!has_scenario) {
      magnitude = 7.4;
      epicentre = {26.30, 45.34};
      depth_km = 109;
    }
  }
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
  std::ignore = joint_correlation(periods);  // refuses a period before any file is blamed for it
  constexpr double high_level = 5;           // g
  for (const double level : levels_g) {
    if (level > high_level)
      program.warn("--level-g is ", level,
                   " g, which is hardly ever reached; it is in g whatever --unit says");
  }
  constexpr double shortest = 0.05, longest = 1000;  // km; published lengths run from 0.5 to 120
  if (const double km = std::pow(alpha.value_or(1), -1 / beta); km < shortest || km > longest)
    program.warn("--alpha gives a correlation length of ", km, " km; its formula takes h in km, not m");
}

/// --neighbours asks for the sequential discretizer too.
bool Options::takes_cholesky(const Program& program, Index places) const {
  return discretizer.empty() ? places <= 2000 && !program.given("--neighbours") : discretizer == "cholesky";
}

double Options::level_g(Index p, double middle_median) const {
  return levels_g.empty() ? to_number(number(1.5 * middle_median, 2)).value()
                          : levels_g[levels_g.size() > 1 ? p : 0];
}

JointCorrelation Options::joint_correlation(const std::vector<double>& at) const {
  if (correlation == "loth-baker") return loth_baker_model(at);
  if (correlation == "markhvida") return markhvida_model(at);
  return {at, [&](double period) -> AnyKernel {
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

}  // namespace seisfield::app::shaking_program
