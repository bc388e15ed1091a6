// What seisfield-profiles finds, and the tables that it writes.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/io/geopsy.hpp>
#include <seisfield/io/layer_table.hpp>
#include <seisfield/velocity/convergence.hpp>
#include <seisfield/velocity/dispersion_scores.hpp>
#include <seisfield/velocity/layered_model.hpp>
#include <seisfield/velocity/transfer_scores.hpp>

#include "support/program.hpp"

namespace seisfield::app::profiles {

/// One method's scored realizations.
struct Method {
  std::string name;
  std::vector<Profile> profiles;
  TransferScores transfer;
  std::optional<DispersionScores> dispersion;  ///< Absent if the log has no Rayleigh mode to compare with.

  template <class Measure>
  [[nodiscard]] Eigen::VectorXd each(const Measure& measure) const {
    Eigen::VectorXd values(profiles.size());
    for (Index i = 0; i < values.size(); ++i) values[i] = measure(profiles[i]);
    return values;
  }
  [[nodiscard]] Eigen::VectorXd travel_times() const {
    return each([](const Profile& profile) { return travel_time(profile); });
  }
  [[nodiscard]] Eigen::VectorXd vs30s() const {
    return each([](const Profile& profile) { return vs30(profile); });
  }

  /// The frequency of the peak of realization `j` that is nearest in ratio to the log's peak `k`.
  [[nodiscard]] double peak_near(Index j, std::size_t k) const {
    double nearest = NAN;
    if (k >= transfer.base_peaks.size()) return nearest;
    const auto distance = [&](double frequency) {
      return std::abs(std::log(frequency / transfer.base_peaks[k].frequency));
    };
    for (const double peak : transfer.peaks[j]) {
      if (std::isnan(nearest) || distance(peak) < distance(nearest)) nearest = peak;
    }
    return nearest;
  }
};

struct Results {
  LayeredModel model;  ///< The stationary one if that method is chosen, else the layered.
  LayeredSampler sampler;
  bool drawn_from_model = true;  ///< False if Toro's profiles are written.
  std::vector<Profile> profiles{};
  std::vector<Method> methods{};
  std::size_t chosen = 0;
  DispersionTarget target{};
  bool target_is_measured = false;
};

/// NaN stands for an absent value, which tables leave empty and figures skip.
inline Eigen::VectorXd with_gaps(const std::vector<std::optional<double>>& values) {
  Eigen::VectorXd result(values.size());
  for (Index i = 0; i < result.size(); ++i) result[i] = values[i].value_or(NAN);
  return result;
}

/// Of the values that are there.
struct Summary {
  explicit Summary(const Eigen::VectorXd& values) {
    RunningStatistics statistics{1};
    for (const double value : values) {
      if (!std::isnan(value)) statistics.add(Eigen::VectorXd::Constant(1, value));
    }
    if (statistics.count() == 0) return;
    mean = statistics.mean()[0];
    max = statistics.max()[0];
    if (statistics.count() > 1) cov = statistics.deviation()[0] / mean;
  }
  double mean = NAN, max = NAN, cov = NAN;
};

struct Score {
  std::string column, label;
  double value = NAN;
};

inline Eigen::VectorXd log_deviation(const Method& method) {
  return method.transfer.log_deviation.value_or(Eigen::VectorXd::Constant(method.transfer.base.size(), NAN));
}

inline std::vector<Score> scores_of(const Method& method, const Profile& log) {
  const Summary time{method.travel_times()}, shallow{method.vs30s()};
  const auto& dispersion = method.dispersion;
  std::vector<Score> scores{
      {"pearson_r", "Pearson r, first to fourth peak", method.transfer.pearson_r.mean()},
      {"q_squared", "Q²", method.transfer.q_squared.mean()},
      {"max_sigma_ln_tf", "Largest σ of ln TF", Summary{log_deviation(method)}.max},
      {"dispersion_misfit", "Dispersion misfit",
       dispersion ? Summary{with_gaps(dispersion->misfit)}.mean : NAN},
      {"max_phase_velocity_cov", "Largest CoV of phase velocity",
       dispersion ? Summary{with_gaps(dispersion->cov)}.max : NAN},
      {"travel_time_s", "Travel time (s)", time.mean},
      {"travel_time_ratio", "Travel time over the log's", time.mean / travel_time(log)},
      {"travel_time_cov", "CoV of travel time", time.cov},
      {"vs30_mps", "Vs30 (m/s)", shallow.mean},
      {"vs30_cov", "CoV of Vs30", shallow.cov}};
  for (std::size_t k = 0; k < 4; ++k) {
    Eigen::VectorXd frequencies(method.profiles.size());
    for (Index j = 0; j < frequencies.size(); ++j) frequencies[j] = method.peak_near(j, k);
    const Summary peak{frequencies};
    scores.push_back({text("peak", k + 1, "_hz"), text("Peak ", k + 1, " (Hz)"), peak.mean});
    scores.push_back({text("peak", k + 1, "_cov"), text("CoV of peak ", k + 1), peak.cov});
  }
  return scores;
}

inline const char* name_of(Detrend detrend) {
  return std::array{"none", "linear", "quadratic"}.at(static_cast<std::size_t>(detrend));
}

inline const char* name_of(AutocorrelationShape shape) {
  return std::array{"exponential", "gaussian", "spherical"}.at(static_cast<std::size_t>(shape));
}

/// The CoV that the written profiles have in each layer, after truncation and any scaling to the travel time.
inline Eigen::VectorXd realized_cov(const Results& results) {
  Eigen::VectorXd cov = Eigen::VectorXd::Constant(std::ssize(results.model.layers), NAN);
  if (!results.drawn_from_model || results.profiles.size() < 2) return cov;
  RunningStatistics cells{results.sampler.size()};
  Eigen::VectorXd vs(results.sampler.size());
  for (const Profile& profile : results.profiles) {
    for (Index i = 0; i < vs.size(); ++i) vs[i] = profile.layers()[i].vs;
    cells.add(vs);
  }
  const Eigen::VectorXd squares = cells.variance().cwiseQuotient(cells.mean().cwiseAbs2());
  for (Index k = 0, first = 0; k < cov.size(); first += results.sampler.layers()[k++].size())
    cov[k] = std::sqrt(squares.segment(first, results.sampler.layers()[k].size()).mean());
  return cov;
}

/// The middles of 400 equal parts of the log.
inline Eigen::VectorXd depths_to_draw(const Profile& log) {
  return Eigen::VectorXd::LinSpaced(400, 0.5, 399.5) * (log.depth() / 400);
}

inline void write_realizations(Program& program, const Results& results) {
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
  write_profiles(program.output("layer_tables.csv"), results.profiles, program.ensemble().first);
  write_geopsy_models(program.output("geopsy.model"), results.profiles);
  write_profile(program.output("base_profile.csv"), results.model.log);
}

inline void write_layer_statistics(Program& program, const Results& results) {
  CsvWriter csv{program.output("layers.csv"),
                {"layer", "top_m", "thickness_m", "rows", "mean_vs_mps", "cov", "trend", "trend_top_mps",
                 "trend_middle_mps", "trend_bottom_mps", "kernel", "theta_m", "travel_time_s", "eole_terms",
                 "eole_error", "realized_cov"}};
  const Eigen::VectorXd realized = realized_cov(results);
  for (Index k = 0; k < realized.size(); ++k) {
    const LayerStatistics& layer = results.model.layers[k];
    const RandomLayer& made = results.sampler.layers()[k];
    csv.row(k + 1, layer.top, layer.thickness, layer.rows, layer.mean, layer.cov, name_of(layer.detrend),
            layer.vs_at(layer.top), layer.vs_at(layer.top + layer.thickness / 2),
            layer.vs_at(layer.top + layer.thickness), name_of(layer.kernel.shape()),
            layer.kernel.scale_of_fluctuation(), layer.travel_time, made.normal_count(),
            made.covariance_error(), realized[k]);
  }
  csv.commit();
}

inline void write_scores(Program& program, const Results& results) {
  std::vector<std::string> header{"method"};
  for (const Score& score : scores_of(results.methods[0], results.model.log)) header.push_back(score.column);
  CsvWriter means{program.output("scores.csv"), header};
  CsvWriter each{program.output("realization_scores.csv"),
                 {"method", "realization", "pearson_r", "q_squared", "dispersion_misfit", "travel_time_s",
                  "vs30_mps", "peak1_hz"}};
  CsvWriter transfer{program.output("transfer.csv"), {"method", "frequency_hz", "log", "mean", "sigma_ln"}};
  CsvWriter dispersion{program.output("dispersion.csv"),
                       {"method", "frequency_hz", "target_mps", "mean_mps", "cov"}};
  for (const Method& method : results.methods) {
    std::vector<double> values;
    for (const Score& score : scores_of(method, results.model.log)) values.push_back(score.value);
    means.row(method.name, values);
    const TransferScores& scores = method.transfer;
    for (Index j = 0; j < std::ssize(method.profiles); ++j) {
      each.row(method.name, program.ensemble().first + j, scores.pearson_r[j], scores.q_squared[j],
               method.dispersion ? method.dispersion->misfit[j] : std::nullopt,
               travel_time(method.profiles[j]), vs30(method.profiles[j]), method.peak_near(j, 0));
    }
    const Eigen::VectorXd sigma = log_deviation(method);
    for (Index i = 0; i < sigma.size(); ++i)
      transfer.row(method.name, scores.frequencies[i], scores.base[i], scores.curves.row(i).mean(), sigma[i]);
    for (Index i = 0; method.dispersion && i < results.target.frequencies.size(); ++i) {
      dispersion.row(method.name, results.target.frequencies[i], results.target.velocities[i],
                     method.dispersion->mean[i], method.dispersion->cov[i]);
    }
  }
  for (CsvWriter* csv : {&means, &each, &transfer, &dispersion}) csv->commit();
}

inline void write_convergence(Program& program, const Convergence& settled) {
  CsvWriter csv{program.output("convergence.csv"),
                {"count", "mean_change", "deviation_change", "mean_error"}};
  for (Index k = 0; k < settled.mean_change.size(); ++k)
    csv.row(k + 2, settled.mean_change[k], settled.deviation_change[k], settled.mean_error[k]);
  csv.commit();
}

}  // namespace seisfield::app::profiles
