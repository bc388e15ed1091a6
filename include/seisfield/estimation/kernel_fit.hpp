// What the fits of a kernel share: which parameters are free, and the form of the answer.
#pragma once

#include <concepts>
#include <optional>
#include <type_traits>

#include <seisfield/kernels/algebra.hpp>
#include <seisfield/kernels/elementary.hpp>

namespace seisfield {

namespace detail {

template <class K>
concept MadeFromLength =
    std::constructible_from<K, CorrelationLength> || std::constructible_from<K, CorrelationLength, double>;

/// A struct of one number, or of `length` and then a shape. With more, some would be left unset in silence.
template <class K>
concept MadeFromNumbers = !MadeFromLength<K> && std::is_aggregate_v<K> && requires(double x) { K{x}; } &&
                          !requires(double x) {
                            K{x, x, x};
                          } &&
                          (
                              !requires(double x) {
                                K{x, x};
                              } || requires(const K& kernel) { double{kernel.length}; });

template <class K>
inline constexpr bool has_shape_parameter =
    std::constructible_from<K, CorrelationLength, double> || (MadeFromNumbers<K> && requires(double x) {
      K{x, x};
    });

}  // namespace detail

/// A kernel of variance 1 that can be fitted: it is made from a CorrelationLength, or from that and one shape
/// parameter, such as a Hurst exponent or a power. A plain struct may hold the length as a number, in m.
template <class K>
concept FittableKernel = IsotropicKernel<K> && (detail::MadeFromLength<K> || detail::MadeFromNumbers<K>);

/// The parameters of nugget + sill (1 - correlation(h)). One that is given is held; the others are fitted.
struct FitParameters {
  std::optional<double> nugget{};
  std::optional<double> sill{};    ///< The partial sill: the variance without the nugget.
  std::optional<double> length{};  ///< The correlation length a, m.
  std::optional<double> shape{};   ///< Only for a kernel that has one.

  std::optional<double> max_length{};  ///< m. Where the search for the length ends.
  double min_shape = 0.01;
  double max_shape = 2;
};

/// How far the data support a fitted sill.
enum class SillStatus {
  reached,       ///< The model comes within 5% of its sill at the distances that were fitted.
  extrapolated,  ///< There is a best length, but the model levels off only beyond those distances.
  none           ///< The fit improves to the end of the search. Sill and length mean nothing apart.
};

/// The numbers of a fit, whatever its kernel.
struct FittedParameters {
  double nugget = 0;
  double sill = 0;    ///< Partial. If it is 0 the data show no correlation, and the length means nothing.
  double length = 0;  ///< The correlation length a, m.
  std::optional<double> shape{};
  SillStatus status = SillStatus::reached;
  bool converged = true;
  bool length_resolved =
      true;  ///< False if no correlation is left at the shortest lag: any shorter length fits.
  bool shape_at_limit = false;  ///< The fitted shape is min_shape or max_shape, and the best may lie beyond.
};

namespace detail {

template <FittableKernel K>
K kernel_of_fit(double length, double shape) {
  if constexpr (MadeFromNumbers<K> && has_shape_parameter<K>) {
    const K kernel{length, shape};
    require(kernel.length == length, "to be fitted, a kernel's length must come before its shape");
    return kernel;
  } else if constexpr (MadeFromNumbers<K>) {
    return K{length};
  } else if constexpr (has_shape_parameter<K>) {
    return K(CorrelationLength{length}, shape);
  } else {
    return K(CorrelationLength{length});
  }
}

/// The same kernel, after a check of its variance.
template <FittableKernel K>
K unit_kernel_of_fit(double length, double shape) {
  K kernel = kernel_of_fit<K>(length, shape);
  const double variance = kernel.covariance(0.0);
  constexpr double rounding = 1e-6;  // of a kernel in float
  require(variance > 1 - rounding && variance < 1 + rounding, "the kernel's variance is ", variance,
          "; to be fitted it must be 1");
  return kernel;
}

inline void require_valid_parameters(const FitParameters& given, bool has_shape) {
  if (given.nugget) require_non_negative("nugget", *given.nugget);
  if (given.sill) require_non_negative("sill", *given.sill);
  if (given.length) require_positive("length", *given.length);
  if (given.max_length) require_positive("max_length", *given.max_length);
  require(has_shape || !given.shape, "a shape is given, but this kernel has none");
  require_within("min_shape", require_positive("min_shape", given.min_shape), 0,
                 require_positive("max_shape", given.max_shape));
}

inline int free_parameters(const FitParameters& given, bool has_shape) {
  return int{!given.nugget} + int{!given.sill} + int{!given.length} + int{has_shape && !given.shape};
}

/// Says what the data support. The fractions are of the sill, at the shortest and the longest distance
/// fitted.
inline void judge_fit(FittedParameters& fit, const FitParameters& given, bool unbounded,
                      double first_fraction, double last_fraction) {
  constexpr double practical_sill = 0.95;  // as at a practical range
  constexpr double uncorrelated = 0.999;   // no sample could tell the rest from 0
  constexpr double rounding = 1e-9;        // of exp(log(limit))
  fit.status =
      fit.sill == 0 || last_fraction >= practical_sill ? SillStatus::reached : SillStatus::extrapolated;
  if (fit.sill > 0 && unbounded) fit.status = SillStatus::none;
  fit.length_resolved = given.length || (fit.sill > 0 && first_fraction < uncorrelated);
  fit.shape_at_limit =
      fit.shape && !given.shape && fit.sill > 0 &&
      (*fit.shape <= given.min_shape * (1 + rounding) || *fit.shape >= given.max_shape * (1 - rounding));
}

}  // namespace detail

/// A fit of the kernel K.
template <FittableKernel K>
struct KernelFit : FittedParameters {
  /// The fitted covariance, nugget included.
  [[nodiscard]] auto kernel() const {
    return sill * detail::kernel_of_fit<K>(length, shape.value_or(0)) + nugget * Nugget<>{};
  }
};

}  // namespace seisfield
