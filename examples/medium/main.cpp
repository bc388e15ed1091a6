// seisfield-medium: von Karman perturbations on a grid, whole or one block at a time.
#include <seisfield/fields/block_medium.hpp>
#include <seisfield/fields/circulant.hpp>
#include <seisfield/kernels/band_limited.hpp>
#include <seisfield/kernels/von_karman.hpp>

#include "medium/files.hpp"
#include "medium/report.hpp"
#include "support/ranks.hpp"

namespace {

namespace sf = seisfield;
namespace app = seisfield::app;

struct Settings {
  std::vector<sf::Index> shape, block_first, block_shape, tile_shape;
  std::vector<double> spacing{16}, length{54};
  double hurst = 0.064;
  double sigma = 0.05;
  std::string sampling = "point";
  std::string method = "circulant";
  std::optional<double> max_error;
  sf::Index max_cells = 0;
  app::medium::Formats formats;
};

/// A list with a value for each axis, or one for all.
template <int Dim, class Value>
std::array<Value, Dim> by_axis(const char* flag, const std::vector<Value>& list) {
  if (list.size() != 1 && list.size() != Dim) {
    throw sf::InvalidArgument{app::text(
        flag, " has ", list.size(), " values; it needs 1, or one for each of the ", Dim, " axes of --shape")};
  }
  std::array<Value, Dim> values{};
  for (int axis = 0; axis < Dim; ++axis) values[axis] = list[list.size() == 1 ? 0 : axis];
  return values;
}

/// What a job is made of: its tiles, and the values of one tile of one realization.
template <int Dim>
struct Source {
  app::medium::Tiles<Dim> tiles;
  std::function<Eigen::VectorXd(const sf::Block<Dim>& tile, sf::Index number)> draw;
};

template <int Dim, class Kernel>
Source<Dim> prepare(app::Program& program, const app::Ranks& ranks, const Settings& settings,
                    const Kernel& kernel, const sf::Grid<Dim>& grid, const sf::Block<Dim>& block) {
  using Tiles = app::medium::Tiles<Dim>;
  const double variance = settings.sigma * settings.sigma;
  const sf::OpenMp threads = grid.size() < 100'000 ? sf::OpenMp{1} : ranks.executor();
  if (settings.method == "blocks") {
    const sf::BlockMedium medium{kernel, grid, {.max_error = settings.max_error.value_or(1e-3)}};
    program.say("The filter reaches ", app::medium::shape_text(medium.halo()),
                " cells to each side; covariances err by at most ", medium.covariance_error() / variance,
                " of the variance.");
    return {settings.tile_shape.empty() ? Tiles::for_halo(block, medium.halo())
                                        : Tiles{block, by_axis<Dim>("--tile-shape", settings.tile_shape)},
            [=, seed = program.seed()](const sf::Block<Dim>& tile, sf::Index number) {
              return medium.block(tile, seed, number, threads);
            }};
  }
  const auto map =
      sf::Circulant{settings.max_error.value_or(1e-6), settings.max_cells}.discretize(kernel, grid);
  program.say("Embedded in ", app::medium::shape_text(map.embedding_shape()), " cells, with ",
              app::counted(map.negative_eigenvalues(), "negative eigenvalue"),
              "; covariances err by at most ", map.covariance_error() / variance, " of the variance.");
  return {{block, block.shape}, [=, seed = program.seed()](const sf::Block<Dim>& /*all*/, sf::Index number) {
            Eigen::VectorXd values(map.size());
            map.draw(seed, number, values, threads);
            return values;
          }};
}

template <int Dim, class Kernel>
void generate(app::Program& program, const app::Ranks& ranks, const Settings& settings, const Kernel& kernel,
              const sf::Grid<Dim>& grid) {
  sf::Block<Dim> block{.shape = grid.shape()};
  if (!settings.block_shape.empty()) block.shape = by_axis<Dim>("--block-shape", settings.block_shape);
  if (!settings.block_first.empty()) block.first = by_axis<Dim>("--block-first", settings.block_first);
  const sf::Grid<Dim> part = sf::subgrid(grid, block);
  const Source<Dim> source = prepare(program, ranks, settings, kernel, grid, block);
  std::optional<app::medium::Files<Dim>> files;
  ranks.on_root([&] { files.emplace(program, settings.formats, part, source.tiles); });

  const sf::Index tiles = source.tiles.size();
  const sf::Index pieces = program.count() * tiles;
  if (tiles > 1) {
    program.note("Each medium is made in ", tiles, " tiles of up to ",
                 app::medium::shape_text(source.tiles[0].shape), " cells. The figures show the first.");
  }
  if (pieces < ranks.size()) {
    program.note("Only ", pieces, " of the ", ranks.size(), " ranks can work; --tile-shape cuts a medium.");
  }
  app::medium::Summary summary{kernel, sf::subgrid(grid, source.tiles[0])};
  ranks.stream(
      pieces,
      [&](sf::Index i) { return source.draw(source.tiles[i % tiles], program.ensemble().first + i / tiles); },
      [&](sf::Index i, sf::ConstVectorRef<> values) {
        files->write(i / tiles, i % tiles, values);
        summary.add_to_moments(values);
        if (i % tiles == 0) summary.add_to_figures(values);
        program.progress("Media", i + 1, pieces);
      });
  ranks.on_root([&] {
    files->commit();
    summary.report(program);
  });
}

template <int Dim>
void describe(app::Program& program, const app::Ranks& ranks, const Settings& settings) {
  const auto spacing = by_axis<Dim>("--spacing", settings.spacing);
  const auto lengths = by_axis<Dim>("--length", settings.length);
  const sf::Grid<Dim> grid{{.shape = by_axis<Dim>("--shape", settings.shape), .spacing = spacing}};
  const double variance = settings.sigma * settings.sigma;
  program.say(settings.sampling == "point" ? "Point samples" : "A band-limited field",
              " of a von Karman medium on ", app::medium::shape_text(grid.shape()), " cells: Hurst exponent ",
              settings.hurst, ", lengths ", app::medium::shape_text(lengths), " m, sigma ", settings.sigma,
              ".");
  if (settings.sampling == "point") {
    const sf::VonKarman unit{sf::CorrelationLength{1}, settings.hurst};
    generate(program, ranks, settings,
             variance * sf::WithMetric{unit, sf::Anisotropy<Dim>{{.stretch = lengths}}}, grid);
  } else {
    typename sf::BandLimitedVonKarman<Dim>::Parameters parameters{.hurst = settings.hurst,
                                                                  .spacing = spacing};
    for (int axis = 0; axis < Dim; ++axis) parameters.lengths[axis] = {lengths[axis]};
    generate(program, ranks, settings, variance * sf::BandLimitedVonKarman<Dim>{parameters}, grid);
  }
}

void make_medium(app::Program& program, const app::Ranks& ranks, Settings settings) {
  if (settings.shape.empty()) {
    program.synthetic("a block of basin sediments, five times as continuous across as down");
    settings.shape = {128, 128, 64};
    if (!program.given("--length")) settings.length = {270, 270, 54};
    if (!program.given("--sampling")) settings.sampling = "band-limited";
  }
  for (const char* flag : {"--block-shape", "--tile-shape"}) {
    if (!program.given(flag)) continue;
    if (!program.given("--method")) settings.method = "blocks";
    if (settings.method != "blocks") throw sf::InvalidArgument{app::text(flag, " needs --method blocks")};
  }
  program.only_with({"--max-cells"}, settings.method != "blocks", "--method circulant");
  if (settings.hurst == 0 && settings.sampling == "point")
    throw sf::InvalidArgument{"at --hurst 0 point samples are white noise; use --sampling band-limited"};
  if (settings.shape.size() > 3) throw sf::InvalidArgument{"--shape must have 1, 2 or 3 values"};
  std::array{describe<1>, describe<2>, describe<3>}[settings.shape.size() - 1](program, ranks, settings);
}

}  // namespace

