#pragma once

#include <algorithm>
#include <array>
#include <string_view>
#include <variant>

#include <seisfield/estimation/kernel_fit.hpp>
#include <seisfield/kernels/tabulated.hpp>
#include <seisfield/kernels/von_karman.hpp>

namespace seisfield {

/// The kernels that a CovarianceModel can hold.
enum class KernelForm { exponential, spherical, von_karman };

inline constexpr std::array kernel_forms{KernelForm::exponential, KernelForm::spherical,
                                         KernelForm::von_karman};

/// "exponential", "spherical" or "von Karman".
inline std::string_view name_of(KernelForm form) {
  if (form == KernelForm::von_karman) return "von Karman";
  return form == KernelForm::spherical ? "spherical" : "exponential";
}

/// A kernel with a sill and a nugget, whose form is chosen at run time. Cheap to copy.
class CovarianceModel {
 public:
  /// `CovarianceModel{KernelForm::von_karman, {.nugget = 0.01, .sill = 0.1, .length = 8000, .shape = 0.3}}`
  CovarianceModel(KernelForm form, const FittedParameters& parameters)
      : form_{form}, parameters_{parameters}, correlation_{correlation(form, parameters)} {
    detail::require_non_negative("nugget", parameters.nugget);
    detail::require_non_negative("sill", parameters.sill);
  }

  [[nodiscard]] double covariance(double distance) const {
    if (distance == 0) return variance();
    return parameters_.sill * std::visit([=](const auto& k) { return k.covariance(distance); }, correlation_);
  }

  [[nodiscard]] double semivariance(double distance) const {
    if (distance == 0) return 0;
    return parameters_.nugget +
           parameters_.sill *
               std::visit([=](const auto& k) { return k.semivariance(distance); }, correlation_);
  }

  void covariances(VectorRef<> values) const {
    constexpr int block = 256;  // on the stack, since the distances are needed again to find the nugget
    Eigen::Matrix<double, block, 1> shape;
    for (Index first = 0; first < values.size(); first += shape.size()) {
      const Index size = std::min(shape.size(), values.size() - first);
      double* const part = values.data() + first;
      std::copy_n(part, size, shape.data());
      std::visit([&](const auto& k) { detail::to_covariances(k, shape.head(size)); }, correlation_);
      for (Index i = 0; i < size; ++i) part[i] = part[i] == 0 ? variance() : parameters_.sill * shape[i];
    }
  }

  [[nodiscard]] bool valid_on_sphere() const { return parameters_.shape.value_or(0) <= 0.5; }

  [[nodiscard]] KernelForm form() const { return form_; }
  [[nodiscard]] const FittedParameters& parameters() const& { return parameters_; }
  [[nodiscard]] FittedParameters parameters() const&& { return parameters_; }

  /// The nugget plus the partial sill.
  [[nodiscard]] double variance() const { return parameters_.nugget + parameters_.sill; }

 private:
  using Correlation = std::variant<Exponential<>, Spherical<>, Tabulated<VonKarman<>>>;

  static Correlation correlation(KernelForm form, const FittedParameters& parameters) {
    detail::require(parameters.shape.has_value() == (form == KernelForm::von_karman),
                    "the von Karman form needs a Hurst exponent as its shape, and the other forms take none");
    const CorrelationLength length{parameters.length};
    constexpr double near_rounding = 1e-14;  // a smooth kernel's matrices are indefinite at any larger error
    if (parameters.shape)
      return Tabulated{VonKarman{length, *parameters.shape}, {.tolerance = near_rounding}};
    if (form == KernelForm::spherical) return Spherical{length};
    return Exponential{length};
  }

  KernelForm form_;
  FittedParameters parameters_;
  Correlation correlation_;
};

/// Calls `visitor.template operator()<K>()` with the kernel type of a form: `[&]<class K>() { ... }`.
template <class Visitor>
auto with_kernel_type(KernelForm form, const Visitor& visitor) {
  if (form == KernelForm::von_karman) return visitor.template operator()<VonKarman<>>();
  if (form == KernelForm::spherical) return visitor.template operator()<Spherical<>>();
  return visitor.template operator()<Exponential<>>();
}

}  // namespace seisfield
