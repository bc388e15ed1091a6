#include <seisfield/io/motion_tables.hpp>
#include <seisfield/io/site_list.hpp>
#include <seisfield/signal/compatible_motion.hpp>
#include <seisfield/velocity/layering.hpp>

#include "response/input.hpp"

namespace seisfield::app::response_program {
namespace {

RvtMotion read_spectrum(Program& program, const Settings& settings, const Path& file) {
  const Table table = program.read_table(file);
  const RecordOptions& options = settings.records.options;
  const double duration = settings.duration.value();
  const SpectrumTable given = naming_flags([&] {
    return settings.fourier ? read_fourier_spectrum(table, options) : read_target_spectrum(table, options);
  });
  try {
    if (settings.fourier) return {given.abscissa, given.values, duration};
    CompatibleMotion found = compatible_motion(given.abscissa, given.values, duration);
    program.say("The input motion meets the target spectrum to ", percent(found.misfit),
                " at its periods, and to ", percent(found.misfit_between), " between them");
    if (found.misfit_between > 0.1) {
      program.warn(
          "The input's spectrum is ragged, since no smooth motion has the target's. A design PGA is "
          "often too low for its plateau; without the shortest periods the rest is met better.");
    }
    if (found.misfit > 0.03) {
      program.warn("No motion of ", duration, " s was found with the target spectrum; it is missed most at ",
                   found.period, " s. Amplification suffers less than the surface spectrum.");
    }
    return std::move(found.motion);
  } catch (const InvalidArgument& error) {
    throw FileError{file.string(), error.what()};
  }
}

StudyMotion spectral_motion(Program& program, const Settings& settings) {
  const Path file = settings.fourier ? settings.fourier.value() : settings.target.value();
  const RvtMotion motion = read_spectrum(program, settings, file).scaled(settings.records.scale);
  const double pga = motion.peak() / standard_gravity, longest = std::ranges::max(settings.periods);
  require(pga > 0, file.string(), ": its amplitudes are all 0");
  program.note(file.filename().string(), ": ", motion.frequencies()[0], " to ",
               motion.frequencies()[motion.size() - 1], " Hz for ", motion.duration(),
               " s, with an expected peak of ", pga, " g.");
  if (pga > 5) program.warn("No earthquake has shaken so hard; check the spectrum's unit.");
  if (longest * motion.frequencies()[0] > 1) {
    program.warn("The input has nothing under ", motion.frequencies()[0], " Hz, so results beyond ",
                 1 / motion.frequencies()[0], " s do not show the site at their period.");
  }
  return {motion, file.filename().string()};
}

std::vector<StudyMotion> read_motions(Program& program, const Settings& settings) {
  if (settings.is_rvt()) return {spectral_motion(program, settings)};
  std::vector<SuiteEntry> entries;
  entries.reserve(settings.motions.size());
  for (const Path& file : settings.motions) {
    const bool is_unique = std::ranges::count(settings.motions, file.filename(), &Path::filename) == 1;
    entries.push_back({file, 1, (is_unique ? file.filename() : file).string()});
  }
  if (settings.suite) {
    const Table table = read_suite_table(*settings.suite);
    program.track(table);
    std::ranges::copy(read_suite(table, settings.suite->parent_path()), std::back_inserter(entries));
  }
  if (entries.empty()) return {{synthetic_rock_motion().scaled(settings.records.scale), "synthetic"}};

  std::vector<StudyMotion> motions;
  bool is_scaled = false;
  for (const SuiteEntry& entry : entries) {
    program.reads(entry.file);
    RecordFlags flags = settings.records;
    flags.scale *= entry.scale;
    is_scaled = is_scaled || flags.scale != 1;
    Record record = read_component(program, flags, entry.file);
    require(record.peak() > 0 || (entries.size() == 1 && settings.levels.empty()), entry.file.string(),
            ": its samples are all 0, so it has no amplification");
    motions.push_back({std::move(record), entry.name});
  }
  if (is_scaled && !settings.levels.empty())
    program.warn("--levels sets each record's peak, whatever its scale.");
  return motions;
}

SiteEnsemble layered_sites(Program& program, const Settings& settings, const SoilSite& site) {
  const Profile& log = site.profile();
  Layering found{.interfaces = settings.interfaces};
  if (!program.given("--interfaces")) found = find_layering(log);
  const LayeredModel model = fit_layers(log, found.interfaces, {.single_row_cov = found.single_row_cov});
  const auto assumed = std::ranges::count_if(model.layers, &LayerStatistics::has_one_value);
  program.note("Random profiles follow the layered method in ", counted(std::ssize(model.layers), "layer"),
               assumed == 0 ? ""
                            : text("; ", assumed, " with one velocity take an assumed CoV of ",
                                   percent(found.single_row_cov, 0)),
               ". seisfield-profiles has all its options, and writes a table for --profiles.");
  return {site, settings.boreholes.applied(discretize(model), model)};
}

Sites read_sites(Program& program, const Settings& settings) {
  const SoilFlags& soil = settings.soil;
  std::optional<SoilSite> base;
  if (soil.profile) base = read_soil_site(program, soil, !settings.profiles);
  if (settings.profiles) {
    SoilTableOptions options = soil_options(program, soil);
    SiteList list = read_site_list(read_layers(program, *settings.profiles, options.layers), options, base);
    for (const std::string& note : list.notes) program.note(note);
    for (const std::string& warning : list.warnings) program.warn(warning);
    warn_of_doubtful_profile(program, list.sites.front().profile());
    return {base, SiteEnsemble{std::move(list.sites)}, std::move(list.names)};
  }
  if (!base) {
    const bool has_motion = !settings.motions.empty() || settings.suite || settings.is_rvt();
    program.synthetic(text("the 152 m class D column of Liu (2018) in 100 layers",
                           has_motion ? "" : ", under a made-up motion"));
    base.emplace(resample(thesis_column(322, 446, 646), 1.52), std::vector{soil.table.soil},
                 soil.table.ground);
  }
  if (settings.randomize == "layered") return {base, layered_sites(program, settings, *base)};
  if (settings.randomize == "none") return {base, *base};
  const ToroSampler sampler{base->profile(), settings.toro.options()};
  program.note("Random profiles follow Toro's class ", toro_class_word(sampler.options().site_class.value()),
               ".");
  return {base, {*base, sampler}};
}

Ensemble realizations_of(Program& program, const Settings& settings, const Sites& sites) {
  constexpr Index usual_count = 30;  // the least that EPRI (2013) asks for
  Ensemble ensemble = program.ensemble();
  if (const auto listed = sites.all.size()) {
    require(ensemble.first + std::max<Index>(ensemble.count, 1) <= *listed,
            "--first and --count reach past the ", counted(*listed, "profile"), " of --profiles");
    if (ensemble.count == 0) ensemble.count = *listed - ensemble.first;
  }
  if (ensemble.count == 0)
    ensemble.count = settings.randomize != "none" || settings.vary_curves ? usual_count : 1;
  return ensemble;
}

void describe_soils(Program& program, const Settings& settings, const SoilAnalysis& analysis) {
  const SoilSite& site = analysis.site();
  if (const auto materials = analysis.davidenkov()) {
    describe_materials(program, *materials, settings.soil);
    if (settings.vary_curves && !settings.analysis.reversals)
      program.note(
          "Davidenkov's soil takes from random curves only their reference strain and small-strain damping.");
  } else if (settings.is_calibrated()) {
    const auto given = std::ranges::count_if(site.soils(), &LayerSoil::has_strength);
    program.note("The soil follows ", curve_words(site),
                 " up to a strain of 0.1 to 0.3%, and then tends to its strength, which is ",
                 given == 0                       ? "estimated from Vs and the stress"
                 : given == site.profile().size() ? "as given"
                                                  : "as given or else estimated",
                 ".");
  } else if (settings.is(AnalysisKind::equivalent_linear)) {
    if (!settings.soil.curves) program.note("Without --curves the soil follows ", curve_words(site), ".");
    note_unused_strength(program, site);
  }
}

}  // namespace

Case read_case(Program& program, const Settings& settings) {
  Sites sites = read_sites(program, settings);
  const Ensemble ensemble = realizations_of(program, settings, sites);
  SoilAnalysis analysis{sites.base ? *sites.base : sites.all.site(ensemble.first), settings.analysis};
  Case given{settings,
             std::move(sites),
             ensemble,
             read_motions(program, settings),
             std::move(analysis),
             Eigen::VectorXd::Map(settings.periods.data(), std::ssize(settings.periods))};
  if (given.motions.size() == 1 && settings.levels.size() <= 1 && given.sites.base) {
    const auto at_level = [&](const auto& motion) {
      return settings.levels.empty() ? motion
                                     : motion.scaled(settings.levels[0] * standard_gravity / motion.peak());
    };
    if (const auto* record = std::get_if<Record>(&given.motions[0].motion)) given.record = at_level(*record);
    if (const auto* spectrum = std::get_if<RvtMotion>(&given.motions[0].motion))
      given.spectrum = at_level(*spectrum);
  }
  program.only_with({"--recorded", "--depths"}, given.record.has_value(),
                    "one record at one level, and one --profile");
  if (settings.recorded) given.recorded = read_component(program, settings.records, *settings.recorded);
  describe_soils(program, settings, given.analysis);
  return given;
}

}  // namespace seisfield::app::response_program
