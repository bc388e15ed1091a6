#pragma once

#include <algorithm>
#include <cmath>
#include <string_view>

#if __has_include(<sys/resource.h>) && __has_include(<unistd.h>)
#include <sys/resource.h>
#include <unistd.h>
#endif

#include <seisfield/core/error.hpp>

namespace seisfield {
namespace detail {

/// Bytes that this process can hope to get: physical memory, or its address-space limit if that is lower.
inline double memory_limit() {
  double bytes = 0x1p46;  // where the system does not say: beyond any machine, and far from overflow
#if defined(_SC_PHYS_PAGES) && defined(RLIMIT_AS)
  if (const long pages = sysconf(_SC_PHYS_PAGES); pages > 0) {
    bytes = static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  }
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) {
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  }
#endif
  return bytes;
}

}  // namespace detail

/// Refuses at once what could only end in swapping or a kill. `bytes` is a double so that it cannot wrap.
inline void require_memory(std::string_view what, double bytes, std::string_view advice = {}) {
  if (bytes < 1e7) return;  // not worth two system calls
  const double limit = detail::memory_limit();
  const auto gigabytes = [](double amount) { return std::round(amount / 1e7) / 100; };
  detail::require(bytes <= limit, what, " would need ", gigabytes(bytes), " GB of memory, and there is ",
                  gigabytes(limit), " GB", advice.empty() ? "" : "; ", advice);
}

}  // namespace seisfield
