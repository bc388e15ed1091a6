// Properties from a table of rules, by region or by depth.
#pragma once

#include <algorithm>
#include <cctype>
#include <cmath>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/fields/gaussian_correlation.hpp>
#include <seisfield/ground/ground_model.hpp>
#include <seisfield/soil/marginal_rule.hpp>

namespace seisfield {
namespace detail {

inline bool same_name(const std::string& a, const std::string& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](unsigned char x, unsigned char y) { return std::tolower(x) == std::tolower(y); });
}

/// The rules of one property.
class RuleBook {
 public:
  void add(const MarginalRule& rule, const std::vector<Region>& regions) {
    require(rule.cov.has_value() != rule.deviation.has_value(), rule.name,
            " needs a cov or a deviation, and not both");
    Entry& entry = entries_.emplace_back(Entry{rule});
    if (rule.region.empty()) return;
    std::string known;
    const bool is_name = std::any_of(regions.begin(), regions.end(),
                                     [&](const Region& one) { return same_name(one.name, rule.region); });
    for (const Region& region : regions) {
      constexpr std::size_t longest_list = 200;
      if (known.size() < longest_list) known += message(known.empty() ? "" : ", ", region.name);
      if (is_name ? !same_name(region.name, rule.region)
                  : !region.number || message(*region.number) != rule.region)
        continue;
      for (const Index element : region.elements) {
        entry.holds.resize(std::max(std::ssize(entry.holds), element + 1));
        entry.holds[element] = true;
      }
    }
    require(!entry.holds.empty(), "there is no region ", rule.region,
            known.empty() ? ", nor any other" : "; there are ", known);
  }

  [[nodiscard]] GroundMarginal operator()(Index element, double depth) const {
    const MarginalRule& rule = rule_at(element, depth);
    const double mean = rule.mean + rule.gradient * (depth - (std::isfinite(rule.top) ? rule.top : 0));
    const double deviation =
        require_non_negative("a deviation", rule.cov ? *rule.cov * std::abs(mean) : *rule.deviation);
    if (!rule.lognormal) return {false, mean, deviation};
    require(mean > 0, rule.name, " is lognormal, and its mean is ", mean, " at a depth of ", depth, " m");
    const double variance = std::log1p(std::pow(deviation / mean, 2));
    return {true, std::log(mean) - variance / 2, std::sqrt(variance)};
  }

 private:
  struct Entry {
    MarginalRule rule;
    std::vector<bool> holds{};  // each element; empty for a rule of no region
  };

  [[nodiscard]] const MarginalRule& rule_at(Index element, double depth) const {
    const MarginalRule* found = nullptr;
    int best = -1, ties = 0;
    for (const auto& [rule, holds] : entries_) {
      if (depth < rule.top || depth > rule.bottom) continue;
      if (!holds.empty() && (element >= std::ssize(holds) || !holds[element])) continue;
      const bool has_range = std::isfinite(rule.top) || std::isfinite(rule.bottom);
      const int rank = (holds.empty() ? 0 : 4) + (has_range ? 2 : 0) + (depth < rule.bottom ? 1 : 0);
      ties = rank > best ? 0 : ties + (rank == best ? 1 : 0);
      if (rank > best) std::tie(best, found) = std::pair{rank, &rule};
    }
    require(found != nullptr && ties == 0, ties > 0 ? "several rules give " : "no rule gives ",
            entries_[0].rule.name, " for target ", element + 1, " in order, at a depth of ", depth, " m");
    return *found;
  }

  std::vector<Entry> entries_;
};

}  // namespace detail

/// One property for each name among the rules, in their order. A rule of a region goes before one of a range
/// of depths, and that before one of neither. A place that has no rule, or two of one rank, is refused.
template <class = void>
std::vector<GroundProperty> ruled_properties(const std::vector<MarginalRule>& rules,
                                             const std::vector<Region>& regions = {}) {
  std::vector<GroundProperty> properties;
  for (const MarginalRule& first : rules) {
    if (std::any_of(properties.begin(), properties.end(),
                    [&](const auto& known) { return detail::same_name(known.name, first.name); }))
      continue;
    detail::RuleBook book;
    for (const MarginalRule& rule : rules) {
      if (detail::same_name(rule.name, first.name)) book.add(rule, regions);
    }
    properties.push_back({first.name, std::move(book)});
  }
  return properties;
}

/// Gaussian correlations that give the values the wanted ones, and the most by which they miss those where
/// the marginals differ from the typical ones.
struct MatchedCorrelation {
  Eigen::MatrixXd gaussian;
  double largest_miss = 0;
};

/// Each pair is matched at the median of its need among some of the targets. `of_values` is the upper
/// triangle, by rows.
template <class = void>
MatchedCorrelation match_correlation(const std::vector<GroundProperty>& properties, const Points<3>& targets,
                                     const std::vector<double>& of_values) {
  const Index count = std::ssize(properties);
  detail::require(std::ssize(of_values) == count * (count - 1) / 2, count, " properties have ",
                  count * (count - 1) / 2, " correlations, and ", of_values.size(), " are given");
  MatchedCorrelation result{Eigen::MatrixXd::Identity(count, count)};
  constexpr Index probes = 15;
  for (Index i = 0, pair = 0; i < count; ++i) {
    for (Index j = i + 1; j < count; ++j, ++pair) {
      std::vector<std::pair<GroundMarginal, GroundMarginal>> marginals;
      std::vector<double> needs;
      for (Index target = 0; target < std::ssize(targets); target += 1 + std::ssize(targets) / probes) {
        const GroundMarginal a = properties[i].marginal(target, targets[target][2]),
                             b = properties[j].marginal(target, targets[target][2]);
        if (a.spread == 0 || b.spread == 0) continue;
        marginals.emplace_back(a, b);
        needs.push_back(gaussian_correlation(a, b, of_values[pair]));
      }
      std::sort(needs.begin(), needs.end());
      const double chosen = needs.empty() ? of_values[pair] : needs[needs.size() / 2];
      result.gaussian(i, j) = result.gaussian(j, i) = chosen;
      for (const auto& [a, b] : marginals)
        result.largest_miss =
            std::max(result.largest_miss, std::abs(value_correlation(a, b, chosen) - of_values[pair]));
    }
  }
  return result;
}

}  // namespace seisfield
