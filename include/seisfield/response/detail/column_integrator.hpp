// Central differences on a ColumnMesh, in motion relative to the input. Node i is the top of element i, and
// the last node is the base. docs/site-response.md states the scheme.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <numbers>
#include <vector>

#include <seisfield/core/detail/pack.hpp>
#include <seisfield/response/column_mesh.hpp>
#include <seisfield/response/energy_balance.hpp>

namespace seisfield::detail {

class ColumnIntegrator {
 public:
  /// From each element's strain increment to its material's stress. Both arrays are padded to whole packs.
  using MaterialStep = std::function<void(const double*, double*)>;

  ColumnIntegrator(const ColumnMesh& mesh, ColumnBase base, double step)
      : count_{std::ssize(mesh.elements())},
        step_{step},
        impedance_{base == ColumnBase::rigid ? 0 : mesh.base_impedance()},
        blocks_(packs_for(count_ + 1)) {
    for (auto* values :
         {&velocity_, &acceleration_, &displacement_, &increment_, &elastic_, &material_stress_, &stress_}) {
      values->resize(blocks_.size() + 2);  // a pack of zeros at each end
    }
    std::array<double, relaxation_count> gains{};
    for (Index k = 0; k < relaxation_count; ++k) {
      const double half_turn = std::numbers::pi * mesh.band_.frequency(k) * step;
      gains[k] = 1 / (1 + half_turn);
      decays_[k] = (1 - half_turn) * gains[k];
    }
    double mass_above = 0;
    for (Index e = 0; e < count_; ++e) {
      const ColumnElement& element = mesh.elements()[e];
      const Relaxation& relaxation = mesh.relaxations_[element.layer];
      Block& block = blocks_[e / pack_width];
      const Index lane = e % pack_width;
      block.thickness[lane] = element.thickness;
      block.strain_per_velocity[lane] = step / element.thickness;
      block.viscosity[lane] = element.viscosity / (2 * step);
      block.modulus[lane] = element.shear_modulus;
      block.smooth_above[lane] = element.shear_modulus / element.thickness * mesh.smoothing_[e] / step;
      block.smooth_below[lane] = element.shear_modulus / element.thickness * mesh.smoothing_[e + 1] / step;
      block.relaxed[lane] = relaxation.relaxed;
      for (Index k = 0; k < relaxation_count; ++k)
        block.weights[k].value[lane] = gains[k] * relaxation.weights[k];
      const double half_mass = element.density * element.thickness / 2;
      set_node(e, mass_above + half_mass, 1, step);
      mass_above = half_mass;
    }
    // The dashpot acts on the mean of the base's old and new velocity.
    const double drag = impedance_ * step / (2 * mass_above);
    set_node(count_, mass_above, (1 - drag) / (1 + drag), base == ColumnBase::rigid ? 0 : step / (1 + drag));
  }

  /// Takes the velocities from half a step before the present time to half a step after it.
  [[gnu::flatten]] void accelerate(double input) {
    const double* const stress = data(stress_);
    double* const velocity = data(velocity_);
    double* const acceleration = data(acceleration_);
    const double base_before = velocity[count_];
    Pack momentum{};
    for (Index i = 0; const Block& block : blocks_) {
      const Pack absolute = (load_pack(stress + i) - load_pack(stress + i - 1)) * block.inverse_mass;
      const Pack before = load_pack(velocity + i);
      const Pack after = block.kept * before + block.impulse * (absolute - input);
      momentum += block.mass * (before + after);
      store_pack(velocity + i, after);
      store_pack(acceleration + i, absolute);
      i += pack_width;
    }
    const double base_mean = (base_before + velocity[count_]) / 2;
    base_acceleration_ = input + (velocity[count_] - base_before) / step_;
    radiated_ += impedance_ * base_mean * base_mean * step_;
    last_input_work_ = momentum * (-input * step_ / 2);
    input_work_ += last_input_work_;
    input_ = input;
  }

  /// Takes displacements, strains and stresses one step on.
  [[gnu::flatten]] void deform(const MaterialStep& materials) {
    const double* const velocity = data(velocity_);
    double* const displacement = data(displacement_);
    double* const increments = data(increment_);
    double* const elastic = data(elastic_);  // increments of stress at the small-strain modulus
    double* const material_stress = data(material_stress_);
    double* const stress = data(stress_);
    const double step = step_;
    const auto decays = decays_;
    for (Index i = 0; const Block& block : blocks_) {
      const Pack here = load_pack(velocity + i);
      const Pack increment = block.strain_per_velocity * (load_pack(velocity + i + 1) - here);
      store_pack(increments + i, increment);
      store_pack(elastic + i, block.modulus * increment);
      store_pack(displacement + i, load_pack(displacement + i) + step * here);
      i += pack_width;
    }
    materials(increments, material_stress);
    Pack material_work{}, total_work{};
    for (Index i = 0; Block & block : blocks_) {
      const Pack increment = load_pack(increments + i), own = load_pack(material_stress + i);
      // The strain rate is carried on to the new time, to keep second order.
      Pack total = block.relaxed * own + block.viscosity * (3 * increment - block.last_increment);
      total += block.smooth_above * (load_pack(elastic + i) - load_pack(elastic + i - 1)) +
               block.smooth_below * (load_pack(elastic + i) - load_pack(elastic + i + 1));
#pragma GCC unroll 4
      for (Index k = 0; k < relaxation_count; ++k) {
        Pack& memory = block.memories[k].value;
        memory = decays[k] * memory + block.weights[k].value * (own - block.last_own);
        total += memory;
      }
      const Pack slip = block.thickness * increment;
      material_work += slip * (own + block.last_own);
      total_work += slip * (total + load_pack(stress + i));
      store_pack(stress + i, total);
      block.last_increment = increment;
      block.last_own = own;
      block.strain += increment;
      block.peaks.strain = lane_max(block.peaks.strain, lane_abs(block.strain));
      block.peaks.stress = lane_max(block.peaks.stress, lane_abs(total));
      i += pack_width;
    }
    material_work_ += material_work / 2;
    total_work_ += total_work / 2;
  }

