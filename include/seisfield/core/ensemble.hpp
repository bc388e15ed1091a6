#pragma once

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {

/// Which realizations to draw: numbers `first` to `first + count - 1`. Write `{.count = 200}`.
struct Ensemble {
  Index first = 0;
  Index count = 0;
};

namespace detail {

inline Ensemble require_valid(Ensemble ensemble) {
  constexpr double most = 0x1p61;  // first + count, rounded up to a whole batch, is still an Index
  require_within("the first realization", ensemble.first, 0, most);
  require_within("the count of realizations", ensemble.count, 1, most);
  return ensemble;
}

}  // namespace detail
}  // namespace seisfield
