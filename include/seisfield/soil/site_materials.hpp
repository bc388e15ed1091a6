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
  double a =
      DavidenkovShape{}.a;  ///< Of a soil that follows Darendeli, whose reference strain is its gamma_0.
  double b = DavidenkovShape{}.b;
  DavidenkovFitOptions fit{};  ///< For measured curves.
};

/// The rule for nonlinear_response of a site's profile, or of any that was drawn from it.
class SiteMaterials {
 public:
  /// Fits a material to each pair of measured curves that a layer names.
  template <class = void>
  explicit SiteMaterials(SoilSite site, const SiteMaterialOptions& options = {})
      : site_{std::move(site)}, a_{options.a}, b_{options.b} {
    static_cast<void>(Davidenkov{1.0, {a_, b_, 1}});  // refuses a bad A or B before any work
    for (const LayerSoil& soil : site_.soils()) {
      if (!soil.curves || fits_.contains(*soil.curves)) continue;
      fits_.emplace(*soil.curves, fit_davidenkov(site_.measured().at(*soil.curves), options.fit));
    }
  }

  [[nodiscard]] const SoilSite& site() const& { return site_; }
  [[nodiscard]] SoilSite site() const&& { return site_; }

  /// By the name of the curves. Look at their errors.
  [[nodiscard]] const std::map<std::string, DavidenkovFit>& fits() const& { return fits_; }
  [[nodiscard]] std::map<std::string, DavidenkovFit> fits() const&& { return fits_; }

  /// Of a layer's soil at a depth in m.
  [[nodiscard]] DavidenkovShape shape(const Layer& layer, double depth) const {
    const LayerSoil soil = site_.soil(layer);
    if (soil.linear) return {.reference_strain = INFINITY};
    if (soil.curves) return fits_.at(*soil.curves).shape;
    if (soil.reference_strain) return {a_, b_, *soil.reference_strain};
    return {a_, b_, site_.darendeli(layer, depth).shape().reference_strain};
  }

  Davidenkov<> operator()(const Layer& layer, double depth) const {
    return {layer.shear_modulus(), shape(layer, depth)};
  }

 private:
  SoilSite site_;
  double a_, b_;
  std::map<std::string, DavidenkovFit> fits_;
};

}  // namespace seisfield
