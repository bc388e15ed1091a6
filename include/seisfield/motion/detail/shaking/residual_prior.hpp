#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <seisfield/core/ensemble.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/fields/detail/mixed_map.hpp>
#include <seisfield/motion/joint_correlation.hpp>

namespace seisfield::detail {

/// Standardized residuals before any recording. A column holds the within-event residuals of all places for
/// each period in turn, and then one between-event residual for each period.
template <class Real = double>
class ResidualPrior {
 public:
  ResidualPrior(JointCorrelation correlation, std::vector<AnyMap> terms, Index places)
      : correlation_{std::move(correlation)},
        terms_{std::move(terms)},
        places_{places},
        event_factor_{nearest_correlation_factor(correlation_.between_event())},
        achieved_{correlation_.at_one_site()} {
    std::vector<MixedMap<>::Part> parts;
    for (std::size_t k = 0; k < terms_.size(); ++k) {
      widest_ = std::max(widest_, terms_[k].normal_count());
      parts.push_back({terms_[k], correlation_.loadings()[k]});
    }
    within_normals_ = mixed_.emplace(std::move(parts)).normal_count();
    if (!correlation_.is_coupled()) return;
    // Fields with different kernels differ even on the same normals, which weakens their correlation by a
    // few percent. The normals are correlated that much more strongly.
    const Eigen::MatrixX<Real> likeness = measure_likeness();
    constexpr double least_likeness = 0.5;  // keeps the quotient finite; fields so unlike are refused later
    const Eigen::MatrixX<Real> wanted =
        correlation_.at_one_site().cwiseQuotient(likeness.cwiseMax(least_likeness));
    coupling_ = nearest_correlation_factor(wanted.cwiseMin(1).cwiseMax(-1));
    achieved_ = times_own_transpose(coupling_).cwiseProduct(likeness);
    within_normals_ = widest_ * coupling_.cols();
  }

  [[nodiscard]] const JointCorrelation& correlation() const { return correlation_; }
  [[nodiscard]] Index places() const { return places_; }
  [[nodiscard]] Index periods() const { return correlation_.size(); }
  [[nodiscard]] Index size() const { return (places_ + 1) * periods(); }
  [[nodiscard]] Index normal_count() const { return within_normals_ + event_factor_.cols(); }

  /// F, with F F' the correlation between the normals of coupled periods.
  [[nodiscard]] const Eigen::MatrixX<Real>& coupling_factor() const { return coupling_; }

  /// The correlation across periods at one place, averaged over the places.
  [[nodiscard]] const Eigen::MatrixX<Real>& achieved() const { return achieved_; }

  [[nodiscard]] double covariance_error() const {
    double largest = 0;
    for (const AnyMap& term : terms_) largest = std::max(largest, term.covariance_error());
    return largest;
  }

  void apply(ConstMatrixRef<Real> normals, MatrixRef<Real> values) const {
    if (correlation_.is_coupled()) {
      apply_coupled(normals, values);
    } else if (is_one_field()) {
      terms_[0].apply(normals.topRows(within_normals_), values.topRows(places_));
    } else {
      mixed_->apply(normals, values.topRows(mixed_->size()));
    }
    set_event_terms(normals.middleRows(within_normals_, event_factor_.cols()), values);
  }

  /// Whether draw() can stand in for apply(), which saves holding the normals.
  [[nodiscard]] bool can_draw() const { return is_one_field() && terms_[0].can_draw(); }

  void draw(Seed seed, Index first, MatrixRef<Real> values) const {
    terms_[0].draw(seed, first, values.topRows(places_));
    set_event_terms(
        normals_of_realizations(seed, {first, values.cols()}, within_normals_, event_factor_.cols()), values);
  }

 private:
  [[nodiscard]] bool is_one_field() const {
    return periods() == 1 && terms_.size() == 1 && correlation_.loadings()[0](0, 0) == 1;
  }

  void set_event_terms(ConstMatrixRef<Real> normals, MatrixRef<Real> values) const {
    values.bottomRows(periods()).setZero();
    for (Index p = 0; p < periods(); ++p) {
      for (Index j = 0; j < event_factor_.cols(); ++j) {
        add_scaled_columns(values.middleRows(places_ * periods() + p, 1), event_factor_(p, j),
                           normals.middleRows(j, 1));
      }
    }
  }

  void apply_coupled(ConstMatrixRef<Real> normals, MatrixRef<Real> values) const {
    Eigen::MatrixX<Real> mixed;
    for (Index p = 0; p < periods(); ++p) {
      mixed.setZero(terms_[p].normal_count(), normals.cols());
      for (Index j = 0; j < coupling_.cols(); ++j) {
        add_scaled_columns(mixed, coupling_(p, j), normals.middleRows(j * widest_, mixed.rows()));
      }
      terms_[p].apply(mixed, values.middleRows(p * places_, places_));
    }
  }

  /// The mean correlation between the periods' fields when they share their normals, from fixed probes. It
  /// is taken from their small differences, and so has little sampling error.
  [[nodiscard]] Eigen::MatrixX<Real> measure_likeness() const {
    constexpr Index batch = 16;
    constexpr Index places_in_all = 100'000;  // over the batches: more places need fewer of them
    constexpr Index most_batches = 32;        // bounds the time for a few places
    constexpr Index most_compared = 2000;     // places; bounds the memory for many periods
    const Index batches = std::clamp<Index>(places_in_all / places_, 1, most_batches);
    const Index stride = 1 + places_ / most_compared;
    Eigen::MatrixX<Real> normals(widest_, batch);
    Eigen::MatrixX<Real> field(places_, batch);
    std::vector<Eigen::MatrixX<Real>> probes(periods());
    Eigen::MatrixX<Real> likeness = Eigen::MatrixX<Real>::Ones(periods(), periods());
    for (Index b = 0; b < batches; ++b) {
      RandomStream{Seed{0}.derive(1), b}.fill_normal(
          std::span{normals.data(), static_cast<std::size_t>(normals.size())});
      for (Index p = 0; p < periods(); ++p) {
        terms_[p].apply(normals.topRows(terms_[p].normal_count()), field);
        probes[p] = field(Eigen::seq(0, Eigen::indexing::last, stride), Eigen::indexing::all);
        for (Index q = 0; q < p; ++q) {
          // Two standard normals with a correlation r differ by 2 (1 - r) in the mean square.
          const auto samples = static_cast<double>(batches * probes[p].size());
          likeness(p, q) -= (probes[p] - probes[q]).squaredNorm() / (2 * samples);
          likeness(q, p) = likeness(p, q);
        }
      }
    }
    return likeness;
  }

  JointCorrelation correlation_;
  std::vector<AnyMap> terms_;
  std::optional<MixedMap<>> mixed_;
  Index places_;
  Index widest_ = 0;
  Index within_normals_ = 0;
  Eigen::MatrixX<Real> event_factor_;
  Eigen::MatrixX<Real> coupling_;
  Eigen::MatrixX<Real> achieved_;
};

}  // namespace seisfield::detail
