// The elements and the time step of a nonlinear analysis.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/core/memory.hpp>
#include <seisfield/response/detail/relaxation.hpp>
#include <seisfield/response/fundamental_frequency.hpp>
#include <seisfield/response/site_response.hpp>
#include <seisfield/signal/resample.hpp>
#include <seisfield/soil/material.hpp>
#include <seisfield/soil/resample.hpp>

namespace seisfield {

enum class ColumnBase {
  transmitting,  ///< The record is outcrop motion, and downgoing waves leave into the half-space.
  rigid          ///< The record is the motion of the base itself, as a borehole instrument gives it.
};

/// How a layer's small-strain damping ratio acts in the time domain.
enum class ColumnDamping {
  broadband,  ///< Nearly the same at every frequency, as in a linear analysis. It also damps the mesh's own
              ///< ringing.
  viscous     ///< In proportion to frequency (Liu 2018, eqs. 4.8-4.10), so higher modes get too much.
};

struct NonlinearOptions {
  ColumnBase base = ColumnBase::transmitting;
  double max_frequency = 25;            ///< The highest that the mesh must carry, Hz.
  double elements_per_wavelength = 10;  ///< At that frequency and the small-strain Vs.
  double courant = 0.9;                 ///< The step is at most this part of the stable one.
  ColumnDamping damping = ColumnDamping::broadband;
  std::optional<double> damping_frequency{};  ///< Where Vs and damping are exact, Hz; else the fundamental.
  std::optional<double> tail{};               ///< Quiet time after the record, s; else 5 fundamental periods.
  double max_strain = 1;                      ///< An element that passes it has failed.
  std::vector<double> depths{};               ///< Where histories are wanted, m.
};

struct ColumnElement {
  Index layer = 0;           ///< In the profile, counted from 0.
  double top = 0;            ///< m
  double thickness = 0;      ///< m
  double density = 0;        ///< kg/m^3
  double shear_modulus = 0;  ///< Pa
  double viscosity = 0;      ///< beta x shear modulus, Pa s; 0 unless the damping is viscous.

  [[nodiscard]] double middle() const { return top + thickness / 2; }
};

namespace detail {

class ColumnIntegrator;

}  // namespace detail

/// Each layer cut into equal elements, with the mass lumped at their ends. Another solver can take the same
/// elements and base motion, and so reproduce nonlinear_response.
class ColumnMesh {
 public:
  template <class = void>
  explicit ColumnMesh(const Profile& profile, const NonlinearOptions& options = {})
      : base_impedance_{profile.half_space().density * profile.half_space().vs} {
    const double fundamental = fundamental_frequency(profile);
    const double reference =
        detail::require_positive("damping_frequency", options.damping_frequency.value_or(fundamental));
    const double per_second =
        detail::require_positive("max_frequency", options.max_frequency) *
        detail::require_within("elements_per_wavelength", options.elements_per_wavelength, 2, 1e6);
    detail::require(per_second * travel_time(profile) <= most_elements, "the mesh would need ",
                    std::ceil(per_second * travel_time(profile)), " elements; the limit is ", most_elements);
    courant_ = detail::require_within("courant", options.courant, 1e-3, 1);
    tail_ = detail::require_non_negative("tail", options.tail.value_or(tail_periods / fundamental));
    band_ = {reference, options.max_frequency};

    const bool viscous = options.damping == ColumnDamping::viscous;
    double top = 0;
    for (Index i = 0; i < profile.size(); ++i) {
      const Layer& layer = profile.layers()[i];
      const bool as_above = i > 0 && layer.damping == profile.layers()[i - 1].damping;
      relaxations_.push_back(as_above ? relaxations_.back() : band_.fit(viscous ? 0 : layer.damping));
      const auto count = static_cast<double>(detail::sublayer_count(layer, per_second));
      const double beta = viscous ? viscous_coefficient(layer.damping, reference) : 0;
      for (Index k = 0; k < static_cast<Index>(count); ++k) {
        elements_.push_back({i, top + static_cast<double>(k) * layer.thickness / count,
                             layer.thickness / count, layer.density, layer.shear_modulus(),
                             beta * layer.shear_modulus()});
      }
      top += layer.thickness;
    }
    smoothing_.resize(elements_.size() + 1);
    if (!viscous) set_smoothing();
    find_stable_step(options.base);
  }

  /// From the surface down.
  [[nodiscard]] const std::vector<ColumnElement>& elements() const& { return elements_; }
  [[nodiscard]] std::vector<ColumnElement> elements() const&& { return elements_; }

  /// Density x Vs of the half-space, Pa s/m: the dashpot of a transmitting base.
  [[nodiscard]] double base_impedance() const { return base_impedance_; }

  /// No step up to this one can make the scheme unstable, s.
  [[nodiscard]] double stable_step() const { return stable_step_; }

  /// How far broadband damping departs from a layer's ratio within its band, as a part of that ratio.
  [[nodiscard]] double damping_error() const {
    return std::ranges::max(relaxations_, {}, &detail::Relaxation::error).error;
  }

