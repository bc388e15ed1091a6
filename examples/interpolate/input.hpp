// From the files and flags of seisfield-interpolate to stations and targets.
#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/motion/station_records.hpp>

#include "common/synthetic_array.hpp"
#include "interpolate/station_files.hpp"
#include "support/input.hpp"

namespace seisfield::app {

struct NamedSites {
  std::vector<std::string> names;
  SiteFeatures features;
  Places places;
};

struct ArrayInput {
  NamedSites sites;
  StationRecords stations;
  std::optional<NamedSites> targets;
};

class ArrayFlags {
 public:
  void add_to(Program& program) {
    program
        .option("--stations", stations_, "FILE",
                "A row a station: station, longitude and latitude or x and y; optionally vs30, and file and "
                "file2")
        .needs("--records");
    program
        .option("--records", records_, "DIR",
                text("STATION.csv with columns east and north, or a file a component with the station in its "
                     "name: ",
                     record_formats))
        .needs("--stations");
    program
        .option("--targets", targets_, "FILE", "A row a site to estimate: station, coordinates and features")
        .needs("--stations");
    reading_.add_to(program, "--records");
    program
        .option("--features", features_, "LIST",
                "Columns of both tables to use beside the place, or none; vs30 enters as its logarithm")
        .needs("--stations")
        .shown_default("vs30, if both have it");
    program.option("--step", alignment_.time_step, "S", "The time step to bring all records to")
        .within(1e-9, 1e6)
        .shown_default("the longest");
    program.choice("--span", alignment_.span, {{"whole", TimeSpan::whole}, {"overlap", TimeSpan::overlap}},
                   "From the first start to the last end, padded with zeros; or only while all records run");
    program.option("--band", band_, "LOW,HIGH", "The corners in Hz of a filter that the records went through")
        .non_negative();
    program.toggle("--skip-bad", skip_bad_,
                   "Leave out, and name, stations whose records are missing, dead or unreadable");
  }

  [[nodiscard]] ArrayInput read(Program& program) const {
    if (!band_.empty() && (band_.size() != 2 || band_[0] >= band_[1]))
      throw InvalidArgument{"--band must read LOW,HIGH, with LOW < HIGH"};
    StationOptions options{.alignment = alignment_};
    if (!band_.empty()) options.passbands.push_back({band_[0], band_[1]});
    if (!stations_) return synthetic(program, options);

    if (std::error_code absent;
        std::filesystem::equivalent(records_, program.output("records/any").parent_path(), absent))
      throw InvalidArgument{"the estimates would overwrite the files of --records; choose another --out"};
    Table table = located_rows(program, read_main_table(program, *stations_));
    std::optional<Table> targets;
    if (targets_) targets = located_rows(program, read_table(*targets_));
    const std::vector<std::string> features = chosen_features(program, table, targets);
    const bool on_globe =
        has_geo_points(table) && (!targets || has_geo_points(*targets) || !table.has(columns::x));
    std::optional<NamedSites> wanted;
    if (targets) wanted = named_sites(*targets, features, on_globe);
    std::vector<HorizontalMotion> motions = read_motions(program, table, options);
    const NamedSites sites = named_sites(table, features, on_globe);
    options.names = sites.names;
    return {sites, StationRecords{sites.features, std::move(motions), options}, wanted};
  }

 private:
  [[nodiscard]] ArrayInput synthetic(Program& program, const StationOptions& options) const {
    if (program.given("--where")) throw InvalidArgument{"--where needs --stations"};
    program.synthetic("a wave across a basin, recorded by 40 stations, and two sites between them");
    const RandomStream random{Seed{7}, 0};
    Points<2> places;
    std::vector<std::string> names;
    std::vector<HorizontalMotion> motions;
    for (Index i = 0; i < 40; ++i) {
      places.emplace_back(8000 * random.uniform(2 * i) - 4000, 6000 * random.uniform(2 * i + 1) - 3000);
      names.push_back(text("S", i + 1));
      const HorizontalMotion motion = synthetic_basin_motion(places.back(), i);
      motions.push_back({motion.east.scaled(reading_.scale), motion.north.scaled(reading_.scale)});
    }
    const Points<2> targets{{0, 0}, {2500, -1500}};
    return {{names, places, Places{places}},
            StationRecords{places, motions, options},
            NamedSites{{"centre", "edge"}, targets, Places{targets}}};
  }

  [[nodiscard]] std::vector<std::string> chosen_features(Program& program, const Table& stations,
                                                         const std::optional<Table>& targets) const {
    if (!features_.empty())
      return features_ == std::vector<std::string>{"none"} ? std::vector<std::string>{} : features_;
    const auto has_all = [](const Table& table) {
      return table.has(columns::vs30) && table.numbers_or(columns::vs30, 0).minCoeff() > 0;
    };
    const bool used = has_all(stations) && (!targets || has_all(*targets));
    if (used || stations.has(columns::vs30))
      program.note(used ? "ln Vs30 is a feature."
                        : "Vs30 is not used, since some stations or targets lack it.");
    return used ? std::vector<std::string>{"vs30"} : std::vector<std::string>{};
  }

