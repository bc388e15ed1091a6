#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <png.h>

#include "support/plot/image.hpp"

namespace seisfield::app::plot {
namespace {

std::vector<Colour> blend(const std::vector<std::uint32_t>& stops, std::size_t count) {
  std::vector<Colour> colours(count);
  for (std::size_t i = 0; i < count; ++i) {
    const double place = static_cast<double>(i * (stops.size() - 1)) / static_cast<double>(count - 1);
    const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
    for (const unsigned shift : {0U, 8U, 16U}) {
      const double channel = std::lerp(stops[below] >> shift & 255U, stops[below + 1] >> shift & 255U,
                                       place - static_cast<double>(below));
      colours[i].rgb |= static_cast<std::uint32_t>(std::lround(channel)) << shift;
    }
  }
  return colours;
}

std::string base64(const std::string& bytes) {
  namespace iterators = boost::archive::iterators;
  using Digits = iterators::base64_from_binary<iterators::transform_width<std::string::const_iterator, 6, 8>>;
  return std::string(Digits{bytes.begin()}, Digits{bytes.end()}).append((3 - bytes.size() % 3) % 3, '=');
}

}  // namespace

std::vector<Colour> ramp_colours(Ramp ramp) {
  // Stops of viridis (Smith and van der Walt), and of Cynthia Brewer's RdBu and YlOrRd.
  constexpr std::size_t count = 128;
  if (ramp == Ramp::diverging) {
    return blend({0x2166AC, 0x4393C3, 0x92C5DE, 0xD1E5F0, 0xF7F7F7, 0xFDDBC7, 0xF4A582, 0xD6604D, 0xB2182B},
                 count);
  }
  if (ramp == Ramp::heat) {
    return blend({0xFFFFCC, 0xFFEDA0, 0xFED976, 0xFEB24C, 0xFD8D3C, 0xFC4E2A, 0xE31A1C, 0xBD0026, 0x800026},
                 count);
  }
  return blend({0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C, 0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725},
               count);
}

std::vector<Colour> class_colours(std::size_t count) {
  using namespace colour;
  std::vector<Colour> colours{blue, sky, green, yellow, red, purple, orange, grey};
  if (count > colours.size()) {
    return blend({blue.rgb, sky.rgb, green.rgb, yellow.rgb, red.rgb, purple.rgb, black.rgb},
                 std::min<std::size_t>(count, 255));
  }
  colours.resize(count);
  return colours;
}

std::string hex(Colour colour) {
  std::string result = "#";
  for (int shift = 20; shift >= 0; shift -= 4) result += "0123456789abcdef"[colour.rgb >> shift & 15U];
  return result;
}

std::string png_url(const std::vector<std::uint8_t>& pixels, std::size_t width,
                    const std::vector<Colour>& colours) {
  std::vector<std::uint8_t> palette{255, 255, 255, 0};  // red, green, blue and opacity
  for (const Colour entry : colours) {
    for (const unsigned shift : {16U, 8U, 0U}) palette.push_back(entry.rgb >> shift & 255U);
    palette.push_back(255);
  }
  png_image image{.version = PNG_IMAGE_VERSION,
                  .width = static_cast<png_uint_32>(width),
                  .height = static_cast<png_uint_32>(pixels.size() / width),
                  .format = PNG_FORMAT_RGBA_COLORMAP,
                  .colormap_entries = static_cast<png_uint_32>(colours.size() + 1)};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels.data(), 0, palette.data()) == 0) {
    throw std::runtime_error{image.message};
  }
  bytes.resize(size);
  return "data:image/png;base64," + base64(bytes);
}

}  // namespace seisfield::app::plot
