#include <array>
#include <bit>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

#include <seisfield/core/random.hpp>
#include <seisfield/io/number.hpp>

#include "support/catch.hpp"

namespace io_number_test {

using namespace seisfield;
using detail::parse_without_from_chars;

TEST_CASE("without from_chars, every double still reads back exactly") {
  const RandomStream stream{Seed{3}, 0};
  int wrong = 0;
  for (int i = 0; i < 5000; ++i) {
    const double value = i % 2 == 0 ? std::bit_cast<double>(stream.bits(i)) : 1000 * stream.normal(i);
    if (std::isfinite(value))
      wrong += static_cast<int>(parse_without_from_chars(format_number(value)) != value);
  }
  CHECK(wrong == 0);
  CHECK(parse_without_from_chars(".5E-02") == 0.005);
  CHECK(parse_without_from_chars("-12.e+1") == -120);
  CHECK(parse_without_from_chars("0e99999999999999999999") == 0);
  CHECK(parse_without_from_chars("4.9e-324") == 4.9e-324);
}

TEST_CASE("without from_chars, the same texts are no numbers") {
  for (const char* text : {"", "-", ".", "e3", "1e", "1e+", "1.2.3", "+1", " 1", "1 ", "1,5", "0x10", "inf",
                           "nan", "1e999", "1e-999"}) {
    CAPTURE(text);
    CHECK_FALSE(parse_without_from_chars(text));
    CHECK_FALSE(detail::parse_plain_number(text));
  }
}

}  // namespace io_number_test
