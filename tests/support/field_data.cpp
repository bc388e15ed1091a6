#include <cstdlib>
#include <stdexcept>

#include "support/field_data.hpp"

namespace seisfield::test {

std::filesystem::path data_file(std::string_view relative) {
  const char* const root = std::getenv("SEISFIELD_DATA");
  if (root == nullptr)
    throw std::runtime_error{"SEISFIELD_DATA is not set; leave out such cases with ~[data]"};
  return std::filesystem::path{root} / relative;
}

std::filesystem::path reference_file(std::string_view relative) {
  return std::filesystem::path{__FILE__}.parent_path().parent_path() / "reference" / relative;
}

}  // namespace seisfield::test
