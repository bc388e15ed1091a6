#include <algorithm>
#include <map>
#include <utility>

#include <seisfield/io/mesh.hpp>
#include <seisfield/io/point_values.hpp>
#include <seisfield/io/property_table.hpp>

#include "field/input.hpp"
#include "support/input.hpp"

namespace seisfield::app::field_program {
namespace {

constexpr Column depth_column{"depth|dept|md|measured depth", Quantity::length};
constexpr Column z_column{"z|elevation|elev|level", Quantity::length};
constexpr std::array axis_names{"x", "y", "z"};

std::vector<Column> coordinates_in(const Table& table) {
  require(!has_geo_points(table) || table.has(columns::x), table.name(),
          ": it needs x and y in m, not degrees; project them");
  std::vector<Column> found;
  for (const Column& column : {columns::x, columns::y, table.has(depth_column) ? depth_column : z_column}) {
    if (table.has(column)) found.push_back(column);
  }
  require(!found.empty(), table.name(), ": it needs a column x, y, depth or z");
  return found;
}

/// How a table's z runs. Beside a mesh, it is the mesh's own.
DepthFrame frame_of(Program& program, const Settings& settings, const Table& table) {
  if (table.has(depth_column) || !table.has(z_column)) return {};
  if (settings.surface) return {2, true, *settings.surface};
  const Eigen::VectorXd z = table.numbers(z_column);
  const bool is_height = z.maxCoeff() <= 0 && z.minCoeff() < 0;
  require(is_height || table.heading(z_column).stem == "z", table.name(),
          ": elevations need --surface, where the depth is 0. For a plan, remove that column");
  program.note(table.name(), is_height
                                 ? ": z is never above 0, so it is taken to run upward from the surface."
                                 : ": z is taken as the depth. With --surface it is an elevation.");
  return {2, is_height, 0};
}

Domain points_of(Program& program, const Settings& settings, const Table& table,
                 const std::optional<DepthFrame>& of_mesh) {
  Domain domain{.shown = Points<3>(table.rows(), Point<3>{0, 0, 0}), .has_axis = {}};
  const bool has_depth = table.has(depth_column);
  const std::array<Column, 3> wanted{columns::x, columns::y, has_depth ? depth_column : z_column};
  for (int axis = 0; axis < 3; ++axis) {
    if (!table.has(wanted[axis])) continue;
    domain.has_axis[axis] = true;
    const Eigen::VectorXd values = table.numbers(wanted[axis]);
    for (Index row = 0; row < table.rows(); ++row) domain.shown[row][axis] = values[row];
    domain.columns.emplace_back(heading_of(table, wanted[axis]),
                                table.numbers({wanted[axis].names, Quantity::as_written}));
  }
  if (has_depth) {
    const Eigen::VectorXd depths = table.numbers(depth_column);
    require(depths.maxCoeff() > 0 || depths.minCoeff() == 0, table.name(),
            ": no depth is above 0; depths grow downward, so name heights z");
  }
  domain.frame = of_mesh && !has_depth ? *of_mesh : frame_of(program, settings, table);
  std::swap(domain.has_axis[domain.frame.vertical], domain.has_axis[2]);
  domain.places = domain.frame(domain.shown);
  return domain;
}

Domain elements_of(Mesh mesh, const DepthFrame& frame) {
  Domain domain{.frame = frame, .shown = mesh.centres()};
  domain.places = frame(domain.shown);
  for (int axis = 0; axis < 3; ++axis) {
    Eigen::VectorXd& column = domain.columns.emplace_back(axis_names[axis], mesh.size()).second;
    for (Index e = 0; e < mesh.size(); ++e) column[e] = domain.shown[e][axis];
    const Element& first = mesh.elements()[0];
    const double level = mesh.nodes()[first.corners[0]][axis];
    domain.has_axis[axis] = std::any_of(mesh.nodes().begin(), mesh.nodes().end(),
                                        [&](const Point<3>& node) { return node[axis] != level; });
  }
  std::swap(domain.has_axis[frame.vertical], domain.has_axis[2]);
  domain.mesh = std::move(mesh);
  return domain;
}

/// A slope 10 m high, of clay over sand.
Mesh built_in_slope() {
  constexpr Index across = 80, down = 24, clay_rows = 14;
  Points<3> nodes;
  for (Index i = 0; i <= across; ++i) {
    const double x = 0.75 * static_cast<double>(i), ground = std::clamp(30 - x / 2, 10.0, 20.0);
    for (Index j = 0; j <= down; ++j) nodes.emplace_back(x, ground * (1 - static_cast<double>(j) / down), 0);
  }
  std::vector<Element> elements;
  std::vector<Region> regions{{"clay"}, {"sand"}};
  for (Index i = 0; i < across; ++i) {
    for (Index j = 0; j < down; ++j) {
      const Index first = i * (down + 1) + j;
      regions[j < clay_rows ? 0 : 1].elements.push_back(std::ssize(elements));
      elements.push_back({ElementShape::quadrilateral,
                          {first, first + 1, first + down + 2, first + down + 1},
                          std::ssize(elements) + 1});
    }
  }
  return {nodes, elements, regions};
}

std::pair<double, double> range_of(const Points<3>& points, int axis) {
  const auto [low, high] = std::minmax_element(
      points.begin(), points.end(), [&](const auto& p, const auto& q) { return p[axis] < q[axis]; });
  return {(*low)[axis], (*high)[axis]};
}

/// Along x, or along y if the readings spread further that way, through their middle.
Domain section_through(const Points<3>& readings) {
  const auto [x, y, depth] = std::array{range_of(readings, 0), range_of(readings, 1), range_of(readings, 2)};
  const int along = y.second - y.first > x.second - x.first ? 1 : 0;
  const Index across = x.first == x.second && y.first == y.second ? 1 : 60,
              down = depth.first == depth.second ? 1 : 50;
  const auto between = [](std::pair<double, double> range, Index i, Index count) {
    return std::lerp(range.first, range.second, (static_cast<double>(i) + 0.5) / static_cast<double>(count));
  };
  Domain domain;
  for (Index i = 0; i < across; ++i) {
    for (Index j = 0; j < down; ++j)
      domain.shown.emplace_back(along == 0 ? between(x, i, across) : between(x, 0, 1),
                                along == 1 ? between(y, i, across) : between(y, 0, 1),
                                between(depth, j, down));
  }
  domain.places = domain.shown;
  for (int axis = 0; axis < 3; ++axis) {
    Eigen::VectorXd& column =
        domain.columns.emplace_back(axis == 2 ? "depth" : axis_names[axis], across * down).second;
    for (Index i = 0; i < column.size(); ++i) column[i] = domain.shown[i][axis];
  }
  return domain;
}

/// A coordinate that only one side has must be constant there, and is then the other's too.
void share_axes(Domain& readings, Domain& domain) {
  for (int axis = 0; axis < 3; ++axis) {
    if (readings.has_axis[axis] == domain.has_axis[axis]) continue;
    const Domain& given = readings.has_axis[axis] ? readings : domain;
    const auto [low, high] = range_of(given.places, axis);
    require(low == high, readings.has_axis[axis] ? "the readings" : "the targets", " differ in ",
            axis == 2 ? "depth" : axis_names[axis], ", and the ",
            readings.has_axis[axis] ? "targets" : "readings", " do not have it");
    // A mesh cannot move, so the readings go to its plane.
    const double level = domain.places[0][axis];
    for (Point<3>& place : readings.places) place[axis] = level;
  }
}

/// As when one file has a map's coordinates and the other a site's.
void warn_if_apart(Program& program, const Points<3>& readings, const Points<3>& targets) {
  double gap = 0, extent = 0;
  for (int axis = 0; axis < 2; ++axis) {
    const auto [low, high] = range_of(readings, axis);
    const auto [first, last] = range_of(targets, axis);
    gap = std::max({gap, first - high, low - last});
    extent = std::max({extent, high - low, last - first});
  }
  if (extent > 0 && gap > extent)
    program.warn("All targets lie ", number(gap, 3),
                 " m or more from the readings. Do the two files share their coordinates?");
}

Readings readings_of(Program& program, const Settings& settings, const Table& all, std::size_t property,
                     std::optional<Domain>& domain) {
  const Column column{settings.values[property], Quantity::unconverted};
  std::vector<Column> needed = coordinates_in(all);
  needed.push_back(column);
  const Table table = complete_rows(program, all, needed);
  Domain found = points_of(program, settings, table,
                           domain && domain->mesh ? std::optional{domain->frame} : std::nullopt);
  if (domain) share_axes(found, *domain);

  const Eigen::VectorXd values = table.numbers(column);
  const std::string heading = heading_of(table, column);
  bool lognormal = values.minCoeff() > 0 && !is_logarithm(table.heading(column));
  if (!settings.marginals.empty())
    lognormal = settings.marginals[std::min(property, settings.marginals.size() - 1)] == "lognormal";
  for (Index row = 0; row < table.rows() && lognormal; ++row) {
    if (values[row] <= 0)
      throw table.error(row, text(heading, " is ", values[row], ", which a lognormal cannot be"));
  }
  constexpr Column name_column{"sounding|borehole|hole|cpt|well|station|name|short name",
                               Quantity::as_written};
  std::vector<Index> labels;
  std::vector<std::string> names;
  if (table.has(name_column)) {
    std::map<std::string, Index> numbers;
    for (const std::string& name : table.texts(name_column)) {
      const auto [entry, is_new] = numbers.emplace(name, std::ssize(numbers));
      if (is_new) names.push_back(name);
      labels.push_back(entry->second);
    }
    if (std::ssize(names) == table.rows()) {  // they name readings
      labels.clear();
      names.clear();
    }
  }
  return {settings.values[property], Soundings<>{std::move(found.places), values, lognormal, labels}, names};
}

}  // namespace

std::optional<Domain> read_domain(Program& program, const Settings& settings) {
  if (settings.targets) {
    const Table table = program.read_table(*settings.targets);
    coordinates_in(table);
    if (table.has(columns::x)) warn_of_degrees(program, table);
    return points_of(program, settings, table, std::nullopt);
  }
  if (settings.points && !settings.mesh) return std::nullopt;
  if (!settings.mesh) {
    program.synthetic("cohesion and friction angle in a slope of clay over sand, with a correlation of -0.5");
    Mesh slope = built_in_slope();
    const DepthFrame frame = DepthFrame::of(slope);
    return elements_of(std::move(slope), frame);
  }
  auto [mesh, notes] = read_mesh(*settings.mesh);
  for (const std::string& note : notes) program.note(settings.mesh->string(), ": ", note);
  DepthFrame frame = DepthFrame::of(mesh, settings.vertical, !settings.downward);
  frame.surface = settings.surface.value_or(frame.surface);
  program.note("Depth is measured from ", axis_names[frame.vertical], " = ", frame.surface, ", with ",
               axis_names[frame.vertical], frame.upward ? " upward" : " downward",
               " (--vertical, --downward, --surface).");
  return elements_of(std::move(mesh), frame);
}

std::vector<Readings> read_readings(Program& program, const Settings& settings,
                                    std::optional<Domain>& domain) {
  const Table table = read_main_table(program, *settings.points);
  std::vector<Readings> all;
  for (std::size_t property = 0; property < settings.values.size(); ++property) {
    require(std::count(settings.values.begin(), settings.values.end(), settings.values[property]) == 1,
            "--value names ", settings.values[property], " twice");
    all.push_back(readings_of(program, settings, table, property, domain));
  }
  if (!domain) {
    program.note(
        "With no --targets or --mesh, the targets are a section through the middle of the readings.");
    domain = section_through(all[0].soundings.points());
  }
  for (const auto& [name, soundings, names] : all) {
    warn_if_apart(program, soundings.points(), domain->places);
    const DepthTrend trend = soundings.trend();
    const auto [top, bottom] = range_of(domain->places, 2);
    const double margin = 0.1 * (trend.bottom - trend.top);
    if (top < trend.top - margin || bottom > trend.bottom + margin) {
      program.warn("The targets run from ", top, " to ", bottom, " m deep, and the readings of ", name,
                   " from ", trend.top, " to ", trend.bottom,
                   " m. Beyond those, the trend keeps its last value.");
    }
  }
  return all;
}

std::vector<MarginalRule> read_rules(Program& program, const Settings& settings) {
  if (settings.properties) return read_marginal_rules(program.read_table(*settings.properties));
  return {{.name = "cohesion_kpa", .mean = 20, .gradient = 1, .cov = 0.3, .region = "clay"},
          {.name = "cohesion_kpa", .mean = 4, .cov = 0.3, .region = "sand"},
          {.name = "friction_deg", .mean = 22, .cov = 0.12, .region = "clay"},
          {.name = "friction_deg", .mean = 34, .cov = 0.08, .region = "sand"}};
}

Anisotropy<3> given_axes(const Settings& settings, const Domain& domain) {
  const std::vector<double>& given = settings.lengths;
  std::array<double, 3> lengths{given.front(), given.front(), given.back()};
  if (given.size() == 3) {
    std::copy(given.begin(), given.end(), lengths.begin());
    std::swap(lengths[domain.frame.vertical], lengths[2]);
  } else if (given.size() == 2 && !domain.has_axis[2]) {
    lengths[1] = given[1];  // a plan
  }
  require(settings.azimuth == 90 || lengths[0] != lengths[1],
          "--azimuth needs two horizontal lengths that differ");
  return Anisotropy<3>{{.stretch = lengths, .rotation = {.about_z = 90 - settings.azimuth}}};
}

}  // namespace seisfield::app::field_program
