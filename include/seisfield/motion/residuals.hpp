#pragma once

#include <cmath>
#include <map>
#include <vector>

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {

/// Which records belong to which earthquake.
class Events {
 public:
  /// One label for each record, such as numbers or names. Events are numbered as they first appear.
  template <class Label>
  explicit Events(const std::vector<Label>& labels) : records_{std::ssize(labels)} {
    std::map<Label, std::size_t> numbers;
    for (Index record = 0; record < records_; ++record) {
      const auto [place, is_new] = numbers.try_emplace(labels[record], groups_.size());
      if (is_new) groups_.emplace_back();
      groups_[place->second].push_back(record);
    }
  }

  [[nodiscard]] Index size() const { return std::ssize(groups_); }
  [[nodiscard]] Index records() const { return records_; }

  /// The records of one event.
  [[nodiscard]] const std::vector<Index>& operator[](Index event) const& { return groups_.at(event); }
  [[nodiscard]] std::vector<Index> operator[](Index event) const&& { return groups_.at(event); }

 private:
  Index records_;
  std::vector<std::vector<Index>> groups_;
};

/// Total residuals, ln recorded - ln median, in their two parts.
struct SplitResiduals {
  Eigen::VectorXd between_event;  ///< One for each event.
  Eigen::VectorXd within_event;   ///< One for each record.
};

/// An event's term is the mean of its total residuals, and the rest is within the event (Craciun, step 4).
inline SplitResiduals split_residuals(const Events& events, ConstVectorRef<> total) {
  detail::require_size("the residuals", total.size(), events.records());
  detail::require_all_finite("residuals", total);
  SplitResiduals parts{Eigen::VectorXd::Zero(events.size()), total};
  for (Index e = 0; e < events.size(); ++e) {
    for (const Index record : events[e]) parts.between_event[e] += total[record];
    parts.between_event[e] /= static_cast<double>(events[e].size());
    for (const Index record : events[e]) parts.within_event[record] -= parts.between_event[e];
  }
  return parts;
}

}  // namespace seisfield
