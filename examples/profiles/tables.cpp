// The tables of seisfield-profiles, in files and in the report.
#include <array>
#include <cmath>
#include <utility>

#include <seisfield/io/geopsy.hpp>

#include "profiles/report.hpp"

namespace seisfield::app::profiles_program {
namespace {

struct Score {
  std::string column, label;
  std::optional<double> value;
};

std::vector<Score> listed(const EnsembleScores& scores, const Profile& log) {
  std::vector<Score> list{
      {"pearson_r", "Pearson r, first to fourth peak", scores.transfer.pearson_r.mean()},
      {"q_squared", "Q²", scores.transfer.q_squared.mean()},
      {"max_sigma_ln_tf", "Largest σ of ln TF", scores.largest_log_deviation},
      {"dispersion_misfit", "Dispersion misfit", scores.misfit.mean},
      {"max_phase_velocity_cov", "Largest CoV of phase velocity", scores.largest_velocity_cov},
      {"travel_time_s", "Travel time (s)", scores.travel_time.mean},
      {"travel_time_ratio", "Travel time over the log's",
       scores.travel_time.mean.value_or(NAN) / travel_time(log)},
      {"travel_time_cov", "CoV of travel time", scores.travel_time.cov},
      {"vs30_mps", "Vs30 (m/s)", scores.vs30.mean},
      {"vs30_cov", "CoV of Vs30", scores.vs30.cov}};
  for (std::size_t k = 0; k < scores.peaks.size(); ++k) {
    list.push_back({text("peak", k + 1, "_hz"), text("Peak ", k + 1, " (Hz)"), scores.peaks[k].mean});
    list.push_back({text("peak", k + 1, "_cov"), text("CoV of peak ", k + 1), scores.peaks[k].cov});
  }
  return list;
}

void write_mean_scores(Program& program, const Results& results) {
  std::vector<std::string> header{"method"}, titles{"Score", "Log"};
  std::vector<Row> rows;
  for (const Score& score : listed(results.own.value(), results.model.log)) {
    header.push_back(score.column);
    rows.push_back({score.label, score.value.value_or(NAN)});
  }
  CsvWriter csv{program.output("scores.csv"), header};
  for (const Method& method : results.methods) {
    titles.push_back(title_of(method.name));
    std::vector<double> values;
    for (const Score& score : listed(method.scores, results.model.log)) {
      const double value = score.value.value_or(NAN);
      rows[values.size()].emplace_back(std::abs(value) < 1e-12 ? 0 : value);  // rounding is shown as 0
      values.push_back(value);
    }
    csv.row(method.name, values);
  }
  csv.commit();
  program.report().table(titles, rows,
                         text("Means over ", counted(std::ssize(results.methods[0].profiles), "realization"),
                              ". Q² is 1 − mean squared residual / variance of the log's curve. "
                              "Each realization's peak is the one nearest to the log's."));
}

}  // namespace

void write_realizations(Program& program, const Results& results) {
  CsvWriter csv{program.output("profiles.csv"), {"realization", "top_m", "thickness_m", "vs_mps"}};
  Index number = program.ensemble().first;
  for (const Profile& profile : results.profiles) {
    program.progress("Writing", number - program.ensemble().first, program.count());
    double top = 0;
    for (const Layer& layer : profile.layers())
      csv.row(number, std::exchange(top, top + layer.thickness), layer.thickness, layer.vs);
    ++number;
  }
  csv.commit();
  write_profiles(program.output("layer_tables.csv"), results.profiles, program.ensemble().first,
                 results.soils);
  write_geopsy_models(program.output("geopsy.model"), results.profiles);
  write_profile(program.output("base_profile.csv"), results.model.log, results.soils);
  if (!results.settled) return;
  const Convergence& settled = *results.settled;
  CsvWriter steps{program.output("convergence.csv"),
                  {"count", "mean_change", "deviation_change", "mean_error"}};
  for (Index k = 0; k < settled.mean_change.size(); ++k)
    steps.row(k + 2, settled.mean_change[k], settled.deviation_change[k], settled.mean_error[k]);
  steps.commit();
}

void write_layers(Program& program, const Results& results) {
  CsvWriter csv{program.output("layers.csv"),
                {"layer", "top_m", "thickness_m", "rows", "mean_vs_mps", "cov", "trend", "trend_top_mps",
                 "trend_middle_mps", "trend_bottom_mps", "kernel", "theta_m", "travel_time_s", "eole_terms",
                 "eole_error", "realized_cov"}};
  std::vector<Row> rows;
  for (Index k = 0; k < results.realized_cov.size(); ++k) {
    const LayerStatistics& layer = results.model.layers[k];
    const RandomLayer& made = results.sampler.layers()[k];
    const double realized = results.realized_cov[k], theta = layer.kernel.scale_of_fluctuation();
    const char* trend = std::array{"none", "linear", "quadratic"}.at(static_cast<std::size_t>(layer.detrend));
    const char* kernel =
        std::array{"exponential", "gaussian", "spherical"}.at(static_cast<std::size_t>(layer.kernel.shape()));
    csv.row(k + 1, layer.top, layer.thickness, layer.rows, layer.mean, layer.cov, trend,
            layer.vs_at(layer.top), layer.vs_at(layer.top + layer.thickness / 2),
            layer.vs_at(layer.top + layer.thickness), kernel, theta, layer.travel_time, made.normal_count(),
            made.covariance_error(), realized);

    const auto if_varies = [&](const std::string& cell) { return layer.cov > 0 ? cell : ""; };
    const bool unresolved =
        layer.fit && !layer.fit->resolved && theta == layer.fit->kernel.scale_of_fluctuation();
    rows.push_back({k + 1, layer.top, layer.thickness, layer.rows, layer.mean, fixed(100 * layer.cov, 1),
                    std::isnan(realized) ? "" : fixed(100 * realized, 1), trend, if_varies(kernel),
                    if_varies(unresolved ? "< " + number(layer.step, 2) : number(theta, 3)),
                    if_varies(text(made.normal_count(), " of ", made.size())),
                    if_varies(fixed(100 * made.covariance_error(), 1))});
  }
  csv.commit();
  program.report().table(
      {"Layer", "Top (m)", "Thickness (m)", "Rows", "Mean Vs (m/s)", "CoV (%)", "CoV drawn (%)", "Trend",
       "Kernel", "θ (m)", "EOLE terms", "Variance lost (%)"},
      rows,
      "CoV is that of Vs over its trend. CoV drawn is that of the written profiles, after EOLE's truncation "
      "and any scaling to the travel time.");
}

void write_scores(Program& program, const Results& results) {
  write_mean_scores(program, results);
  CsvWriter each{program.output("realization_scores.csv"),
                 {"method", "realization", "pearson_r", "q_squared", "dispersion_misfit", "travel_time_s",
                  "vs30_mps", "peak1_hz"}};
  CsvWriter transfer{program.output("transfer.csv"), {"method", "frequency_hz", "log", "mean", "sigma_ln"}};
  CsvWriter dispersion{program.output("dispersion.csv"),
                       {"method", "frequency_hz", "target_mps", "mean_mps", "cov"}};
  for (const auto& [name, profiles, scores] : results.methods) {
    const TransferScores& curves = scores.transfer;
    for (Index j = 0; j < std::ssize(profiles); ++j) {
      each.row(name, program.ensemble().first + j, curves.pearson_r[j], curves.q_squared[j],
               scores.misfit.values[j], scores.travel_time.values[j], scores.vs30.values[j],
               scores.peaks[0].values[j]);
    }
    for (Index i = 0; i < curves.frequencies.size(); ++i) {
      transfer.row(name, curves.frequencies[i], curves.base[i], curves.curves.row(i).mean(),
                   curves.log_deviation ? (*curves.log_deviation)[i] : NAN);
    }
    for (Index i = 0; scores.dispersion && i < results.target.frequencies.size(); ++i) {
      dispersion.row(name, results.target.frequencies[i], results.target.velocities[i],
                     scores.dispersion->mean[i], scores.dispersion->cov[i]);
    }
  }
  for (CsvWriter* csv : {&each, &transfer, &dispersion}) csv->commit();
}

}  // namespace seisfield::app::profiles_program
