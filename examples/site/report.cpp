#include <algorithm>
#include <cmath>
#include <string>

#include <seisfield/core/log_spaced.hpp>
#include <seisfield/io/csv.hpp>

#include "site/report.hpp"

namespace seisfield::app::site_program {
namespace {

Figure profile_figure(const Profile& profile) {
  std::vector<Layer> layers = profile.layers();
  layers.push_back(profile.half_space());
  layers.back().thickness = profile.size() > 0 ? 0.15 * profile.depth() : 30;
  Values edges{0}, vs, vp;
  for (const Layer& layer : layers) {
    edges.push_back(edges.back() + layer.thickness);
    vs.push_back(layer.vs);
    vp.push_back(layer.vp.value_or(NAN));
  }
  Figure figure{{.title = "Profile",
                 .x = {.label = "Velocity (m/s)", .min = 0},
                 .y = {.label = "Depth (m)", .reversed = true}}};
  figure.vertical_steps(vs, edges, {.label = "Vs"});
  if (profile.half_space().vp) figure.vertical_steps(vp, edges, {.label = "Vp"});
  return figure.horizontal_line(profile.depth(), {.label = "Top of the half-space"});
}

Figure transfer_figure(const SiteSignature& site, const std::vector<Resonance>& peaks) {
  const Eigen::VectorXd outcrop = site.outcrop.cwiseAbs(), within = site.within.cwiseAbs();
  const auto floor = outcrop.minCoeff() < 1e-3 ? std::optional{1e-3} : std::nullopt;
  Figure figure{{.title = "SH transfer function",
                 .x = {.label = "Frequency (Hz)", .log = true},
                 .y = {.label = "Surface over base motion", .log = true, .min = floor},
                 .caption =
                     "Outcrop: the base motion is that of the half-space with no soil on it. Within: it is "
                     "the motion at the top of the half-space, as a borehole records it."}};
  figure.line(site.frequencies, within, {.label = "Within", .colour = colour::orange, .width = 1.2});
  figure.line(site.frequencies, outcrop, {.label = "Outcrop", .colour = colour::blue});
  for (const Resonance& peak : peaks) {
    figure.points({peak.frequency}, {peak.amplification},
                  {.label = "Resonances", .colour = colour::black, .width = 5});
  }
  return figure;
}

Figure dispersion_figure(const std::string& wave, const Profile& profile, const Eigen::VectorXd& frequencies,
                         const Modes& modes) {
  Figure figure{{.title = wave + " waves",
                 .x = {.label = "Frequency (Hz)",
                       .log = true,
                       .min = frequencies.minCoeff(),
                       .max = frequencies.maxCoeff()},
                 .y = {.label = "Phase velocity (m/s)"}}};
  for (std::size_t mode = 0; mode < modes.size(); ++mode) {
    Values velocities;
    for (const auto& velocity : modes[mode]) velocities.push_back(velocity.value_or(NAN));
    figure.line(frequencies, velocities,
                mode < 7 ? Style{.label = text("Mode ", mode)} : Style{"Higher modes", colour::grey});
  }
  return figure.horizontal_line(profile.half_space().vs, {.label = "Vs of the half-space"});
}

void say_which_modes_exist(Program& program, const std::string& wave, const Modes& modes) {
  if (modes.empty()) return;
  std::string counts;
  for (std::size_t mode = 0; mode < modes.size(); ++mode) {
    const auto found =
        std::count_if(modes[mode].begin(), modes[mode].end(), [](const auto& c) { return c.has_value(); });
    counts += mode == 0 ? text("mode 0 exists at ", found, " of the ", modes[0].size(), " frequencies")
                        : text(", mode ", mode, " at ", found);
    if (found == 0) break;
  }
  program.say(wave, " waves: ", counts);
}

void report_layers(Report& report, const Profile& profile) {
  std::vector<Row> rows;
  double top = 0;
  for (Index i = 0; i <= profile.size(); ++i) {
    const bool is_soil = i < profile.size();
    const Layer& layer = is_soil ? profile.layers()[i] : profile.half_space();
    rows.push_back({is_soil ? text(i + 1) : "Half-space", top, is_soil ? layer.thickness : NAN, layer.vs,
                    layer.vp.value_or(NAN), layer.density, 100 * layer.damping});
    top += layer.thickness;
  }
  report.heading("Layers").table(
      {"Layer", "Top (m)", "Thickness (m)", "Vs (m/s)", "Vp (m/s)", "Density (kg/m³)", "Damping (%)"}, rows);
}

void write_dispersion(const Path& file, const Eigen::VectorXd& frequencies, const Modes& modes) {
  std::vector<std::string> header{"frequency_hz"};
  for (std::size_t mode = 0; mode < modes.size(); ++mode) header.push_back(text("mode", mode, "_mps"));
  CsvWriter csv{file, header};
  for (Index i = 0; i < frequencies.size(); ++i) {
    DispersionCurve row;
    for (const DispersionCurve& curve : modes) row.push_back(curve[i]);
    csv.row(frequencies[i], row);
  }
  csv.commit();
}

}  // namespace

Eigen::VectorXd frequencies_to_draw(const Eigen::VectorXd& asked) {
  const double high = asked.maxCoeff() > 1e-9 ? asked.maxCoeff() : 50;
  const double low = (asked.array() > 1e-9).select(asked, high).minCoeff();
  return log_spaced(600, std::min(low, high / 100), high);
}

void publish(Program& program, const Profile& profile, std::vector<Resonance> peaks,
             const SiteSignature& site, const SiteSignature& drawn) {
  write_csv(program.output("transfer.csv"), {"frequency_hz", "outcrop", "within"}, site.frequencies,
            site.outcrop.cwiseAbs(), site.within.cwiseAbs());
  write_csv(program.output("transfer_complex.csv"),
            {"frequency_hz", "outcrop_re", "outcrop_im", "within_re", "within_im"}, site.frequencies,
            site.outcrop.real(), site.outcrop.imag(), site.within.real(), site.within.imag());
  if (!site.rayleigh.empty())
    write_dispersion(program.output("dispersion.csv"), site.frequencies, site.rayleigh);
  if (!site.love.empty()) write_dispersion(program.output("love.csv"), site.frequencies, site.love);

  peaks.resize(std::min<std::size_t>(peaks.size(), 6));
  program.say(counted(profile.size(), "layer"), " to ", profile.depth(), " m; Vs30 ", vs30(profile),
              " m/s; travel time ", travel_time(profile), " s");
  if (!peaks.empty()) {
    program.say("First resonance at ", peaks[0].frequency, " Hz, where the outcrop motion is amplified ",
                peaks[0].amplification, " times");
  }
  say_which_modes_exist(program, "Rayleigh", site.rayleigh);
  say_which_modes_exist(program, "Love", site.love);
  if (site.rayleigh.empty() && !site.love.empty())
    program.note("The profile has no Vp, so there are no Rayleigh waves in the results.");

  std::vector<Row> rows;
  rows.reserve(peaks.size());
  for (const Resonance& peak : peaks)
    rows.push_back({rows.size() + 1, peak.frequency, 1 / peak.frequency, peak.amplification});
  std::erase_if(peaks, [&](const Resonance& peak) {
    return peak.frequency < drawn.frequencies.minCoeff() || peak.frequency > drawn.frequencies.maxCoeff();
  });
  Report& report = program.report();
  report.heading("Linear response").figure(profile_figure(profile)).figure(transfer_figure(drawn, peaks));
  if (!rows.empty()) {
    report.table({"Peak", "Frequency (Hz)", "Period (s)", "Amplification"}, rows,
                 "The first peaks of the outcrop transfer function.");
  }
  if (!drawn.love.empty()) {
    report.heading("Dispersion")
        .paragraph(
            "Modes are numbered from the slowest at each frequency. A curve ends where its "
            "mode would outrun the shear waves of the half-space and leak into it.");
    if (!drawn.rayleigh.empty())
      report.figure(dispersion_figure("Rayleigh", profile, drawn.frequencies, drawn.rayleigh));
    report.figure(dispersion_figure("Love", profile, drawn.frequencies, drawn.love));
  }
  report_layers(report, profile);
}

}  // namespace seisfield::app::site_program
