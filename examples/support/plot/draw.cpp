#include <algorithm>
#include <unordered_set>
#include <utility>

#include "support/plot/draw.hpp"
#include "support/plot/image.hpp"
#include "support/text.hpp"

namespace seisfield::app::plot {
namespace {

using Kind = Mark::Kind;

struct Pixel {
  double x = 0, y = 0;
  [[nodiscard]] bool valid() const { return !std::isnan(x + y); }
};
using Stroke = std::vector<Pixel>;

std::string tenths(double pixels) { return number(std::round(pixels * 10) / 10, 9); }

double or_else(double value, double fallback) { return value > 0 ? value : fallback; }

/// Of each run of points within half a pixel along the series, keeps the first, the extremes and the last.
Stroke extremes(const Stroke& stroke, bool vertical) {
  const auto column = [&](const Pixel& p) { return std::floor(2 * (vertical ? p.y : p.x)); };
  const auto lower = [&](const Pixel& a, const Pixel& b) { return vertical ? a.x < b.x : a.y < b.y; };
  Stroke kept;
  for (auto first = stroke.begin(), last = first; first != stroke.end(); first = last) {
    while (last != stroke.end() && column(*last) == column(*first)) ++last;
    const auto [low, high] = std::minmax_element(first, last, lower);
    kept.push_back(*first);
    auto previous = first;
    for (const auto next : {std::min(low, high), std::max(low, high), last - 1}) {
      if (std::exchange(previous, next) != next) kept.push_back(*next);
    }
  }
  return kept;
}

/// Appends the points after `first` up to `last` that a viewer could miss (Douglas and Peucker 1973).
void simplify(const Stroke& stroke, std::size_t first, std::size_t last, Stroke& kept) {
  const Pixel a = stroke[first];
  const Pixel chord{stroke[last].x - a.x, stroke[last].y - a.y};
  const double squared_length = chord.x * chord.x + chord.y * chord.y + 1e-12;
  std::size_t farthest = first;
  double worst = 0.12 * 0.12;
  for (std::size_t i = first + 1; i < last; ++i) {
    const Pixel p{stroke[i].x - a.x, stroke[i].y - a.y};
    const double along = std::clamp((p.x * chord.x + p.y * chord.y) / squared_length, 0.0, 1.0);
    const Pixel off{p.x - along * chord.x, p.y - along * chord.y};
    if (const double squared = off.x * off.x + off.y * off.y; squared > worst) {
      worst = squared;
      farthest = i;
    }
  }
  if (farthest == first) return kept.push_back(stroke[last]);
  simplify(stroke, first, farthest, kept);
  simplify(stroke, farthest, last, kept);
}

std::string draw_stroke(const Stroke& stroke, bool vertical) {
  const Stroke thinned = extremes(stroke, vertical);
  Stroke kept{thinned[0]};
  constexpr std::size_t piece = 256;  // bounds the time and the depth of the recursion
  for (std::size_t i = 0; i + 1 < thinned.size(); i += piece) {
    simplify(thinned, i, std::min(i + piece, thinned.size() - 1), kept);
  }
  if (kept.size() == 1) kept.push_back(kept[0]);  // a lone point shows as a dot
  std::string path = "<path d=\"m";
  Pixel pen;
  for (const Pixel& point : kept) {
    const Pixel next{std::round(point.x * 10) / 10, std::round(point.y * 10) / 10};
    path += tenths(next.x - pen.x) + "," + tenths(next.y - pen.y) + " ";
    pen = next;
  }
  return path + "\"/>";
}

std::string draw_strokes(const Canvas& canvas, const Mark& mark) {
  // An area that reaches 0 on a log axis goes on past the frame, where a line has a gap.
  const auto place = [&](const Scale& scale, double value) {
    const bool off_scale = mark.kind == Kind::area && scale.log && value <= 0;
    return off_scale ? scale.pixel_of_level(2 * scale.low - scale.high) : scale.pixel(value);
  };
  std::string paths;
  Stroke stroke;
  for (std::size_t i = 0; i <= mark.x.size(); ++i) {
    const Pixel point =
        i < mark.x.size() ? Pixel{place(canvas.x, mark.x[i]), place(canvas.y, mark.y[i])} : Pixel{gap};
    if (point.valid()) {
      stroke.push_back(point);
    } else if (!stroke.empty()) {
      paths += draw_stroke(std::exchange(stroke, {}), mark.vertical);
    }
  }
  return paths;
}

std::string segment(Pixel a, Pixel b) {
  if (!a.valid() || !b.valid()) return "";
  return text("<path d=\"M", tenths(a.x), ",", tenths(a.y), " ", tenths(b.x), ",", tenths(b.y), "\"/>");
}

std::string stroked(const Style& style, double width, const std::string& shapes) {
  const char* dashes = style.dash == Dash::dashed   ? " stroke-dasharray=\"6 5\""
                       : style.dash == Dash::dotted ? " stroke-dasharray=\"0.5 4\""
                                                    : "";
  return text("<g fill=\"none\" stroke=\"", hex(*style.colour), "\" stroke-opacity=\"",
              or_else(style.opacity, 1), "\" stroke-linejoin=\"round\" stroke-linecap=\"round\"",
              attribute("stroke-width", or_else(style.width, width)), dashes, ">", shapes, "</g>\n");
}

std::string filled(const Style& style, double opacity, const std::string& shapes) {
  return text("<g fill=\"", hex(*style.colour), "\" fill-opacity=\"", or_else(style.opacity, opacity), "\">",
              shapes, "</g>\n");
}

std::string draw_marker(Marker marker, Pixel at, double size, const std::string& attributes = {}) {
  if (marker == Marker::circle || marker == Marker::ring) {
    return text("<circle", attribute("cx", at.x), attribute("cy", at.y), attribute("r", size / 2), attributes,
                "/>");
  }
  const double r = size / 2;
  const Stroke corners =
      marker == Marker::triangle  ? Stroke{{0, -1.3 * r}, {1.2 * r, 0.8 * r}, {-1.2 * r, 0.8 * r}}
      : marker == Marker::diamond ? Stroke{{0, -1.25 * r}, {1.25 * r, 0}, {0, 1.25 * r}, {-1.25 * r, 0}}
      : marker == Marker::square  ? Stroke{{-r, -r}, {r, -r}, {r, r}, {-r, r}}
                                  : Stroke{{0, 0}, {-r, -r}, {r, r}, {0, 0}, {r, -r}, {-r, r}};
  std::string path = "<path d=\"M";
  for (const Pixel& corner : corners) path += tenths(at.x + corner.x) + "," + tenths(at.y + corner.y) + " ";
  return path + "z\"" + attributes + "/>";
}

std::string painted_markers(Style style, double opacity, const std::string& shapes) {
  if (style.marker != Marker::cross && style.marker != Marker::ring) return filled(style, opacity, shapes);
  style.width = 0;
  style.dash = Dash::solid;
  return stroked(style, 1.2, shapes);
}

/// The position in the ramp, or -1 for no value.
int shade_of(const Canvas& canvas, double value) {
  const double share =
      (canvas.shade.level(value) - canvas.shade.low) / (canvas.shade.high - canvas.shade.low);
  const auto count = static_cast<double>(canvas.ramp.size());
  return std::isnan(share) ? -1 : static_cast<int>(std::clamp(share * count, 0.0, count - 1));
}

std::string draw_points(const Canvas& canvas, const Mark& mark) {
  const std::size_t count = mark.x.size();
  const double size = or_else(mark.style.width, (count <= 60    ? 6.5
                                                 : count <= 600 ? 5
                                                                : 3) *
                                                    (mark.scale ? 1.4 : 1));
  std::unordered_set<long long> taken;  // in a crowd, one point to each spot is all that can be seen
  std::string shapes;
  for (std::size_t i = 0; i < count; ++i) {
    const Pixel at{canvas.x.pixel(mark.x[i]), canvas.y.pixel(mark.y[i])};
    const int shade = mark.scale ? shade_of(canvas, mark.z[i]) : 0;
    if (!at.valid() || shade < 0) continue;
    const double spot = count > 20000 ? 2.5 : 1;
    if (count > 3000 && !taken.insert(std::llround(at.x / spot) * 4000000 + std::llround(at.y / spot)).second)
      continue;
    shapes += draw_marker(mark.style.marker, at, size,
                          mark.scale ? " fill=\"" + hex(canvas.ramp[shade]) + "\"" : "");
  }
  // Outlines lie under all the points, or they would turn a crowd grey.
  if (mark.scale && count <= 1500)
    shapes = "<g stroke=\"#333\" stroke-width=\"1\">" + shapes + "</g>" + shapes;
  return painted_markers(mark.style, mark.scale || count <= 60 ? 1 : 0.65, shapes);
}

std::string draw_whiskers(const Canvas& canvas, const Mark& mark) {
  std::string shapes;
  for (std::size_t i = 0; i < mark.x.size(); ++i) {
    const double x = canvas.x.pixel(mark.x[i]);
    const double low = canvas.y.log && mark.y[i] <= 0 ? canvas.y.start : canvas.y.pixel(mark.y[i]);
    const double high = canvas.y.pixel(mark.z[i]);
    shapes += segment({x, low}, {x, high}) + segment({x - 2.5, low}, {x + 2.5, low}) +
              segment({x - 2.5, high}, {x + 2.5, high});
  }
  return stroked(mark.style, 1.1, shapes);
}

std::string draw_bars(const Canvas& canvas, const Mark& mark, const Marks& marks) {
  double series = 0, rank = 0;  // series that share a position stand side by side
  for (const auto& other : marks) {
    if (other.get() == &mark) rank = series;
    const bool shares =
        other->kind == Kind::bars &&
        std::find_first_of(mark.x.begin(), mark.x.end(), other->x.begin(), other->x.end()) != mark.x.end();
    if (shares) ++series;
  }
  const double width = 0.8 * bar_pitch(canvas.x, marks) / series;
  const double base = canvas.y.log ? canvas.y.start : canvas.y.pixel(0);
  std::string shapes;
  for (std::size_t i = 0; i < mark.x.size(); ++i) {
    const double left = canvas.x.level(mark.x[i]) + (rank - series / 2) * width;
    const Pixel top{canvas.x.pixel_of_level(left), canvas.y.pixel(mark.y[i])};
    if (top.valid())
      shapes += "<rect" + box(top.x, top.y, canvas.x.pixel_of_level(left + width), base) + "/>";
  }
  return filled(mark.style, 0.85, shapes);
}

/// Which cell each pixel of an image shows, along one axis, in the order of the screen.
struct Sampling {
  double from = 0, to = 0;
  std::vector<std::size_t> cells;

