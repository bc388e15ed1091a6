#include <string>
#include <vector>

#include <seisfield/io/table.hpp>

#include "support/catch.hpp"

namespace io_unread_columns_test {

using namespace seisfield;
using Names = std::vector<std::string>;

TEST_CASE("a table knows which columns were read, through any of its selections") {
  const Table table{decode_text("hole,Vs (ft/s),velocity,PI,soil,\nB1,500,1,30,clay,\nB2,600,2,0,sand,\n")};
  CHECK(table.has({"pi"}));
  CHECK(table.heading(columns::vs).unit_text == "ft/s");
  CHECK(table.peek().numbers({"pi"})[0] == 30);
  CHECK(table.unread_columns() == Names{"hole", "Vs (ft/s)", "velocity", "PI", "soil"});

  CHECK(table.where("hole=B2").numbers(columns::vs).size() == 1);
  CHECK(table.select({0}).texts({"soil"}) == Names{"clay"});
  CHECK(table.unread_columns() == Names{"velocity", "PI"});
}

TEST_CASE("an unread column without a name is named by its place") {
  const Table table{decode_text("5 200 1800\n10 300 1900\n")};
  CHECK(table.numbers(columns::vs.or_at(1))[1] == 300);
  CHECK(table.unread_columns() == Names{"column 1", "column 3"});
}

}  // namespace io_unread_columns_test
