#include <iostream>

#include <seisfield/external/mpi.hpp>
#include <seisfield/velocity/toro.hpp>

namespace sf = seisfield;

int main() {
  const sf::MpiSession session;
  const sf::MpiRanks mpi;
  mpi.together([&] {
    const sf::ToroSampler site{
        {{{.thickness = 40, .vs = 250, .density = 1800}}, {.vs = 900, .density = 2300}}};
    const Eigen::MatrixXd vs30 = mpi.gather({.count = 1000}, [&](sf::Ensemble share) {
      Eigen::MatrixXd own(1, share.count);
      for (sf::Index j = 0; j < share.count; ++j)
        own(j) = sf::vs30(site.realization(sf::Seed{42}, share.first + j));
      return own;
    });
    if (mpi.rank() == 0) std::cout << "Mean Vs30: " << vs30.mean() << " m/s\n";
  });
}
