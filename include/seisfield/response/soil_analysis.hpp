// One analysis of a site's soils, of a kind that is chosen at run time.
#pragma once

#include <optional>
#include <utility>
#include <variant>
#include <vector>

#include <seisfield/response/nonlinear.hpp>
#include <seisfield/response/rvt.hpp>
#include <seisfield/soil/calibrated.hpp>
#include <seisfield/soil/site_materials.hpp>

namespace seisfield {

enum class AnalysisKind { linear, equivalent_linear, nonlinear };

enum class SoilLaw {
  davidenkov,  ///< SiteMaterials; in an equivalent-linear analysis, the site's curves as they are.
  calibrated   ///< CalibratedSoils, or their curves.
};

/// ExtendedMasing, MatchedDamping or PartlyElastic.
enum class Reversals { masing, mrdf, partly_elastic };

struct AnalysisOptions {
  AnalysisKind kind = AnalysisKind::nonlinear;
  SoilLaw law = SoilLaw::davidenkov;
  /// If absent, Pyke's rule for Davidenkov's backbone, and PartlyElastic for the calibrated one.
  std::optional<Reversals> reversals{};
  SiteMaterialOptions davidenkov{};
  LinearOptions linear{};
  IterationOptions iteration{};
  NonlinearOptions nonlinear{};
  std::optional<SplitOptions> split{};  ///< Of the layers, in the frequency domain.
};

using AnyResponse = std::variant<LinearResponse, EquivalentLinearResponse, NonlinearResponse>;

inline const SiteResponse& common_part(const AnyResponse& response) {
  return std::visit([](const SiteResponse& common) -> const SiteResponse& { return common; }, response);
}

/// Where a column's stress is largest beside SoilSite::plausible_strength.
struct Overstress {
  double ratio = 0;
  double depth = 0;  ///< m
};

/// Analyses a site's profile, or any that was split or drawn from it. Threads may share it.
class SoilAnalysis {
 public:
  template <class = void>
  explicit SoilAnalysis(SoilSite site, AnalysisOptions options = {})
      : options_{std::move(options)}, calibrated_{std::move(site)} {
    if (options_.kind == AnalysisKind::nonlinear && options_.law == SoilLaw::davidenkov)
      davidenkov_.emplace(this->site(), options_.davidenkov);
  }

  /// The same for another site, with no new fit to curves that both have.
  template <class = void>
  [[nodiscard]] SoilAnalysis for_site(SoilSite site) const {
    SoilAnalysis other = *this;
    if (davidenkov_) other.davidenkov_ = davidenkov_->for_site(site);
    other.calibrated_ = CalibratedSoils{std::move(site)};
    return other;
  }

  /// The same site under other options, with no new fit unless theirs for it differ.
  template <class = void>
  [[nodiscard]] SoilAnalysis with_options(const AnalysisOptions& options) const {
    if (options.kind != options_.kind || options.law != options_.law ||
        options.davidenkov != options_.davidenkov)
      return SoilAnalysis{site(), options};
    SoilAnalysis other = *this;
    other.options_ = options;
    return other;
  }

  [[nodiscard]] const SoilSite& site() const& { return calibrated_.site(); }
  [[nodiscard]] SoilSite site() const&& { return calibrated_.site(); }
  [[nodiscard]] const AnalysisOptions& options() const& { return options_; }
  [[nodiscard]] AnalysisOptions options() const&& { return options_; }

  /// The materials of a nonlinear analysis under Davidenkov's law, for their fits.
  [[nodiscard]] std::optional<SiteMaterials> davidenkov() const { return davidenkov_; }

  template <class = void>
  [[nodiscard]] AnyResponse respond(const Profile& profile, const Record& record) const {
    if (options_.kind == AnalysisKind::linear)
      return linear_response(with_drawn_damping(layers_of(profile)), record, options_.linear);
    if (options_.kind == AnalysisKind::equivalent_linear)
      return equivalent_linear_response(layers_of(profile), record, curve_rule(), options_.linear,
                                        options_.iteration);
    return with_rule<NonlinearResponse>([&](const auto& rule) {
      const auto undrawn = [&](const Layer& /*drawn*/, double depth) {
        return rule(profile.at(depth), depth);
      };
      return nonlinear_response(with_drawn_damping(profile), record, undrawn, options_.nonlinear);
    });
  }

