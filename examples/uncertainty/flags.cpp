#include <algorithm>

#include "uncertainty/flags.hpp"

namespace seisfield::app::uncertainty_program {

void add_flags(Program& program, Settings& settings) {
  settings.motion.add_to(program, "The motion of the rock, which is scaled to each level");
  program.option("--levels", settings.levels, "LIST", "Input PGAs in g, at least two")
      .within(1e-6, 10)
      .shown_default("0.1,0.3,0.5; for one --profile, nine from 0.1 to 0.5");
  program.option("--cov", settings.site.cov, "RATIO", "The coefficient of variation of each layer's Vs")
      .within(1e-3, 0.95)
      .shown_default("by Moss (2008)");
  program.option("--rho", settings.site.rho, "RHO", "The correlation of Vs between adjacent layers")
      .within(-0.99, 0.99);
  program.option("--validation", settings.validation, "N", "Fresh cases for each site").within(1, 1e6);
  settings.soil.add_to(program);
}

Study read_study(Program& program, Settings settings) {
  const SoilFlags& soil = settings.soil;
  program.only_with({"--profile"}, settings.motion.given(), "--motion");
  program.only_with({"--where"}, soil.profile.has_value(), "--profile");
  require(program.count() >= 2, "--count is ", program.count(), "; a deviation needs at least 2");
  doubt_soil_flags(program, soil);
  if (!soil.profile) {
    program.synthetic(text("the class C, D and E columns of Liu (2018)",
                           settings.motion.given() ? "" : ", under a made-up motion"));
  }
  const Record motion = settings.motion.given() ? settings.motion.read(program) : synthetic_rock_motion();
  if (program.given("--scale"))
    program.warn("The motion is scaled to each of --levels, whatever the size of --scale.");

  std::vector<double>& levels = settings.levels;
  if (levels.empty() && soil.profile) levels = {0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5};
  if (levels.empty()) levels = {0.1, 0.3, 0.5};
  std::ranges::sort(levels);
  require(levels.size() >= 2 && std::ranges::adjacent_find(levels) == levels.end(),
          "--levels needs at least two values, all different");
  if (levels.back() > 2)
    program.warn("--levels are in g, and ", levels.back(), " g is beyond nearly all records.");

  Study study{.levels = levels, .compared = levels};
  if (levels.size() > 3) study.compared = {levels.front(), levels[levels.size() / 2], levels.back()};
  settings.site.column = soil.column;
  const auto add = [&](const char* name, const SoilSite& site) {
    study.sites.push_back({name, {SiteMaterials{site, soil.materials}, motion, settings.site}});
  };
  if (soil.profile) {
    add("site", read_soil_site(program, soil));
  } else {  // Table 5.4
    add("C", SoilSite{thesis_column(424, 805, 1128), {soil.table.soil}, soil.table.ground});
    add("D", SoilSite{thesis_column(322, 446, 646), {soil.table.soil}, soil.table.ground});
    add("E", SoilSite{thesis_column(170, 287, 479), {soil.table.soil}, soil.table.ground});
  }
  describe_materials(program, study.sites.front().model.materials(), soil);
  return study;
}

}  // namespace seisfield::app::uncertainty_program
