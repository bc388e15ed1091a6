// bench-ranks, under mpirun: a nonlinear ensemble split by realization. With a side in cells, the memory of a
// cubic medium split by block.
#include <string>

#ifdef SEISFIELD_WITH_MPI
#include <seisfield/external/mpi.hpp>
#endif
#include <seisfield/fields/block_medium.hpp>
#include <seisfield/kernels/von_karman.hpp>
#include <seisfield/response/nonlinear.hpp>
#include <seisfield/response/response_ensemble.hpp>
#include <seisfield/soil/davidenkov.hpp>
#include <seisfield/velocity/toro.hpp>

#include "support/timing.hpp"

#ifdef SEISFIELD_WITH_MPI
namespace {

namespace sf = seisfield;
namespace bench = sf::bench;

Eigen::MatrixXd of_each_rank(const sf::MpiRanks& mpi, double value) {
  return mpi.gather({.count = mpi.ranks()},
                    [=](sf::Ensemble /*own*/) { return Eigen::MatrixXd::Constant(1, 1, value); });
}

void time_ensemble(const sf::MpiRanks& mpi) {
  const sf::Profile site{{{40, 280, 1900, 0.02}, {80, 520, 2000, 0.015}}, {.vs = 1400, .density = 2300}};
  const sf::ToroSampler sampler{sf::resample(site, 2), {.vary_layering = false, .truncation = 2}};
  const Eigen::ArrayXd time = Eigen::ArrayXd::LinSpaced(4001, 0, 20);
  const sf::Record record{(time * time).sin() * time * (20 - time) / 80, 0.005};  // a sweep, of 0.13 g
  const sf::SiteAnalysis analysis = [&](const sf::Profile& profile) {
    return sf::nonlinear_response(profile, record, [](const sf::Layer& layer, double /*depth*/) {
      return sf::Davidenkov{layer.shear_modulus(), {.reference_strain = 6e-4}};
    });
  };
  const Eigen::VectorXd periods = Eigen::VectorXd::LinSpaced(20, 0.1, 2);
  Eigen::MatrixXd results;
  double busy = HUGE_VAL;
  const double seconds = bench::best_seconds(5, [&] {
    results = mpi.gather({.count = 200}, [&](sf::Ensemble share) {
      const double start = MPI_Wtime();
      Eigen::MatrixXd own = sf::response_ensemble(sampler, analysis, periods, sf::Seed{1}, share).packed();
      busy = std::min(busy, MPI_Wtime() - start);
      return own;
    });
  });
  const Eigen::MatrixXd shares = of_each_rank(mpi, busy);
  if (mpi.rank() != 0) return;
  bench::print("seconds", seconds);
  bench::print("longest_share", shares.maxCoeff());
  bench::print("shortest_share", shares.minCoeff());
  const std::string bytes{reinterpret_cast<const char*>(results.data()), sizeof(double) * results.size()};
  bench::print("hash", static_cast<double>(std::hash<std::string>{}(bytes) >> 12U));
}

void measure_medium(const sf::MpiRanks& mpi, sf::Index side) {
  constexpr sf::Index edge = 64;
  const sf::Index blocks = side / edge;
  const sf::BlockMedium medium{sf::VonKarman{sf::CorrelationLength{30}, 0.1},
                               sf::Grid<3>{{{side, side, side}, {16, 16, 16}}}};
  const sf::Grid<3> corners{{{blocks, blocks, blocks}, {1, 1, 1}}};
  const auto make = [&](sf::Index i) {
    sf::Block<3> block{corners.cell(i), {edge, edge, edge}};
    for (sf::Index& first : block.first) first *= edge;
    return medium.block(block, sf::Seed{1}, 0);
  };
  mpi.stream<double>(corners.size(), make, [](sf::Index /*i*/, const auto& values) { bench::keep(values); });
  const Eigen::MatrixXd peaks = of_each_rank(mpi, bench::peak_megabytes());
  if (mpi.rank() == 0) bench::print("megabytes", peaks.maxCoeff());
}

}  // namespace
#endif

int main([[maybe_unused]] int argc, [[maybe_unused]] char** argv) {
#ifdef SEISFIELD_WITH_MPI
  const sf::MpiSession session;
  const sf::MpiRanks mpi;
  mpi.together([&] { argc > 1 ? measure_medium(mpi, std::stol(argv[1])) : time_ensemble(mpi); });
#endif
}
