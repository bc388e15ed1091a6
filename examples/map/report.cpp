#include <cmath>
#include <numbers>

#include <seisfield/estimation/scattered_variogram.hpp>
#include <seisfield/io/csv.hpp>

#include "common/point_data.hpp"
#include "map/report.hpp"

namespace seisfield::app::map_program {
namespace {

void draw_data(Program& program, const Data& data, const CovarianceModel& model) {
  const Places places{data.primary.sites(), data.unit}, others{data.secondary.sites(), data.unit};
  Figure sites{places.frame("Data")};
  if (!others.x.empty())
    sites.points(others.x, others.y, {.label = "Secondary", .colour = colour::grey, .marker = Marker::cross});
  sites.coloured_points(places.x, places.y, data.values,
                        {.label = data.label(), .log = data.scale.is_logarithmic()});
  program.report().heading("Data").figure(sites).figure(distribution_of(data.values, data.label()));

  if (data.values.size() > 30'000) return;  // their pairs would take longer than the map
  Variogram variogram;
  try {
    variogram = scattered_variogram(data.in_space(data.primary.sites()), data.primary.values());
  } catch (const Error&) {
    return;  // too few pairs
  }
  VariogramFigure figure{{.title = "Variogram",
                          .x = {.label = "Lag"},
                          .y = {.label = "Semivariance of " + name_on(data.scale, data.quantity)},
                          .caption = "The model is fitted to the data, and not to these points. It departs "
                                     "from them where a cluster of sites supplies most of the pairs."},
                         variogram.upper_edges.maxCoeff()};
  figure.model(model, {.label = "Model"});
  figure.points(variogram.lags / figure.unit, variogram.semivariances,
                {.label = "Data", .colour = colour::black});
  program.report().figure(figure);
}

}  // namespace

void report_model(Program& program, const Data& data, const ModelChoice& choice, Index places) {
  const FittedParameters& p = choice.model.parameters();
  const Index rows = data.values.size();
  program.say(data.label(), " at ", counted(places, "place"), ", from ", data.values.minCoeff(), " to ",
              data.values.maxCoeff(), ".");
  if (rows > places) {
    program.note(counted(rows - places, "row"), " of ", rows,
                 " repeat an earlier row's coordinates. Each place takes the mean of its rows, on the "
                 "transformed scale",
                 data.primary.errors().maxCoeff() > 0 ? " and weighted by their errors." : ".");
  }
  program.say("Model of ", name_on(data.scale, data.quantity), ": ", name_of(choice.model.form()),
              p.shape ? text(" with Hurst exponent ", *p.shape) : "", ", a = ", p.length, " m, partial sill ",
              p.sill, ", nugget ", p.nugget, ", mean ", choice.mean, ".");
  if (p.status == SillStatus::none && !choice.shortened)
    program.note(
        "The data show no sill, so the length is held to their extent. Far from them the spread is "
        "uncertain.");
  note_choice(program, choice);
  if (!p.converged) program.warn("The fit did not converge.");
  draw_data(program, data, choice.model);
}

void write_model(Program& program, const ModelChoice& choice) {
  const FittedParameters& p = choice.model.parameters();
  CsvWriter csv{program.output("model.csv"),
                {"kernel", "length_m", "hurst", "partial_sill", "nugget", "mean"}};
  csv.row(name_of(choice.model.form()), p.length, p.shape, p.sill, p.nugget, choice.mean);
  csv.commit();
}

void report_validation(Program& program, const Data& data, const CrossValidation& check) {
  const std::string scale = name_on(data.scale, data.quantity);
  const Eigen::VectorXd observed = check.mean + check.residual;
  const double spread = std::sqrt(variance_of(observed));
  program.say("Leave-one-out RMSE of ", scale, ": ", number(check.rmse(), 3), " (the data deviate by ",
              number(spread, 3), "); 90% intervals cover ", percent(check.coverage(0.9)), ".");
  write_csv(program.output("leave_one_out.csv"), {"observed", "mean", "variance"}, observed, check.mean,
            check.variance);
  const Values diagonal{observed.minCoeff(), observed.maxCoeff()};
  const Eigen::VectorXd z = Eigen::VectorXd::LinSpaced(81, -4, 4);
  program.report()
      .heading("Leaving one out")
      .figure(Figure{{.title = "Each place from the others",
                      .x = {.label = "Estimate of " + scale},
                      .y = {.label = "Measured " + scale}}}
                  .points(check.mean, observed)
                  .line(diagonal, diagonal, {.colour = colour::grey, .dash = Dash::dashed}))
      .figure(Figure{{.title = "Standardized errors",
                      .x = {.label = "Error over its predicted deviation"},
                      .y = {.label = "Probability density"}}}
                  .histogram(check.score)
                  .line(z, (-z.array().square() / 2).exp() / std::sqrt(2 * std::numbers::pi),
                        {.label = "Standard normal", .colour = colour::black}));
}

void say_covariance_error(Program& program, double error) {
  const std::string words = text(
      "The largest error found in a correlation of the sampler, before conditioning, is ", number(error, 2));
  error > doubtful_error ? program.warn(words, "; use more --neighbours.") : program.note(words, ".");
}

void say_distortion(Program& program, double distortion) {
  const std::string words =
      text("The grid is laid flat, which changes distances by up to ", percent(distortion));
  distortion > 0.02 ? program.warn(words, "; give projected coordinates.") : program.note(words, ".");
}

void report_ceiling(Program& program, const GaussianScale& marginal, double largest) {
  const auto ceiling = marginal.ceiling();
  if (!ceiling || largest <= ceiling->start) return;
  const double unbent = std::exp(marginal.transformed().from_normal(marginal.to_normal(largest)));
  const std::string remedy = text("values above ", fixed(ceiling->start, 0), " m/s bend toward ",
                                  fixed(ceiling->limit, 0), "; --marginal lognormal keeps its tail.");
  if (unbent <= impossible_vs30)
    return program.note("A lognormal Vs30 has too long a tail for these data, so ", remedy);
  program.warn("A lognormal Vs30 would reach ", fixed(unbent, 0), " m/s, beyond any rock, so ", remedy);
}

void report_kriging(Program& program, const Data& data, const GaussianScale& marginal,
                    const KrigingEstimate& scores, const KrigingEstimate& values) {
  if (scores.jitter > 0) {
    program.warn("The data are too close for this kernel; the map misses one by ", scores.misfit,
                 " deviations. Add a nugget.");
  }
  program.say("Kriged at ", counted(values.mean.size(), "site"), ".");
  if (!data.targets) return;
  const Path file = program.output("kriging.csv");
  if (marginal.is_linear()) return write_csv(file, {"mean", "variance"}, values.mean, values.variance);
  const KrigingEstimate transformed = back_transformed(scores, marginal.transformed());
  write_csv(file, {"mean", "variance", "transformed_mean", "transformed_variance"}, values.mean,
            values.variance, transformed.mean, transformed.variance);
}

void report_targets(Program& program, const Data& data, const Estimate& estimate) {
  const Places places{data.targets.value(), data.unit};
  Report& page = program.report().heading("Targets");
  page.figure(Figure{places.frame("Mean")}.coloured_points(places.x, places.y, estimate.mean,
                                                           {.label = data.label()}));
  if (!estimate.deviation) return;
  page.figure(Figure{places.frame("Deviation")}.coloured_points(places.x, places.y, *estimate.deviation,
                                                                {.label = data.label(), .ramp = Ramp::heat}));
}

}  // namespace seisfield::app::map_program
