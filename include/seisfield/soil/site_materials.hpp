// The soils of a site as Davidenkov materials.
#pragma once

#include <cmath>
#include <map>
#include <string>
#include <utility>

#include <seisfield/soil/davidenkov_fit.hpp>
#include <seisfield/soil/soil_site.hpp>

namespace seisfield {

struct SiteMaterialOptions {
  double a = DavidenkovShape{}.a;  ///< Of a soil that follows a model, whose reference strain is its gamma_0.
  double b = DavidenkovShape{}.b;
  DavidenkovFitOptions fit{};  ///< For measured curves.

  friend bool operator==(const SiteMaterialOptions&, const SiteMaterialOptions&) = default;
};

/// The rule for nonlinear_response of a site's profile, or of any that was drawn from it.
class SiteMaterials {
 public:
  /// Fits a material to each pair of measured curves that a layer names.
  template <class = void>
  explicit SiteMaterials(SoilSite site, const SiteMaterialOptions& options = {})
      : site_{std::move(site)}, options_{options} {
    static_cast<void>(Davidenkov{1.0, {options.a, options.b, 1}});  // refuses a bad A or B before any work
    fit_missing();
  }

  /// The same for another site, with no new fit to curves that both have.
  template <class = void>
  [[nodiscard]] SiteMaterials for_site(SoilSite site) const {
    SiteMaterials other = *this;
    std::erase_if(other.fits_, [&](const auto& fit) {
      const TabulatedCurves& ours = site_.measured().at(fit.first);
      const auto theirs = site.measured().find(fit.first);
      return theirs == site.measured().end() || theirs->second.modulus_ratio() != ours.modulus_ratio() ||
             theirs->second.damping() != ours.damping();
    });
    other.site_ = std::move(site);
    other.fit_missing();
    return other;
  }

  [[nodiscard]] const SoilSite& site() const& { return site_; }
  [[nodiscard]] SoilSite site() const&& { return site_; }

  /// By the name of the curves. Look at their errors.
  [[nodiscard]] const std::map<std::string, DavidenkovFit>& fits() const& { return fits_; }
  [[nodiscard]] std::map<std::string, DavidenkovFit> fits() const&& { return fits_; }

  /// Of a layer's soil at a depth in m. Random curves move gamma_0 as they move their own reference strain.
  [[nodiscard]] DavidenkovShape shape(const Layer& layer, double depth) const {
    const LayerSoil soil = site_.soil(layer);
    if (soil.linear) return {.reference_strain = INFINITY};
    DavidenkovShape own{options_.a, options_.b};
    if (soil.curves) {
      own = fits_.at(*soil.curves).shape;
    } else if (soil.reference_strain) {
      own.reference_strain = *soil.reference_strain;
    } else {
      own.reference_strain = soil.follows_darendeli()
                                 ? site_.darendeli(layer, depth).shape().reference_strain
                                 : detail::reference_strain_of(site_.median_curves(layer, depth));
    }
    if (!site_.has_random_curves()) return own;
    const SoilCurves median = site_.median_curves(layer, depth);
    own.reference_strain *=
        detail::reference_strain_of(site_.varied(layer, median)) / detail::reference_strain_of(median);
    return own;
  }

  Davidenkov<> operator()(const Layer& layer, double depth) const {
    return {layer.shear_modulus(), shape(layer, depth)};
  }

 private:
  template <class = void>
  void fit_missing() {
    for (const LayerSoil& soil : site_.soils()) {
      if (!soil.curves || fits_.contains(*soil.curves)) continue;
      fits_.emplace(*soil.curves, fit_davidenkov(site_.measured().at(*soil.curves), options_.fit));
    }
  }

  SoilSite site_;
  SiteMaterialOptions options_;
  std::map<std::string, DavidenkovFit> fits_;
};

}  // namespace seisfield
