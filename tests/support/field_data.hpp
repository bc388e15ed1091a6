#pragma once

#include <filesystem>
#include <string_view>

namespace seisfield::test {

/// A file below SEISFIELD_DATA, such as "reference/site/psa.csv". Only for cases tagged [data].
std::filesystem::path data_file(std::string_view relative);

/// A file of tests/reference/, such as "site/sh_lvl_tf.csv": another tool's values for made-up input.
std::filesystem::path reference_file(std::string_view relative);

}  // namespace seisfield::test
