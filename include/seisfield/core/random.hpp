#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include <seisfield/core/detail/philox.hpp>
#include <seisfield/core/error.hpp>

namespace seisfield {

/// Names a whole ensemble. Realization i depends on (seed, i) and on nothing else.
class Seed {
 public:
  constexpr explicit Seed(std::uint64_t value) : value_{value} {}

  [[nodiscard]] constexpr std::uint64_t value() const { return value_; }

  /// An independent seed for one part of a model, such as a layer. Two fields drawn with one seed share
  /// their normals, so give each part a seed of its own.
  [[nodiscard]] constexpr Seed derive(std::uint64_t part) const {
    return Seed{detail::philox(part, ~std::uint64_t{0}, value_)[0]};  // no realization has this number
  }

 private:
  std::uint64_t value_;
};

namespace detail {

/// As Seed::derive, for the library's own parts. A user's derived seeds never meet these.
constexpr Seed inner_seed(Seed seed, std::uint64_t part) {
  return Seed{philox(part, ~std::uint64_t{1}, seed.value())[0]};
}

}  // namespace detail

/// The random numbers of one realization: endless sequences of normals and of uniforms, independent of each
/// other, that can be read from any position. It has no state, so threads may share it.
class RandomStream {
 public:
  RandomStream(Seed seed, Index realization)
      : key_{seed.value()},
        realization_{static_cast<std::uint64_t>(detail::require_non_negative("realization", realization))} {}

  /// Standard normals number `position` onward, by Box-Muller. None exceeds 8.58 in size.
  void fill_normal(std::span<double> values, std::uint64_t position = 0) const { fill(values, position); }
  void fill_normal(std::span<float> values, std::uint64_t position = 0) const { fill(values, position); }

  [[nodiscard]] Eigen::VectorXd normals(Index count, std::uint64_t position = 0) const {
    Eigen::VectorXd values(detail::require_non_negative("count", count));
    fill(std::span{values.data(), static_cast<std::size_t>(count)}, position);
    return values;
  }

  /// One normal. It costs as much as 32 in bulk.
  [[nodiscard]] double normal(std::uint64_t position) const {
    return normal_batch(position / batch_size)[position % batch_size];
  }

  /// 64 random bits.
  [[nodiscard]] std::uint64_t bits(std::uint64_t position) const {
    return detail::philox(position, realization_ | uniform_sequence, key_)[0];
  }

  /// bits(position) as a number strictly between 0 and 1.
  [[nodiscard]] double uniform(std::uint64_t position) const { return detail::to_open_unit(bits(position)); }

  /// bits(position) as a whole number in [0, bound), with a bias under bound / 2^64.
  [[nodiscard]] Index below(Index bound, std::uint64_t position) const {
    return static_cast<Index>(bits(position) %
                              static_cast<std::uint64_t>(detail::require_positive("bound", bound)));
  }

 private:
  static constexpr std::size_t batch_size = std::size_t{2} * detail::philox_batch;
  static constexpr std::uint64_t uniform_sequence = std::uint64_t{1} << 63U;

  // Never inlined, so that every caller gets the same rounding.
  [[nodiscard, gnu::noinline, gnu::flatten]] std::array<double, batch_size> normal_batch(
      std::uint64_t batch) const {
    using Lanes = detail::Lanes<detail::philox_batch>;
    const auto uniforms = detail::philox_uniforms(batch * detail::philox_batch, realization_, key_);
    const Lanes radius = (-2 * uniforms[0].log()).sqrt();
    const auto angle = detail::sincos_of_turns(uniforms[1]);
    std::array<double, batch_size> values;
    Lanes::Map(values.data()) = radius * angle.cos;
    Lanes::Map(values.data() + detail::philox_batch) = radius * angle.sin;
    return values;
  }

  template <class Scalar>
  void fill(std::span<Scalar> values, std::uint64_t position) const {
    while (!values.empty()) {
      const auto batch = normal_batch(position / batch_size);
      const std::size_t skipped = position % batch_size;
      const std::size_t taken = std::min(values.size(), batch_size - skipped);
      if (taken == batch_size) {  // a fixed length vectorizes
        for (std::size_t i = 0; i < batch_size; ++i) values[i] = static_cast<Scalar>(batch[i]);
      } else {
        for (std::size_t i = 0; i < taken; ++i) values[i] = static_cast<Scalar>(batch[skipped + i]);
      }
      values = values.subspan(taken);
      position += taken;
    }
  }

  std::uint64_t key_;
  std::uint64_t realization_;
};

}  // namespace seisfield
