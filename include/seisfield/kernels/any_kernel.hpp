#pragma once

#include <concepts>
#include <functional>

#include <seisfield/kernels/kernel.hpp>

namespace seisfield {

/// Any isotropic kernel behind one type, for a model that is chosen at run time.
class AnyKernel {
 public:
  template <IsotropicKernel K>
    requires(!std::same_as<K, AnyKernel>)
  AnyKernel(const K& kernel)
      : one_{[kernel](double distance) -> double { return kernel.covariance(distance); }},
        many_{[kernel](VectorRef<> values) { detail::to_covariances(kernel, values); }},
        valid_on_sphere_{detail::valid_on_sphere(kernel)} {}

  [[nodiscard]] double covariance(double distance) const { return one_(distance); }
  void covariances(VectorRef<> values) const { many_(values); }
  [[nodiscard]] bool valid_on_sphere() const { return valid_on_sphere_; }

 private:
  std::function<double(double)> one_;
  std::function<void(VectorRef<>)> many_;
  bool valid_on_sphere_;
};

}  // namespace seisfield
