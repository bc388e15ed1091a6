#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include <seisfield/estimation/covariance_model.hpp>
#include <seisfield/estimation/detail/range_check.hpp>
#include <seisfield/estimation/maximum_likelihood.hpp>

namespace seisfield {

struct ModelChoiceOptions {
  std::optional<KernelForm> form{};  ///< If absent, each is tried; but a given shape means von Karman.
  FitParameters parameters{};        ///< The shape is von Karman's Hurst exponent.
  std::optional<double> mean{};      ///< Fitted if absent.
  Eigen::MatrixXd drift{};           ///< As for Kriging.

  /// The values are natural logarithms, so the map to be checked is the lognormal mean, exp(mean + var / 2).
  bool logarithms = false;
};

/// Why a fit is passed over for a plainer one.
enum class ModelDoubt {
  none,
  shape,  ///< It is smoother than the exponential, or on a limit of the search, on too little evidence.
  sill,   ///< It is far above the data's variance, on too little evidence.
  range   ///< Its map has more than 1.5 times the data's range.
};

struct ModelChoice {
  struct Candidate {
    KernelForm form{};
    FittedParameters parameters;
    double mean = 0;
    double log_likelihood = 0;  ///< Restricted.
  };

  CovarianceModel model;
  double mean = 0;  ///< By generalized least squares, so a cluster of sites counts for little more than one.
  std::vector<Candidate> candidates;  ///< The likeliest fit of each form, before any check.

  /// Data left out of the fit because they repeat another's value within 10^-5 of the sites' extent. That is
  /// one measurement entered twice, and likelihood would take it for proof of a smooth field.
  Index copies = 0;

  ModelDoubt overruled = ModelDoubt::none;  ///< Why the candidate of least Akaike criterion is not the model.
  bool shortened = false;  ///< The model is no candidate, but was fitted again with a lower limit of length.
  bool in_range = true;    ///< False if no fit passed the check of range. The model is then not to be mapped.
};

namespace detail {

inline constexpr double copy_share = 1e-5;  // of the extent: 1 m in 100 km, the rounding of a coordinate

// Evidence, as a gain in log-likelihood.
inline constexpr double significant_gain = 6.635 / 2;  // the likelihood-ratio test of one parameter, at 1%
inline constexpr double decisive_gain = 10;            // odds of 20,000 to 1

template <class P, Executor E>
class ModelChooser {
 public:
  ModelChooser(const Observations<P>& observations, const ModelChoiceOptions& options, const E& executor)
      : fitter_{observations, {.mean = options.mean, .drift = options.drift}, copy_share},
        given_{options.parameters},
        only_{options.form || !given_.shape ? options.form : KernelForm::von_karman},
        executor_{executor} {
    given_.max_length = given_.max_length.value_or(fitter_.extent());
    if (std::same_as<P, GeoPoint>) given_.max_shape = std::min(given_.max_shape, exponential_shape);
    // The user answers for a given sill. A drift's map is not known here, and may rightly leave the range.
    if (given_.sill || options.drift.cols() > 0) return;
    const Observations<P> data = observations.merged();
    variance_ = (data.values().array() - data.values().mean()).square().mean();
    range_.emplace(data, options.mean, options.logarithms);
  }

  [[nodiscard]] ModelChoice choose() {
    std::vector<ModelChoice::Candidate> candidates;
    for (const KernelForm form : kernel_forms) {
      const bool shaped = form == KernelForm::von_karman;
      if (only_ ? form != *only_ : shaped && fitter_.spare_places(given_, shaped) < 0) continue;
      candidates.push_back(fit(form, given_));
      entries_.push_back(judged(candidates.back()));
    }
    const std::size_t likeliest = best_by(&Entry::akaike);
    for (std::size_t form = 0; form < candidates.size(); ++form) {
      if (only_ || candidates[form].form != KernelForm::von_karman) shorten(entries_[form]);
    }
    const bool in_range = entries_[best_by(&Entry::score)].doubt != ModelDoubt::range;
    const std::size_t best = in_range ? best_by(&Entry::score) : likeliest;
    const ModelChoice::Candidate& chosen = entries_[best].fit;
    return {.model = {chosen.form, chosen.parameters},
            .mean = chosen.mean,
            .candidates = candidates,
            .copies = fitter_.copies(),
            .overruled = best == likeliest ? ModelDoubt::none : entries_[likeliest].doubt,
            .shortened = best >= candidates.size(),
            .in_range = in_range};
  }