  static std::vector<std::string> site_names(const Table& table) {
    std::vector<std::string> names = table.texts(columns::station);
    std::set<std::string> seen;
    for (Index row = 0; row < table.rows(); ++row) {
      if (names[row].empty()) throw table.error(row, "the station has no name");
      if (!seen.insert(lower_case(names[row])).second)
        throw table.error(row, "an earlier row is also named " + excerpt(names[row]));
    }
    return names;
  }

  static NamedSites named_sites(const Table& table, const std::vector<std::string>& features, bool on_globe) {
    const auto at = [&](const auto& points) { return NamedSites{site_names(table), points, Places{points}}; };
    NamedSites sites = on_globe ? at(read_geo_points(table)) : at(read_plane_points(table));
    for (const std::string& name : features) {
      if (parse_heading(name).stem != "vs30") {
        const Quantity quantity = table.unit({name}).value_or(Unit{Quantity::any}).quantity;
        sites.features = sites.features.with(table.numbers({name, quantity}));  // in one unit for both tables
        continue;
      }
      const Eigen::VectorXd vs30 = table.numbers(columns::vs30);
      if (Index row = 0; vs30.minCoeff(&row) <= 0) throw table.error(row, "Vs30 must be > 0");
      sites.features = sites.features.with_vs30(vs30);
    }
    return sites;
  }

  [[nodiscard]] std::vector<std::vector<Path>> files_of(const Table& table,
                                                        const std::vector<std::string>& names) const {
    std::vector<std::vector<Path>> files = files_by_station(records_, names);
    for (const Column& column : {Column{"file|file1"}, Column{"file2"}}) {
      if (!table.has(column)) break;
      for (std::size_t i = 0; const std::string& name : table.texts(column)) {
        if (!name.empty() && column.names != "file2") files[i].clear();
        if (!name.empty()) files[i].push_back(records_ / name);
        ++i;
      }
    }
    return files;
  }

  // Leaves in `table` the stations that were read.
  std::vector<HorizontalMotion> read_motions(Program& program, Table& table, StationOptions& options) const {
    const std::vector<std::string> names = site_names(table);
    const auto files = files_of(table, names);
    std::vector<std::optional<StationReading>> readings(names.size());
    std::vector<std::string> faults(names.size());
    program.executor().run(table.rows(), [&](Index i) {
      program.progress("Reading records", i, table.rows());
      try {
        readings[i] = read_station(records_, names[i], files[i], reading_);
      } catch (const FileError& error) {
        if (!skip_bad_) throw;
        faults[i] = error.what();
      }
    });
    std::vector<HorizontalMotion> motions;
    std::vector<Index> kept;
    Index doubts = 0;
    for (Index i = 0; i < table.rows(); ++i) {
      std::optional<StationReading>& reading = readings[i];
      if (!reading) {
        program.warn("Station ", names[i], " is left out: ", faults[i]);
        continue;
      }
      for (const std::string& doubt : reading->doubts) {
        if (++doubts <= 10) program.warn("Station ", names[i], ": ", doubt, ".");
      }
      kept.push_back(i);
      options.passbands.push_back(reading->passband);
      motions.push_back(std::move(reading->motion));
    }
    if (doubts > 10) program.warn("There are ", doubts - 10, " more such warnings.");
    if (kept.size() < 2)
      throw FileError{table.name(), text("it has ", counted(std::ssize(kept), "usable station"),
                                         "; interpolation needs at least 2")};
    table = table.select(kept);
    tell_of_clocks(program, motions);
    return motions;
  }

  void tell_of_clocks(Program& program, const std::vector<HorizontalMotion>& motions) const {
    double shortest = INFINITY;
    double longest = 0;
    bool alike = true;
    bool timed = false;
    for (const HorizontalMotion& motion : motions) {
      shortest = std::min(shortest, motion.east.duration());
      longest = std::max(longest, motion.east.duration());
      alike = alike && share_clock(motion.east, motions[0].east);
      timed = timed || motion.east.start_time() != 0;
    }
    if (!alike) {
      program.note(
          "The records differ in start, step or length (", shortest, " to ", longest, " s), and are aligned",
          alignment_.span == TimeSpan::whole ? " and padded with zeros." : " and cut to their overlap.");
    }
    if (!timed) program.note("No record has a start time other than 0, so all are taken to start together.");
  }

  std::optional<Path> stations_, targets_;
  Path records_;
  RecordFlags reading_;
  std::vector<std::string> features_;
  std::vector<double> band_;
  AlignOptions alignment_;
  bool skip_bad_ = false;
};

}  // namespace seisfield::app