  /// How many of the solver's steps make one of the record's.
  [[nodiscard]] Index substeps(const Record& record) const {
    const double count = std::ceil(record.time_step() / (courant_ * stable_step_));
    const double steps = count * static_cast<double>(record.size()) + count * tail_ / record.time_step();
    detail::require(
        steps <= most_steps && steps * static_cast<double>(elements_.size()) <= most_element_steps, "layer ",
        limiting_layer_ + 1, " limits the time step to ", stable_step_, " s, so ", elements_.size(),
        " elements would take ", std::ceil(steps),
        " steps; merge thin layers, lower max_frequency or shorten the record");
    return static_cast<Index>(count);
  }

  /// The record and its quiet tail at each of the solver's steps, interpolated as by resample.
  [[nodiscard]] Record base_motion(const Record& record) const {
    const Index factor = substeps(record);
    const Index samples = record.size() + static_cast<Index>(std::ceil(tail_ / record.time_step()));
    require_memory("the base motion", 8 * static_cast<double>(samples) * static_cast<double>(factor + 2));
    Eigen::VectorXd fine = Eigen::VectorXd::Zero((samples - 1) * factor + 1);
    for (Index i = 0; i < record.size(); ++i) fine[i * factor] = record.acceleration()[i];
    for (Index phase = 1; phase < factor; ++phase) {  // each phase has one set of weights
      const Eigen::VectorXd between = detail::sinc_interpolate(
          record.acceleration(), static_cast<double>(phase) / static_cast<double>(factor), 1, samples - 1);
      for (Index i = 0; i < between.size(); ++i) fine[i * factor + phase] = between[i];
    }
    return {std::move(fine), record.time_step() / static_cast<double>(factor), record.start_time()};
  }

 private:
  friend class detail::ColumnIntegrator;

  // The limits are far above any real column, and turn a slip of units into an error rather than a wait.
  static constexpr double most_elements = 1e6;
  static constexpr double most_steps = 2e8;           // 1.6 GB a series
  static constexpr double most_element_steps = 1e12;  // three hours
  static constexpr double tail_periods = 5;           // the last waves have long since reached the surface
  static constexpr double smoothing_strength = 0.03;  // a quarter of the damping ratio of the shortest wave

  /// Hysteresis steepens waves into fronts, behind which a lumped mesh rings; that spoils PGA and sets off
  /// false reversals. So power is dissipated at each node, as its weight times the square of the jump in
  /// elastic stress rate. The damping ratio that this adds is 0.12 sin^3(k h / 2), of third order in the
  /// mesh.
  void set_smoothing() {
    const auto weight = [](const ColumnElement& element) {
      const double vs = std::sqrt(element.shear_modulus / element.density);
      return smoothing_strength * element.thickness * element.thickness / (element.shear_modulus * vs);
    };
    smoothing_[0] = 2 * weight(elements_[0]);  // the free surface mirrors the stress
    for (std::size_t node = 1; node < elements_.size(); ++node) {
      smoothing_[node] = std::min(weight(elements_[node - 1]), weight(elements_[node]));
    }
  }

  /// Gershgorin's bound at each node: the sum over its elements of stiffness dt^2 + 4 dashpot dt is at most
  /// twice its mass. A thin layer between thick ones then costs only the root of its thickness.
  void find_stable_step(ColumnBase base) {
    const Index count = std::ssize(elements_);
    for (Index node = 0; node < count + (base == ColumnBase::rigid ? 0 : 1); ++node) {
      double twice_mass = 0, stiffness = 0, dashpot = 0;
      const ColumnElement* thinnest = &elements_[std::min(node, count - 1)];
      for (Index e = std::max<Index>(node - 1, 0); e <= std::min(node, count - 1); ++e) {
        const ColumnElement& element = elements_[e];
        twice_mass += element.density * element.thickness;
        stiffness += relaxations_[element.layer].unrelaxed() * element.shear_modulus / element.thickness;
        dashpot += element.viscosity / element.thickness +
                   std::pow(element.shear_modulus / element.thickness, 2) *
                       (smoothing_[e] / (e == 0 ? 2 : 1) + smoothing_[e + 1]);
        if (element.thickness < thinnest->thickness) thinnest = &element;
      }
      const double step =
          twice_mass / (2 * dashpot + std::sqrt(4 * dashpot * dashpot + stiffness * twice_mass));
      if (step >= stable_step_) continue;
      stable_step_ = step;
      limiting_layer_ = thinnest->layer;
    }
  }

  std::vector<ColumnElement> elements_;
  detail::RelaxationBand band_{1, 1};
  std::vector<detail::Relaxation> relaxations_;  // by layer
  std::vector<double> smoothing_;                // by node
  double base_impedance_;
  double courant_ = 0;
  double tail_ = 0;
  double stable_step_ = std::numeric_limits<double>::infinity();
  Index limiting_layer_ = 0;
};

}  // namespace seisfield
