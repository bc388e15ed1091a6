// The sites and the motions of seisfield-response.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <seisfield/response/study.hpp>

#include "response/flags.hpp"

namespace seisfield::app::response_program {

struct Sites {
  std::optional<SoilSite> base;  ///< Absent if there is only a list.
  SiteEnsemble all;
  std::vector<std::string> names{};  ///< Of a list's profiles.
};

/// What the analyses run on.
struct Case {
  const Settings& settings;
  Sites sites;
  Ensemble ensemble;
  std::vector<StudyMotion> motions;
  SoilAnalysis analysis;  ///< Of the base site, or else of the first listed.
  Eigen::VectorXd periods;
  std::optional<Record> recorded{};

  /// With one motion, one level and a base site, the motion at that level. Its analysis is reported in full.
  std::optional<Record> record{};
  std::optional<RvtMotion> spectrum{};

  [[nodiscard]] const Profile& profile() const { return analysis.site().profile(); }
  [[nodiscard]] bool is_random() const {
    return settings.randomize != "none" || settings.profiles || settings.vary_curves;
  }
};

Case read_case(Program& program, const Settings& settings);

}  // namespace seisfield::app::response_program
