// Versions of one site: its own profile, random ones, or a list.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/soil/soil_site.hpp>

namespace seisfield {

/// A ProfileSampler that also knows the soils of each realization. Cheap to copy.
class SiteEnsemble {
 public:
  /// Every realization is the site's own profile.
  SiteEnsemble(const SoilSite& site) : sites_{std::make_shared<const std::vector<SoilSite>>(1, site)} {}

  /// The sampler must have been made from site.profile(), so that its layers keep their soils.
  template <ProfileSampler S>
  SiteEnsemble(const SoilSite& site, S sampler) : SiteEnsemble{site} {
    sampler_ = [shared = std::make_shared<const S>(std::move(sampler))](Seed seed, Index number) -> Profile {
      return shared->realization(seed, number);
    };
  }

  /// Realization i is site i, whatever the seed.
  SiteEnsemble(std::vector<SoilSite> sites)
      : sites_{std::make_shared<const std::vector<SoilSite>>(std::move(sites))}, listed_{true} {
    detail::require(!sites_->empty(), "the list of sites is empty");
  }

  [[nodiscard]] bool varies() const { return sampler_ || sites_->size() > 1; }

  /// The length of the list, if there is one.
  [[nodiscard]] std::optional<Index> size() const {
    return listed_ ? std::optional{std::ssize(*sites_)} : std::nullopt;
  }

  /// The site whose soils a realization's layers have.
  [[nodiscard]] SoilSite site(Index number) const { return site_of(number); }

  [[nodiscard]] Profile realization(Seed seed, Index number) const {
    return sampler_ ? sampler_(seed, number) : site_of(number).profile();
  }

 private:
  [[nodiscard]] const SoilSite& site_of(Index number) const {
    detail::require(!listed_ || (number >= 0 && number < std::ssize(*sites_)), "realization ", number,
                    " is asked for, and the list has the profiles 0 to ", sites_->size() - 1);
    return (*sites_)[listed_ ? number : 0];
  }

  std::shared_ptr<const std::vector<SoilSite>> sites_;
  std::function<Profile(Seed, Index)> sampler_;
  bool listed_ = false;
};

}  // namespace seisfield
