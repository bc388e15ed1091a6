// A site-response study: a suite of motions, at several levels, through random profiles with random curves.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include <seisfield/response/study_results.hpp>
#include <seisfield/soil/site_ensemble.hpp>

namespace seisfield {

struct StudyMotion {
  std::variant<Record, RvtMotion> motion;
  std::string name{};  ///< What an error calls it.
};

struct StudyOptions {
  Eigen::VectorXd periods{};     ///< Of the 5% spectra, s; 0 is PGA.
  std::vector<double> levels{};  ///< Each motion is scaled to each of these PGAs, m/s^2. If empty, to none.
  AnalysisOptions analysis{};
  std::optional<CurveVariation> curves{};  ///< If given, each realization has its own.
  /// Where profiles and curves both vary, telling their scatter apart takes one more analysis, with median
  /// curves, for each realization and level. Without it, the profiles' part holds both.
  bool split_scatter = true;
};

/// Every motion at every level through every realization. An analysis depends on the seed and on its own
/// motion, level and number alone, bit for bit. One that fails ends the study and is named, since leaving it
/// out would bias the rest.
class SiteStudy {
 public:
  template <class = void>
  SiteStudy(SiteEnsemble sites, std::vector<StudyMotion> motions, StudyOptions options, Seed seed = Seed{1},
            Ensemble ensemble = {.count = 1})
      : sites_{std::move(sites)},
        motions_{std::move(motions)},
        options_{std::move(options)},
        seed_{seed},
        ensemble_{detail::require_valid(ensemble)},
        analysis_{sites_.site(ensemble.first), without_extras(options_.analysis)} {
    detail::require(!motions_.empty() && options_.periods.size() > 0, "a study needs a motion and a period");
    for (const double level : options_.levels) detail::require_positive("a level", level);
    for (const StudyMotion& each : motions_) {
      const auto& [pga, spectrum] =
          inputs_.emplace_back(std::visit([&](const auto& motion) { return measured(motion); }, each.motion));
      detail::require(pga > 0 || options_.levels.empty(), "the motion ", each.name,
                      " is all zeros, so no factor takes it to a level");
    }
    require_room();
    double deepest = 0;
    for (Index i = 0; i < (sites_.varies() ? ensemble.count : 1); ++i)
      deepest = std::max(deepest, sites_.realization(seed, ensemble.first + i).depth());
    depths_ = strain_depths(deepest);
    require_room();
  }

  template <Executor E = Serial>
  [[nodiscard]] StudyResults run(const E& executor = {}) const {
    return results(run_jobs(jobs(), executor));
  }

  /// The analyses, numbered from 0, for dealing over machines.
  [[nodiscard]] Ensemble jobs() const {
    return {.count = analyses() + (has_controls() ? levels() * ensemble_.count : 0)};
  }

  /// A column of plain numbers for each of some jobs.
  template <Executor E = Serial>
  [[nodiscard]] Eigen::MatrixXd run_jobs(Ensemble part, const E& executor = {}) const {
    detail::require(detail::require_valid(part).first + part.count <= jobs().count, "the study has only ",
                    jobs().count, " jobs");
    Eigen::MatrixXd columns = Eigen::MatrixXd::Zero(rows(), part.count);
    executor.run(part.count, [&](Index j) {
      const StudyAnalysis job = job_of(part.first + j);
      try {
        analyse(job, part.first + j >= analyses(), &columns(0, j));
      } catch (const NumericalError& error) {
        throw NumericalError{describe(job) + error.what()};
      } catch (const InvalidArgument& error) {
        throw InvalidArgument{describe(job) + error.what()};
      }
    });
    return columns;
  }

  /// From the columns of all jobs, side by side.
  [[nodiscard]] StudyResults results(const Eigen::MatrixXd& columns) const {
    detail::require(columns.rows() == rows() && columns.cols() == jobs().count, "the results are ",
                    columns.rows(), " by ", columns.cols(), "; this study's are ", rows(), " by ",
                    jobs().count);
    StudyResults all;
    all.depths_ = depths_;
    all.motions_ = std::ssize(motions_);
    all.realizations_ = ensemble_.count;
    all.only_curves_vary_ = options_.curves && !sites_.varies();
    for (Index j = 0; j < columns.cols(); ++j)
      (j < analyses() ? all.analyses_ : all.controls_).push_back(unpacked(job_of(j), &columns(0, j)));
    return all;
  }

 private:
  enum Row {
    vs30_row,
    pga_row,
    strain_row,
    strain_depth_row,
    stress_row,
    stress_depth_row,
    converged_row,
    reach_row,
    spectrum_row
  };

  struct Measured {
    double pga = 0;
    Eigen::VectorXd spectrum;
  };

  template <class Motion>
  [[nodiscard]] Measured measured(const Motion& motion) const {
    if constexpr (std::same_as<Motion, Record>) {
      return {motion.peak(), response_spectrum(motion, options_.periods)};
    } else {
      return {motion.peak(), motion.spectrum(options_.periods)};
    }
  }

  static AnalysisOptions without_extras(AnalysisOptions options) {
    options.linear.depths = options.nonlinear.depths = {};
    options.linear.all_peaks = false;
    return options;
  }

