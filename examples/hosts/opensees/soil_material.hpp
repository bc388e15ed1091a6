// nDMaterial SeisfieldSoil: nested yield surfaces, in 3D and in plane strain.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdlib>
#include <memory>
#include <string_view>

#include "soil_constants.hpp"

namespace seisfield::app {

// NOLINTBEGIN(readability-identifier-naming): the names are OpenSees'

/// Each trial starts from the last commit. In stage 0 it is elastic, for gravity; the stress that it then has
/// becomes the initial stress of stage 1.
class SeisfieldSoil : public NDMaterial {
 public:
  static constexpr int class_tag = 87101;  // far above OpenSees' own
  static constexpr const char* usage =
      "nDMaterial SeisfieldSoil tag rho nu (-davidenkov G A B gamma0 | -calibrated Vs sigmaV PI OCR | "
      "-curves G n "
      "strain ratio damping ...) <-strength tau> <-beta beta> <-pressure p n m>";

  SeisfieldSoil(int tag, const SoilConstants& constants)
      : NDMaterial{tag, class_tag}, shared_{std::make_shared<Shared>(Shared{constants, constants.soil()})} {
    show_committed();
  }

  static NDMaterial* from_command() {
    return reported<NDMaterial*>(usage, nullptr, [] {
      const int tag = next_integer("the tag");
      return new SeisfieldSoil{tag, SoilConstants::from_command()};
    });
  }

  using NDMaterial::setTrialStrain;

  /// Takes the total strain, with engineering shear strains. Returns -1 if there is no finite stress.
  int setTrialStrain(const Vector& strain) override {
    if (strain.Size() != getOrder()) return -1;
    Moment next = committed_;
    Components increment{};
    for (int i = 0; i < getOrder(); ++i) {
      next.strain[place(i)] = strain(i);
      increment[place(i)] = (strain(i) - committed_.strain[place(i)]) * (place(i) < 3 ? 1 : 0.5);
    }
    if (!move(next, SymmetricTensor{increment.data()})) return -1;
    trial_ = next;
    return 0;
  }
  int setTrialStrain(const Vector& strain, const Vector& /*rate*/) override { return setTrialStrain(strain); }

  const Vector& getStrain() override { return shown(trial_.strain, strain_); }
  const Vector& getStress() override { return shown(trial_.stress, stress_); }
  const Matrix& getTangent() override { return shown(tangent_, stiffness_); }
  const Matrix& getInitialTangent() override {
    return shown(elastic(soil_at(committed_)), initial_stiffness_);
  }
  double getRho() override { return shared_->constants.density; }

  int commitState() override {
    committed_ = trial_;
    return show_committed();
  }
  int revertToLastCommit() override { return show_committed(); }
  int revertToStart() override {
    committed_ = {};
    return show_committed();
  }

  /// With the history. The caller owns it.
  NDMaterial* getCopy() override { return getCopy(getType()); }

  NDMaterial* getCopy(const char* type) override {
    const std::string_view name = type;
    const bool plane = name == "PlaneStrain" || name == "PlaneStrain2D";
    if (!plane && name != "ThreeDimensional" && name != "3D") return NDMaterial::getCopy(type);
    return new SeisfieldSoil{*this, plane};
  }

  [[nodiscard]] const char* getType() const override { return plane_ ? "PlaneStrain" : "ThreeDimensional"; }
  [[nodiscard]] int getOrder() const override { return plane_ ? 3 : 6; }

  /// updateMaterialStage reaches one element, so all copies of a material share their stage.
  int setParameter(const char** words, int count, Parameter& parameter) override {
    const bool is_stage = count >= 2 && std::string_view{words[0]} == "updateMaterialStage";
    return is_stage && std::strtol(words[1], nullptr, 10) == getTag() ? parameter.addObject(1, this) : -1;
  }

  int updateParameter(int /*number*/, Information& value) override {
    shared_->is_elastic = value.theInt == 0 && value.theDouble == 0;
    return 0;
  }

  int sendSelf(int commit, OpenSeesChannel& channel) override {
    auto reals =
        std::bit_cast<Reals>(Packet{static_cast<double>(getTag()), plane_ ? 1.0 : 0.0,
                                    shared_->is_elastic ? 1.0 : 0.0, shared_->constants, committed_});
    return channel.sendVector(getDbTag(), commit, Vector{reals.data(), static_cast<int>(reals.size())});
  }

