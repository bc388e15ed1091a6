// Monte Carlo site response: one analysis for each random profile (Liu 2018, section 4.4).
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include <seisfield/core/statistics.hpp>
#include <seisfield/response/site_response.hpp>
#include <seisfield/signal/response_spectrum.hpp>
#include <seisfield/soil/profile_sampler.hpp>

namespace seisfield {

/// Any analysis of a profile, with its record and options bound. It is called from several threads.
using SiteAnalysis = std::function<SiteResponse(const Profile&)>;

namespace detail {

/// How many rows of ResponseEnsemble::packed() come before the spectrum.
inline constexpr Index scalar_results = 4;

}  // namespace detail

/// The results of each realization, and their distributions. Accelerations are in m/s^2.
class ResponseEnsemble {
 public:
  /// From the packed() columns of one or more parts of an ensemble, side by side.
  static ResponseEnsemble unpacked(Eigen::MatrixXd columns) { return ResponseEnsemble{std::move(columns)}; }

  /// A column for each realization: Vs30, peak strain, 1 if converged, PGA, and then the spectrum.
  [[nodiscard]] const Eigen::MatrixXd& packed() const& { return columns_; }
  [[nodiscard]] Eigen::MatrixXd packed() const&& { return columns_; }

  [[nodiscard]] Index count() const { return columns_.cols(); }
  [[nodiscard]] Eigen::VectorXd vs30() const { return columns_.row(0); }
  [[nodiscard]] Eigen::VectorXd peak_strain() const { return columns_.row(1); }  ///< Over all depths.
  [[nodiscard]] bool converged(Index column) const {
    return columns_(2, detail::require_within("column", column, 0, static_cast<double>(count() - 1))) == 1;
  }
  [[nodiscard]] Index unconverged() const { return count() - static_cast<Index>(columns_.row(2).sum()); }
  [[nodiscard]] Eigen::VectorXd pga() const { return columns_.row(3); }

  /// A row for each period, and a column for each realization.
  [[nodiscard]] Eigen::MatrixXd spectra() const { return columns_.bottomRows(periods()); }

  /// At each period, the sample quantile: 0.5 gives the median spectrum.
  [[nodiscard]] Eigen::VectorXd quantile(double probability) const {
    Eigen::VectorXd values(periods());
    for (Index i = 0; i < periods(); ++i) {
      values[i] = seisfield::quantile(columns_.row(scalars + i).transpose(), probability);
    }
    return values;
  }

  /// At each period, the deviation of the logarithm; 0 where nothing moves. It needs two realizations.
  [[nodiscard]] Eigen::VectorXd log_deviation() const {
    constexpr double silence = 1e-300;  // stands for 0, which has no logarithm
    RunningStatistics logarithms{periods()};
    for (Index j = 0; j < count(); ++j) {
      logarithms.add(columns_.col(j).tail(periods()).array().max(silence).log().matrix());
    }
    return logarithms.deviation();
  }

 private:
  static constexpr Index scalars = detail::scalar_results;

  explicit ResponseEnsemble(Eigen::MatrixXd columns) : columns_{std::move(columns)} {
    detail::require(columns_.rows() >= scalars && count() > 0 && columns_.allFinite(),
                    "a packed ensemble needs a column of at least ", scalars, " finite numbers");
  }

  [[nodiscard]] Index periods() const { return columns_.rows() - scalars; }

  Eigen::MatrixXd columns_;
};

namespace detail {

/// Never inlined, so that every caller gets the same rounding.
template <class = void>
[[gnu::noinline]] Eigen::VectorXd realization_results(const Profile& profile, const SiteAnalysis& analysis,
                                                      ConstVectorRef<> periods) {
  const SiteResponse response = analysis(profile);
  const Record& surface = response.resolved_surface();
  double strain = 0;
  for (const PeakResponse& peak : response.peaks) strain = std::max(strain, peak.strain);
  Eigen::VectorXd results(detail::scalar_results + periods.size());
  results.head<detail::scalar_results>() << vs30(profile), strain, response.converged ? 1 : 0, surface.peak();
  results.tail(periods.size()) = response_spectrum(surface, periods);
  return results;
}

}  // namespace detail

/// Runs the analysis on each realization, and keeps the 5% spectrum of its surface at periods in s. A column
/// depends on (seed, its number) alone, bit for bit. An analysis that fails ends the whole run and is named,
/// since leaving it out would bias the rest.
template <ProfileSampler S, Executor E = Serial>
ResponseEnsemble response_ensemble(const S& sampler, const SiteAnalysis& analysis, ConstVectorRef<> periods,
                                   Seed seed, Ensemble ensemble, const E& executor = {}) {
  const Index rows = detail::scalar_results + periods.size();
  constexpr double bytes = 2 * sizeof(double);  // of each result, and the copy that an accessor makes
  require_memory(
      "the ensemble's results",
      bytes * static_cast<double>(rows) * static_cast<double>(detail::require_valid(ensemble).count),
      "run it in parts");
  Eigen::MatrixXd columns(rows, ensemble.count);
  executor.run(ensemble.count, [&](Index j) {
    const Index number = ensemble.first + j;
    try {
      columns.col(j) = detail::realization_results(sampler.realization(seed, number), analysis, periods);
    } catch (const NumericalError& error) {
      throw NumericalError{detail::message("realization ", number, ": ", error.what())};
    } catch (const InvalidArgument& error) {
      throw InvalidArgument{detail::message("realization ", number, ": ", error.what())};
    }
  });
  return ResponseEnsemble::unpacked(std::move(columns));
}

}  // namespace seisfield
