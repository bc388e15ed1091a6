#include <type_traits>

#include <seisfield/core/random.hpp>
#include <seisfield/io/sites.hpp>
#include <seisfield/io/station_files.hpp>
#include <seisfield/motion/interpolation_scores.hpp>
#include <seisfield/motion/record_interpolator.hpp>
#include <seisfield/motion/screen_records.hpp>
#include <seisfield/signal/filter.hpp>
#include <seisfield/signal/integrate.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"

namespace motion_screen_records_test {

using namespace seisfield;
using Eigen::VectorXd;
using test::WithinRel;
using enum RecordFault::Kind;
using Found = std::vector<std::pair<Index, RecordFault::Kind>>;

static_assert(!std::is_reference_v<decltype(std::declval<Record>().acceleration())>);
static_assert(!std::is_reference_v<decltype(std::declval<MotionEstimate>().motion())>);
static_assert(!std::is_reference_v<decltype(std::declval<SiteFeatures>().values())>);
static_assert(!std::is_reference_v<decltype(std::declval<StationRecords>().motion(0))>);
static_assert(!std::is_reference_v<decltype(std::declval<StationRecords>().sites())>);
static_assert(!std::is_reference_v<decltype(std::declval<StationRecords>().name(0))>);

Record hiss(Index number) { return filter({RandomStream{Seed{3}, number}.normals(1000), 0.02}, {.high = 8}); }

Record burst(Index number) {
  return hiss(number).with(hiss(number).acceleration().array() *
                           (-Eigen::ArrayXd::LinSpaced(1000, -3, 5).square()).exp());
}

/// Twelve stations 3 km apart, with unrelated waves.
struct Array {
  Array() {
    for (Index i = 0; i < 12; ++i) {
      const Index row = i / 4;
      places.emplace_back(3000 * static_cast<double>(i % 4), 3000 * static_cast<double>(row));
      motions.push_back({burst(2 * i), burst(2 * i + 1)});
    }
  }

  void scale(Index i, double factor) {
    motions[i] = {motions[i].east.scaled(factor), motions[i].north.scaled(factor)};
  }

