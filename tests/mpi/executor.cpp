// Run under mpirun. Every rank checks for itself, and any failure fails the job.
#include <seisfield/external/mpi.hpp>
#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/kernels/elementary.hpp>

#include "support/catch.hpp"

namespace mpi_executor_test {

namespace sf = seisfield;
using sf::Index;

const sf::MpiRanks& world() {
  static const sf::MpiSession session;
  static const sf::MpiRanks executor;
  return executor;
}

TEST_CASE("An ensemble split over ranks is the ensemble of one") {
  const sf::RandomField field{sf::Exponential{sf::CorrelationLength{2}},
                              sf::LogNormal{{.mean = 250, .cov = 0.2}}};
  const auto sampler = sf::discretize(field, std::vector{0.0, 1.0, 1.5, 4.0, 9.0}, sf::Cholesky{});
  const sf::Seed seed{7};
  for (const Index count : {2, 101}) {
    const sf::Ensemble ensemble{.first = 5, .count = count};
    const Eigen::MatrixXd whole = sampler.realizations(seed, ensemble);
    CHECK(world().gather(ensemble, [&](sf::Ensemble part) { return sampler.realizations(seed, part); }) ==
          whole);

    const sf::RunningStatistics merged = world().statistics(sampler, seed, ensemble);
    const Eigen::VectorXd mean = whole.rowwise().mean();
    CHECK(merged.count() == count);
    CHECK(merged.mean().isApprox(mean, 1e-14));
    CHECK(merged.variance().isApprox((whole.colwise() - mean).rowwise().squaredNorm() / (count - 1), 1e-12));
    CHECK(merged.max() == whole.rowwise().maxCoeff());
  }
}

TEST_CASE("Blocks of any size reach rank 0 in order, each made once") {
  Index made = 0;
  std::vector<float> taken;
  world().stream<float>(
      5,
      [&](Index block) {
        ++made;
        return Eigen::VectorXf::Constant(block % 3, static_cast<float>(block));
      },
      [&](Index /*block*/, const auto& values) { taken.insert(taken.end(), values.begin(), values.end()); });
  CHECK(made == world().share({.count = 5}).count);
  CHECK(taken == (world().rank() == 0 ? std::vector<float>{1, 2, 2, 4} : std::vector<float>{}));
}

TEST_CASE("An error on one rank reaches all of them, wherever they wait") {
  const sf::MpiRanks& mpi = world();
  const auto fail_on_last = [&] { sf::detail::require(mpi.rank() != mpi.ranks() - 1, "out of luck"); };
  const auto zeros = [](sf::Ensemble part) -> Eigen::MatrixXd {
    return Eigen::MatrixXd::Zero(2, part.count);
  };
  const auto block = [](Index /*number*/) -> Eigen::VectorXd { return Eigen::VectorXd::Zero(100'000); };
  const auto refuse_second = [](Index number, const auto& /*values*/) {
    sf::detail::require(number != 1, "out of luck");
  };
  const std::vector<std::function<void()>> jobs{
      fail_on_last,
      [&] { fail_on_last(), static_cast<void>(mpi.gather({.count = 9}, zeros)); },
      [&] { fail_on_last(), static_cast<void>(mpi.merge(sf::RunningStatistics{3})); },
      [&] {
        static_cast<void>(
            mpi.gather({.count = 9}, [&](sf::Ensemble part) { return fail_on_last(), zeros(part); }));
      },
      [&] {
        mpi.stream<double>(
            9, [&](Index number) { return fail_on_last(), block(number); }, refuse_second);
      },
      [&] { mpi.stream<double>(9, block, refuse_second); }};
  for (const auto& job : jobs) CHECK_THROWS_WITH(mpi.together(job), sf::test::mentions("out of luck"));
  CHECK(mpi.gather({.count = 9}, zeros).size() == 18);
}

TEST_CASE("An error in one group reaches every rank of the world") {
  const sf::MpiRanks& mpi = world();
  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, mpi.rank() % 2, 0, &half);
  const sf::MpiRanks group{half};
  MPI_Comm_free(&half);
  const auto fail_on_first = [&] { sf::detail::require(mpi.rank() != 0, "out of luck"); };
  const auto caught = [&](const std::function<void()>& work) {
    try {
      mpi.together(work);
    } catch (const sf::MpiError&) {
      return true;
    }
    return false;
  };
  const std::vector<std::function<void()>> jobs{[&] { group.together(fail_on_first); },
                                                [&] { group.together([&] { mpi.together(fail_on_first); }); },
                                                [&] {
                                                  if (mpi.rank() == 0) throw sf::MpiError{"out of luck"};
                                                },
                                                [&] { caught(fail_on_first), fail_on_first(); },
                                                [&] { fail_on_first(), caught([] {}), caught([] {}); }};
  for (const auto& job : jobs) CHECK_THROWS_WITH(mpi.together(job), sf::test::mentions("out of luck"));
  // What every rank has caught is over.
  CHECK_NOTHROW(mpi.together([&] { caught(fail_on_first), mpi.together([] {}); }));
  CHECK_THROWS_WITH(sf::MpiRanks{MPI_COMM_NULL}, sf::test::mentions("no group"));
}

}  // namespace mpi_executor_test
