// libFuzzer's target for the reader that SEISFIELD_READER names. Any bytes must give sound values, or an
// error of one line that names the file.
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <map>
#include <string>
#include <string_view>

#include <seisfield/io.hpp>

namespace fuzz_readers {

using namespace seisfield;

void expect(bool holds, std::string_view promise) {
  if (holds) return;
  std::cerr << "Broken: " << promise << '\n';
  std::abort();
}

template <class Read>
void attempt(const Read& read) {
  try {
    read();
  } catch (const Error& error) {
    const std::string_view text = error.what();
    expect(text.starts_with("input") && text.find('\n') == std::string_view::npos, text);
  }
}

void check(const Profile& profile) {
  for (const Layer& layer : profile.layers())
    expect(layer.thickness > 0 && layer.vs > 0, "layers are positive");
}

void check(const SonicCurve& curve) {
  expect(curve.depth.size() == curve.slowness.size() && curve.depth.allFinite(), "each sample has a depth");
}

void as_table(std::string_view bytes) {
  const Table table = read_layer_file(decode_text(bytes, "input")).table;
  for (const Column& column : {columns::vs.or_at(1), columns::depth.or_at(0), columns::vs30}) {
    attempt([&] { expect(table.drop_missing({column}).numbers(column).allFinite(), "numbers are finite"); });
  }
  attempt([&] { expect(std::ssize(table.texts(columns::station)) == table.rows(), "each row has a text"); });
  attempt([&] { expect(table.where("station=B").rows() <= table.rows(), "a selection adds no rows"); });
  attempt([&] { expect(std::ssize(read_geo_points(table)) == table.rows(), "each row has a place"); });
  attempt([&] { expect(std::ssize(read_plane_points(table)) == table.rows(), "each row has a point"); });
  attempt([&] { check(read_profile(table)); });
  attempt(
      [&] { check(read_site_list(table, {.layers = {.estimate_density = true}}).sites.back().profile()); });
  attempt([&] {
    expect(read_fourier_spectrum(table).values.size() == table.rows(), "each row has an amplitude");
  });
  attempt([&] { expect(read_target_spectrum(table).values.size() == table.rows(), "each row has a value"); });
  attempt([&] { check(read_velocity_log(table).profile); });
  attempt([&] { check(read_sonic_curve(table)); });
  attempt([&] { expect(!read_curves(table).empty(), "there is a curve"); });
  attempt([&] { expect(std::ssize(read_marginal_rules(table)) == table.rows(), "each row is a rule"); });
}

void as_record(std::string_view bytes) {
  for (const Channel& channel :
       decode_channels(bytes, {.unit = AccelerationUnit::g, .time_step = 0.01}, "input")) {
    expect(channel.record.time_step() > 0 && channel.record.acceleration().allFinite(), "a record is finite");
  }
}

void as_las(std::string_view bytes) { check(read_sonic_curve(read_las(decode_text(bytes, "input")))); }

void as_raster(std::string_view bytes) {
  const Raster raster = read_esri_ascii(decode_text(bytes, "input"), RasterUnits::metres);
  expect(!std::isinf(raster.at(raster.grid()[0])), "a cell is a number, or empty");
}

void as_mesh(std::string_view bytes) {
  const Mesh mesh = decode_mesh(bytes, "input").mesh;
  for (const Point<3>& centre : mesh.centres()) expect(centre.allFinite(), "each element has a centre");
}

auto chosen_reader() {
  const std::map<std::string, void (*)(std::string_view)> readers{
      {"table", as_table}, {"record", as_record}, {"las", as_las}, {"raster", as_raster}, {"mesh", as_mesh}};
  const char* const name = std::getenv("SEISFIELD_READER");
  expect(name != nullptr && readers.contains(name), "SEISFIELD_READER names a folder of seeds");
  return readers.at(name);
}

}  // namespace fuzz_readers

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto read = fuzz_readers::chosen_reader();
  fuzz_readers::attempt([&] { read({reinterpret_cast<const char*>(data), size}); });
  return 0;
}
