#include <algorithm>
#include <set>

#include <boost/algorithm/string/case_conv.hpp>

#include <seisfield/io/station_files.hpp>
#include <seisfield/motion/screen_records.hpp>

#include "common/synthetic_array.hpp"
#include "interpolate/input.hpp"

namespace seisfield::app::interpolate_program {
namespace {

using Names = std::vector<std::string>;

Input synthetic_input(Program& program, double scale, const StationOptions& options) {
  program.synthetic("a wave across a basin, recorded by 40 stations, and two sites between them");
  const RandomStream random{Seed{7}, 0};
  Points<2> places;
  Names names;
  std::vector<HorizontalMotion> motions;
  for (Index i = 0; i < 40; ++i) {
    places.emplace_back(8000 * random.uniform(2 * i) - 4000, 6000 * random.uniform(2 * i + 1) - 3000);
    names.push_back(text("S", i + 1));
    const HorizontalMotion motion = synthetic_basin_motion(places.back(), i);
    motions.push_back({motion.east.scaled(scale), motion.north.scaled(scale)});
  }
  const Points<2> targets{{0, 0}, {2500, -1500}};
  return {{names, places, Places{places}},
          StationRecords{places, motions, options},
          NamedSites{{"centre", "edge"}, targets, Places{targets}}};
}

Names chosen_features(Program& program, const Names& asked, const Table& stations,
                      const std::optional<Table>& targets) {
  if (!asked.empty()) return asked == Names{"none"} ? Names{} : asked;
  const auto has_all = [](const Table& table) {
    return table.has(columns::vs30) && table.peek().numbers_or(columns::vs30, 0).minCoeff() > 0;
  };
  const bool used = has_all(stations) && (!targets || has_all(*targets));
  if (used || stations.has(columns::vs30))
    program.note(used ? "ln Vs30 is a feature."
                      : "Vs30 is not used, since some stations or targets lack it.");
  return used ? Names{"vs30"} : Names{};
}

// A unit that only one table states is likely that of both.
void compare_units(Program& program, const Table& stations, const Table& targets, const Column& column) {
  const auto ours = stations.unit(column), theirs = targets.unit(column);
  if (ours.has_value() == theirs.has_value() || ours.value_or(theirs.value_or(Unit{})).to_si == 1) return;
  program.warn("The stations have ", stations.heading(column).text, " and the targets ",
               targets.heading(column).text, ". The one with no unit is taken in SI units.");
}

NamedSites named_sites(Program& program, const Table& table, const Names& features, bool on_globe) {
  const Names names = table.texts(columns::station);
  std::set<std::string> seen;
  for (Index row = 0; row < table.rows(); ++row) {
    if (names[row].empty()) throw table.error(row, "the station has no name");
    if (!seen.insert(boost::algorithm::to_lower_copy(names[row])).second)
      throw table.error(row, text("an earlier row is also named \"", names[row], "\""));
  }
  const auto at = [&](const auto& points, const Column& x, const Column& y) {
    return NamedSites{names,
                      points,
                      Places{points},
                      {table.heading(x).text, table.heading(y).text},
                      table.numbers({x.names, Quantity::as_written}),
                      table.numbers({y.names, Quantity::as_written})};
  };
  NamedSites sites = on_globe ? at(read_geo_points(table), columns::longitude, columns::latitude)
                              : at(read_plane_points(table), columns::x, columns::y);
  for (const std::string& name : features) {
    if (parse_heading(name).stem != "vs30") {
      const Quantity quantity = table.unit({name}).value_or(Unit{Quantity::any}).quantity;
      sites.features = sites.features.with(table.numbers({name, quantity}));  // in one unit for both tables
      continue;
    }
    constexpr double softer_than_peat = 20;  // m/s
    const Eigen::VectorXd vs30 = table.numbers(columns::vs30);
    if (Index row = 0; vs30.minCoeff(&row) <= 0) throw table.error(row, "Vs30 must be > 0");
    if (vs30.minCoeff() < softer_than_peat)
      program.warn(table.name(), ": no ground has a Vs30 of ", vs30.minCoeff(),
                   " m/s. If it is in km/s, name the column vs30_kmps.");
    sites.features = sites.features.with_vs30(vs30);
  }
  return sites;
}

std::vector<std::vector<Path>> files_of(const Table& table, const Path& folder, const Names& names) {
  std::vector<std::vector<Path>> files = station_files(folder, names);
  for (const Column& column : {Column{"file|file1"}, Column{"file2"}}) {
    if (!table.has(column)) break;
    for (std::size_t i = 0; const std::string& name : table.texts(column)) {
      if (!name.empty() && column.names != "file2") files[i].clear();
      if (!name.empty()) files[i].push_back(folder / name);
      ++i;
    }
  }
  return files;
}

/// A row of the table of stations: its record, or why it has none to use.
struct Station {
  std::optional<StationReading> reading{};
  std::string fault{};
  std::vector<Table> partly_read{};
};

std::vector<Station> read_stations(Program& program, const Settings& settings, const Table& table,
                                   const Names& names) {
  const auto files = files_of(table, settings.records, names);
  std::vector<Station> stations(names.size());
  program.executor().run(table.rows(), [&](Index i) {
    program.progress("Reading records", i, table.rows());
    const auto read = [&](const Path& file) {
      std::vector<Channel> channels = settings.reading.read(file);
      const auto& source = channels[0].table;
      if (source && !source->unread_columns().empty()) stations[i].partly_read.push_back(*source);
      return channels;
    };
    try {
      stations[i].reading = read_station(names[i], files[i], read);
    } catch (const FileError& error) {
      if (!settings.skip_bad) throw;
      stations[i].fault = error.what();
    }
  });
  std::set<Names> unread;  // one file stands for all that are like it
  for (const Station& station : stations) {
    for (const Table& source : station.partly_read) {
      if (unread.insert(source.unread_columns()).second) program.track(source);
    }
  }
  return stations;
}

/// Fills in the fault of each station that fails the screening and is not trusted.
void screen(Program& program, const Settings& settings, const NamedSites& sites,
            std::vector<Station>& stations) {
  for (const std::string& name : settings.trusted)
    require(std::count(sites.names.begin(), sites.names.end(), name) > 0, "--trust names ", name,
            ", which is no station");
  std::vector<Index> rows;
  Names names;
  std::vector<HorizontalMotion> motions;
  for (Index row = 0; row < std::ssize(stations); ++row) {
    const auto& reading = stations[row].reading;
    if (!reading) continue;
    rows.push_back(row);
    names.push_back(sites.names[row]);
    motions.push_back(reading->motion);
  }
  for (const RecordFault& fault :
       screen_records(sites.features.select(rows), motions, names, program.executor())) {
    if (std::count(settings.trusted.begin(), settings.trusted.end(), names[fault.station]) > 0) {
      program.warn("--trust keeps a station, though ", fault.cause, ".");
      continue;
    }
    require(settings.skip_bad, fault.cause, "; --skip-bad leaves the station out, and --trust keeps it");
    stations[rows[fault.station]] = {.fault = fault.cause};
  }
}

void tell_of_clocks(Program& program, const std::vector<HorizontalMotion>& motions, TimeSpan span) {
  double shortest = INFINITY, longest = 0;
  bool alike = true, timed = false;
  for (const HorizontalMotion& motion : motions) {
    shortest = std::min(shortest, motion.east.duration());
    longest = std::max(longest, motion.east.duration());
    alike = alike && share_clock(motion.east, motions[0].east);
    timed = timed || motion.east.start_time() != 0;
  }
  if (!alike) {
    program.note("The records differ in start, step or length (", shortest, " to ", longest,
                 " s), and are aligned",
                 span == TimeSpan::whole ? " and padded with zeros." : " and cut to their overlap.");
  }
  if (!timed) program.note("No record has a start time other than 0, so all are taken to start together.");
}

/// The motions of the stations that have no fault. Leaves only those in `table`.
std::vector<HorizontalMotion> usable_motions(Program& program, std::vector<Station> stations, Table& table,
                                             StationOptions& options) {
  constexpr Index most_doubts = 10;
  const Names names = table.texts(columns::station);
  std::vector<HorizontalMotion> motions;
  std::vector<Index> kept;
  std::set<std::string> skipped;
  std::string last_fault;
  Index doubts = 0;
  for (Index i = 0; i < table.rows(); ++i) {
    std::optional<StationReading>& reading = stations[i].reading;
    if (!reading) {
      program.warn("Station ", names[i], " is left out: ", stations[i].fault);
      last_fault = "; " + stations[i].fault;
      continue;
    }
    for (const ChannelDoubt& doubt : reading->doubts) {
      if (++doubts <= most_doubts) program.warn("Station ", names[i], ": ", with_remedy(doubt));
    }
    for (const std::string& component : reading->skipped) {
      if (skipped.insert(component).second)
        program.note("Component ", component, " is not used: it is no horizontal at the surface.");
    }
    kept.push_back(i);
    options.names.push_back(names[i]);
    options.passbands.push_back(reading->passband);
    motions.push_back(std::move(reading->motion));
  }
  if (doubts > most_doubts) program.warn("There are ", doubts - most_doubts, " more such warnings.");
  if (kept.size() < 2)
    throw FileError{table.name(), text("it has ", counted(std::ssize(kept), "usable station"),
                                       "; interpolation needs at least 2", last_fault)};
  table = table.select(kept);
  tell_of_clocks(program, motions, options.alignment.span);
  return motions;
}

}  // namespace

Input read_input(Program& program, const Settings& settings) {
  StationOptions options{.alignment = settings.alignment};
  if (!settings.band.empty()) options.passbands.push_back({settings.band[0], settings.band[1]});
  if (!settings.stations) return synthetic_input(program, settings.reading.scale, options);

  std::error_code absent;
  require(!std::filesystem::equivalent(settings.records, program.output("records/any").parent_path(), absent),
          "the estimates would overwrite the files of --records; choose another --out");
  Table table = located_rows(program, read_main_table(program, *settings.stations));
  std::optional<Table> targets;
  if (settings.targets) targets = located_rows(program, program.read_table(*settings.targets));
  const Names features = chosen_features(program, settings.features, table, targets);
  const bool on_globe =
      has_geo_points(table) && (!targets || has_geo_points(*targets) || !table.has(columns::x));
  std::optional<NamedSites> wanted;
  if (targets) {
    wanted = named_sites(program, *targets, features, on_globe);
    if (!on_globe) compare_units(program, table, *targets, columns::x);
    for (const std::string& name : features)
      compare_units(program, table, *targets,
                    parse_heading(name).stem == "vs30" ? columns::vs30 : Column{name});
  }
  const NamedSites listed = named_sites(program, table, {}, on_globe);
  std::vector<Station> stations = read_stations(program, settings, table, listed.names);
  screen(program, settings, listed, stations);
  std::vector<HorizontalMotion> motions = usable_motions(program, std::move(stations), table, options);
  const NamedSites sites = named_sites(program, table, features, on_globe);
  return {sites, StationRecords{sites.features, std::move(motions), options}, wanted};
}

}  // namespace seisfield::app::interpolate_program
