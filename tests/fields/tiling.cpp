#include <vector>

#include <seisfield/fields/tiling.hpp>

#include "support/catch.hpp"

namespace fields_tiling_test {

using namespace seisfield;

TEST_CASE("the runs of the tiles put every cell of a block in its place, once") {
  const Grid<3> grid{{.shape = {9, 9, 9}, .spacing = {1, 1, 1}}};
  const Block<3> whole{.first = {1, 2, 3}, .shape = {5, 4, 6}};
  const Grid<3> part = subgrid(grid, whole);
  for (const Grid<3>::Cell& shape : {Grid<3>::Cell{2, 3, 4}, {2, 3, 6}, {3, 9, 9}}) {
    const Tiling<3> tiles{whole, shape};
    std::vector<int> found(part.size());
    for (Index tile = 0; tile < tiles.size(); ++tile) {
      const Grid<3> own = subgrid(grid, tiles[tile]);
      tiles.for_each_run(tile, [&](Index place, Index start, Index length) {
        for (Index i = 0; i < length; ++i) found.at(place + i) += own[start + i] == part[place + i] ? 1 : 100;
      });
    }
    CHECK(found == std::vector<int>(part.size(), 1));
    CHECK_THROWS_WITH(tiles[tiles.size()], test::mentions("not among"));
  }
  CHECK_THROWS_WITH(Tiling<3>(whole, {2, 0, 2}), test::mentions("tile's shape"));
}

TEST_CASE("tiles are halved to 2^22 cells, but not to under four halos") {
  const Block<3> whole{.shape = {1024, 1024, 64}};
  CHECK(Tiling<3>::for_halo(whole, {8, 8, 8})[0].shape == Grid<3>::Cell{256, 256, 64});
  CHECK(Tiling<3>::for_halo(whole, {100, 200, 16})[0].shape == Grid<3>::Cell{512, 1024, 64});
}

}  // namespace fields_tiling_test
