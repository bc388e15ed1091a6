// The precompiled header of our own targets: what nearly every unit reads.
#pragma once

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iostream>
#include <map>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include <boost/math/special_functions/bessel.hpp>

#include <seisfield/core/detail/linear_algebra.hpp>
