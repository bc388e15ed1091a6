#pragma once

#include <cmath>
#include <string>
#include <vector>

#include <seisfield/io/table.hpp>
#include <seisfield/soil/marginal_rule.hpp>

namespace seisfield {

/// A rule from each row: `name`, `marginal` (normal or lognormal), `mean`, and `cov` or `deviation`;
/// optionally `gradient`, `region`, `top` and `bottom`. Values stay in the user's unit.
template <class = void>
std::vector<MarginalRule> read_marginal_rules(const Table& table) {
  const auto optional = [&](const Column& column, double fallback) {
    return table.has(column) ? table.numbers_or(column, fallback)
                             : Eigen::VectorXd{Eigen::VectorXd::Constant(table.rows(), fallback)};
  };
  constexpr Column region{"region|material|elset|layer|zone|group", Quantity::as_written};
  const auto names = table.texts({"name|property", Quantity::as_written});
  const auto marginals = table.texts({"marginal|distribution", Quantity::as_written});
  const auto regions = table.has(region) ? table.texts(region) : std::vector<std::string>(table.rows());
  const Eigen::VectorXd means = table.numbers({"mean", Quantity::as_written}),
                        covs = optional({"cov|cv", Quantity::ratio}, NAN),
                        deviations = optional({"deviation|sd|std|sigma", Quantity::unconverted}, NAN),
                        gradients = optional({"gradient|slope", Quantity::unconverted}, 0),
                        tops = optional(
                            {"top|depth top|top depth|from|depth from|from depth|min depth|depth min",
                             Quantity::length},
                            -HUGE_VAL),
                        bottoms = optional(
                            {"bottom|depth bottom|bottom depth|base|to|depth to|to depth|max depth|depth max",
                             Quantity::length},
                            HUGE_VAL);
  std::vector<MarginalRule> rules;
  for (Index row = 0; row < table.rows(); ++row) {
    const auto require = [&](bool holds, const auto&... cause) {
      if (!holds) throw table.error(row, detail::message(cause...));
    };
    const std::string marginal = detail::column_key(marginals[row]);
    require(!names[row].empty(), "the property has no name");
    require(marginal == "normal" || marginal == "gaussian" || marginal == "lognormal", "the marginal is ",
            detail::excerpt(marginals[row]), "; it must be normal or lognormal");
    require(std::isnan(covs[row]) != std::isnan(deviations[row]),
            "it needs a cov or a deviation, and not both");
    require(!(covs[row] < 0) && !(deviations[row] < 0), "a cov or a deviation cannot be negative");
    constexpr double largest_cov = 3;  // even hydraulic conductivity stays under it
    require(!(covs[row] > largest_cov), "a cov of ", covs[row],
            " looks like percent; head the column \"cov (%)\", or give a deviation");
    require(tops[row] < bottoms[row], "top is ", tops[row], " and bottom ", bottoms[row],
            "; they are depths, which grow downward");
    MarginalRule& rule = rules.emplace_back(MarginalRule{names[row],
                                                         marginal == "lognormal",
                                                         means[row],
                                                         gradients[row],
                                                         {},
                                                         {},
                                                         regions[row],
                                                         tops[row],
                                                         bottoms[row]});
    (std::isnan(covs[row]) ? rule.deviation : rule.cov) = std::isnan(covs[row]) ? deviations[row] : covs[row];
  }
  return rules;
}

}  // namespace seisfield
