#include "medium/flags.hpp"

namespace seisfield::app::medium_program {

void Settings::add_to(Program& program) {
  program.option("--shape", shape, "LIST", "Cells along each axis; the last is depth, and runs fastest")
      .positive();
  program.option("--spacing", spacing, "M", "The size of a cell, or a list with one for each axis")
      .within(1e-9, 1e9);
  program.option("--hurst", hurst, "NU", "The Hurst exponent").within(0, 10);
  program.option("--length", length, "LIST", "The correlation length a in m, for all axes or for each")
      .within(1e-9, 1e12);
  program.option("--sigma", sigma, "RATIO", "The standard deviation: 0.05 is 5%").within(1e-30, 1e30);
  program.word("--sampling", sampling, {"point", "band-limited"},
               "Point samples of the continuous field, or its spectrum cut at Nyquist and scaled to sigma, "
               "as wave solvers use");
  program.word("--method", method, {"circulant", "blocks"},
               "Exact embedding of the whole grid, or filtered noise of which any block can be made alone");
  program.option("--block-shape", block_shape, "LIST", "Make only a block of this many cells").positive();
  program.option("--block-first", block_first, "LIST", "The first cell of that block")
      .non_negative()
      .needs("--block-shape")
      .shown_default("0");
  program
      .option("--tile-shape", tile_shape, "LIST",
              "The cells that one MPI rank, or this process, makes and holds at a time")
      .positive()
      .shown_default("about 4 million cells");
  program.option("--max-error", max_error, "RATIO", "The largest error in a covariance, over the variance")
      .within(0, 0.5)
      .shown_default("1e-6, or 1e-3 for blocks");
  program.option("--max-cells", max_cells, "N", "The most cells that padding may reach")
      .positive()
      .shown_default("2^27, or 8 times the least embedding");
  program.toggle("--raw", raw, "Also write medium.f32: bare float32, in the order of medium.npy");
  program.toggle("--vtk", vtk, "Also write medium_N.vtk for each realization");
}

void Settings::complete(Program& program) {
  if (shape.empty()) {
    program.synthetic("a block of basin sediments, five times as continuous across as down");
    shape = {128, 128, 64};
    if (!program.given("--length")) length = {270, 270, 54};
    if (!program.given("--sampling")) sampling = "band-limited";
  }
  if (!program.given("--method") && !(block_shape.empty() && tile_shape.empty())) method = "blocks";
  program.only_with({"--block-shape", "--tile-shape"}, method == "blocks", "--method blocks");
  program.only_with({"--max-cells"}, method != "blocks", "--method circulant");
  require(hurst > 0 || sampling != "point",
          "at --hurst 0 point samples are white noise; use --sampling band-limited");
  require(shape.size() <= 3, "--shape must have 1, 2 or 3 values");
  const auto to_each_axis = [&](const char* flag, auto& list) {
    if (list.size() == 1) list.resize(shape.size(), +list[0]);
    require(list.empty() || list.size() == shape.size(), flag, " has ", list.size(),
            " values; it needs 1, or one for each of the ", shape.size(), " axes of --shape");
  };
  to_each_axis("--spacing", spacing);
  to_each_axis("--length", length);
  to_each_axis("--block-first", block_first);
  to_each_axis("--block-shape", block_shape);
  to_each_axis("--tile-shape", tile_shape);

  if (3 * sigma > 1) {  // three deviations down, a velocity would be negative
    program.warn("--sigma is a ratio, so ", sigma, " is ", 100 * sigma,
                 "%, and velocities would turn negative. For ", sigma, "% give ", sigma / 100, ".");
  }
  constexpr double tolerable_error = 0.05;  // more than the sampling error of most media
  if (max_error > tolerable_error)
    program.warn("--max-error is a ratio, so it allows ", percent(max_error.value_or(0), 0),
                 " of the variance.");
  if (hurst > 1)
    program.warn("--hurst is ", hurst, "; that of rock lies between 0 and 1, and mostly under 0.5.");
  constexpr double many = 10;  // times, beyond which a grid shows nothing of a length
  bool all_short = true, all_long = true;
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    all_short = all_short && many * length[axis] < spacing[axis];
    all_long = all_long && length[axis] > many * spacing[axis] * static_cast<double>(shape[axis]);
  }
  if (all_short || all_long) {
    program.warn("--length is far ", all_short ? "shorter than a cell" : "longer than the grid",
                 "; both it and --spacing are in m.");
  }
}

}  // namespace seisfield::app::medium_program
