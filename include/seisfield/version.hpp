#pragma once

#include <string_view>

#define SEISFIELD_VERSION_MAJOR 0
#define SEISFIELD_VERSION_MINOR 2
#define SEISFIELD_VERSION_PATCH 0

namespace seisfield {

/// The library's version, as "major.minor.patch".
inline constexpr std::string_view version = "0.2.0";

}  // namespace seisfield