 private:
  static constexpr double exponential_shape = 0.5;
  static constexpr double search_tolerance = 0.01;  // in log-likelihood; within it the earlier fit stays

  /// Data that span one correlation length show 40% of the sill. A sill of more than three times their
  /// variance therefore rests on distances at which there are no data.
  static constexpr double high_sill = 3;

  struct Entry {
    ModelChoice::Candidate fit;
    double akaike = 0;  // the log-likelihood less the number of unknowns
    double score = 0;   // that, less the evidence that a doubt calls for
    ModelDoubt doubt = ModelDoubt::none;
  };

  [[nodiscard]] ModelChoice::Candidate fit(KernelForm form, const FitParameters& given) const {
    return with_kernel_type(form, [&]<class K>() {
      const LikelihoodFit<K> found = fitter_.fit<K>(given, executor_);
      return ModelChoice::Candidate{form, found, found.mean, found.log_likelihood};
    });
  }

  [[nodiscard]] Entry judged(const ModelChoice::Candidate& fit) const {
    const FittedParameters& p = fit.parameters;
    const double akaike = fit.log_likelihood - free_parameters(given_, p.shape.has_value());
    Entry entry{fit, akaike, akaike};
    const auto doubt = [&](bool applies, ModelDoubt reason, double evidence) {
      if (!applies) return;
      entry.score -= evidence;
      entry.doubt = reason;
    };
    doubt(range_ && p.sill > high_sill * variance_, ModelDoubt::sill, significant_gain);
    doubt(!only_ && (p.shape_at_limit || p.shape > exponential_shape), ModelDoubt::shape,
          (p.shape_at_limit ? decisive_gain : significant_gain) - 1);  // Akaike has asked for 1 already
    doubt(range_ && !range_->passes({fit.form, p}), ModelDoubt::range, HUGE_VAL);
    return entry;
  }

  /// Sill and length trade off along a ridge, so halving the length about halves the sill at little cost.
  void shorten(Entry entry) {
    FitParameters held = given_;
    const auto could_win = [&] { return entry.akaike > entries_[best_by(&Entry::score)].score; };
    while (entry.doubt != ModelDoubt::none && !given_.length && could_win() &&
           entry.fit.parameters.length_resolved && entry.fit.parameters.length > fitter_.spacing() / 10) {
      held.max_length = entry.fit.parameters.length / 2;
      entry = entries_.emplace_back(judged(fit(entry.fit.form, held)));
    }
  }

  [[nodiscard]] std::size_t best_by(double Entry::*measure) const {
    std::size_t best = 0;
    for (std::size_t i = 1; i < entries_.size(); ++i) {
      const double leader = entries_[best].*measure;
      if (std::isnan(leader) || entries_[i].*measure > leader + search_tolerance) best = i;
    }
    return best;
  }

  LikelihoodFitter<> fitter_;
  FitParameters given_;
  std::optional<KernelForm> only_;
  const E& executor_;
  double variance_ = 0;
  std::optional<RangeCheck<P>> range_;
  std::vector<Entry> entries_;
};

}  // namespace detail

/// A covariance for mapping, with no bins or starting values to choose: each form is fitted by restricted
/// maximum likelihood, and the least Akaike criterion wins unless a ModelDoubt overrules it. Unless told
/// otherwise the length is at most the sites' extent, so data without a sill still get a usable model, whose
/// status says so. On the globe a fitted Hurst exponent is at most 0.5, as great-circle distances require.
template <class P, Executor E = Serial>
ModelChoice choose_model(const Observations<P>& observations, const ModelChoiceOptions& options = {},
                         const E& executor = E{}) {
  return detail::ModelChooser<P, E>{observations, options, executor}.choose();
}

/// Whether the data are decisively likelier without their errors: neighbours agree more closely than
/// independent errors of that size allow, as when the errors are shared. It costs two exponential fits.
template <class P, Executor E = Serial>
bool contradict_errors(const Observations<P>& observations, const E& executor = E{}) {
  const Observations<P> data = observations.merged();
  const auto likelihood = [&](const Observations<P>& version) {
    const detail::LikelihoodFitter<> fitter{version, {}, detail::copy_share};
    return fitter.spare_places({}, false) < 0 ? 0 : fitter.fit<Exponential<>>({}, executor).log_likelihood;
  };
  return likelihood({data.sites(), data.values()}) > likelihood(data) + detail::decisive_gain;
}

}  // namespace seisfield
