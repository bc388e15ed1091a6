#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/motion/detail/records/channel_measures.hpp>
#include <seisfield/motion/detail/records/feature_frame.hpp>
#include <seisfield/motion/detail/records/waveform_likeness.hpp>
#include <seisfield/signal/detail/three_digits.hpp>

namespace seisfield {

/// Why a station's record cannot be the motion of its ground.
struct RecordFault {
  enum class Kind : std::uint8_t {
    dead,    ///< All samples of a channel are equal.
    noise,   ///< A channel stays level while its neighbours swell and fade.
    repeat,  ///< A channel is a copy of another station's. Both are named, since either may be the true one.
    gain,    ///< A channel is far stronger or weaker than its neighbours.
    one_axis,  ///< The motion keeps to a line: one channel of a turned sensor fails, or repeats the other.
  };

  Index station = 0;
  Kind kind = Kind::dead;
  std::string cause{};  ///< In words, with the station's name.
};

namespace detail {

/// Channel 2i is the east of station i, and 2i + 1 its north. A station with a fault takes no part in the
/// later tests, so that it casts no doubt on its neighbours.
template <class = void>
class RecordScreen {
 public:
  RecordScreen(const SiteFeatures& sites, const std::vector<HorizontalMotion>& motions,
               const std::vector<std::string>& names)
      : sites_{&sites}, names_{&names}, faults_(motions.size()) {
    for (const HorizontalMotion& motion : motions) {
      require_same_clock(motion.east, motion.north);
      for (const Record* const channel : {&motion.east, &motion.north}) {
        channels_.push_back(channel);
        strengths_.push_back(channel_strength(*channel));
      }
      roundness_.push_back(roundness(motion));
    }
  }

  [[nodiscard]] std::vector<RecordFault> run(ExecutorRef executor) {
    using enum RecordFault::Kind;
    apply(dead, executor,
          [&](Index c) { return is_dead(*channels_[c]) ? "is dead: all its samples are equal" : ""; });
    apply(noise, executor, [&](Index c) { return noise_in(c); });
    const WaveformLikeness<> likeness{channels_, executor};
    apply(repeat, executor, [&](Index c) { return repeat_in(c, likeness); });
    apply(gain, executor, [&](Index c) { return gain_in(c); });
    apply(one_axis, executor, [&](Index c) { return one_axis_in(c); });
    std::vector<RecordFault> found;
    for (const std::optional<RecordFault>& fault : faults_) {
      if (fault) found.push_back(*fault);
    }
    return found;
  }

 private:
  using Neighbours = std::vector<std::pair<double, Index>>;

  static constexpr Index jury = 5;  // neighbours, of whom two may share a station's fault

  // `test(channel)` says what is wrong with it, or nothing.
  template <class Test>
  void apply(RecordFault::Kind kind, ExecutorRef executor, const Test& test) {
    std::vector<std::string> causes(channels_.size());
    executor.run(std::ssize(causes), [&](Index c) {
      if (!faults_[c / 2]) causes[c] = test(c);
    });
    for (Index c = 0; c < std::ssize(causes); ++c) {
      if (!causes[c].empty() && !faults_[c / 2]) faults_[c / 2] = {c / 2, kind, name(c) + ' ' + causes[c]};
    }
  }

  [[nodiscard]] std::string name(Index channel) const {
    return message("the ", channel % 2 == 0 ? "east" : "north", " channel of station ",
                   names_->empty() ? std::to_string(channel / 2) : (*names_)[channel / 2]);
  }

  [[nodiscard]] Neighbours neighbours(Index station, Index but = -1) const {
    return closest_stations(*sites_, *sites_, station, jury,
                            [&](Index j) { return j != station && j != but && !faults_[j]; });
  }

  // The neighbours are measured over the same span, which may hold only the strong part.
  [[nodiscard]] std::string noise_in(Index channel) const {
    constexpr double steady = 2;    // noise stays under it, unless it is of very long period
    constexpr double contrast = 3;  // by which the neighbours must swell more
    const auto span = running_span(*channels_[channel]);
    const double own = swell(*channels_[channel], span);
    if (own == 0 || own > steady) return "";
    std::vector<double> others;
    for (const auto& near : neighbours(channel / 2))
      others.push_back(swell(*channels_[2 * near.second + channel % 2], span));
    if (others.empty() || lower_median(others) < contrast * own) return "";
    return "holds only noise: it stays level while its neighbours shake";
  }

