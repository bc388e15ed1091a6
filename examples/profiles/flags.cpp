#include "profiles/flags.hpp"

namespace seisfield::app::profiles_program {
namespace {

void add_site_flags(Program& program, Settings& settings) {
  program.option("--log", settings.log, "FILE",
                 "The measured log: thickness_m or depth_m, and vs_mps; also vp_mps, density_kgm3 and "
                 "damping or qs if known. Its curve, pi and ocr are passed on to layer_tables.csv");
  program
      .choice("--depth-is", settings.reading.depth,
              {{"bottom", RowDepth::bottom}, {"top", RowDepth::top}, {"sample", RowDepth::sample}},
              "What a row's depth stands for, in a log without thicknesses")
      .needs("--log")
      .shown_default("bottom; sample if Vs is measured at depth 0");
  program.word("--method", settings.method, {"layered", "stationary", "toro"},
               "Whose profiles are written. All three are scored");
  program
      .option("--scored", settings.scored, "N", "How many realizations of each method are scored; 0 for none")
      .within(0, 1e5);
  program
      .option("--dispersion", settings.dispersion, "FILE",
              "A measured Rayleigh curve to score against: frequency (Hz), velocity and optionally its "
              "deviation (m/s) or cov")
      .shown_default("the log's own curve");
  program.option("--bedrock-vs", settings.reading.bedrock_vs, "M/S", "Vs of the half-space under the log")
      .within(15, 1e4)
      .shown_default("the log's half-space row, else 1000 or its fastest row if more");
  program
      .option("--bedrock-density", settings.reading.bedrock.density, "KG/M3",
              "Its density, unless the log gives it")
      .within(200, 2e4);
  program.option("--bedrock-q", settings.bedrock_q, "Q", "Its quality factor, 1 / (2 damping), likewise")
      .within(1.01, 1e9);
  program.option("--bedrock-vp-ratio", settings.bedrock_vp_ratio, "X", "Its Vp/Vs, likewise")
      .within(1.16, 100);
  program.option("--density", settings.density, "KG/M3", "Of the soil, unless the log gives it")
      .within(200, 2e4)
      .shown_default("1800; 2200 if Vs30 > 760");
  program.option("--q", settings.q, "Q", "Its quality factor, likewise").within(1.01, 1e9);
  program.option("--vp-ratio", settings.vp_ratio, "X", "Its Vp/Vs, likewise")
      .within(1.16, 100)
      .shown_default("4.2; 3.5 if Vs30 > 270; 1.9 if Vs30 > 760");
}

void add_layer_flags(Program& program, Settings& settings) {
  LayerFitOptions& fit = settings.fit;
  program.option("--interfaces", settings.interfaces, "LIST", "Depths between layers in m, going down")
      .non_negative()
      .shown_default("found from the log");
  program
      .toggle("--row-layers", settings.row_layers,
              "Take each row as a layer: for a layered model rather than a log")
      .excludes("--interfaces");
  program
      .option("--target-r", settings.layering.target_r, "R",
              "Add layers until realizations reach this Pearson r; 0 for significant changes only")
      .within(0, 1)
      .excludes("--interfaces")
      .excludes("--row-layers");
  program.option("--max-layers", settings.layering.max_layers, "N", "The most layers to find")
      .within(1, 1000)
      .excludes("--interfaces")
      .excludes("--row-layers")
      .shown_default("one for each 8 rows; more if those lose the log's resonances or Vs30");
  program.choice("--detrend", fit.detrend,
                 {{"auto", std::nullopt},
                  {"none", Detrend::none},
                  {"linear", Detrend::linear},
                  {"quadratic", Detrend::quadratic}},
                 "The trend removed in each layer; auto tests for one");
  program.toggle("--drop-trend", settings.drop_trend, "Vary about each layer's mean and not about its trend");
  program.choice("--kernel", fit.shape,
                 {{"best", std::nullopt},
                  {"exponential", AutocorrelationShape::exponential},
                  {"gaussian", AutocorrelationShape::gaussian},
                  {"spherical", AutocorrelationShape::spherical}},
                 "The autocorrelation in each layer");
  program.option("--theta", fit.theta, "M", "One scale of fluctuation for all layers; the paper takes 2")
      .within(1e-3, 1e5)
      .shown_default("fitted");
  program.option("--cov", fit.cov, "RATIO", "One coefficient of variation for all layers")
      .within(0, 2)
      .shown_default("estimated");
  program
      .option("--single-row-cov", fit.single_row_cov, "RATIO",
              "That of a layer with one velocity, such as a thick first row; 0 keeps it fixed")
      .within(0, 2)
      .excludes("--cov");
  program.option("--step", fit.step, "M", "The thickness of cells")
      .within(1e-3, 1e4)
      .shown_default("the log's median row");
  program
      .option("--max-error", settings.sampling.eole.max_error, "RATIO",
              "The share of the variance that EOLE may lose")
      .within(0, 0.9);
  program.toggle("--keep-travel-time", settings.sampling.keep_travel_time,
                 "Scale each layer of each realization to the log's travel time");
  program.option("--vary-density", settings.vary_density, "COV[,R]",
                 "Draw density too: its CoV, and its correlation with Vs");
  program.option("--vary-vp", settings.vary_vp, "COV[,R]", "The same for Vp").shown_default("it follows Vs");
  program.option("--vary-damping", settings.vary_damping, "COV[,R]", "The same for damping");
}

PropertyVariation::Property variation_of(const char* flag, const std::vector<double>& given) {
  if (given.empty()) return {};
  require(given.size() <= 2 && given[0] > 0 && given[0] <= 1 && std::abs(given.back()) <= 1, flag,
          " takes a CoV up to 1, as a ratio, and then a correlation from -1 to 1");
  return {given[0], given.size() == 2 ? given[1] : 0};
}

void add_field_flags(Program& program, Settings& settings) {
  program
      .option("--extent", settings.extent, "X[,Y]",
              "Also write the layers as a 2D or 3D field of this width in m")
      .within(1e-3, 1e7);
  program.option("--fields", settings.fields, "N", "How many such fields").within(1, 1e6).needs("--extent");
  program.option("--lateral-step", settings.lateral_step, "M", "The width of their cells")
      .within(1e-3, 1e5)
      .needs("--extent");
  program.option("--lateral-theta", settings.lateral.theta, "M", "Their horizontal scale of fluctuation")
      .positive()
      .needs("--extent");
  program
      .option("--interface-deviation", settings.lateral.interface_deviation, "M",
              "The deviation of each interface's depth")
      .non_negative()
      .needs("--extent");
  program
      .option("--interface-theta", settings.lateral.interface_theta, "M",
              "The scale of fluctuation of that relief")
      .positive()
      .needs("--interface-deviation");
}

}  // namespace

void add_flags(Program& program, Settings& settings) {
  add_site_flags(program, settings);
  add_layer_flags(program, settings);
  settings.boreholes.add_to(program);
  settings.toro.add_to(program);
  add_field_flags(program, settings);
}

void settle(const Program& program, Settings& settings) {
  program.only_with({"--where", "--value"}, settings.log.has_value(), "--log");
  require(settings.method != "toro" || !settings.sampling.keep_travel_time,
          "--keep-travel-time needs --method layered or stationary");
  program.only_with({"--vary-density", "--vary-vp", "--vary-damping"},
                    settings.method != "toro" && settings.extent.empty(),
                    "--method layered or stationary, without --extent");
  if (!settings.vary_density.empty() || !settings.vary_vp.empty() || !settings.vary_damping.empty()) {
    settings.variation = {variation_of("--vary-density", settings.vary_density),
                          variation_of("--vary-vp", settings.vary_vp),
                          variation_of("--vary-damping", settings.vary_damping)};
  }
  require(settings.extent.size() <= 2, "--extent takes one width, or two");
  require(settings.extent.empty() || (settings.method != "toro" && !settings.sampling.keep_travel_time),
          "--extent needs --method layered or stationary, without --keep-travel-time");
  program.only_with({"--layer-sigma", "--thickness-sigma"},
                    settings.method == "layered" && settings.extent.empty(),
                    "--method layered, without --extent");
  require(settings.scored > 0 || !settings.dispersion, "--dispersion needs --scored above 0");
  ToroFlags::only_with(program, settings.method == "toro" || settings.scored > 0,
                       "--method toro, or --scored above 0");
  program.only_with({"--cov", "--theta"},
                    settings.method != "toro" || settings.scored > 0 || settings.toro.sigma == "layers",
                    "another --method, --scored above 0, or --toro-sigma layers");
  settings.sampling.keep_trend = settings.lateral.keep_trend = !settings.drop_trend;
  settings.assumes_cov = !settings.fit.cov && !program.given("--single-row-cov");
  settings.layering.detrend = settings.fit.detrend;
  settings.layering.step = settings.fit.step;
  settings.reading.bedrock.damping = 0.5 / settings.bedrock_q;
  // The built-in site has the paper's softer bedrock.
  settings.reading.bedrock.vp_over_vs =
      settings.log || program.given("--bedrock-vp-ratio") ? settings.bedrock_vp_ratio : 3;
}

}  // namespace seisfield::app::profiles_program
