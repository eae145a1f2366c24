#include "host/chains/strays.hpp"

#include <algorithm>
#include <cmath>

#include "host/draws/distribution.hpp"

namespace myriad::detail {
namespace {

/// With more parameters, a survey costs more than a run, so nothing is shown.
constexpr size_t kMostSurveyed = 4096;

double median_of(std::vector<double> values) {
  std::ranges::sort(values);
  return sorted_quantile(values, 0.5);
}

/// From the bulk's centre to `sds` of the place's own beyond its point, in the bulk's sds.
double distance_from(const Bulk& bulk, const LocalMass& place, double sds) {
  double distance = 0;
  for (size_t i = 0; i < place.point().size(); ++i) {
    const double gap = std::abs(place.point()[i] - bulk.covariance.centre[i]) + sds * place.sd(i);
    distance = std::max(distance, gap / bulk.covariance.sd(i));
  }
  return distance;
}

/// A share w at a distance of z sds moves a mean by w z and a variance by w z^2.
bool is_negligible(const Bulk& bulk, double bulk_log_mass, const LocalMass& place) {
  constexpr double kUnseenChange = 1e-3, kNearest = 10;
  // Along the coordinates, a mode whose parameters are correlated looks this much narrower in each, or less.
  constexpr double kLogHiddenWidth = 3;
  const auto size = static_cast<double>(place.point().size());
  const bool may_hide = place.point().size() > LocalMass::kMostConjugate && place.is_typical();
  // No mode is quite normal.
  const double margin = std::sqrt(size) + (may_hide ? kLogHiddenWidth * size : 0);
  return place.log_mass() + margin - bulk_log_mass <
         std::log(kUnseenChange / (kNearest + std::pow(distance_from(bulk, place, 1), 2)));
}

/// A light, narrow place may be only the bulk's own tail, which its chains visit as often as they should.
bool could_be_tail(const Bulk& bulk, double bulk_log_mass, const LocalMass& place) {
  constexpr double kMostShare = 1e-3, kMostSds = 10;
  return place.log_mass() - bulk_log_mass < std::log(kMostShare) &&
         distance_from(bulk, place, 1) - distance_from(bulk, place, 0) < kMostSds;
}

/// A stray may still be on the side of a mode, so this follows it up, until it is clear which mode that is.
bool leads_to_mass(const Densities& densities, const Bulk& bulk, double bulk_log_mass, const Point& stray) {
  constexpr int kMostClimbs = 12;
  constexpr double kBulkSds = 6;
  LocalMass place(densities, stray, bulk.covariance);
  for (int climbs = 0; std::isfinite(place.log_mass()); ++climbs) {
    const bool negligible = is_negligible(bulk, bulk_log_mass, place);
    const bool low = climbs == 0 || place.density() <= bulk.floor;
    if (!low && distance_from(bulk, place, 0) < kBulkSds) return false;
    // Uphill of a wide mode that surrounds the bulk lies only the bulk, so such a mode is judged where it is.
    const bool clear = negligible ? place.is_typical() : low && !could_be_tail(bulk, bulk_log_mass, place);
    if (clear || climbs == kMostClimbs || !place.climb()) return !negligible;
  }
  // The survey failed, as it does where the density has no digits left. No proper posterior is wide enough for some.
  double log_room = 0;
  for (size_t i = 0; i < stray.size(); ++i) log_room += std::log(kRunawaySd / bulk.covariance.sd(i));
  return !(place.density() + log_room < bulk.floor);
}

/// For each stray, the one that stands for it. Each new one is the farthest from those before, so that a lone chain in
/// a place of its own stands for itself.
std::vector<size_t> representatives(const std::vector<Point>& strays, const Covariance& bulk, size_t most) {
  std::vector<double> units;
  for (size_t i = 0; i < bulk.centre.size(); ++i) {
    std::vector<double> values;
    values.reserve(strays.size());
    for (const Point& stray : strays) values.push_back(stray[i]);
    const double centre = median_of(values);
    for (double& value : values) value = std::abs(value - centre);
    const double spread = median_of(values);
    units.push_back(spread > 0 ? spread : bulk.sd(i));
  }
  std::vector<size_t> nearest(strays.size());
  std::vector<double> distances(strays.size(), kInfinity);
  for (size_t count = 0; count < std::min(most, strays.size()); ++count) {
    const size_t chosen = std::ranges::max_element(distances) - distances.begin();
    for (size_t k = 0; k < strays.size(); ++k) {
      double distance = 0;
      for (size_t i = 0; i < units.size(); ++i)
        distance = std::max(distance, std::abs(strays[k][i] - strays[chosen][i]) / units[i]);
      if (distance >= distances[k]) continue;
      distances[k] = distance;
      nearest[k] = chosen;
    }
  }
  return nearest;
}

}  // namespace

std::vector<uint8_t> may_hold_mass(const Densities& densities, const Bulk& bulk, const std::vector<Point>& strays) {
  // A survey takes a few times the square of the dimension in densities.
  constexpr size_t kBudget = 100'000, kFewestSurveys = 8, kMostSurveys = 48;
  const size_t size = bulk.covariance.centre.size();
  std::vector<uint8_t> heavy(strays.size(), 1);
  if (size > kMostSurveyed) return heavy;
  std::vector<double> log_masses;
  for (const Point& point : bulk.points) {
    const double log_mass = LocalMass(densities, point, bulk.covariance).log_mass();
    if (std::isfinite(log_mass)) log_masses.push_back(log_mass);
  }
  if (log_masses.empty()) return heavy;
  const double bulk_log_mass = median_of(log_masses);
  const std::vector<size_t> nearest =
      representatives(strays, bulk.covariance, std::clamp(kBudget / (size * size), kFewestSurveys, kMostSurveys));
  for (size_t k = 0; k < strays.size(); ++k) {
    if (nearest[k] == k) heavy[k] = leads_to_mass(densities, bulk, bulk_log_mass, strays[k]) ? 1 : 0;
  }
  for (size_t k = 0; k < strays.size(); ++k) heavy[k] = heavy[nearest[k]];
  return heavy;
}

}  // namespace myriad::detail
