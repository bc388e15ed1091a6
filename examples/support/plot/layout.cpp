#include <algorithm>
#include <numbers>

#include "support/plot/draw.hpp"
#include "support/plot/image.hpp"
#include "support/plot/layout.hpp"
#include "support/text.hpp"

namespace seisfield::app::plot {
namespace {

constexpr std::string_view centred = R"( text-anchor="middle")";
constexpr std::string_view right_aligned = R"( text-anchor="end")";

struct Box {
  double left = 0, top = 0, right = 0, bottom = 0;
  [[nodiscard]] double width() const { return right - left; }
  [[nodiscard]] double height() const { return bottom - top; }
  [[nodiscard]] std::string attributes() const { return box(left, top, right, bottom); }
};

double plot_height(Shape shape) {
  return shape == Shape::tall     ? 460
         : shape == Shape::square ? 400
         : shape == Shape::strip  ? 140
         : shape == Shape::wide   ? 320
                                  : 280;
}

/// Fallback fonts have wider digits than Helvetica.
double label_width(const Tick& tick) { return 1.13 * text_width(tick.label); }

double widest(const std::vector<Tick>& ticks) {
  double width = 0;
  for (const Tick& tick : ticks) width = std::max(width, label_width(tick));
  return width;
}

/// Shrinks text that would not fit.
std::string font_to_fit(std::string_view words, double size, double room) {
  return attribute("font-size", std::clamp(room / text_width(words, 1.05), 8.0, size));
}

std::string upright_text(double x, double y, std::string_view words, double room) {
  return draw_text(-y, x, words, text(centred, font_to_fit(words, 13, room), " transform=\"rotate(-90)\""));
}

std::string hairline(double x1, double y1, double x2, double y2, std::string_view colour) {
  return text("<line", attribute("x1", x1), attribute("y1", y1), attribute("x2", x2), attribute("y2", y2),
              " stroke=\"", colour, "\"/>");
}

void widen(Scale& scale, double factor) {
  const double extra = (factor - 1) * (scale.high - scale.low) / 2;
  scale.low -= extra;
  scale.high += extra;
}

/// Gives the plot the shape of its data; a sliver gets wider ranges instead.
void keep_aspect(const Frame& frame, Canvas& canvas, Box& plot) {
  const double latitude =
      std::clamp((canvas.y.low + canvas.y.high) / 2, -85.0, 85.0) * std::numbers::pi / 180;
  const double stretch = frame.aspect == Aspect::geographic ? 1 / std::cos(latitude) : 1;
  const double ratio = stretch * (canvas.y.high - canvas.y.low) / (canvas.x.high - canvas.x.low);
  const double height = std::clamp(ratio * plot.width(), 90.0, std::max(400.0, plot.height()));
  const double width = std::clamp(height / ratio, 110.0, plot.width());
  const double excess = height / width / ratio;
  widen(excess > 1 ? canvas.y : canvas.x, std::max(excess, 1 / excess));
  const double left = plot.left + (plot.width() - width) / 2;
  plot = {left, plot.top, left + width, plot.top + height};
}

void place(const Frame& frame, const Box& plot, Canvas& canvas) {
  canvas.x.start = frame.x.reversed ? plot.right : plot.left;
  canvas.x.end = frame.x.reversed ? plot.left : plot.right;
  canvas.y.start = frame.y.reversed ? plot.top : plot.bottom;
  canvas.y.end = frame.y.reversed ? plot.bottom : plot.top;
  canvas.shade.start = plot.bottom;
  canvas.shade.end = plot.top;
}

/// Grid, ticks and labels. `bottom` moves down past what is drawn under the plot.
std::string draw_axes(const Frame& frame, const Canvas& canvas, const Box& plot, double page_width,
                      double& bottom) {
  std::string svg;
  const auto grid_colour = [](const Tick& tick) { return tick.label.empty() ? "#f3f3f3" : "#e4e4e4"; };
  const std::vector<Tick> across = canvas.x.ticks(true, frame.x.categories);
  const bool named = !frame.x.categories.empty();
  const bool slanted = named && (widest(across) + 6) * static_cast<double>(across.size()) > plot.width();
  for (const Tick& tick : across) {
    if (!named) svg += hairline(tick.pixel, plot.top, tick.pixel, plot.bottom, grid_colour(tick));
    if (tick.label.empty()) continue;
    svg += hairline(tick.pixel, plot.bottom, tick.pixel, plot.bottom + 4, "#777");
    const double x = std::min(tick.pixel, page_width - label_width(tick) / 2);
    svg += slanted ? draw_text(0, 0, tick.label,
                               text(right_aligned, " transform=\"translate(", tick.pixel + 4, ",",
                                    plot.bottom + 14, ") rotate(-45)\""))
                   : draw_text(x, plot.bottom + 17, tick.label, centred);
  }
  bottom = plot.bottom + 24 + (slanted ? 0.71 * widest(across) : 0);
  if (!frame.x.label.empty()) {
    svg += draw_text((plot.left + plot.right) / 2, bottom + 12, frame.x.label,
                     text(centred, font_to_fit(frame.x.label, 13, page_width - 70)));
    bottom += 20;
  }
  const std::vector<Tick> up = canvas.y.ticks(false, frame.y.categories);
  for (const Tick& tick : up) {
    svg += hairline(plot.left, tick.pixel, plot.right, tick.pixel, grid_colour(tick));
    if (tick.label.empty()) continue;
    svg += hairline(plot.left - 4, tick.pixel, plot.left, tick.pixel, "#777");
    svg += draw_text(plot.left - 7, tick.pixel + 4, tick.label, right_aligned);
  }
  return svg +
         upright_text(plot.left - widest(up) - 19, (plot.top + plot.bottom) / 2, frame.y.label,
                      plot.height() + 50) +
         "\n";
}

std::string draw_colour_bar(const ColourScale& scale, const Canvas& canvas, const Marks& marks,
                            const Box& plot) {
  const Box bar{plot.right + 12, plot.top, plot.right + 24, plot.bottom};
  std::vector<std::uint8_t> pixels;
  for (std::size_t shade = canvas.ramp.size(); shade > 0; --shade) pixels.push_back(shade);
  std::string svg =
      text("<image", bar.attributes(), R"( preserveAspectRatio="none" href=")",
           png_url(pixels, 1, canvas.ramp), "\"/><rect", bar.attributes(), R"( fill="none" stroke="#777"/>)");
  const std::vector<Tick> ticks = canvas.shade.ticks(false);
  for (const Tick& tick : ticks) {
    svg += hairline(bar.right, tick.pixel, bar.right + (tick.label.empty() ? 2 : 4), tick.pixel, "#777");
    if (!tick.label.empty()) svg += draw_text(bar.right + 6, tick.pixel + 4, tick.label);
  }
  bool clipped = false;
  for (const auto& mark : marks) {
    if (!mark->scale) continue;
    for (const double value : mark->z)
      clipped = clipped || value < scale.min.value_or(value) || value > scale.max.value_or(value);
  }
  return svg +
         upright_text(bar.right + widest(ticks) + 23, (plot.top + plot.bottom) / 2,
                      scale.label + (clipped ? ", clipped" : ""), plot.height() + 50) +
         "\n";
}

/// Entries flow in rows under the plot. `bottom` moves down past them.
std::string draw_legend(const Marks& marks, double left, double right, double& bottom) {
  std::vector<Mark> keys;
  for (const auto& mark : marks) {
    if (!mark->style.label.empty()) keys.push_back({.kind = mark->kind, .style = mark->style});
    if (mark->kind != Mark::Kind::cells) continue;
    const std::vector<Colour> colours = class_colours(mark->names.size());
    for (std::size_t i = 0; i < colours.size(); ++i) {
      keys.push_back(
          {.kind = Mark::Kind::bars, .style = {.label = mark->names[i], .colour = colours[i], .opacity = 1}});
    }
  }
  std::string svg;
  std::vector<std::string> shown;
  double x = right;
  for (const Mark& key : keys) {
    const std::string& label = key.style.label;
    if (std::find(shown.begin(), shown.end(), label) != shown.end()) continue;
    shown.push_back(label);
    if (x + 27 + 1.1 * text_width(label) > right) {
      x = left;
      bottom += 19;
    }
    std::vector<Mark::Kind> kinds;
    for (const Mark& part : keys) {
      if (part.style.label != label || std::count(kinds.begin(), kinds.end(), part.kind) > 0) continue;
      kinds.push_back(part.kind);
      svg += draw_key(part, x, bottom - 8);
    }
    svg += draw_text(x + 27, bottom - 4, label, font_to_fit(label, 12, right - x));
    x += 27 + 1.1 * text_width(label) + 16;  // fallback fonts are wider
  }
  return svg;
}

}  // namespace

std::string lay_out(const Frame& frame, const Marks& marks) {
  const bool wide = frame.shape == Shape::wide || frame.shape == Shape::strip;
  const double width = wide ? 990 : 480;
  const double least_left = wide ? 76 : 58;  // so that the time axes of stacked figures line up
  const double top = frame.title.empty() ? 10 : 30;
  const auto shaded =
      std::find_if(marks.begin(), marks.end(), [](const auto& mark) { return mark->scale.has_value(); });
  const ColourScale* scale = shaded == marks.end() ? nullptr : &*(*shaded)->scale;
  Canvas fitted{.x = fit_axis(frame, marks, Direction::x), .y = fit_axis(frame, marks, Direction::y)};
  if (scale != nullptr) {
    fitted.shade = fit_colours(*scale, marks);
    fitted.ramp = ramp_colours(scale->ramp);
  }

  // The margins depend on the tick labels, and those on the size of the plot: two rounds settle both.
  Canvas canvas = fitted;
  Box plot{0, top, width, top + plot_height(frame.shape)};
  place(frame, plot, canvas);
  for (int round = 0; round < 2; ++round) {
    const double left = std::clamp(widest(canvas.y.ticks(false, frame.y.categories)) + 32, least_left, 200.0);
    const double right = scale != nullptr ? widest(canvas.shade.ticks(false)) + 53 : 14;
    plot = {left, top, width - right, top + plot_height(frame.shape)};
    canvas = fitted;
    if (frame.aspect != Aspect::free) keep_aspect(frame, canvas, plot);
    place(frame, plot, canvas);
  }

  double bottom = 0;
  const double margin = std::min(plot.left, least_left);
  std::string body =
      draw_text(margin, 19, frame.title,
                font_to_fit(frame.title, 14, 0.94 * (width - margin)) + " font-weight=\"600\"");
  body += draw_axes(frame, canvas, plot, width, bottom);
  // An inner <svg> clips the marks, with no id that could collide with another figure's.
  body += text("<svg", plot.attributes(), " viewBox=\"", fixed(plot.left, 1), " ", fixed(plot.top, 1), " ",
               fixed(plot.width(), 1), " ", fixed(plot.height(), 1), "\">\n", draw_marks(canvas, marks),
               "</svg><rect", plot.attributes(), R"( fill="none" stroke="#777"/>)");
  if (scale != nullptr) body += draw_colour_bar(*scale, canvas, marks, plot);
  body += draw_legend(marks, margin, width, bottom);
  const double height = std::ceil(bottom + 4);
  return text(R"(<svg xmlns="http://www.w3.org/2000/svg" role="img")", attribute("width", width),
              attribute("height", height), " viewBox=\"0 0 ", width, " ", height,
              R"(" font-family="Helvetica,Arial,sans-serif" font-size="12" fill="#1a1a1a" aria-label=")",
              escaped(frame.title), R"("><rect width="100%" height="100%" fill="#fff"/>)", "\n", body,
              "</svg>");
}

}  // namespace seisfield::app::plot