  template <class = void>
  [[nodiscard]] RvtResponse respond(const Profile& profile, const RvtMotion& motion) const {
    detail::require(options_.kind != AnalysisKind::nonlinear,
                    "random vibration theory needs a linear or equivalent-linear analysis");
    const LinearOptions& linear = options_.linear;
    const RvtOptions rvt{linear.input, linear.modulus, linear.cutoff, options_.iteration};
    if (options_.kind == AnalysisKind::linear)
      return rvt_response(with_drawn_damping(layers_of(profile)), motion, {}, rvt);
    return rvt_response(layers_of(profile), motion, curve_rule(), rvt);
  }

  /// The curves that a layer is meant to have at a depth in m; none if it is linear.
  [[nodiscard]] SoilCurves curves(const Layer& layer, double depth) const {
    return options_.law == SoilLaw::calibrated ? calibrated_.curves(layer, depth) : site()(layer, depth);
  }

  /// What its nonlinear material has at a strain, with the column's own damping.
  template <class = void>
  [[nodiscard]] CyclicProperties material_properties(const Layer& layer, double depth, double strain) const {
    detail::require(options_.kind == AnalysisKind::nonlinear, "only a nonlinear analysis has materials");
    const auto loop = with_rule<CyclicProperties>(
        [&](const auto& rule) { return cyclic_properties(rule(layer, depth), strain); });
    return {loop.modulus_ratio, loop.damping + drawn_damping(layer)};
  }

  [[nodiscard]] Overstress overstress(const Profile& profile, const std::vector<PeakResponse>& peaks) const {
    Overstress worst;
    for (const PeakResponse& peak : peaks) {
      const Layer& layer = profile.at(peak.depth);
      double strength = site().plausible_strength(layer, peak.depth);
      if (options_.law == SoilLaw::calibrated)
        strength = std::max(strength, site().strength(layer, peak.depth));
      if (peak.stress > worst.ratio * strength || worst.depth == 0)
        worst = {peak.stress / strength, peak.depth};
    }
    return worst;
  }

 private:
  [[nodiscard]] Profile layers_of(const Profile& profile) const {
    return options_.split ? split_layers(profile, *options_.split) : profile;
  }

  [[nodiscard]] CurveRule curve_rule() const {
    return [this](const Layer& layer, double depth) { return curves(layer, depth); };
  }

  [[nodiscard]] double drawn_damping(const Layer& layer) const {
    return site()
        .varied(layer,
                [&](double /*strain*/) {
                  return CyclicProperties{1, layer.damping};
                })(0)
        .damping;
  }

  [[nodiscard]] Profile with_drawn_damping(const Profile& profile) const {
    return apply_rule(profile, [&](Layer& layer, double /*depth*/) { layer.damping = drawn_damping(layer); });
  }

  /// Calls `use` with the MaterialRule of these options.
  template <class Result, class Use>
  Result with_rule(const Use& use) const {
    if (davidenkov_ && !options_.reversals) return use(*davidenkov_);
    const auto material = [&](const Layer& layer, double depth, const auto& rule_from) {
      const SoilCurves own = detail::or_linear(curves(layer, depth));
      if (davidenkov_) return hysteretic(BackboneOf{(*davidenkov_)(layer, depth)}, rule_from(own));
      return hysteretic(CurveBackbone{layer.shear_modulus(), own}, rule_from(own));
    };
    using detail::lenient_masing;
    if (options_.reversals == Reversals::mrdf) {
      return use([&](const Layer& layer, double depth) {
        return material(layer, depth, [](const SoilCurves& own) {
          return MatchedDamping{own, lenient_masing};
        });
      });
    }
    return use([&](const Layer& layer, double depth) {
      if (options_.reversals == Reversals::masing)
        return material(layer, depth, [](const SoilCurves& /*own*/) { return lenient_masing; });
      return material(layer, depth, [](const SoilCurves& own) { return PartlyElastic{own, lenient_masing}; });
    });
  }

  AnalysisOptions options_;
  CalibratedSoils calibrated_;  // it holds the site
  std::optional<SiteMaterials> davidenkov_;
};

}  // namespace seisfield
