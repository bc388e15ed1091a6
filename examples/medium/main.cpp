// seisfield-medium: von Karman perturbations on a grid, whole or one block at a time.
#include <seisfield/fields/circulant.hpp>
#include <seisfield/kernels/band_limited.hpp>
#include <seisfield/kernels/von_karman.hpp>

#include "medium/report.hpp"
#include "support/ranks.hpp"

namespace seisfield::app::medium_program {
namespace {

template <int Dim, class Value>
std::array<Value, Dim> by_axis(const std::vector<Value>& list, std::array<Value, Dim> otherwise = {}) {
  std::ranges::copy(list, otherwise.begin());
  return otherwise;
}

template <int Dim, class Kernel>
void generate(Program& program, const Ranks& ranks, const Settings& settings, const Kernel& kernel,
              const Grid<Dim>& grid) {
  const Block<Dim> block{by_axis<Dim>(settings.block_first),
                         by_axis<Dim>(settings.block_shape, grid.shape())};
  const Grid<Dim> part = subgrid(grid, block);
  const double variance = settings.sigma * settings.sigma;
  constexpr Index worth_threads = 100'000;  // cells; fewer take less time than starting them
  const OpenMp threads = grid.size() < worth_threads ? OpenMp{1} : ranks.executor();

  Tiling<Dim> tiles{block, by_axis<Dim>(settings.tile_shape, block.shape)};
  std::function<Eigen::VectorXd(const Block<Dim>& tile, Index number)> draw;
  if (settings.method == "blocks") {
    const BlockMedium medium{kernel, grid, {.max_error = settings.max_error.value_or(1e-3)}};
    program.say("The filter reaches ", shape_text(medium.halo()),
                " cells to each side; covariances err by at most ", medium.covariance_error() / variance,
                " of the variance.");
    if (settings.tile_shape.empty()) tiles = Tiling<Dim>::for_halo(block, medium.halo());
    draw = [&, medium](const Block<Dim>& tile, Index number) {
      return medium.block(tile, program.seed(), number, threads);
    };
  } else {
    const auto map =
        Circulant{settings.max_error.value_or(1e-6), settings.max_cells}.discretize(kernel, grid);
    program.say("Embedded in ", shape_text(map.embedding_shape()), " cells, with ",
                counted(map.negative_eigenvalues(), "negative eigenvalue"), "; covariances err by at most ",
                map.covariance_error() / variance, " of the variance.");
    draw = [&, map](const Block<Dim>& /*all*/, Index number) {
      Eigen::VectorXd values(map.size());
      map.draw(program.seed(), number, values, threads);
      return values;
    };
  }

  std::optional<Output<Dim>> output;
  const auto covariance = [&](const Point<Dim>& lag) {
    return kernel.covariance(Point<Dim>::Zero().eval(), lag);
  };
  ranks.on_root([&] { output.emplace(program, settings, part, tiles, subgrid(grid, tiles[0])); });
  const Index pieces = program.count() * tiles.size();
  if (pieces < ranks.size())
    program.note("Only ", pieces, " of the ", ranks.size(), " ranks can work; --tile-shape cuts a medium.");
  ranks.stream(
      pieces,
      [&](Index i) { return draw(tiles[i % tiles.size()], program.ensemble().first + i / tiles.size()); },
      [&](Index i, ConstVectorRef<> values) {
        output->take(i / tiles.size(), i % tiles.size(), values);
        program.progress("Media", i + 1, pieces);
      });
  ranks.on_root([&] { output->finish(covariance); });
}

template <int Dim>
void make_medium(Program& program, const Ranks& ranks, const Settings& settings) {
  const auto spacing = by_axis<Dim>(settings.spacing), lengths = by_axis<Dim>(settings.length);
  const Grid<Dim> grid{{.shape = by_axis<Dim>(settings.shape), .spacing = spacing}};
  const double variance = settings.sigma * settings.sigma;
  program.say(settings.sampling == "point" ? "Point samples" : "A band-limited field",
              " of a von Karman medium on ", shape_text(grid.shape()), " cells: Hurst exponent ",
              settings.hurst, ", lengths ", shape_text(lengths), " m, sigma ", settings.sigma, ".");
  if (settings.sampling == "point") {
    const VonKarman unit{CorrelationLength{1}, settings.hurst};
    generate(program, ranks, settings, variance * WithMetric{unit, Anisotropy<Dim>{{.stretch = lengths}}},
             grid);
  } else {
    typename BandLimitedVonKarman<Dim>::Parameters parameters{.hurst = settings.hurst, .spacing = spacing};
    for (int axis = 0; axis < Dim; ++axis) parameters.lengths[axis] = {lengths[axis]};
    generate(program, ranks, settings, variance * BandLimitedVonKarman<Dim>{parameters}, grid);
  }
}

}  // namespace

int run(int argc, char** argv) {
  Program program{
      {.name = "seisfield-medium",
       .title = "Von Karman medium",
       .summary =
           "Small-scale velocity perturbations with von Karman statistics, on a grid in 1 to 3 dimensions "
           "(Savran and Olsen 2016).",
       .example =
           "seisfield-medium --shape 256,256,128 --spacing 16 --hurst 0.05 --length 250,250,50 --sampling "
           "band-limited\n"
           "seisfield-medium --shape 20000,20000,4000 --block-first 5000,0,0 --block-shape 128,128,128",
       .count = 1}};
  Settings settings;
  settings.add_to(program);
  const Ranks ranks{program};
  return ranks.run(argc, argv, [&] {
    settings.complete(program);
    std::array{make_medium<1>, make_medium<2>, make_medium<3>}[settings.shape.size() - 1](program, ranks,
                                                                                          settings);
  });
}

}  // namespace seisfield::app::medium_program
