#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <numbers>
#include <utility>
#include <vector>

#include <seisfield/kernels/kernel.hpp>

namespace seisfield {

/// Where and how well a kernel is tabulated.
struct TabulatedOptions {
  double shortest = 1e-3;    ///< m. Outside these two distances the kernel itself is called.
  double longest = 3e7;      ///< m
  double tolerance = 1e-12;  ///< As a fraction of the variance; at least 8 roundings of the kernel's type.
};

namespace detail {

/// Polynomials of degree 7 on 16 pieces of each octave, so that the leading bits of a distance name its
/// piece. A cusp at zero, such as h^(2 nu), is as smooth as anything else on this scale.
class OctaveTable {
 public:
  OctaveTable(const std::function<double(double)>& function, double shortest, double longest, double allowed)
      : first_{piece_of(shortest)}, pieces_(piece_of(longest) - first_ + 1) {
    // Nodes at the zeros of the Chebyshev polynomial (odd entries), checks at its extrema (even entries).
    std::array<double, 2 * terms + 1> places{};
    for (int j = 0; j <= 2 * terms; ++j) places[j] = (1 - std::cos(std::numbers::pi * j / (2 * terms))) / 2;
    for (std::uint64_t i = 0; i < pieces_.size(); ++i) {
      const double low = std::bit_cast<double>((first_ + i) << shift);
      const double width = std::bit_cast<double>((first_ + i + 1) << shift) - low;
      Piece nodes{};
      Piece values{};
      for (int j = 0; j < terms; ++j) {
        nodes[j] = places[2 * j + 1];
        values[j] = function(low + width * nodes[j]);
      }
      pieces_[i] = interpolate(nodes, values);
      double worst = 0;
      for (int j = 0; j <= 2 * terms; j += 2) {
        const double error = std::abs(evaluate(pieces_[i], places[j]) - function(low + width * places[j]));
        if (!(error <= worst)) worst = std::isnan(error) ? std::numeric_limits<double>::infinity() : error;
      }
      if (worst <= allowed) {
        error_ = std::max(error_, worst);
      } else {
        pieces_[i][0] = missing;
      }
    }
  }

  /// NaN where the table has no value.
  [[nodiscard]] double operator()(double distance) const {
    const std::uint64_t piece = piece_of(distance) - first_;
    if (piece >= pieces_.size()) return missing;
    // The remaining bits, as the mantissa of a number in [1, 2), give the place within the piece.
    const std::uint64_t rest = std::bit_cast<std::uint64_t>(distance) << (64 - shift);
    const std::uint64_t mantissa = rest >> sign_and_exponent_bits;
    const double place = std::bit_cast<double>(mantissa | std::bit_cast<std::uint64_t>(1.0)) - 1;
    return evaluate(pieces_[piece], place);
  }

  [[nodiscard]] double error() const { return error_; }

 private:
  static constexpr int terms = 8;
  static constexpr unsigned sign_and_exponent_bits = 12;
  static constexpr unsigned piece_bits = 4;  // 16 pieces in an octave
  static constexpr unsigned shift = 64 - sign_and_exponent_bits - piece_bits;
  static constexpr double missing = std::numeric_limits<double>::quiet_NaN();
  using Piece = std::array<double, terms>;

  static std::uint64_t piece_of(double distance) { return std::bit_cast<std::uint64_t>(distance) >> shift; }

  static double evaluate(const Piece& c, double t) {
    const double square = t * t;
    return (c[0] + c[1] * t) + square * (c[2] + c[3] * t) +
           square * square * ((c[4] + c[5] * t) + square * (c[6] + c[7] * t));
  }

  // Divided differences, then Newton's form multiplied out (Bjorck and Pereyra 1970).
  static Piece interpolate(const Piece& nodes, Piece c) {
    for (int k = 1; k < terms; ++k) {
      for (int j = terms - 1; j >= k; --j) c[j] = (c[j] - c[j - 1]) / (nodes[j] - nodes[j - k]);
    }
    for (int k = terms - 2; k >= 0; --k) {
      for (int j = k; j < terms - 1; ++j) c[j] -= nodes[k] * c[j + 1];
    }
    return c;
  }

  std::uint64_t first_;
  std::vector<Piece> pieces_;
  double error_ = 0;
};

}  // namespace detail

/// A costly isotropic kernel made cheap: a few nanoseconds a value, after about 10,000 calls of the kernel
/// to build the table. Each piece of the table is checked against the kernel, and one that misses the
/// tolerance, as at a kink, is left to the kernel. So are distance zero and the semivariance. Cheap to copy.
template <IsotropicKernel K>
class Tabulated {
  using Scalar = decltype(std::declval<const K&>().covariance(0.0));

 public:
  explicit Tabulated(K kernel, const TabulatedOptions& options = {})
      : kernel_{std::move(kernel)}, variance_{unrounded(0)} {
    constexpr double least = 1e-30, most = 1e30;  // m; 200 octaves, which keeps the table under 1 MB
    constexpr int roundings = 8;  // interpolation magnifies the kernel's own rounding a few times
    detail::require_within("the shortest tabulated distance", options.shortest, least, most);
    detail::require_within("the longest tabulated distance", options.longest, options.shortest, most);
    const double tolerance = std::max<double>(detail::require_positive("tolerance", options.tolerance),
                                              roundings * std::numeric_limits<Scalar>::epsilon());
    table_ = std::make_shared<const detail::OctaveTable>(
        [this](double distance) { return unrounded(distance); }, options.shortest, options.longest,
        tolerance * detail::require_non_negative("the kernel's variance", variance_));
  }

  [[nodiscard]] Scalar covariance(double distance) const { return static_cast<Scalar>(look_up(distance)); }

  [[nodiscard]] auto semivariance(double distance) const {
    return seisfield::semivariance(kernel_, distance);
  }

  void covariances(VectorRef<> values) const {
    double* const data = values.data();
    for (Index i = 0; i < values.size(); ++i) data[i] = look_up(data[i]);
  }

  [[nodiscard]] bool valid_on_sphere() const { return detail::valid_on_sphere(kernel_); }

  /// The largest error in a covariance, measured where each polynomial strays furthest.
  [[nodiscard]] double error() const { return table_->error(); }

  [[nodiscard]] const K& kernel() const& { return kernel_; }
  [[nodiscard]] K kernel() && { return std::move(kernel_); }

 private:
  [[nodiscard]] double look_up(double distance) const {
    const double value = (*table_)(distance);
    if (!std::isnan(value)) [[likely]] {
      return value;
    }
    return distance == 0 ? variance_ : unrounded(distance);
  }

  // The bulk path of a float kernel keeps all the digits.
  [[nodiscard]] double unrounded(double distance) const {
    Eigen::Matrix<double, 1, 1> value{distance};
    detail::to_covariances(kernel_, value);
    return value[0];
  }

  K kernel_;
  double variance_;
  std::shared_ptr<const detail::OctaveTable> table_;
};

}  // namespace seisfield
