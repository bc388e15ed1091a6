// Any Material of the library, behind the calls of OpenSees' UniaxialMaterial.
#pragma once

#include <cmath>
#include <sstream>
#include <utility>

#include <seisfield/soil/material.hpp>

namespace seisfield::app {

// NOLINTBEGIN(readability-identifier-naming): the names are OpenSees'

/// Derives from `Host`, which is UniaxialMaterial inside OpenSees. `Derived` adds what only OpenSees can
/// supply: sendSelf, recvSelf and Print. Each trial starts from the last commit, so a solver's iterations
/// leave no reversals in the history. At the commit itself the tangent is the initial one: the next step may
/// unload, and Newton's method would overshoot without bound from that of loading.
template <class Derived, class Host, Material M>
class TrialMaterial : public Host {
 public:
  /// `beta` is the viscous coefficient, s. `host` are the arguments of Host: the tag and the class tag.
  template <class... HostArguments>
  TrialMaterial(M material, double beta, HostArguments... host)
      : Host(host...), material_{std::move(material)}, beta_{beta} {
    if (beta >= 0 && std::isfinite(beta)) return;
    std::ostringstream cause;
    cause << "beta is " << beta << "; it must be finite and >= 0";
    throw InvalidArgument{cause.str()};
  }

  using Host::getCopy;
  using Host::setTrialStrain;

  /// Takes the total strain. Returns 0, or -1 with the trial unchanged if there is no finite stress.
  int setTrialStrain(double strain, double rate = 0) override {
    const auto next = material_.update(committed_.state, strain - committed_.strain);
    const double stress = next.stress + getDampTangent() * rate;
    if (!std::isfinite(strain) || !std::isfinite(stress)) return -1;
    trial_ = {next.state, strain, rate, stress,
              strain == committed_.strain ? getInitialTangent() : next.tangent};
    return 0;
  }

  double getStrain() override { return trial_.strain; }
  double getStrainRate() override { return trial_.rate; }
  double getStress() override { return trial_.stress; }
  double getTangent() override { return trial_.tangent; }
  double getInitialTangent() override { return material_.shear_modulus(); }
  double getDampTangent() override { return beta_ * material_.shear_modulus(); }

  int commitState() override {
    trial_.tangent = getInitialTangent();
    committed_ = trial_;
    return 0;
  }

  int revertToLastCommit() override {
    trial_ = committed_;
    return 0;
  }

  int revertToStart() override {
    trial_ = committed_ = start();
    return 0;
  }

  /// With the history. The caller owns it.
  Host* getCopy() override { return new Derived(static_cast<const Derived&>(*this)); }

 protected:
  struct Moment {
    typename M::State state{};
    double strain = 0, rate = 0, stress = 0, tangent = 0;
  };

  [[nodiscard]] const Moment& committed() const { return committed_; }

  /// For recvSelf.
  void restore(M material, double beta, const Moment& moment) {
    material_ = std::move(material);
    beta_ = beta;
    trial_ = moment;
    commitState();
  }

 private:
  [[nodiscard]] Moment start() const { return {.tangent = material_.shear_modulus()}; }

  M material_;
  double beta_;
  Moment committed_ = start();
  Moment trial_ = start();
};

// NOLINTEND(readability-identifier-naming)

}  // namespace seisfield::app
