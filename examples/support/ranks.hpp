// The processes of one job: those that an MPI launcher started, or this one alone.
//
//   app::Ranks ranks{program};
//   return ranks.run(argc, argv, [&] { ... ranks.stream(count, make, take) ... });
#pragma once

#include <cstdlib>
#include <functional>
#include <iostream>
#include <optional>
#include <sstream>
#include <string>

#ifdef SEISFIELD_WITH_MPI
#include <seisfield/external/mpi.hpp>
#endif

#include "support/program.hpp"

namespace seisfield::app {

/// Every rank must make the same calls in the same order. Only the root prints, and only it should write.
class Ranks {
 public:
  explicit Ranks(Program& program) : program_{program} {
#ifdef SEISFIELD_WITH_MPI
    // Started alone, MPI would take a second and open sockets for nothing.
    if (launched_ranks() == 0 && std::getenv("PMIX_RANK") == nullptr) return;
    session_.emplace();
    mpi_.emplace();
    rank_ = mpi_->rank();
    size_ = mpi_->ranks();
    if (!is_root()) program.silence();
#endif
  }

  [[nodiscard]] bool is_root() const { return rank_ == 0; }
  [[nodiscard]] int size() const { return size_; }

  /// Ranks share their machine, so each has one thread unless the user asks for more.
  [[nodiscard]] OpenMp executor() const {
    const bool asked = program_.given("--threads") || std::getenv("OMP_NUM_THREADS") != nullptr;
    return size_ == 1 || asked ? program_.executor() : OpenMp{1};
  }

  /// As Program::run. A failure on any rank ends all of them, and the root prints its cause.
  int run(int argc, const char* const* argv, const std::function<void()>& job) const {
#ifdef SEISFIELD_WITH_MPI
    if (mpi_) return run_together(argc, argv, job);
#endif
    return program_.run(argc, argv, [&] {
      require(launched_ranks() <= 1, "this program was built without MPI, so each of the ", launched_ranks(),
              " ranks would do the whole job");
      job();
    });
  }

  /// The others wait until the root has done `work`.
  void on_root(const std::function<void()>& work) const {
#ifdef SEISFIELD_WITH_MPI
    if (mpi_) return mpi_->together(is_root() ? work : [] {});
#endif
    work();
  }

  /// The results of a whole ensemble. `compute(share)` gives one column for each realization of a rank's
  /// share.
  [[nodiscard]] Eigen::MatrixXd gather(Ensemble ensemble,
                                       const std::function<Eigen::MatrixXd(Ensemble)>& compute) const {
#ifdef SEISFIELD_WITH_MPI
    if (mpi_) return mpi_->gather(ensemble, compute);
#endif
    return compute(ensemble);
  }

  /// Deals `make(i)` for i in [0, count) over the ranks, and calls `take(i, values)` on the root in order.
  void stream(Index count, const std::function<Eigen::VectorXd(Index)>& make,
              const std::function<void(Index, ConstVectorRef<>)>& take) const {
#ifdef SEISFIELD_WITH_MPI
    if (mpi_) return mpi_->stream<double>(count, make, take);
#endif
    for (Index i = 0; i < count; ++i) take(i, make(i));
  }

 private:
  /// As Open MPI's launcher tells it, or MPICH's, Intel's and Slurm's; 0 without one.
  static long launched_ranks() {
    for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
      if (const char* value = std::getenv(name)) return std::strtol(value, nullptr, 10);
    }
    return 0;
  }

#ifdef SEISFIELD_WITH_MPI
  int run_together(int argc, const char* const* argv, const std::function<void()>& job) const {
    std::ostringstream unprinted;
    std::streambuf* const errors = is_root() ? std::cerr.rdbuf() : std::cerr.rdbuf(unprinted.rdbuf());
    bool began = false;
    const int status = program_.run(argc, argv, [&] {
      began = true;
      mpi_->together([] {});
      mpi_->together(job);
    });
    std::cerr.rdbuf(errors);
    if (began) return status;
    // Its flags ended this rank, and the others may be waiting to begin.
    const std::string line = unprinted.str();
    const std::size_t cause = line.find(": ") + 2;
    try {
      mpi_->together([&] {
        throw Error{line.empty() ? "it did not begin the job" : line.substr(cause, line.size() - cause - 1)};
      });
    } catch (const MpiError&) {  // NOLINT(bugprone-empty-catch): rank 0 prints it
    }
    return status;
  }

  std::optional<MpiSession> session_;
  std::optional<MpiRanks> mpi_;
#endif

  Program& program_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace seisfield::app
