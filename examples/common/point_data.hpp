// What the programs on values at scattered sites share.
#pragma once

#include <string>
#include <utility>

#include <seisfield/estimation/choose_model.hpp>
#include <seisfield/fields/gaussian_scale.hpp>
#include <seisfield/io/point_values.hpp>

#include "support/input.hpp"

namespace seisfield::app {

/// The values of a table's rows on a scale. One that has no place there is refused with its line.
inline Eigen::VectorXd on_scale(const GaussianScale& scale, const Table& table, Eigen::VectorXd values) {
  for (Index row = 0; row < table.rows(); ++row) {
    try {
      values[row] = scale.to_normal(values[row]);
    } catch (const InvalidArgument& error) {
      throw table.error(row, error.what());
    }
  }
  return values;
}

struct ValueReading {
  GaussianScale scale;
  std::string quantity;
  bool may_be_lognormal = false;
  bool errors_named = false;  ///< By --error, whose column is on the scale unless its heading says otherwise.
  bool has_error_flag = false;
};

/// The values of a table on the scale, with the errors in the column `error_name`, if there is one.
template <class P>
Observations<P> with_errors(Program& program, const Table& table, const Column& column,
                            const std::vector<P>& sites, const ValueReading& reading,
                            const std::optional<std::string>& error_name) {
  const GaussianScale& scale = reading.scale;
  const Eigen::VectorXd values = table.numbers(column), transformed = on_scale(scale, table, values);
  if (!error_name) return {sites, transformed};
  using Scale = ErrorColumn::Scale;
  ErrorColumn errors = read_errors(table, column, *error_name);
  if (errors.scale == Scale::unstated) {
    if (reading.errors_named && !scale.is_linear() && !errors.is_too_large_for_logarithm())
      return {sites, transformed, errors.deviations};
    const Eigen::VectorXd written = table.numbers({column.names, Quantity::unconverted});
    errors.scale =
        reading.may_be_lognormal && !reading.errors_named ? errors.plausible_scale(written) : Scale::values;
    require(errors.scale != Scale::unstated, table.name(), ": ", *error_name,
            " may be the error of the values or of their logarithm; put ln or the unit in its name",
            reading.has_error_flag ? ", or give --error" : "");
    if (errors.scale == Scale::values && values != written)
      errors.deviations *= values.norm() / written.norm();  // to m/s
  }
  program.note(table.name(), ": ", *error_name, " gives the deviation of each datum's error, in ",
               errors.scale == Scale::logarithm ? "ln " : "", reading.quantity,
               errors.deviations.minCoeff() > 0 ? "." : "; a datum without one is exact.",
               reading.has_error_flag ? " --error none leaves it out." : "");
  if (errors.scale == Scale::logarithm && scale.is_logarithmic())
    return {sites, transformed, errors.deviations};
  return to_gaussian(Observations{sites, values, errors.of_values(values)}, scale).scores;
}

/// "Vs30", "ln Vs30" or "normal score of Vs30".
inline std::string name_on(const GaussianScale& scale, const std::string& quantity) {
  return (scale.is_linear() ? "" : scale.is_logarithmic() ? "ln " : "normal score of ") + quantity;
}

/// What choose_model() left out or passed over.
inline void note_choice(Program& program, const ModelChoice& choice) {
  if (choice.copies > 0) {
    program.note("The likelihood leaves out ", counted(choice.copies, "site"),
                 " that repeat the value of another right beside them.");
  }
  if (choice.overruled == ModelDoubt::none) return;
  program.note("The likeliest fit is passed over for ", choice.shortened ? "a shorter" : "a plainer",
               " one: ",
               choice.overruled == ModelDoubt::range  ? "its map would leave the range of the data."
               : choice.overruled == ModelDoubt::sill ? "its sill is far above the variance of the data."
                                                      : "the data do not establish its Hurst exponent.");
}

/// Semivariance against lag, in m or in km.
struct VariogramFigure : Figure {
  VariogramFigure(Frame frame, double last_lag)
      : Figure{labelled(std::move(frame), last_lag)}, last{last_lag} {}

  static double unit_for(double last_lag) { return last_lag >= 5000 ? 1000 : 1; }

  static Frame labelled(Frame frame, double last_lag) {
    frame.x.label += unit_for(last_lag) == 1 ? " (m)" : " (km)";
    if (!frame.x.log) frame.x.min = frame.y.min = 0;
    return frame;
  }

  void model(const CovarianceModel& model, const Style& style) {
    const Eigen::VectorXd lags = Eigen::VectorXd::LinSpaced(200, 1e-3, 1).cwiseAbs2() * last;
    line(lags / unit, lags.unaryExpr([&](double lag) { return model.semivariance(lag); }), style);
  }

  double last, unit = unit_for(last);
};

inline double variance_of(const Eigen::VectorXd& values) {
  return (values.array() - values.mean()).square().sum() / static_cast<double>(values.size() - 1);
}

inline Figure distribution_of(const Values& values, const std::string& label) {
  return Figure{{.title = "Distribution", .x = {.label = label}, .y = {.label = "Probability density"}}}
      .histogram(values);
}

}  // namespace seisfield::app
