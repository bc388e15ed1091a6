#include <algorithm>

#include "support/report.hpp"

namespace seisfield::app {
namespace {

constexpr std::string_view style_sheet = R"css(
body{font:15px/1.5 system-ui,"Segoe UI",Helvetica,Arial,sans-serif;color:#1a1a1a;background:#fff;
max-width:1040px;margin:0 auto;padding:24px 20px 48px;overflow-wrap:break-word}
h1{font-size:26px;margin:0 0 4px}
h2{font-size:19px;margin:36px 0 10px;padding-bottom:4px;border-bottom:1px solid #ddd}
p{max-width:820px}
.summary,figcaption,caption,dt{color:#555}
ul{list-style:none;margin:12px 0;padding:8px 14px;border-left:4px solid;border-radius:3px}
.results{background:#eef5fa;border-color:#0072b2}
.notes{background:#f5f5f5;border-color:#8c8c8c}
.warnings{background:#fdf3e7;border-color:#d55e00}
.grid{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,400px),1fr));gap:20px 28px;margin:16px 0}
figure{margin:0;break-inside:avoid}
figure.wide{grid-column:1/-1}
figure>svg{width:100%;height:auto;display:block}
figcaption,caption{font-size:13px;text-align:left;padding:4px 8px}
.table{overflow:auto;margin:14px 0}
.long{max-height:720px}
table{border-collapse:collapse;font-size:14px;font-variant-numeric:tabular-nums}
caption{caption-side:bottom}
th,td{padding:3px 12px;text-align:left;border-bottom:1px solid #e6e6e6}
th{position:sticky;top:0;background:#f5f5f5;vertical-align:bottom}
td,.flag{white-space:nowrap}
li{white-space:pre-wrap}
.n{text-align:right}
dl{display:grid;grid-template-columns:max-content minmax(0,1fr);gap:2px 16px;font-size:14px}
dd{margin:0}
@media print{.long{max-height:none}}
)css";

/// Keeps a browser from breaking a line inside a --flag.
std::string with_whole_flags(const std::string& safe) {
  std::string marked;
  std::size_t done = 0;
  for (std::size_t at = safe.find("--"); at != std::string::npos; at = safe.find("--", done)) {
    const std::size_t end =
        std::min(safe.find_first_not_of("-abcdefghijklmnopqrstuvwxyz0123456789", at), safe.size());
    marked +=
        text(safe.substr(done, at - done), "<span class=\"flag\">", safe.substr(at, end - at), "</span>");
    done = end;
  }
  return marked + safe.substr(done);
}

std::string element(std::string_view tag, std::string_view words, std::string_view css_class = {}) {
  return text("<", tag, css_class.empty() ? "" : text(" class=\"", css_class, "\""), ">",
              with_whole_flags(escaped(words)), "</", tag, ">");
}

std::string list(std::string_view css_class, std::string_view prefix, const std::vector<std::string>& lines) {
  if (lines.empty()) return "";
  std::string items;
  for (const std::string& line : lines) items += element("li", text(prefix, line));
  return text("<ul class=\"", css_class, "\">", items, "</ul>\n");
}

bool holds_numbers(const std::vector<Row>& rows, std::size_t column) {
  Index balance = 0;
  for (const Row& row : rows) {
    if (column >= row.size() || row[column].shown.empty()) continue;
    balance += row[column].shown.find_first_of("0123456789+-") == 0 ? 1 : -1;
  }
  return balance > 0;
}

}  // namespace

void Report::end_grid() {
  if (std::exchange(in_grid_, false)) body_ += "</div>\n";
}

Report& Report::heading(std::string_view words) {
  end_grid();
  body_ += element("h2", words) + "\n";
  return *this;
}

Report& Report::paragraph(std::string_view words) {
  end_grid();
  body_ += element("p", words) + "\n";
  return *this;
}

Report& Report::table(const std::vector<std::string>& columns, const std::vector<Row>& rows,
                      std::string_view caption) {
  end_grid();
  body_ += text("<div class=\"table", rows.size() > 40 ? " long" : "", "\"><table>",
                caption.empty() ? "" : element("caption", caption), "<tr>");
  std::vector<std::pair<std::size_t, std::string_view>> shown;  // columns, with their alignments
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const auto is_blank = [j](const Row& row) { return j >= row.size() || row[j].shown.empty(); };
    if (!rows.empty() && std::all_of(rows.begin(), rows.end(), is_blank)) continue;
    body_ += element("th", columns[j], shown.emplace_back(j, holds_numbers(rows, j) ? "n" : "").second);
  }
  for (const Row& row : rows) {
    if (row.size() > columns.size()) throw std::logic_error{"a table row has more cells than columns"};
    body_ += "</tr>\n<tr>";
    for (const auto& [j, alignment] : shown) {
      body_ += element("td", j < row.size() ? row[j].shown : "", alignment);
    }
  }
  body_ += "</tr></table></div>\n";
  return *this;
}

Report& Report::figure(const Figure& figure) {
  if (!std::exchange(in_grid_, true)) body_ += "<div class=\"grid\">\n";
  const Frame& frame = figure.frame();
  const bool wide = frame.shape == Shape::wide || frame.shape == Shape::strip;
  body_ += text(wide ? "<figure class=\"wide\">" : "<figure>", figure.svg(),
                frame.caption.empty() ? "" : element("figcaption", frame.caption), "</figure>\n");
  return *this;
}

std::string Report::html(const Header& header) const {
  std::string page =
      "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n";
  page += text(element("title", header.title), "<style>", style_sheet, "</style></head><body>\n",
               element("h1", header.title), element("p", header.summary, "summary"), "\n");
  page += list("warnings", "Warning: ", header.warnings) + list("notes", "", header.notes) +
          list("results", "", header.results);
  page += body_ + (in_grid_ ? "</div>\n" : "");
  page += "<h2>This run</h2>\n<dl><dt>Command</dt><dd>" + element("code", header.command) + "</dd>\n";
  for (const auto& [name, value] : header.facts) page += element("dt", name) + element("dd", value) + "\n";
  std::string files;
  for (const std::string& file : header.files) files += (files.empty() ? "" : ", ") + element("code", file);
  if (!files.empty()) page += "<dt>Files</dt><dd>" + files + "</dd>\n";
  return page + "</dl>\n</body></html>\n";
}

}  // namespace seisfield::app
