// The arithmetic of warm-up's decisions, apart from any chains.
#pragma once

#include <cstdint>

#include "host/base/archive.hpp"

namespace myriad::detail {

/// The factor on a step size that would bring its acceptance rate to `target`, if the rate is 2 Phi(-c step^power),
/// as it is at a normal target.
double step_correction(double acceptance, double target, double power);

/// How one round's fit differs from the round before.
struct FitChange {
  int dimension;
  bool dense;
  double points;        ///< behind the new fit
  double sd_ratio;      ///< the greatest, 1 or more
  double centre_shift;  ///< the greatest, in sds
  double density_change;

  /// Whether all three are no more than the fit's own noise, and a little.
  [[nodiscard]] bool is_noise() const;
};

/// Climbs the ChEES criterion (Hoffman, Radul and Sountsov 2021) by steps of Adam without momentum, and ends on the
/// geometric mean of the later half.
class TrajectoryLength {
 public:
  explicit TrajectoryLength(double first) : length_(first) {}

  [[nodiscard]] double value() const { return length_; }
  /// `slope` is the criterion's, against the log of the length; `round` counts from 1.
  void climb(double slope, double step_size, int64_t round, int64_t rounds);
  void serialize(const Archive& archive);

 private:
  double length_, squared_slopes_ = 0, summed_logs_ = 0;
};

}  // namespace myriad::detail
