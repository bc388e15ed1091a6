#define CATCH_CONFIG_RUNNER
#include <cstdlib>
#include <iostream>
#include <string_view>

#include "catch.hpp"

int main(int argc, char** argv) {
  if (argc == 2 && std::string_view{argv[1]}.starts_with("[data]") &&
      std::getenv("SEISFIELD_DATA") == nullptr) {
    std::cout << "Skipped: SEISFIELD_DATA is not set\n";
    return 77;
  }
  Catch::StringMaker<double>::precision = 18;  // so that -s shows errors down to rounding
  Catch::Session session;
#if __has_include(<catch2/catch_all.hpp>)
  session.configData().allowZeroTests =
      argc == 2 && std::string_view{argv[1]} == "[data]";  // as Catch2 2 does
#endif
  return session.run(argc, argv) == 0 ? 0 : 1;
}