int main(int argc, char** argv) {
  app::Program program{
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
  program
      .option("--shape", settings.shape, "LIST", "Cells along each axis; the last is depth, and runs fastest")
      .positive();
  program.option("--spacing", settings.spacing, "M", "The size of a cell, or a list with one for each axis")
      .within(1e-9, 1e9);
  program.option("--hurst", settings.hurst, "NU", "The Hurst exponent").within(0, 10);
  program
      .option("--length", settings.length, "LIST", "The correlation length a in m, for all axes or for each")
      .within(1e-9, 1e12);
  program.option("--sigma", settings.sigma, "RATIO", "The standard deviation: 0.05 is 5%")
      .within(1e-30, 1e30);
  program.word("--sampling", settings.sampling, {"point", "band-limited"},
               "Point samples of the continuous field, or its spectrum cut at Nyquist and scaled to sigma, "
               "as wave solvers use");
  program.word("--method", settings.method, {"circulant", "blocks"},
               "Exact embedding of the whole grid, or filtered noise of which any block can be made alone");
  program.option("--block-shape", settings.block_shape, "LIST", "Make only a block of this many cells")
      .positive();
  program.option("--block-first", settings.block_first, "LIST", "The first cell of that block")
      .non_negative()
      .needs("--block-shape")
      .shown_default("0");
  program
      .option("--tile-shape", settings.tile_shape, "LIST",
              "The cells that one MPI rank, or this process, makes and holds at a time")
      .positive()
      .shown_default("about 4 million cells");
  program
      .option("--max-error", settings.max_error, "RATIO",
              "The largest error in a covariance, over the variance")
      .within(0, 0.5)
      .shown_default("1e-6, or 1e-3 for blocks");
  program.option("--max-cells", settings.max_cells, "N", "The most cells that padding may reach")
      .positive()
      .shown_default("2^27, or 8 times the least embedding");
  program.toggle("--raw", settings.formats.raw,
                 "Also write medium.f32: bare float32, in the order of medium.npy");
  program.toggle("--vtk", settings.formats.vtk, "Also write medium_N.vtk for each realization");
  const app::Ranks ranks{program};
  return ranks.run(argc, argv, [&] { make_medium(program, ranks, settings); });
}