  /// The middles of cells that are 0.5 m thick down to 40 m, and then about a fortieth of their depth.
  static std::vector<double> strain_depths(double deepest) {
    constexpr double finest = 0.5, band = 20;  // m
    std::vector<double> depths{std::min(finest, deepest) / 2};
    for (double top = finest, step = finest; top + step / 2 < deepest;) {
      depths.push_back(top + step / 2);
      top += step;
      step = finest * std::max(1.0, std::floor(top / band));
    }
    return depths;
  }

  [[nodiscard]] Index levels() const { return std::max<Index>(1, std::ssize(options_.levels)); }
  [[nodiscard]] Index analyses() const { return levels() * std::ssize(motions_) * ensemble_.count; }
  [[nodiscard]] bool has_controls() const {
    return options_.split_scatter && options_.curves && sites_.varies() && ensemble_.count > 1;
  }
  [[nodiscard]] Index rows() const { return spectrum_row + options_.periods.size() + std::ssize(depths_); }

  void require_room() const {
    constexpr double copies = 4;  // the columns, and the results with their input spectra
    require_memory("the study's results",
                   copies * sizeof(double) * static_cast<double>(rows()) * static_cast<double>(levels()) *
                       static_cast<double>(motions_.size() + 1) * static_cast<double>(ensemble_.count),
                   "run it in parts");
  }

  /// The analyses with median curves take the motions in turn.
  [[nodiscard]] StudyAnalysis job_of(Index job) const {
    const Index i = job % ensemble_.count, group = job / ensemble_.count, motions = std::ssize(motions_);
    StudyAnalysis one{
        .level = group / motions, .motion = group % motions, .realization = ensemble_.first + i};
    if (job >= analyses()) {
      one.level = group - levels() * motions;
      one.motion = one.realization % motions;
    }
    if (!options_.levels.empty()) one.scale = options_.levels[one.level] / inputs_[one.motion].pga;
    return one;
  }

  [[nodiscard]] std::string describe(const StudyAnalysis& job) const {
    std::string words;
    const std::string& name = motions_[job.motion].name;
    if (motions_.size() > 1)
      words = name.empty() ? detail::message("motion ", job.motion, ", ") : name + ", ";
    if (!options_.levels.empty())
      words += detail::message(options_.levels[job.level] / standard_gravity, " g, ");
    return detail::message(words, "realization ", job.realization, ": ");
  }

  /// Never inlined, so that every caller gets the same rounding.
  template <class = void>
  [[gnu::noinline]] void analyse(const StudyAnalysis& job, bool is_control, double* column) const {
    SoilSite site = sites_.site(job.realization);
    if (options_.curves && !is_control)
      site = site.with_random_curves(*options_.curves, seed_, job.realization);
    const SoilAnalysis analysis = analysis_.for_site(std::move(site));
    const Profile profile = sites_.realization(seed_, job.realization);
    const auto keep = [&](const auto& response, const Measured& surface) {
      const PeakResponse& worst = *std::ranges::max_element(response.peaks, {}, &PeakResponse::strain);
      const Overstress overstress = analysis.overstress(profile, response.peaks);
      const auto reach = std::ranges::lower_bound(depths_, profile.depth()) - depths_.begin();
      const std::array<double, spectrum_row> scalars{vs30(profile),
                                                     surface.pga,
                                                     worst.strain,
                                                     worst.depth,
                                                     overstress.ratio,
                                                     overstress.depth,
                                                     response.converged ? 1.0 : 0.0,
                                                     static_cast<double>(reach)};
      double* strains =
          std::copy(surface.spectrum.begin(), surface.spectrum.end(), std::ranges::copy(scalars, column).out);
      double top = 0;
      for (Index k = 0; const PeakResponse& peak : response.peaks) {
        top = &peak == &response.peaks.back() ? INFINITY : 2 * peak.depth - top;
        for (; k < reach && depths_[k] < top; ++k) strains[k] = peak.strain;
      }
    };
    const auto& motion = motions_[job.motion].motion;
    if (const auto* record = std::get_if<Record>(&motion)) {
      const AnyResponse any = analysis.respond(profile, record->scaled(job.scale));
      keep(common_part(any), measured(common_part(any).resolved_surface()));
    } else {
      const RvtResponse response = analysis.respond(profile, std::get<RvtMotion>(motion).scaled(job.scale));
      keep(response, measured(response.surface));
    }
  }

  [[nodiscard]] StudyAnalysis unpacked(StudyAnalysis one, const double* column) const {
    const Index periods = options_.periods.size();
    one.vs30 = column[vs30_row];
    one.input_pga = one.scale * inputs_[one.motion].pga;
    one.surface_pga = column[pga_row];
    one.peak_strain = column[strain_row];
    one.peak_strain_depth = column[strain_depth_row];
    one.overstress = {column[stress_row], column[stress_depth_row]};
    one.converged = column[converged_row] == 1;
    one.input = inputs_[one.motion].spectrum;
    for (double& value : one.input) value *= one.scale;
    one.surface = Eigen::VectorXd::Map(column + spectrum_row, periods);
    const double reach = detail::require_within("a count of depths", column[reach_row], 0,
                                                static_cast<double>(depths_.size()));
    one.strains = Eigen::VectorXd::Map(column + spectrum_row + periods, static_cast<Index>(reach));
    return one;
  }

  SiteEnsemble sites_;
  std::vector<StudyMotion> motions_;
  StudyOptions options_;
  Seed seed_;
  Ensemble ensemble_;
  SoilAnalysis analysis_;  // of the first site, whose fits the others reuse
  std::vector<Measured> inputs_;
  std::vector<double> depths_;
};

}  // namespace seisfield
