// The nonlinear response of a soil column to vertical shear waves, in the time domain.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <type_traits>
#include <utility>
#include <vector>

#include <seisfield/response/detail/column_integrator.hpp>
#include <seisfield/response/detail/material_bank.hpp>

namespace seisfield {

/// `rule(layer, depth)` gives the Material of the element whose middle is at that depth in m. Its shear
/// modulus must be the layer's.
template <class Rule>
concept MaterialRule = std::invocable<const Rule&, const Layer&, double> &&
                       Material<std::invoke_result_t<const Rule&, const Layer&, double>>;

struct NonlinearResponse : SiteResponse {
  EnergyBalance energy;
};

namespace detail {

/// Collects the history at one depth: motion between the two nodes, and the element's strain and stress.
class DepthGauge {
 public:
  DepthGauge(const std::vector<ColumnElement>& elements, double depth, Index samples)
      : depth_{depth}, values_(samples, 4) {
    const double bottom = elements.back().top + elements.back().thickness;
    require(depth >= 0 && depth <= just_below(bottom), "an output depth is ", depth,
            " m; it must lie in the column, which ends at ", bottom, " m");
    element_ =
        std::ranges::upper_bound(elements, just_below(depth), {}, &ColumnElement::top) - elements.begin() - 1;
    part_ = (depth - elements[element_].top) / elements[element_].thickness;
  }

  void read(const ColumnIntegrator& column, Index sample) {
    values_(sample, 0) = std::lerp(column.acceleration(element_), column.acceleration(element_ + 1), part_);
    values_(sample, 1) = column.strain(element_);
    values_(sample, 2) = column.stress(element_);
    values_(sample, 3) = std::lerp(column.displacement(element_), column.displacement(element_ + 1), part_);
  }

  [[nodiscard]] DepthHistory history(const Record& input) const {
    return {depth_, input.with(values_.col(0)), values_.col(1), values_.col(2), values_.col(3)};
  }

 private:
  double depth_;
  Eigen::MatrixXd values_;
  Index element_ = 0;
  double part_ = 0;
};

inline NonlinearResponse shake_column(const ColumnMesh& mesh, const Record& record,
                                      const NonlinearOptions& options,
                                      const ColumnIntegrator::MaterialStep& materials) {
  require_positive("max_strain", options.max_strain);
  const Record base = mesh.base_motion(record);
  const Index substeps = mesh.substeps(record), samples = (base.size() - 1) / substeps + 1;
  constexpr double sample_bytes = 2.0 * 4 * sizeof(double);  // four series, in the gauge and in its history
  require_memory("the histories",
                 sample_bytes * static_cast<double>(samples) * static_cast<double>(options.depths.size()));
  std::vector<DepthGauge> gauges;
  gauges.reserve(options.depths.size());
  for (const double depth : options.depths) gauges.emplace_back(mesh.elements(), depth, samples);

  ColumnIntegrator column{mesh, options.base, base.time_step()};
  Eigen::VectorXd surface(samples), every_step(base.size());
  for (Index step = 0, sample = 0; step < base.size(); ++step) {
    if (step > 0) column.deform(materials);
    column.accelerate(base.acceleration()[step]);
    column.observe();
    every_step[step] = column.acceleration(0);
    if (step != sample * substeps) continue;
    if (const Index failed = column.failed_element(options.max_strain); failed >= 0) {
      const ColumnElement& element = mesh.elements()[failed];
      throw NumericalError{message("layer ", element.layer + 1, " failed at ",
                                   static_cast<double>(sample) * record.time_step(), " s: the strain at ",
                                   std::round(100 * element.middle()) / 100, " m is ",
                                   column.peaks(failed).strain, ", and the limit is ", options.max_strain)};
    }
    for (DepthGauge& gauge : gauges) gauge.read(column, sample);
    surface[sample++] = column.acceleration(0);
  }

  NonlinearResponse response{{record.with(std::move(surface)), {}, {}}, column.energy()};
  if (substeps > 1) response.fine_surface = base.with(std::move(every_step));
  for (const ColumnElement& element : mesh.elements()) {
    PeakResponse& peak = response.peaks.emplace_back(column.peaks(std::ssize(response.peaks)));
    peak.layer = element.layer;
    peak.depth = element.middle();
  }
  for (const DepthGauge& gauge : gauges) response.histories.push_back(gauge.history(record));
  return response;
}

}  // namespace detail

/// Shakes a ColumnMesh of the profile by explicit central differences. Throws NumericalError, with the layer
/// and the time, if the soil fails. O(elements x steps); Davidenkov and Mkz in double are vectorized.
template <MaterialRule Rule>
NonlinearResponse nonlinear_response(const Profile& profile, const Record& record, const Rule& rule,
                                     const NonlinearOptions& options = {}) {
  using M = std::invoke_result_t<const Rule&, const Layer&, double>;
  const ColumnMesh mesh{profile, options};
  constexpr double rounding = 1e-6;  // lets a material in float pass
  std::vector<M> materials;
  materials.reserve(mesh.elements().size());
  for (const ColumnElement& element : mesh.elements()) {
    const double modulus =
        materials.emplace_back(rule(profile.layers()[element.layer], element.middle())).shear_modulus();
    detail::require(std::abs(modulus / element.shear_modulus - 1) < rounding, "layer ", element.layer + 1,
                    ": the material's shear modulus is ", modulus, "; it must be the layer's, ",
                    element.shear_modulus, " Pa");
  }
  detail::MaterialBank<M> bank{std::move(materials)};
  return detail::shake_column(mesh, record, options, [&bank](const double* increments, double* stresses) {
    bank.update(increments, stresses);
  });
}

}  // namespace seisfield
