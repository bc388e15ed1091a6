#include <cmath>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include <seisfield/io/table.hpp>
#include <seisfield/motion/cauzzi.hpp>
#include <seisfield/motion/cross_correlation.hpp>
#include <seisfield/motion/spatial_correlation.hpp>
#include <seisfield/motion/vacareanu.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"

namespace motion_published_models_test {

using namespace seisfield;
using test::mentions;
using test::WithinAbs;
using test::WithinRel;

/// One row of a reference table: numbers in SI, with 0 for "pga".
struct Row {
  Table table;
  [[nodiscard]] std::string text(const char* name) const { return table.texts({name})[0]; }
  double operator[](const char* name) const { return text(name) == "pga" ? 0 : table.numbers({name})[0]; }
};

double worst_error(const std::string& file, const std::function<double(const Row&)>& error) {
  const Table table = read_table(test::reference_file("motion/" + file));
  Eigen::VectorXd errors(table.rows());
  for (Index i = 0; i < table.rows(); ++i) errors[i] = error(Row{table.select({i})});
  return errors.cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
}

double relative_error(const Prediction& ours, double median, const Row& row) {
  return std::abs(ours.median / median - 1) + std::abs(ours.tau - row["tau_ln"]) +
         std::abs(ours.phi - row["phi_ln"]);
}

TEST_CASE("spatial correlation models match their references") {
  CHECK(worst_error("spatial_correlation.csv", [](const Row& row) {
          const double t = row["period"];
          const auto error = [&](const auto& kernel, const char* name) {
            return std::abs(kernel.covariance(row["distance"]) - row[name]);
          };
          return error(jayaram_baker_correlation(t), "jayaram_baker_2009_case1") +
                 error(jayaram_baker_correlation(t, {.clustered_vs30 = true}), "jayaram_baker_2009_case2") +
                 error(goda_hong_correlation(t), "goda_hong_2008") +
                 error(heresi_miranda_correlation(t), "heresi_miranda_2019");
        }) < 1e-10);
  CHECK(worst_error("goda_atkinson_2010.csv", [](const Row& row) {
          const bool is_average = row.text("period") == "average";
          const auto kernel =
              is_average ? GodaAtkinsonCorrelation{} : goda_atkinson_correlation(row["period"]);
          return kernel.covariance(row["distance"]) - row["rho"];
        }) < 1e-10);
}

TEST_CASE("cross-period correlation models match their references") {
  CHECK(worst_error("baker_jayaram_2008.csv", [](const Row& row) {
          return baker_jayaram_correlation(row["period1"], row["period2"]) - row["rho"];
        }) < 1e-10);
  CHECK(worst_error("loth_baker_2013.csv", [](const Row& row) {
          return loth_baker_correlation(row["period1"], row["period2"], row["distance"]) - row["rho"];
        }) < 1e-10);
  CHECK(worst_error("markhvida_2018.csv", [](const Row& row) {
          return markhvida_correlation(row["period1"], row["period2"], row["distance"]) - row["rho"];
        }) < 1e-10);
}

TEST_CASE("ground-motion models match OpenQuake") {
  CHECK(worst_error("vacareanu_2015.csv", [](const Row& row) {
          SiteConditions site{.hypocentral_distance = row["rhypo"], .fore_arc = row["fore_arc"] == 1};
          if (row.text("soil") != "average") site.vs30 = row.text("soil") == "B" ? 500 : 250;
          const Earthquake earthquake{.magnitude = row["magnitude"], .depth = row["depth"]};
          return relative_error(Vacareanu2015::predict(earthquake, site, row["period"]), row["median"], row);
        }) < 1e-10);
  CHECK(worst_error("cauzzi_2015.csv", [](const Row& row) {
          using enum Cauzzi2015::SiteTerm;
          const std::map<std::string, Faulting> styles{{"unspecified", Faulting::unspecified},
                                                       {"normal", Faulting::normal},
                                                       {"reverse", Faulting::reverse},
                                                       {"strike_slip", Faulting::strike_slip}};
          const std::string term = row.text("site_term");
          const Cauzzi2015 model{term == "class" ? ground_type : term == "vs30" ? vs30 : vs30_800};
          const Earthquake earthquake{.magnitude = row["magnitude"],
                                      .faulting = styles.at(row.text("faulting"))};
          const SiteConditions site{.rupture_distance = row["rrup"], .vs30 = row["vs30"]};
          if (row.text("period") == "pgv") {
            return relative_error(model.peak_velocity(earthquake, site), row["median"] / 100, row);
          }
          return relative_error(model.predict(earthquake, site, row["period"]),
                                row["median"] * standard_gravity, row);
        }) < 2e-8);
}

TEST_CASE("the Vrancea alphas give the correlation lengths of Tables 3.3 and 3.4") {
  const std::vector<double> periods{0, .1, .2, .3, .4, .5, .6, .7, .8, .9, 1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3};
  using enum VranceaFit;
  const std::vector<std::pair<VranceaOptions, std::vector<double>>> tables{
      {{improved}, {22, 21, 15, 16, 15, 16, 25, 26, 35, 33, 49, 40, 38, 36, 25, 19, 44, 43}},
      {{improved, HorizontalComponent::random},
       {21, 18, 13, 14, 13, 14, 21, 22, 29, 27, 39, 33, 32, 31, 21, 17, 34, 33}},
      {{initial}, {21, 25, 14, 15, 16, 17, 27, 40, 58, 62, 76, 87, 96, 102, 86, 63, 44, 43}},
      {{initial, HorizontalComponent::random},
       {19, 22, 13, 14, 14, 15, 22, 32, 44, 47, 56, 63, 67, 71, 61, 46, 34, 33}},
      {{narrow_bins}, {30, 22, 26, 33, 29, 31, 43, 22, 46, 47, 60, 50, 38, 42, 42, 106, 48, 36}}};
  for (const auto& [options, printed] : tables) {
    std::vector<double> lengths;
    lengths.reserve(periods.size());
    for (const double t : periods)
      lengths.push_back(std::round(vrancea_correlation(t, options).correlation_length() / 1e3));
    CHECK(lengths == printed);
  }
  CHECK_THAT(vrancea_correlation(1, {total, HorizontalComponent::random}).covariance(4e3),
             WithinRel(std::exp(-0.222), 1e-12));
}

TEST_CASE("periods between rows are interpolated in ln T, and those outside are refused") {
  CHECK_THAT(vrancea_alpha(0.28), WithinRel(0.259 - 0.008 * std::log(1.4) / std::log(1.5), 1e-12));
  const auto goda = [](double t) { return goda_atkinson_correlation(t).covariance(5e3); };
  CHECK_THAT(goda(std::sqrt(6.0)), WithinRel((goda(2) + goda(3)) / 2, 1e-12));
  const auto median = [](double t) { return Cauzzi2015{}.predict({6, 10e3}, {20e3}, t).median; };
  CHECK_THAT(median(std::sqrt(0.25 * 0.3)), WithinRel(std::sqrt(median(0.25) * median(0.3)), 1e-12));
  for (const double period : {-1.0, 0.005, 3.01, std::nan("")}) {
    CHECK_THROWS_WITH(vrancea_correlation(period), mentions("covers 0 (PGA) and 0.01 to 3 s"));
  }
  CHECK_THROWS_WITH(markhvida_model({1, 6}), mentions("period is 6"));
  CHECK_THROWS_WITH(loth_baker_model({1, 1}), mentions("twice"));
  CHECK_THAT(random_component_correlation(0.5, 1), WithinRel(0.5 * 0.895, 1e-12));
}

TEST_CASE("a coregionalized model keeps its published correlation within the adjustment that it reports") {
  const std::vector<double> periods{0, 0.05, 0.28, 0.3, 0.75, 1, 3, 5};
  const auto check = [&](const JointCorrelation& model, auto published, double bound) {
    CHECK(model.adjustment() <= bound);
    for (Index p = 0; p < model.size(); ++p) {
      CHECK_THAT(model.within_event(p, 7e3),
                 WithinAbs(published(periods[p], periods[p], 7e3), model.adjustment() + 1e-12));
      CHECK_THAT(model.at_one_site()(p, 2),
                 WithinAbs(published(periods[p], 0.28, 0), model.adjustment() + 1e-12));
    }
  };
  check(markhvida_model(periods), markhvida_correlation, 1e-9);
  check(loth_baker_model(periods), loth_baker_correlation, 0.02);
}

TEST_CASE("a ground-motion model warns outside its range") {
  const auto sites = site_conditions(Points<2>{{30e3, 40e3}, {400e3, 0.0}}, {0.0, 0.0}, 120e3);
  CHECK(sites[0].hypocentral_distance == 130e3);
  const Predictions inside = predict(Vacareanu2015{}, {7, 120e3}, sites, {0, 1});
  CHECK(inside.warnings ==
        std::vector<std::string>{
            "Vacareanu 2015 holds only for epicentral distances up to 300 km (at 1 of 2 sites)"});
  CHECK_THAT(predict(Cauzzi2015{}, {8.5, 120e3}, sites, {0}).warnings.at(0),
             mentions("7.9 and focal depths"));
}

}  // namespace motion_published_models_test
