#include <algorithm>
#include <array>

#include "support/plot/scale.hpp"
#include "support/text.hpp"

namespace seisfield::app::plot {
namespace {

using Kind = Mark::Kind;

struct Extent {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  void take(double level) {
    if (level < low) low = level;
    if (level > high) high = level;
  }
  [[nodiscard]] bool empty() const { return low > high; }
};

/// Applies the caller's limits, and opens a range that has no width.
Scale settled(Scale scale, Extent extent, std::optional<double> min, std::optional<double> max) {
  const double low = scale.level(min.value_or(gap));
  const double high = scale.level(max.value_or(gap));
  if (extent.empty()) extent = {0, 1};
  scale.low = std::isnan(low) ? std::min(extent.low, std::isnan(high) ? extent.low : high) : low;
  scale.high = std::max(std::isnan(high) ? extent.high : high, scale.low);
  if (scale.high - scale.low <= 1e-11 * std::abs(scale.low) + 1e-200) {
    const double margin = scale.log ? 0.3 : std::abs(scale.low) < 1e-190 ? 1 : 0.1 * std::abs(scale.low);
    scale.low -= std::isnan(low) ? margin : 0;
    scale.high += margin;
  }
  return scale;
}

std::string power_of_ten(int exponent) {
  if (exponent >= -4 && exponent <= 4) return number(std::pow(10.0, exponent));
  constexpr std::array raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string label = exponent < 0 ? "10⁻" : "10";
  for (const char digit : std::to_string(std::abs(exponent))) label += raised[digit - '0'];
  return label;
}

std::vector<Tick> even_ticks(const Scale& scale, double low, double high, bool horizontal) {
  const double size = std::max(std::abs(low), std::abs(high));
  const double finest = std::pow(10.0, std::floor(std::log10((high - low) / 30)));
  std::vector<Tick> coarsest;
  for (const double multiple : {1, 2, 5, 10, 20, 50, 100, 200, 500}) {
    const double step = finest * multiple;
    const int place = static_cast<int>(std::floor(std::log10(step) + 1e-9));
    const int digits = static_cast<int>(std::floor(std::log10(size))) - place + 1;
    const double first = std::ceil(low / step - 1e-9);
    std::vector<Tick> ticks;
    bool crowded = false;
    for (int i = 0; i < 400 && first + i <= high / step + 1e-9; ++i) {
      const double value = (first + i) * step;
      std::string label = size >= 1e8 || size < 1e-4 ? number(value, std::max(digits, 1))
                          : value == 0               ? "0"
                                                     : fixed(value, std::max(0, -place));
      const double room = horizontal ? std::max(46.0, text_width(label) + 20) : 30;
      if (label.starts_with('-')) label.replace(0, 1, "−");
      crowded = crowded || (i > 0 && std::abs(scale.pixel(value) - ticks.back().pixel) < room);
      ticks.push_back({scale.pixel(value), std::move(label)});
    }
    if (ticks.size() < 2 && !coarsest.empty()) break;
    coarsest = std::move(ticks);
    if (!crowded) break;
  }
  return coarsest;
}

std::vector<Tick> decade_ticks(const Scale& scale, bool horizontal) {
  const double decade = scale.length() / (scale.high - scale.low);
  const double room = horizontal ? 42 : 22;
  const int stride = static_cast<int>(std::ceil(room / decade));
  const bool between = 0.3 * decade >= room && scale.low > -4.01 && scale.high < 5;
  std::vector<Tick> ticks;
  for (int exponent = static_cast<int>(std::floor(scale.low)); exponent <= scale.high + 1e-9; ++exponent) {
    for (int digit = 1; digit <= (decade > 45 ? 9 : 1); ++digit) {
      const double level = exponent + std::log10(digit);
      if (level < scale.low - 1e-9 || level > scale.high + 1e-9) continue;
      std::string label;
      if (digit == 1 && exponent % stride == 0) label = power_of_ten(exponent);
      if (between && (digit == 2 || digit == 5)) label = number(std::pow(10.0, level));
      if (!label.empty() || decade > 8) ticks.push_back({scale.pixel_of_level(level), std::move(label)});
    }
  }
  return ticks;
}

/// For a log axis of about one decade, whose low end even steps would leave bare. Empty if they would crowd.
std::vector<Tick> ladder_ticks(const Scale& scale, bool horizontal) {
  std::vector<Tick> ticks;
  const double closest = std::log10(4.0 / 3) * scale.length() / (scale.high - scale.low);
  if (closest < (horizontal ? 42 : 18) || scale.low < -4 || scale.high > 5) return ticks;
  for (int exponent = static_cast<int>(std::floor(scale.low)); exponent <= scale.high; ++exponent) {
    for (const double rung : {1.0, 1.5, 2.0, 3.0, 5.0, 7.0}) {
      const double level = exponent + std::log10(rung);
      if (level >= scale.low && level <= scale.high)
        ticks.push_back({scale.pixel_of_level(level), number(std::pow(10.0, level))});
    }
  }
  return ticks;
}

}  // namespace

double text_width(std::string_view words, double font_size) {
  double ems = 0;
  for (const char letter : words) {
    if ((static_cast<unsigned char>(letter) & 0xC0U) == 0x80) continue;
    const bool narrow = std::string_view{" .,:;()ijlftr/-"}.find(letter) != std::string_view::npos;
    const bool broad = (letter >= 'A' && letter <= 'Z') || letter == 'm' || letter == 'w' || letter == '%';
    ems += narrow ? 0.32 : broad ? 0.75 : 0.57;
  }
  return ems * font_size;
}

double Scale::level(double value) const {
  const double result = log ? std::log10(value) : value;
  return std::abs(result) < 1e300 ? result : gap;
}

double Scale::pixel_of_level(double level) const {
  return std::clamp(start + (level - low) / (high - low) * (end - start), -1e6, 1e6);
}

std::vector<Tick> Scale::ticks(bool horizontal, const std::vector<std::string>& categories) const {
  if (!categories.empty()) {
    std::vector<Tick> named;
    named.reserve(categories.size());
    for (const std::string& name : categories)
      named.push_back({pixel(static_cast<double>(named.size())), name});
    return named;
  }
  if (!log) return even_ticks(*this, low, high, horizontal);
  std::vector<Tick> decades = decade_ticks(*this, horizontal);
  const auto labelled =
      std::count_if(decades.begin(), decades.end(), [](const Tick& tick) { return !tick.label.empty(); });
  if (labelled >= 3 || high - low >= 2) return decades;
  if (std::vector<Tick> ladder = ladder_ticks(*this, horizontal); ladder.size() >= 4) return ladder;
  return even_ticks(*this, std::pow(10.0, low), std::pow(10.0, high), horizontal);
}

std::vector<double> cell_edges(const Scale& scale, const Values& centres) {
  const std::size_t count = centres.size();
  if (count == 0) return {};
  const double first = scale.level(centres.front());
  if (count == 1) return {first - 0.5, first + 0.5};
  std::vector<double> edges(count + 1);
  for (std::size_t i = 1; i < count; ++i)
    edges[i] = (scale.level(centres[i - 1]) + scale.level(centres[i])) / 2;
  edges[0] = 2 * first - edges[1];
  edges[count] = 2 * scale.level(centres.back()) - edges[count - 1];
  return edges;
}

double bar_pitch(const Scale& scale, const Marks& marks) {
  Extent distances;
  for (const auto& mark : marks) {
    for (std::size_t i = 1; mark->kind == Kind::bars && i < mark->x.size(); ++i) {
      const double distance = std::abs(scale.level(mark->x[i]) - scale.level(mark->x[i - 1]));
      if (distance > 0) distances.take(distance);
    }
  }
  return distances.empty() ? 1 : distances.low;
}

Scale fit_axis(const Frame& frame, const Marks& marks, Direction direction) {
  const bool is_x = direction == Direction::x;
  const Axis& axis = is_x ? frame.x : frame.y;
  const Axis& other_axis = is_x ? frame.y : frame.x;
  const Scale scale{.log = axis.log};
  if (!axis.categories.empty()) {
    return settled(scale, {-0.5, static_cast<double>(axis.categories.size()) - 0.5}, axis.min, axis.max);
  }
  const auto in_view = [&](double a, double b) {
    return std::max(a, b) >= other_axis.min.value_or(-1e300) &&
           std::min(a, b) <= other_axis.max.value_or(1e300);
  };
  const double pitch = is_x ? bar_pitch(scale, marks) : 0;

  // Curves reach the ends of the axis that they run along. All else keeps clear of the frame.
  Extent flush, clear, markers;
  for (const auto& mark : marks) {
    const Values& own = is_x ? mark->x : mark->y;
    const Values& other = is_x ? mark->y : mark->x;
    if (mark->kind == Kind::cells) {
      for (const double edge : cell_edges(scale, own)) flush.take(edge);
      continue;
    }
    const bool curve = mark->kind == Kind::line || mark->kind == Kind::area;
    const bool along = curve && mark->vertical != is_x && frame.aspect == Aspect::free;
    Extent& extent = along ? flush : mark->kind == Kind::points ? markers : clear;
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (mark->kind != Kind::rule) {
        const double before = other[curve && i > 0 ? i - 1 : i];
        const double after = other[curve && i + 1 < own.size() ? i + 1 : i];
        if (!in_view(other[i], before) && !in_view(other[i], after)) continue;
      }
      const double level = scale.level(own[i]);
      extent.take(level);
      if (mark->kind == Kind::whiskers && !is_x) extent.take(scale.level(mark->z[i]));
      if (mark->kind == Kind::bars) {
        flush.take(is_x ? level - 0.6 * pitch : scale.level(0));
        flush.take(is_x ? level + 0.6 * pitch : axis.log ? level - 0.3 : 0);
      }
    }
  }
  const double span =
      std::max({flush.high, clear.high, markers.high}) - std::min({flush.low, clear.low, markers.low});
  const double margin = 0.04 * span;
  if (!markers.empty()) {
    flush.take(markers.low - margin);
    flush.take(markers.high + margin);
  }
  if (!clear.empty()) {
    flush.take(!axis.log && clear.low >= 0 ? std::max(0.0, clear.low - margin) : clear.low - margin);
    flush.take(clear.high + margin);
  }
  return settled(scale, flush, axis.min, axis.max);
}

Scale fit_colours(const ColourScale& scale, const Marks& marks) {
  const Scale levels{.log = scale.log};
  Extent extent;
  for (const auto& mark : marks) {
    if (!mark->scale) continue;
    for (const double value : mark->z) {
      extent.take(levels.level(value));
      if (scale.ramp == Ramp::diverging) extent.take(-levels.level(value));
    }
  }
  return settled(levels, extent, scale.min, scale.max);
}

}  // namespace seisfield::app::plot