  [[nodiscard]] std::string repeat_in(Index channel, const WaveformLikeness<>& likeness) const {
    constexpr double worth_a_look = 0.95;  // resemblance; unrelated waves seldom reach it
    constexpr double copy = 0.01;          // mismatch; what rounding, trimming or resampling may leave
    constexpr double exact = 1e-12;        // under this a mismatch is rounding
    constexpr double contrast = 10;        // by which it must be under what the distance explains
    const Index station = channel / 2;
    Index twin = -1;
    double best = worth_a_look;
    for (Index c = 0; c < std::ssize(channels_); ++c) {
      if (c / 2 == station || faults_[c / 2]) continue;
      if (const double resemblance = likeness.resemblance(channel, c); resemblance > best) {
        best = resemblance;
        twin = c;
      }
    }
    if (twin < 0) return "";
    const double mismatch = std::max(likeness.mismatch(channel, twin), exact);
    if (mismatch > copy) return "";
    // In a smooth field the mismatch grows as the square of the distance, so close stations may well be
    // alike. Where the other neighbours are copies too, it is one plane wave.
    const double apart =
        closest_stations(*sites_, *sites_, station, 1, [&](Index j) { return j == twin / 2; })[0].first;
    std::vector<double> explained;
    for (const auto& [distance, other] : neighbours(station, twin / 2)) {
      const double seen = likeness.mismatch(channel, 2 * other + channel % 2);
      const double nearness = apart < distance ? apart / distance : 1;
      explained.push_back(seen > copy && apart > 0 ? seen * nearness * nearness : 0);
    }
    if (explained.empty() || contrast * mismatch > lower_median(explained)) return "";
    return message("has the waveform of ", name(twin), ", ", three_digits(apart / 1000),
                   " km away; one is a copy");
  }

  // Most of the jury must find the channel too strong, or too weak; and so must half of those among them who
  // stand close, for a cluster at the source is rightly unlike the stations beyond it.
  [[nodiscard]] std::string gain_in(Index channel) const {
    constexpr double by_site = 5;         // the softest ground over rock; the least slip of unit is 9.8
    constexpr double source_size = 20e3;  // m; over a longer way, motion may fall as its square
    constexpr double close = 3;           // times the distance of the nearest
    const Neighbours near = neighbours(channel / 2);
    std::vector<double> ratios;
    for (const auto& other : near)
      ratios.push_back(strengths_[channel] / strengths_[2 * other.second + channel % 2]);
    for (const bool is_strong : {true, false}) {
      Index votes = 0;
      Index close_votes = 0;  // for, less against
      for (std::size_t i = 0; i < near.size(); ++i) {
        const double allowed = by_site * (1 + std::pow(near[i].first / source_size, 2));
        const bool agrees = (is_strong ? ratios[i] : 1 / ratios[i]) > allowed;
        votes += agrees ? 1 : 0;
        if (near[i].first <= std::max(close * near[0].first, source_size / 2)) close_votes += agrees ? 1 : -1;
      }
      if (2 * votes <= std::ssize(near) || close_votes < 0) continue;
      const double usual = lower_median(ratios);
      return message("is ", three_digits(is_strong ? usual : 1 / usual), " times ",
                     is_strong ? "stronger" : "weaker",
                     " than its neighbours, as a wrong gain or unit makes it");
    }
    return "";
  }

  // It is told of the weaker channel.
  [[nodiscard]] std::string one_axis_in(Index channel) const {
    constexpr double flat = 0.2;    // half the roundness of a pulse near a fault
    constexpr double contrast = 3;  // by which the neighbours must be rounder
    const Index station = channel / 2;
    if (roundness_[station] > flat || strengths_[channel] > strengths_[channel ^ 1]) return "";
    std::vector<double> others;
    for (const auto& near : neighbours(station)) others.push_back(roundness_[near.second]);
    if (others.empty() || lower_median(others) < std::max(flat, contrast * roundness_[station])) return "";
    return "adds next to nothing to the other: the motion keeps to one line, unlike its neighbours'";
  }

  const SiteFeatures* sites_;
  const std::vector<std::string>* names_;
  std::vector<const Record*> channels_;
  std::vector<double> strengths_;
  std::vector<double> roundness_;
  std::vector<std::optional<RecordFault>> faults_;
};

}  // namespace detail

/// Sets each station's record beside those of its five nearest, and returns the first fault of each that has
/// one (docs/interpolation.md). Call it before StationRecords, and leave those stations out. Stations may
/// differ in start, step and length. O(stations x (samples + stations)).
template <class = void>
std::vector<RecordFault> screen_records(const SiteFeatures& sites,
                                        const std::vector<HorizontalMotion>& motions,
                                        const std::vector<std::string>& names = {},
                                        ExecutorRef executor = Serial{}) {
  detail::require_size("motions", std::ssize(motions), sites.size());
  if (!names.empty()) detail::require_size("names", std::ssize(names), sites.size());
  if (motions.empty()) return {};
  return detail::RecordScreen<>{sites, motions, names}.run(executor);
}

}  // namespace seisfield