  int recvSelf(int commit, OpenSeesChannel& channel, FEM_ObjectBroker& /*broker*/) override {
    Reals reals{};
    Vector view{reals.data(), static_cast<int>(reals.size())};
    if (channel.recvVector(getDbTag(), commit, view) < 0) return -1;
    return reported("SeisfieldSoil", -1, [&] {
      const auto packet = std::bit_cast<Packet>(reals);
      const Shared received{packet.constants, packet.constants.soil(), packet.is_elastic != 0};
      // Copies of one material go on sharing their stage.
      if (static_cast<int>(packet.tag) != getTag()) shared_ = std::make_shared<Shared>(received);
      *shared_ = received;
      setTag(static_cast<int>(packet.tag));
      plane_ = packet.is_plane != 0;
      committed_ = packet.committed;
      return show_committed();
    });
  }

  void Print(OPS_Stream& out, int flag) override {
    const Iwan soil = soil_at(committed_);
    if (flag == OPS_PRINT_PRINTMODEL_JSON) {
      out << "\t\t\t{\"type\": \"SeisfieldSoil\", \"name\": " << getTag()
          << ", \"G\": " << soil.shear_modulus() << ", \"K\": " << soil.bulk_modulus()
          << ", \"rho\": " << getRho() << "}";
      return;
    }
    out << "SeisfieldSoil " << getTag() << ", " << getType() << ", stage " << (shared_->is_elastic ? 0 : 1)
        << ": G " << soil.shear_modulus() << ", K " << soil.bulk_modulus() << ", rho " << getRho()
        << ", peak shear strain " << committed_.state.peak_strain() << "\n";
  }

 private:
  using Components = std::array<double, 6>;

  struct Shared {
    SoilConstants constants;
    Iwan soil;
    bool is_elastic = false;
  };

  struct Moment {
    Iwan::State state{};
    Components strain{}, stress{}, initial_stress{};
    double has_initial_stress = 0;
  };

  struct Packet {
    double tag, is_plane, is_elastic;
    SoilConstants constants;
    Moment committed;
  };
  using Reals = std::array<double, sizeof(Packet) / sizeof(double)>;

  SeisfieldSoil(const SeisfieldSoil& other, bool plane)
      : NDMaterial{other.getTag(), class_tag},
        shared_{other.shared_},
        plane_{plane},
        committed_{other.committed_},
        trial_{other.trial_},
        tangent_{other.tangent_} {}

  /// Plane strain has 11, 22 and 12.
  [[nodiscard]] int place(int component) const { return plane_ && component == 2 ? 3 : component; }

  /// Before stage 0 has given it a stress, a soil is as at its reference pressure.
  [[nodiscard]] Iwan soil_at(const Moment& moment) const {
    const auto dependence = shared_->constants.dependence();
    if (!dependence || shared_->is_elastic || moment.has_initial_stress == 0) return shared_->soil;
    const Components& stress = moment.initial_stress;
    return shared_->soil.at_mean_stress(-(stress[0] + stress[1] + stress[2]) / 3, *dependence);
  }

  static TensorTangent elastic(const Iwan& soil) { return soil.update({}, SymmetricTensor::Zero()).tangent; }

  bool move(Moment& moment, const SymmetricTensor& increment) {
    const Iwan soil = soil_at(moment);
    TensorTangent tangent;
    SymmetricTensor change;
    if (shared_->is_elastic) {
      tangent = elastic(soil);
      change = tangent * increment;
      moment.state = {};
      moment.initial_stress = moment.stress;
    } else {
      change = soil.advance(moment.state.reals, moment.state.reals, increment, ops_Dt, &tangent);
    }
    if (!change.allFinite()) return false;
    for (int i = 0; i < 6; ++i) moment.stress[i] = moment.initial_stress[i] + change[i];
    if (shared_->is_elastic) {
      moment.initial_stress = moment.stress;
      moment.has_initial_stress = 1;
    }
    tangent_ = tangent;
    return true;
  }

  /// The next step may unload, so its first iteration gets the elastic tangent.
  int show_committed() {
    trial_ = committed_;
    tangent_ =
        soil_at(committed_).update({}, SymmetricTensor::Zero(), shared_->is_elastic ? 0 : ops_Dt).tangent;
    return 0;
  }

  const Vector& shown(const Components& values, Vector& out) const {
    out.resize(getOrder());
    for (int i = 0; i < getOrder(); ++i) out(i) = values[place(i)];
    return out;
  }

  const Matrix& shown(const TensorTangent& tangent, Matrix& out) const {
    out.resize(getOrder(), getOrder());
    for (int j = 0; j < getOrder(); ++j) {
      for (int i = 0; i < getOrder(); ++i) out(i, j) = tangent(place(i), place(j)) * (place(j) < 3 ? 1 : 0.5);
    }
    return out;
  }

  std::shared_ptr<Shared> shared_;
  bool plane_ = false;
  Moment committed_, trial_;
  TensorTangent tangent_;
  Vector strain_, stress_;
  Matrix stiffness_, initial_stiffness_;
};

// NOLINTEND(readability-identifier-naming)

}  // namespace seisfield::app