  /// After accelerate(): notes the peaks of motion.
  [[gnu::flatten]] void observe() {
    double* const acceleration = data(acceleration_);
    const double* const displacement = data(displacement_);
    acceleration[count_] = base_acceleration_;
    const double base = displacement[count_];
    const auto middle = [](const double* at) { return (load_pack(at) + load_pack(at + 1)) / 2; };
    for (Index i = 0; Block & block : blocks_) {
      block.peaks.acceleration = lane_max(block.peaks.acceleration, lane_abs(middle(acceleration + i)));
      block.peaks.displacement =
          lane_max(block.peaks.displacement, lane_abs(middle(displacement + i) - base));
      i += pack_width;
    }
  }

  /// The most strained element if one is past the limit or not finite, else -1.
  [[nodiscard]] Index failed_element(double max_strain) const {
    Pack failed{};
    for (const Block& block : blocks_) failed = block.peaks.strain <= max_strain ? failed : Pack{} + 1;
    if (!any_lane(failed > 0)) return -1;
    Index worst = 0;
    for (Index e = 1; e < count_ && !std::isnan(peaks(worst).strain); ++e) {
      if (!(peaks(e).strain <= peaks(worst).strain)) worst = e;
    }
    return worst;
  }

  [[nodiscard]] double acceleration(Index node) const { return data(acceleration_)[node]; }
  [[nodiscard]] double displacement(Index node) const {
    return data(displacement_)[node] - data(displacement_)[count_];
  }
  [[nodiscard]] double stress(Index element) const { return data(stress_)[element]; }
  [[nodiscard]] double strain(Index element) const {
    return blocks_[element / pack_width].strain[element % pack_width];
  }

  [[nodiscard]] PeakResponse peaks(Index element) const {
    const Peaks& all = blocks_[element / pack_width].peaks;
    const Index lane = element % pack_width;
    return {0, 0, all.strain[lane], all.stress[lane], all.acceleration[lane], all.displacement[lane]};
  }

  /// After observe().
  [[nodiscard]] EnergyBalance energy() const {
    EnergyBalance balance{.radiated = radiated_};
    for (Index lane = 0; lane < pack_width; ++lane) {
      balance.input += input_work_[lane] - last_input_work_[lane] / 2;
      balance.material += material_work_[lane];
      balance.damping += total_work_[lane] - material_work_[lane];
    }
    for (Index node = 0; node <= count_; ++node) {
      const double now = data(velocity_)[node] - step_ / 2 * (acceleration(node) - input_);
      balance.kinetic += blocks_[node / pack_width].mass[node % pack_width] * now * now / 2;
      if (node == count_) balance.radiated -= impedance_ * now * now * step_ / 2;  // the step's second half
    }
    return balance;
  }

 private:
  /// Containers would drop the alignment of a bare Pack.
  struct Boxed {
    Pack value{};
  };

  struct Peaks {
    Pack strain{}, stress{}, acceleration{}, displacement{};
  };

  /// A pack of nodes and of the elements below them. Lanes past the base are zeros, and stay at rest.
  struct Block {
    Pack mass{}, inverse_mass{}, kept{}, impulse{};
    Pack thickness{}, strain_per_velocity{}, viscosity{}, relaxed{}, modulus{}, smooth_above{},
        smooth_below{};
    std::array<Boxed, relaxation_count> weights{}, memories{};
    Pack strain{}, last_increment{}, last_own{};
    Peaks peaks;
  };

  static double* data(std::vector<Boxed>& values) {
    return reinterpret_cast<double*>(values.data()) + pack_width;
  }
  static const double* data(const std::vector<Boxed>& values) {
    return reinterpret_cast<const double*>(values.data()) + pack_width;
  }

  void set_node(Index node, double mass, double kept, double impulse) {
    Block& block = blocks_[node / pack_width];
    block.mass[node % pack_width] = mass;
    block.inverse_mass[node % pack_width] = 1 / mass;
    block.kept[node % pack_width] = kept;
    block.impulse[node % pack_width] = impulse;
  }

  Pack input_work_{}, last_input_work_{}, material_work_{}, total_work_{};
  Index count_;
  double step_;
  double impedance_;
  std::array<double, relaxation_count> decays_{};
  std::vector<Block> blocks_;
  std::vector<Boxed> velocity_, acceleration_, displacement_, increment_, elastic_, material_stress_, stress_;
  double input_ = 0, base_acceleration_ = 0, radiated_ = 0;
};

}  // namespace seisfield::detail
