// uniaxialMaterial SeisfieldShear: the Davidenkov material of Liu (2018).
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include <seisfield/soil/davidenkov.hpp>

#include "command.hpp"
#include "trial_material.hpp"

namespace seisfield::app {

// NOLINTBEGIN(readability-identifier-naming): the names are OpenSees'

class SeisfieldShear : public TrialMaterial<SeisfieldShear, UniaxialMaterial, Davidenkov<>> {
 public:
  static constexpr int class_tag = 87100;  // far above OpenSees' own
  static constexpr const char* usage = "uniaxialMaterial SeisfieldShear tag G A B gamma0 <-beta beta>";

  /// G, A, B, gamma0 and beta.
  using Constants = std::array<double, 5>;

  SeisfieldShear(int tag, const Constants& constants)
      : TrialMaterial{material_of(constants), constants[4], tag, class_tag}, constants_{constants} {}

  /// With no words it is a blank one, which OpenSees asks for to receive into.
  static UniaxialMaterial* from_command() {
    return reported<UniaxialMaterial*>(usage, nullptr, [] {
      Constants constants{1, 1, 0.5, 1, 0};
      if (!has_words()) return new SeisfieldShear{0, constants};
      const int tag = next_integer("the tag");
      read_numbers("the backbone", std::span{constants}.first(4));
      while (has_words()) {
        if (const std::string word = next_word(); word != "-beta")
          throw InvalidArgument{"there is no option " + word};
        read_numbers("-beta", std::span{constants}.last(1));
      }
      return new SeisfieldShear{tag, constants};
    });
  }

  int sendSelf(int commit, OpenSeesChannel& channel) override {
    Packet reals{static_cast<double>(getTag()), committed().strain, committed().rate, committed().stress};
    std::ranges::copy(committed().state.packed(), std::ranges::copy(constants_, reals.begin() + leading).out);
    return channel.sendVector(getDbTag(), commit, Vector{reals.data(), static_cast<int>(reals.size())});
  }

  int recvSelf(int commit, OpenSeesChannel& channel, FEM_ObjectBroker& /*broker*/) override {
    Packet reals{};
    Vector view{reals.data(), static_cast<int>(reals.size())};
    if (channel.recvVector(getDbTag(), commit, view) < 0) return -1;
    return reported(usage, -1, [&] {
      setTag(static_cast<int>(reals[0]));
      std::copy_n(reals.begin() + leading, constants_.size(), constants_.begin());
      restore(material_of(constants_), constants_[4],
              {State::unpacked(std::span<const double>{reals}.last<State::size>()), reals[1], reals[2],
               reals[3]});
      return 0;
    });
  }

  void Print(OPS_Stream& out, int flag) override {
    const bool json = flag == OPS_PRINT_PRINTMODEL_JSON;
    out << (json ? "\t\t\t{\"type\": \"SeisfieldShear\", \"name\": " : "SeisfieldShear ") << getTag();
    for (std::size_t i = 0; const char* name : {"G", "A", "B", "gamma0", "beta"})
      out << (json ? ", \"" : ", ") << name << (json ? "\": " : " ") << constants_[i++];
    out << (json ? "}" : "\n");
  }

 private:
  using State = HysteresisState<>;
  static constexpr std::size_t leading = 4;  // the tag, strain, rate and stress
  using Packet = std::array<double, leading + Constants{}.size() + State::size>;

  static Davidenkov<> material_of(const Constants& c) { return {c[0], {c[1], c[2], c[3]}}; }

  Constants constants_;
};

// NOLINTEND(readability-identifier-naming)

}  // namespace seisfield::app
