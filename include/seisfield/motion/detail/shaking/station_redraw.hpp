#pragma once

#include <utility>
#include <vector>

#include <seisfield/core/detail/packed_matrix.hpp>
#include <seisfield/motion/detail/shaking/residual_prior.hpp>

namespace seisfield::detail {

/// The covariance between two coupled periods depends on the discretizer, and cokriging must know it. So the
/// stations are drawn afresh, where periods p and q have the covariance coupling(p, q) L_p L_q', and each
/// period's field is kriged onto its new values. That leaves the field's own covariance as it was.
template <class Real = double>
class StationRedraw {
 public:
  /// `factors` are the lower Cholesky factors L of each period's correlation at the stations.
  StationRedraw(Eigen::MatrixX<Real> coupling_factor, const std::vector<Eigen::MatrixX<Real>>& factors)
      : coupling_factor_{std::move(coupling_factor)}, stations_{factors.front().rows()} {
    for (const Eigen::MatrixX<Real>& factor : factors) {
      Eigen::MatrixX<Real> inverse = Eigen::MatrixX<Real>::Identity(stations_, stations_);
      solve_lower(factor, inverse);
      periods_.push_back({PackedMatrix<double>{factor}, PackedMatrix<double>{inverse},
                          PackedMatrix<double>{inverse.transpose()}});
    }
  }

  [[nodiscard]] Index normal_count() const { return stations_ * coupling_factor_.cols(); }

  /// Replaces `drawn`, the stations of each period in turn. Returns the dual kriging weights of the change.
  [[nodiscard]] Eigen::MatrixX<Real> apply(ConstMatrixRef<Real> normals, Eigen::MatrixX<Real>& drawn) const {
    Eigen::MatrixX<Real> weights(drawn.rows(), drawn.cols());
    Eigen::MatrixX<Real> mixed;
    Eigen::MatrixX<Real> white(stations_, drawn.cols());
    for (Index p = 0; p < std::ssize(periods_); ++p) {
      mixed.setZero(stations_, drawn.cols());
      for (Index j = 0; j < coupling_factor_.cols(); ++j)
        add_scaled_columns(mixed, coupling_factor_(p, j), normals.middleRows(j * stations_, stations_));
      periods_[p].inverse.multiply(drawn.middleRows(p * stations_, stations_), white);
      periods_[p].factor.multiply(mixed, drawn.middleRows(p * stations_, stations_));
      mixed -= white;
      periods_[p].inverse_transposed.multiply(mixed, weights.middleRows(p * stations_, stations_));
    }
    return weights;
  }

 private:
  struct Period {
    PackedMatrix<double> factor, inverse, inverse_transposed;
  };

  Eigen::MatrixX<Real> coupling_factor_;
  Index stations_;
  std::vector<Period> periods_;
};

}  // namespace seisfield::detail
