// How the soils fared in an analysis of the base site.
#include <algorithm>
#include <cmath>

#include <seisfield/core/log_spaced.hpp>

#include "response/report.hpp"

namespace seisfield::app::response_program {
namespace {

void report_fits(Program& program, const SiteMaterials& materials) {
  const Axis strain_axis{.label = "Shear strain (%)", .log = true};
  Figure ratios{{.title = "Modulus reduction", .x = strain_axis, .y = {.label = "G / Gmax", .min = 0}}};
  Figure dampings{{.title = "Damping",
                   .x = strain_axis,
                   .y = {.label = "Damping (%)", .min = 0},
                   .caption = "Points are given, and lines are the fitted material's. No material fits both "
                              "curves at large strain; --damping-weight trades one against the other."}};
  CsvWriter csv{program.output("materials.csv"),
                {"curve", "a", "b", "reference_strain", "modulus_error", "damping_error"}};
  std::vector<Row> rows;
  for (const auto& [name, fit] : materials.fits()) {
    const DavidenkovShape& shape = fit.shape;
    const double gamma = std::isinf(shape.reference_strain) ? NAN : shape.reference_strain;
    csv.row(name, shape.a, shape.b, gamma, fit.modulus_error, fit.damping_error);
    rows.push_back({name, shape.a, shape.b, gamma, fit.modulus_error, fit.damping_error});
    const Style style{.label = "Curve " + name, .colour = palette(std::ssize(rows) - 1)};
    for (const bool damping : {false, true}) {
      const TabulatedCurves& curves = materials.site().measured().at(name);
      Values strains, given, fitted;
      for (const CurvePoint& point : damping ? curves.damping() : curves.modulus_ratio()) {
        const CyclicProperties model = cyclic_properties(Davidenkov{1.0, shape}, point.strain);
        strains.push_back(100 * point.strain);
        given.push_back(damping ? 100 * point.value : point.value);
        fitted.push_back(damping ? 100 * (model.damping + fit.small_strain_damping) : model.modulus_ratio);
      }
      (damping ? dampings : ratios).line(strains, fitted, style).points(strains, given, style);
    }
  }
  csv.commit();
  program.report()
      .heading("Davidenkov materials")
      .figure(ratios)
      .figure(dampings)
      .table({"Curve", "A", "B", "γ₀", "RMS error in G/Gmax", "RMS error in damping"}, rows);
}

/// The material beside its curves, where the strain is largest.
void draw_material(Program& program, const Case& given, const PeakResponse& worst) {
  const Layer& layer = given.profile().at(worst.depth);
  const SoilSite& site = given.analysis.site();
  const SoilCurves aim =
      given.settings.is_calibrated() ? site.median_curves(layer, worst.depth) : site(layer, worst.depth);
  if (!aim) return;
  const Eigen::VectorXd strains = log_spaced(41, 1e-6, std::max(1e-2, worst.strain));
  Eigen::MatrixXd values(strains.size(), 4);
  for (Index i = 0; i < strains.size(); ++i) {
    const CyclicProperties material = given.analysis.material_properties(layer, worst.depth, strains[i]);
    values.row(i) << aim(strains[i]).modulus_ratio, material.modulus_ratio, 100 * aim(strains[i]).damping,
        100 * material.damping;
  }
  program.report().heading("The most strained soil");
  for (const Index column : {0, 2}) {
    Figure figure{{.title = text(column == 0 ? "Modulus" : "Damping", " at ", worst.depth, " m"),
                   .x = {.label = "Shear strain (%)", .log = true},
                   .y = {.label = column == 0 ? "G / Gmax" : "Damping (%)", .min = 0}}};
    figure
        .line(100 * strains, values.col(column),
              {.label = "Its curves", .colour = colour::black, .dash = Dash::dashed})
        .line(100 * strains, values.col(column + 1), {.label = "The material", .colour = colour::blue});
    if (worst.strain > strains[0])
      figure.vertical_line(100 * worst.strain, {.label = "Peak strain", .colour = colour::red});
    program.report().figure(figure);
  }
}

void warn_of_poor_fit(Program& program, const Case& given, const PeakResponse& worst) {
  constexpr double most_in_damping = 0.05, most_in_modulus = 1.25;  // about Darendeli's deviations there
  const Layer& layer = given.profile().at(worst.depth);
  const SoilCurves curves = given.analysis.curves(layer, worst.depth);
  if (!curves) return;
  const CyclicProperties aim = curves(worst.strain),
                         material = given.analysis.material_properties(layer, worst.depth, worst.strain);
  const double stiffness = material.modulus_ratio / aim.modulus_ratio;
  if (std::abs(material.damping - aim.damping) <= most_in_damping &&
      std::max(stiffness, 1 / stiffness) <= most_in_modulus)
    return;
  program.warn("At that strain the material fits its curves poorly: it damps ", percent(material.damping, 0),
               " where they have ", percent(aim.damping, 0), ", and is ", fixed(stiffness, 2),
               " times as stiff.");
}

}  // namespace

std::string soil_name(const LayerSoil& soil) {
  if (!soil.name.empty()) return soil.name;
  return soil.linear ? "linear" : soil.curves.value_or(std::string{name_of(soil.model)});
}

void recommend_calibrated(Program& program, const Case& given, double peak_strain) {
  constexpr double large = 1e-3;  // beyond it curves are extrapolated, and Masing's loops too fat
  if (peak_strain > large && !given.settings.is_calibrated())
    program.note(
        "Strains pass 0.1%, where a nonlinear analysis with --material calibrated agrees best with "
        "recordings.");
}

void warn_of_thick_layers(Program& program, const Case& given, const Profile& profile) {
  if (given.settings.is(AnalysisKind::equivalent_linear) && !given.settings.split &&
      split_layers(profile, {.frequency = 5}).size() > profile.size())
    program.warn("Some layers are too thick for one strain to stand for them; --split 10 cuts them.");
}

void judge_soils(Program& program, const Case& given, const std::vector<PeakResponse>& peaks) {
  const PeakResponse& worst = most_strained(peaks);
  if (given.settings.is(AnalysisKind::nonlinear)) warn_of_poor_fit(program, given, worst);
  if (const auto [ratio, depth] = given.analysis.overstress(given.profile(), peaks); ratio > overstressed) {
    const bool is_given = given.analysis.site().soil(given.profile().at(depth)).has_strength();
    program.warn("The stress at ", depth, " m is ", number(ratio, 3), " times ",
                 is_given ? "the given" : "any plausible",
                 " strength, so the soil passes on more motion than it could.");
  }
  recommend_calibrated(program, given, worst.strain);
}

void report_soils(Program& program, const Case& given, const std::vector<PeakResponse>& peaks) {
  const SoilSite& site = given.analysis.site();
  CsvWriter csv{program.output("soils.csv"),
                {"depth_mid_m", "soil", "vs_mps", "damping", "vertical_stress_kpa", "strength_kpa",
                 "peak_stress_kpa", "peak_strain"}};
  for (const PeakResponse& peak : peaks) {
    const Layer& layer = given.profile().at(peak.depth);
    const double strength = site.strength(layer, peak.depth);
    csv.row(peak.depth, soil_name(site.soil(layer)), layer.vs, layer.damping,
            site.vertical_stress(peak.depth) / 1000, std::isinf(strength) ? NAN : strength / 1000,
            peak.stress / 1000, peak.strain);
  }
  csv.commit();
  if (given.settings.is(AnalysisKind::nonlinear)) draw_material(program, given, most_strained(peaks));
  if (const auto materials = given.analysis.davidenkov(); materials && !materials->fits().empty())
    report_fits(program, *materials);
}

}  // namespace seisfield::app::response_program