  Sampling(const Scale& scale, const Values& centres) {
    std::vector<double> edges = cell_edges(scale, centres);
    for (double& edge : edges) edge = scale.pixel_of_level(edge);
    if (edges.empty() || std::isnan(edges.front() + edges.back())) return;
    const bool backward = edges.front() > edges.back();
    if (backward) std::reverse(edges.begin(), edges.end());
    const double pitch = (edges.back() - edges.front()) / static_cast<double>(centres.size());
    bool even = centres.size() <= 640;
    for (std::size_t i = 0; i < edges.size(); ++i) {
      even = even && std::abs(edges[i] - edges[0] - pitch * static_cast<double>(i)) < 0.3;
    }
    from = even ? edges.front() : std::max(edges.front(), std::min(scale.start, scale.end));
    to = even ? edges.back() : std::min(edges.back(), std::max(scale.start, scale.end));
    // Small images are enlarged here too, since some viewers would blur them.
    const std::size_t count = even ? centres.size() * std::max<std::size_t>(1, 400 / centres.size())
                                   : static_cast<std::size_t>(std::max(0.0, 1.25 * (to - from)));
    for (std::size_t i = 0; i < count; ++i) {
      const double at = from + (to - from) * (static_cast<double>(i) + 0.5) / static_cast<double>(count);
      const auto cell = static_cast<std::size_t>(std::upper_bound(edges.begin() + 1, edges.end() - 1, at) -
                                                 edges.begin() - 1);
      cells.push_back(backward ? centres.size() - 1 - cell : cell);
    }
  }
};

std::string draw_cells(const Canvas& canvas, const Mark& mark) {
  const Sampling across{canvas.x, mark.x}, down{canvas.y, mark.y};
  if (across.cells.empty() || down.cells.empty()) return "";
  const std::vector<Colour> colours = mark.scale ? canvas.ramp : class_colours(mark.names.size());
  std::vector<std::uint8_t> pixels;
  for (const std::size_t j : down.cells) {
    for (const std::size_t i : across.cells) {
      const double value = mark.z[j * mark.x.size() + i];
      const bool named = value >= 0 && value < static_cast<double>(colours.size());
      pixels.push_back(1 + (mark.scale ? shade_of(canvas, value) : named ? static_cast<int>(value) : -1));
    }
  }
  return text("<image", box(across.from, down.from, across.to, down.to),
              R"( preserveAspectRatio="none" style="image-rendering:pixelated" href=")",
              png_url(pixels, across.cells.size(), colours), "\"/>\n");
}

std::string draw_rule(const Canvas& canvas, const Mark& mark) {
  const double at = mark.y.empty() ? canvas.x.pixel(mark.x[0]) : canvas.y.pixel(mark.y[0]);
  return stroked(mark.style, 1,
                 mark.y.empty() ? segment({at, canvas.y.start}, {at, canvas.y.end})
                                : segment({canvas.x.start, at}, {canvas.x.end, at}));
}

std::string draw_words(const Canvas& canvas, const Mark& mark) {
  const Pixel at{canvas.x.pixel(mark.x[0]), canvas.y.pixel(mark.y[0])};
  if (!at.valid()) return "";
  const double width = text_width(mark.names[0], 11);
  const bool fits_right = at.x + 8 + width < std::max(canvas.x.start, canvas.x.end);
  return draw_text(fits_right ? at.x + 6 : at.x - 6 - width,
                   std::max(at.y - 4, std::min(canvas.y.start, canvas.y.end) + 13), mark.names[0],
                   R"( font-size="11" stroke="#fff" stroke-width="3" paint-order="stroke")");
}

std::string draw_mark(const Canvas& canvas, const Mark& mark, const Marks& marks) {
  switch (mark.kind) {
    case Kind::line:
      return stroked(mark.style, mark.x.size() > 1500 ? 0.9 : 1.8, draw_strokes(canvas, mark));
    case Kind::area:
      return filled(mark.style, 0.22, draw_strokes(canvas, mark));
    case Kind::whiskers:
      return draw_whiskers(canvas, mark);
    case Kind::points:
      return draw_points(canvas, mark);
    case Kind::bars:
      return draw_bars(canvas, mark, marks);
    case Kind::cells:
      return draw_cells(canvas, mark);
    case Kind::rule:
      return draw_rule(canvas, mark);
    case Kind::words:
      return draw_words(canvas, mark);
  }
  return "";
}

}  // namespace

std::string attribute(std::string_view name, double pixels) {
  return text(" ", name, "=\"", tenths(pixels), "\"");
}

std::string box(double x1, double y1, double x2, double y2) {
  return attribute("x", std::min(x1, x2)) + attribute("y", std::min(y1, y2)) +
         attribute("width", std::abs(x2 - x1)) + attribute("height", std::abs(y2 - y1));
}

std::string draw_text(double x, double y, std::string_view words, std::string_view attributes) {
  return text("<text", attribute("x", x), attribute("y", y), attributes, ">", escaped(words), "</text>");
}

std::string draw_marks(const Canvas& canvas, const Marks& marks) {
  std::string shapes;
  for (const auto& mark : marks) shapes += draw_mark(canvas, *mark, marks);
  return shapes;
}

std::string draw_key(const Mark& mark, double x, double y) {
  Style style = mark.style;
  if (mark.kind == Kind::area || mark.kind == Kind::bars) {
    return filled(style, mark.kind == Kind::area ? 0.22 : 0.85,
                  "<rect" + box(x, y - 6, x + 22, y + 6) + "/>");
  }
  if (style.opacity > 0) style.opacity = std::max(style.opacity, 0.7);
  if (mark.kind == Kind::points) return painted_markers(style, 1, draw_marker(style.marker, {x + 11, y}, 7));
  if (mark.kind == Kind::whiskers) return stroked(style, 1.1, segment({x + 11, y - 6}, {x + 11, y + 6}));
  if (style.width > 0) style.width = std::max(style.width, 1.3);  // a hairline shows no colour
  return stroked(style, 1.8, segment({x + 1, y}, {x + 21, y}));
}

}  // namespace seisfield::app::plot