  Points<2> places;
  std::vector<HorizontalMotion> motions;
};

Found faults(const SiteFeatures& sites, const std::vector<HorizontalMotion>& motions) {
  Found found;
  for (const RecordFault& fault : screen_records(sites, motions))
    found.emplace_back(fault.station, fault.kind);
  return found;
}

Found faults(const Array& array) { return faults(array.places, array.motions); }

TEST_CASE("Screening finds noise of any strength, but not a record cut to its strong part") {
  Array array;
  CHECK(faults(array).empty());
  array.motions[1].north = hiss(99).scaled(0.4);
  array.motions[2].east = hiss(98).scaled(0);
  VectorXd padded = 1e-3 * hiss(97).acceleration();
  padded.tail(300).setZero();
  array.motions[7].east = hiss(97).with(padded);
  const Sampling strong{6.5, 0.02, 100};
  array.motions[9] = {resample(array.motions[9].east, strong), resample(array.motions[9].north, strong)};
  CHECK(faults(array) == Found{{1, noise}, {2, dead}, {7, noise}});
}

TEST_CASE("Screening finds a wrong gain, but not what site and distance explain") {
  Array array;
  array.scale(5, standard_gravity);
  array.scale(6, standard_gravity);
  array.scale(3, 0.01);
  array.scale(8, 0.3);
  CHECK(faults(array) == Found{{3, gain}, {5, gain}, {6, gain}});

  Array far;
  far.places[0] = {-80e3, 0};
  far.scale(0, 0.03);
  CHECK(faults(far).empty());

  Array source;  // three stations at the source, and the rest 15 km away
  source.places[0] = {-15e3, 0};
  source.places[1] = {-15e3, 500};
  source.places[2] = {-15.5e3, 0};
  for (const Index i : {0, 1, 2}) source.scale(i, 20);
  CHECK(faults(source).empty());
}

TEST_CASE("Screening finds a copy however it was scaled, delayed or resampled") {
  Array array;
  const auto disguised = [](const Record& record) {
    return resample(record.scaled(-2), {0.513, 0.0125, 1400});
  };
  array.motions[11] = {disguised(array.motions[0].north), disguised(array.motions[0].east)};
  CHECK(faults(array) == Found{{0, repeat}, {11, repeat}});
  array.places[11] = array.places[0];
  CHECK(faults(array).empty());
  for (HorizontalMotion& motion : array.motions) motion = array.motions[0];  // one plane wave
  CHECK(faults(array).empty());
}

TEST_CASE("Screening finds a failed channel of a turned sensor, and one that repeats the other") {
  Array array;
  array.motions[4] = to_east_north(burst(50), 40, hiss(51).scaled(1e-3), 130);
  array.motions[10].north = array.motions[10].east;
  CHECK(faults(array) == Found{{4, one_axis}, {10, one_axis}});
  for (HorizontalMotion& motion : array.motions) motion.north = motion.east;
  CHECK(faults(array).empty());
}

TEST_CASE("An estimate is set beside its nearest stations, and a network has a reach") {
  Array array;
  const auto peaking = [](double peak) {
    return HorizontalMotion{burst(0).scaled(peak / burst(0).peak()),
                            burst(0).scaled(0.1 * peak / burst(0).peak())};
  };
  for (Index i = 0; i < 12; ++i) array.motions[i] = peaking(static_cast<double>(i + 1));
  const StationRecords stations{array.places, array.motions};
  const Points<2> target{{4500, 1500}};  // among the peaks 2, 3, 6 and 7
  for (const auto& [peak, ratio] : {std::pair{21.0, 3.0}, {4.0, 1.0}, {0.5, 0.25}})
    CHECK_THAT(stations.peak_beyond_nearest(peaking(peak), target, 0), WithinRel(ratio, 1e-12));
  CHECK_THAT(stations.reach(), WithinRel(1500 * (4 + std::sqrt(2)), 1e-12));  // twice a corner's spacing
}

TEST_CASE("Summaries of bands, scores and peaks") {
  const Point<2> still{0, 0};
  const auto band =
      predictable_band({{0.1, 0.5, still}, {0.2, 0.9, still}, {0.4, 0.8, still}, {0.8, 0.6, still}});
  CHECK((band && band->low == 0.2 && band->high == 0.4));
  CHECK(!predictable_band({{0.1, 0.5, still}}));
  InterpolationScores scores;
  scores.octaves = VectorXd{{0.1}};
  scores.waveform_error = Eigen::MatrixXd{{0.1, 0.1, 0.9, 0.5, 0.1}};
  CHECK(discordant_stations(scores) == std::vector<Index>{2});
  const GroundPeaks steady = ground_peaks({VectorXd::Constant(101, -2), 0.1});
  CHECK((steady.acceleration == 2 && steady.drifts));
  CHECK_THAT(steady.velocity, WithinRel(20, 1e-12));
  CHECK_THAT(steady.displacement, WithinRel(100, 1e-12));
}

TEST_CASE("Screening raises no false alarm on two real networks or their parts", "[data]") {
  for (const std::string network : {"data/array", "data/regional_array"}) {
    const Table table = read_table(test::data_file(network + "/stations.csv"));
    const std::vector<std::string> names = table.texts(columns::station);
    const auto files = station_files(test::data_file(network + "/records"), names);
    const auto read = [](const std::filesystem::path& file) {
      return read_channels(file, {.unit = AccelerationUnit::cm_per_s2, .time_step = 0.02});
    };
    std::vector<HorizontalMotion> all;
    all.reserve(names.size());
    for (Index i = 0; i < table.rows(); ++i) all.push_back(read_station(names[i], files[i], read).motion);
    for (const Index stride : {1, 2, 5}) {
      for (Index first = 0; first < stride; ++first) {
        std::vector<Index> rows;
        std::vector<HorizontalMotion> motions;
        for (Index i = first; i < table.rows(); i += stride) {
          rows.push_back(i);
          motions.push_back(all[i]);
        }
        CAPTURE(network, stride, first);
        CHECK(faults(read_geo_points(table.select(rows)), motions).empty());
      }
    }
    all[20] = {all[20].east.scaled(100), all[20].north.scaled(100)};
    all[30] = all[3];
    CHECK(faults(read_geo_points(table), all) == Found{{3, repeat}, {20, gain}, {30, repeat}});
  }
}

TEST_CASE("A gap does not make noise look like an earthquake") {
  VectorXd noise = RandomStream{Seed{1}, 0}.normals(4000);
  noise.head(400) *= 1e-3;
  CHECK(detail::swell(Record{noise, 0.01}, {0, 40}) < 1.3);
}

}  // namespace motion_screen_records_test
