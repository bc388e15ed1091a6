#pragma once

#include <algorithm>
#include <atomic>
#include <concepts>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <vector>

#ifdef _OPENMP
#include <omp.h>
#endif

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {

/// Runs `task(i)` once for each i in [0, count), in any order, and returns when all are done. If tasks
/// throw, it rethrows the error of the lowest i. No result of the library depends on the executor.
template <class E>
concept Executor = requires(const E& executor, Index count, void (*task)(Index)) {
  { executor.threads() } -> std::convertible_to<int>;
  executor.run(count, task);
};

/// Runs tasks in order on the calling thread.
struct Serial {
  [[nodiscard]] static int threads() { return 1; }

  template <std::invocable<Index> Task>
  static void run(Index count, const Task& task) {
    for (Index i = 0; i < count; ++i) task(i);
  }
};

/// Runs tasks on OpenMP threads. In a build without OpenMP, threads() is 1.
class OpenMp {
 public:
  /// 0 asks for OpenMP's default: OMP_NUM_THREADS, or one for each core.
  explicit OpenMp(int threads = 0) {
    detail::require_within("threads", threads, 0, 4096);
#ifdef _OPENMP
    threads_ = threads > 0 ? threads : omp_get_max_threads();
#endif
  }

  [[nodiscard]] int threads() const { return threads_; }

  template <std::invocable<Index> Task>
  void run(Index count, const Task& task) const {
    // Behind a plain function pointer, the parallel region is compiled once and not for each task.
    run_erased(count, &task, [](const void* erased, Index i) { (*static_cast<const Task*>(erased))(i); });
  }

 private:
  void run_erased(Index count, const void* task, void (*call)(const void*, Index)) const {
    std::atomic<Index> first_failure{count};
    std::exception_ptr error;
    std::mutex error_mutex;
#ifdef _OPENMP
#pragma omp parallel for schedule(dynamic) num_threads(threads_) if (count > 1)
#endif
    for (Index i = 0; i < count; ++i) {
      if (i > first_failure.load(std::memory_order_relaxed)) continue;
      try {
        call(task, i);
      } catch (...) {
        const std::scoped_lock lock{error_mutex};
        if (i < first_failure) {
          first_failure = i;
          error = std::current_exception();
        }
      }
    }
    if (error) std::rethrow_exception(error);
  }

  int threads_ = 1;
};

/// A view of any executor, as a parameter of a function that is no template. It must not outlive the
/// executor.
class ExecutorRef {
 public:
  using Task = std::function<void(Index)>;

  template <class E>
    requires(!std::same_as<E, ExecutorRef> && Executor<E>)
  ExecutorRef(const E& executor)
      : executor_{&executor},
        threads_{executor.threads()},
        run_{[](const void* erased, Index count, const Task& task) {
          static_cast<const E*>(erased)->run(count, task);
        }} {}

  [[nodiscard]] int threads() const { return threads_; }
  void run(Index count, const Task& task) const { run_(executor_, count, task); }

 private:
  const void* executor_;
  int threads_;
  void (*run_)(const void*, Index, const Task&);
};

namespace detail {

/// make(i) for each i under `count`, in order.
template <class Make>
auto run_and_collect(ExecutorRef executor, Index count, const Make& make) {
  using Result = decltype(make(count));
  std::vector<std::optional<Result>> made(count);
  executor.run(count, [&](Index i) { made[i].emplace(make(i)); });
  std::vector<Result> results;
  results.reserve(made.size());
  for (std::optional<Result>& result : made) results.push_back(*std::move(result));
  return results;
}

/// Calls `task(first, size)` over [0, count) in chunks whose bounds do not depend on the executor.
template <Executor E, class Task>
void run_in_chunks(const E& executor, Index count, Index chunk, const Task& task) {
  executor.run((count + chunk - 1) / chunk,
               [&](Index i) { task(i * chunk, std::min(chunk, count - i * chunk)); });
}

/// Calls `task(first, size)` over [0, count) in a few ranges for each thread. Their bounds must not matter.
inline void run_in_ranges(ExecutorRef executor, Index count, const std::function<void(Index, Index)>& task) {
  constexpr Index ranges_per_thread = 8;  // so that a slow one keeps the others waiting little
  const Index parts = executor.threads() == 1 ? 1 : ranges_per_thread * executor.threads();
  run_in_chunks(executor, count, std::max<Index>(1, (count + parts - 1) / parts), task);
}

}  // namespace detail
}  // namespace seisfield
