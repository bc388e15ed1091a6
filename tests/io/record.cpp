#include <bit>

#include <seisfield/core/random.hpp>
#include <seisfield/io/station_files.hpp>
#include <seisfield/signal/response_spectrum.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"

namespace io_record_test {

using namespace seisfield;
using Eigen::VectorXd;
using test::mentions;
using test::WithinRel;
constexpr double g = standard_gravity;
constexpr double new_year_2020 = 1577836800;

Channel one(const std::string& bytes, const RecordOptions& options = {}) {
  return only_channel(decode_channels(bytes, options), "record");
}

void check(const Channel& channel, double to_si, double step, double start = 0) {
  CAPTURE(channel.format);
  REQUIRE(channel.record.size() == 3);
  CHECK(channel.record.acceleration().isApprox(to_si * VectorXd{{1.5, -2, 0.5}}));
  CHECK(channel.record.time_step() == step);
  CHECK(std::abs(channel.record.start_time() - start) < 1e-6);
}

std::string repeated(const std::string& text, int times) {
  return times == 0 ? "" : text + repeated(text, times - 1);
}

const std::string at2 =
    "PEER\nQuake, 1/1/2020, Hill, 230\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS=   3, DT=   .0050 SEC,\n"
    "   .1500000E+01  -.2000000E+01\n   .5000000E+00\n";
const std::string smc = "2 CORRECTED ACCELEROGRAM\n*\nHILL\n" + repeated("*\n", 8) +
                        "-32768 2020 2 0 1 5 250 1\n1 3 3 -32768 90 140 101 1\n3 0 0 0 0 0 0 0\n" +
                        repeated("0 0 0 0 0 0 0 0\n", 3) + "1.7E+38 200 0 0 0\n" +
                        repeated("0 0 0 0 0\n", 9) + "| a comment\n 1.5000E+0-2.0000E+05.00000E-1\n";
const std::string knet =
    "Origin Time       2020/01/01 09:00:00\nStation Code      HILL01\nRecord Time       2020/01/01 09:00:20\n"
    "Sampling Freq(Hz) 1Hz\nDuration Time(s)  3\nDir.              5\nScale Factor      2000(gal)/4000\n"
    "Max. Acc. (gal)   2.000\nMemo.\n  103   96  101\n";
const std::string esm =
    "EVENT_NAME: X\nDATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS: 20200101_010203.500\nSAMPLING_INTERVAL_S: 0.01\n"
    "NDATA: 3\nSTREAM: HNZ\nUNITS: cm/s^2\nLOW_CUT_FREQUENCY_HZ: 0.2\nDATA_TYPE: "
    "ACCELERATION\nUSER5:\n1.5\n-2\n0.5\n";

std::string with(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

std::string sac(bool big_endian, int idep, float size) {
  std::string bytes;
  const auto put = [&](std::uint32_t bits) {
    for (int i = 0; i < 4; ++i) bytes += static_cast<char>(bits >> (big_endian ? 24 - 8 * i : 8 * i));
  };
  for (int i = 0; i < 70; ++i)
    put(std::bit_cast<std::uint32_t>(i == 0    ? 0.02F
                                     : i == 5  ? -1.5F
                                     : i == 57 ? 35.F
                                     : i == 58 ? 90.F
                                               : -12345.F));
  for (const int word : {2020, 1, 0, 0, 10, 500, 6, 0, 0, 3, 0, 0, 0, 0, 0, 1, idep}) put(word);
  for (int i = 87; i < 110; ++i) put(i == 105 ? 1 : -12345);
  bytes += "HILL    " + repeated("-12345  ", 19) + "HN1     " + repeated("-12345  ", 3);
  for (const float sample : {1.5F, -2.F, 0.5F}) put(std::bit_cast<std::uint32_t>(sample * size));
  return bytes;
}

TEST_CASE("Each agency format gives its samples, unit, clock and direction") {
  check(one(at2), g, 0.005);
  CHECK(one(at2).azimuth == 230);
  check(one(with(at2, "NPTS=   3, DT=   .0050 SEC,", "3  0.0100  NPTS, DT")), g, 0.01);
  CHECK(one(with(at2, "OF G", "OF G. FILTER POINTS: HP=0.1 Hz LP=40.0 Hz")).passband.high == 40);
  check(one(smc), 0.01, 0.005, new_year_2020 + 86465.25);
  CHECK(one(smc).azimuth == 140);
  check(one(knet), 0.01, 1, new_year_2020 + 5);
  CHECK((one(knet).azimuth == 90 && one(knet).station == "HILL01" && one(knet).notes.empty()));
  check(one(esm), 0.01, 0.01, new_year_2020 + 3723.5);
  CHECK((one(esm).vertical && one(esm).passband.low == 0.2));
  for (const bool big_endian : {false, true}) {
    const Channel channel = one(sac(big_endian, 8, 1e6F));
    check(channel, 1e-3, 0.02, new_year_2020 + 9);
    CHECK((channel.azimuth == 35 && channel.station == "HILL" && channel.component == "HN1"));
  }
  check(one(sac(false, 5, 1), {.unit = AccelerationUnit::g}), g, 0.02, new_year_2020 + 9);
  const std::string unset = "-12345 -12345 -12345 -12345 -12345\n";
  check(one("0.04 -12345 -12345 -12345 -12345\n" + repeated(unset, 14) + "-12345 6 0 0 3\n" + unset +
                "1 5 9 -12345 -12345\n" + repeated(unset, 3) + "1 0 1 1 0\n" +
                repeated("-12345  -12345  -12345\n", 8) + "1.5 -2 0.5\n",
            {.unit = AccelerationUnit::m_per_s2}),
        1, 0.04);
}

TEST_CASE("Columns of text give records") {
  const RecordOptions in_g{.unit = AccelerationUnit::g};
  check(one("1.5\n-2\n.5\n", {.unit = AccelerationUnit::cm_per_s2, .time_step = 0.1}), 0.01, 0.1);
  check(one("0.01 1.5\n0.02 -2\n0.03 .5\n", in_g), g, 0.01, 0.01);
  check(one("3 0.01\n0.01 1.5\n0.02 -2\n0.03 .5\n", in_g), g, 0.01, 0.01);
  check(one("Time (ms);Acc (gal);Vel (cm/s)\n0;1,5;0\n10;-2;0\n20;0,5;0\n"), 0.01, 0.01);
  check(one("Site report,\n,\n# Time (s),Acceleration (g's)\n0,1.5\n1,-2\n2,0.5\n"), g, 1);
  check(one("Site report\t\n0\t1.5\n1\t-2\n2\t0.5\n", in_g), g, 1);
  check(one("0\t1.5\t\n1\t-2\t\n2\t0.5\t\n", in_g), g, 1);
  const std::string pair = "time_s,east_g,north_g\n0,9,1.5\n1,9,-2\n2,9,0.5\n";
  check(one(pair, {.column = "north"}), g, 1);
  CHECK(decode_channels(pair)[0].azimuth == 90);
  const Channel overruled = one(pair, {.unit = AccelerationUnit::m_per_s2, .time_step = 2, .column = "3"});
  check(overruled, g, 1);
  CHECK(overruled.notes.size() == 2);
}

TEST_CASE("A record that would be misread is refused with its cause") {
  const RecordOptions in_g{.unit = AccelerationUnit::g};
  CHECK_THROWS_WITH(one("0 1\n0.1 2\n"), mentions("unit"));
  CHECK_THROWS_WITH(one("1\n2\n", in_g), mentions("time step"));
  CHECK_THROWS_WITH(one("0 1\n0.1 2\n0.2 2\n0.3 1\n0.5 2\n0.6 1\n", in_g), mentions("record:5"));
  CHECK_THROWS_WITH(one("time,east_g\n0,1\n1,NaN\n2,1\n"), mentions("record:3: \"east_g\""));
  CHECK_THROWS_WITH(one("time,velocity\n0,1\n1,1\n", in_g), mentions("no column holds acceleration"));
  CHECK_THROWS_WITH(one("0\n1\n2\n3\n4\n5\n6\n7\n8\n9\n", in_g), mentions("like times"));
  CHECK_THROWS_WITH(one("0 1 2\n1 1 2\n", in_g), mentions("which column"));
  CHECK_THROWS_WITH(one(with(at2, "ACCELERATION", "STATIC DISPLACEMENT")), mentions("holds displacement"));
  CHECK_THROWS_WITH(one(with(at2, "=   3", "= 1e12")), mentions("announces 1e+12"));
  for (const std::size_t lost : {2, 5, 8})
    CHECK_THROWS_WITH(one(at2.substr(0, at2.size() - lost)), mentions("cut short"));
  check(one(at2.substr(0, at2.size() - 1)), g, 0.005);
  CHECK_THROWS_WITH(one(with(at2, "ACCELERATION", "VELOCITY")), mentions("velocity"));
  CHECK_THROWS_WITH(one(with(smc, "2 CORRECTED ACCELEROGRAM", "3 VELOCITY")), mentions("VELOCITY"));
  CHECK_THROWS_WITH(one(with(esm, "ACCELERATION", "ACCELERATION RESPONSE SPECTRUM")), mentions("spectrum"));
  CHECK_THROWS_WITH(one(sac(false, 7, 1), in_g), mentions("velocity"));
  CHECK_THROWS_WITH(one(sac(false, 8, 1)), mentions("nm/s2"));
}

TEST_CASE("A start time is read in its usual spellings, or refused") {
  const auto dated = [](const std::string& date) { return one(with(esm, "20200101_010203.500", date)); };
  for (const char* date :
       {"2020/01/01 01:02:03.500", "2020-01-01T01:02:03.5Z", "20200101010203.5", "1.1.2020 1:02:03,5 (GMT)",
        "2020-01-01 06:32:03.5+05:30", "31/12/2019 20:02:03.5 UTC-5"})
    check(dated(date), 0.01, 0.01, new_year_2020 + 3723.5);
  for (const char* date : {"20200101", "2020/02/30 01:02:03", "2020/01/01 01:02:03 PM", "20200101_10203.5",
                           "01/01/20 01:02:03", "2020/01/01 25:02:03", "soon"})
    CHECK_THROWS_WITH(dated(date), mentions("record:2"));
  check(dated(""), 0.01, 0.01);
}

TEST_CASE("A header field that is not understood is never a default") {
  const RecordOptions in_g{.unit = AccelerationUnit::g};
  check(one(with(at2, "IN UNITS OF G", "(CM/S/S)"), in_g), 0.01, 0.005);
  check(one(with(at2, "IN UNITS OF G", "UNITS: GAL"), in_g), 0.01, 0.005);
  check(one(with(at2, ".0050 SEC", "5 MSEC")), g, 0.005);
  check(one(with(at2, "OF G", "OF G. FILTER POINTS: HP=unknown LP=unknown")), g, 0.005);
  check(one(with(esm, "UNITS:", "UNITS  :"), in_g), 0.01, 0.01, new_year_2020 + 3723.5);
  CHECK_THROWS_WITH(one(with(at2, "OF G", "OF G. HP=low")), mentions("\"low\" is not a number"));
  CHECK_THROWS_WITH(one(with(at2, "ACCELERATION TIME SERIES IN UNITS OF G", "SERIES IN CM/S"), in_g),
                    mentions("cm/s"));
  CHECK_THROWS_WITH(one(with(at2, "ACCELERATION TIME SERIES IN UNITS OF G", "VEL"), in_g),
                    mentions("velocity"));
  CHECK_THROWS_WITH(one(with(esm, "HZ: 0.2", "HZ: 0.2-0.3")), mentions("record:7"));
  CHECK_THROWS_WITH(one(with(esm, "DATA_TYPE: ACCELERATION", "PGV_CM/S: 2")), mentions("velocity"));
  CHECK_THROWS_WITH(one(with(knet, "              5", " 7")), mentions("record:6"));
  CHECK_THROWS_WITH(one(with(smc, "2020 2 0 1", "2020 400 0 1")), mentions("day of the year"));
  CHECK_THROWS_WITH(one(with(smc, "90 140", "90 999")), mentions("direction"));
  CHECK_THROWS_WITH(one(sac(false, 50, 1), in_g), mentions("velocity"));
  CHECK_THROWS_WITH(one(sac(false, 9, 1), in_g), mentions("IDEP is 9"));
  CHECK_THROWS_WITH(one(sac(true, 5, 1).replace(std::size_t{4} * 71, 1, "\x01"), in_g), mentions("NZYEAR"));
  check(one(sac(false, 8, 1), {.unit = AccelerationUnit::nm_per_s2}), 1e-9, 0.02, new_year_2020 + 9);
}

TEST_CASE("The titles and headings of columns of text are heeded") {
  const RecordOptions in_g{.unit = AccelerationUnit::g};
  const std::string rows = "0 1.5\n1 -2\n2 0.5\n";
  check(one("# Units: gal\n" + rows, in_g), 0.01, 1);
  check(one("# Shear wave velocity 300\n" + rows, in_g), g, 1);
  check(one("# dt = 5 ms\n1.5\n-2\n0.5\n", in_g), g, 0.005);
  check(one("# Sampling rate (Hz): 200\n1.5\n-2\n0.5\n", in_g), g, 0.005);
  CHECK(one("# Start time: 12:00:01\n" + rows, in_g).notes.size() == 1);
  CHECK_THROWS_WITH(one("# dt = fine\n1.5\n-2\n0.5\n", in_g), mentions("record:1"));
  CHECK_THROWS_WITH(one("# Velocity time history\n" + rows, in_g), mentions("holds velocity"));
  CHECK_THROWS_WITH(one("# units = cm\n" + rows, in_g), mentions("holds displacement"));
  CHECK_THROWS_WITH(one("time east_vel\n" + rows, in_g), mentions("no column holds"));
  CHECK_THROWS_WITH(one("time disp\n" + rows, {.unit = AccelerationUnit::g, .column = "2"}),
                    mentions("displacement"));
  const Channel channel = one("time,acc_g,quality\n0,1,9\n1,2,9\n");
  CHECK((channel.table && channel.table->unread_columns() == std::vector<std::string>{"quality"}));
}

TEST_CASE("An amplitude is doubted sooner in a unit that was given") {
  const auto is_doubted = [](double peak_g, bool unit_is_given) {
    return !doubts_about(
                {.record = {VectorXd{{peak_g * g, -peak_g * g}}, 0.01}, .unit_is_given = unit_is_given})
                .empty();
  };
  for (const double peak : {3e-4, 3.0}) CHECK((is_doubted(peak, true) && !is_doubted(peak, false)));
  CHECK(
      (!is_doubted(0.01, true) && !is_doubted(1.5, true) && is_doubted(6, false) && is_doubted(1e-9, false)));
}

TEST_CASE("A pair is two horizontals of one sensor in one earthquake") {
  const Channel first = one(at2);
  const auto second = [](const std::string& title) {
    return one(with(with(at2, "Quake, 1/1/2020, Hill, 230", title), ".15", ".25"));
  };
  CHECK(pair_channels(first, second("Quake, 1/1/2020, HILL, 140")).doubts.empty());
  CHECK(pair_channels(first, second("Quake, 1/1/2020, Dale, 320")).doubts.size() == 1);
  CHECK(pair_channels(first, second("Quake, 2/1/2020, Hill, 320")).doubts.size() == 1);
  CHECK_THROWS_WITH(pair_channels(first, second("Quake, 1/1/2020, Hill, 330")), mentions("right angle"));
  for (const std::string up : {"UP", "BHZ00", "HNZ.10", "UD2", "Vertical component"})
    CHECK_THROWS_WITH(pair_channels(first, second("Quake, 1/1/2020, Hill, " + up)), mentions("vertical"));
  CHECK_THROWS_WITH(pair_channels(second("Quake"), second("Quake")), mentions("same samples"));
  const Channel borehole = one(with(with(knet, "              5", " 1"), "103", "104"));
  CHECK_THAT(pair_channels(one(knet), borehole).doubts.at(0), mentions("two sensors"));
}

TEST_CASE("A station keeps the band that both its filters pass") {
  const auto read = [](const std::filesystem::path& file) {
    const std::string code = file.string();
    const char* const corners =
        code == "HNE" ? "0.3\nHIGH_CUT_FREQUENCY_HZ: 40" : "0.1\nHIGH_CUT_FREQUENCY_HZ: 25";
    return decode_channels(with(with(esm, "HNZ", code), "0.2", corners));
  };
  const StationReading station = read_station("A", {"HNN", "HNZ", "HNE"}, read);
  CHECK((station.passband.low == 0.3 && station.passband.high == 25));
  CHECK(station.skipped == std::vector<std::string>{"HNZ"});
}

TEST_CASE("Damaged record files give a record or a FileError") {
  Index refused = 0;
  Index trial = 0;
  for (const std::string& clean :
       {at2, smc, knet, esm, sac(true, 8, 1e6F), std::string{"t,e_g,n_g\n0,1,2\n1,3,4\n"}}) {
    for (int i = 0; i < 200; ++i) {
      const RandomStream random{Seed{5}, trial++};
      std::string bytes = clean;
      for (std::uint64_t j = 0; j < 6; j += 2)
        bytes[random.below(std::ssize(bytes), j)] = "\n -.9eE0\xFF,"[random.below(10, j + 1)];
      if (i % 4 == 0) bytes.resize(random.below(std::ssize(bytes), 9));
      try {
        decode_channels(bytes);
      } catch (const FileError&) {
        ++refused;
      }
    }
  }
  CHECK((refused > trial / 4 && refused < trial));
}

TEST_CASE("A written AT2 file reads back") {
  const auto path =
      std::filesystem::temp_directory_path() /
      detail::message("seisfield-", std::chrono::steady_clock::now().time_since_epoch().count(), ".AT2");
  const Record record{RandomStream{Seed{1}, 0}.normals(13), 1 / 256.0};
  write_at2(path, record, "Quake, 1/1/2020, Hill\nside, 90");
  const Channel channel = read_channels(path).front();
  std::filesystem::remove(path);
  CHECK(channel.record.acceleration().isApprox(record.acceleration(), 1e-7));
  CHECK((channel.record.time_step() == record.time_step() && channel.azimuth == 90));
}

TEST_CASE("Every recorded motion reads with its unit and peak", "[data]") {
  struct Case {
    const char* file;
    Index size;
    double step, peak, unit;  // the peak as the header or the source states it, or as awk finds it
    std::optional<AccelerationUnit> given{};
  };
  for (const Case& c : std::initializer_list<Case>{
           {"NIS090.AT2", 4096, 0.01, 0.5027, g},
           {"RSN146_COYOTELK_G01230.AT2", 5371, 0.005, 0.09407, g},
           {"RSN146_COYOTELK_G01320.AT2", 5366, 0.005, 0.1166, g},
           {"RSN152_COYOTELK_SJ3337.AT2", 5366, 0.005, 0.1157, g},
           {"RSN763_LOMAP_GIL067.AT2", 7999, 0.005, 0.3585, g},
           {"RSN763_LOMAP_GIL337.AT2", 7999, 0.005, 0.3266, g},
           {"RSN8883_14383980_13849090.AT2", 16396, 0.005, 0.09568, g},
           {"ChiChi.txt", 11800, 0.005, 0.1829, g, AccelerationUnit::g},
           {"Coyote_Lake_1979_G02-050.csv", 5070, 0.005, 0.2109, g},
           {"FKSH141103111446.SH1.txt", 30000, 0.01, 126.1, 0.01, AccelerationUnit::cm_per_s2},
           {"FKSH141103111446.SH2.txt", 30000, 0.01, 460.7, 0.01, AccelerationUnit::cm_per_s2},
           {"0111a.smc", 6001, 0.005, 104.4, 0.01},
           {"2516b_a.smc", 41200, 0.005, 39.1, 0.01},
           {"AOM0081801241951.NS", 13800, 0.01, 36.185, 0.01},
           {"NGNH311106302345.EW1", 12000, 0.01, 0.192, 0.01},
           {"NGNH311106302345.EW2", 12000, 0.01, 0.708, 0.01},
           {"HL.DLFA..HNE.D.20190728.160908.C.ACC.ASC", 13876, 0.005, 0.227973, 0.01},
       }) {
    CAPTURE(c.file);
    const Channel channel =
        read_channels(test::data_file("data/motions") / c.file, {.unit = c.given}).front();
    CHECK((channel.record.size() == c.size && channel.record.time_step() == c.step && channel.notes.empty()));
    CHECK_THAT(channel.record.peak() / c.unit, WithinRel(c.peak, 0.003));
  }
}

TEST_CASE("Spectra of recorded motions match pystrata and pyrotd", "[data]") {
  const auto worst = [](const VectorXd& found, const Table& table, const char* column) {
    return (found.cwiseQuotient(table.numbers({column, Quantity::acceleration})).array() - 1)
        .abs()
        .maxCoeff<Eigen::PropagateNaN>();
  };
  const Table psa = read_table(test::data_file("reference/site/psa.csv"));
  const Record record = read_record(test::data_file("data/motions/RSN8883_14383980_13849090.AT2"));
  CHECK(worst(response_spectrum(record, psa.numbers(columns::period)), psa, "psa_frequency_domain_g") <
        0.015);

  const Table rotd = read_table(test::data_file("reference/motion/rotd.csv"));
  const auto pair = read_channels(test::data_file("data/array/records/LAS001.csv"),
                                  {.unit = AccelerationUnit::g, .time_step = 0.02});
  const RotatedSpectra spectra = rotated_spectra({pair[0].record.scaled(1e-5), pair[1].record.scaled(1e-5)},
                                                 rotd.numbers(columns::period));
  CHECK(worst(spectra.east, rotd, "psa_east_g") < 0.005);
  CHECK(worst(spectra.north, rotd, "psa_north_g") < 0.005);
  CHECK(worst(spectra.rotd00, rotd, "rotd0_g") < 0.005);
  CHECK(worst(spectra.rotd50, rotd, "rotd50_g") < 0.005);
  CHECK(worst(spectra.rotd100, rotd, "rotd100_g") < 0.005);
}

}  // namespace io_record_test
