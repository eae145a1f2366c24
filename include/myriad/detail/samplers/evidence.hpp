// The weights whose mean gives a normalising constant. They work in unconstrained coordinates, where every point has
// positive density, with an ellipsoid fitted in warm-up. `launch.second` holds the constants that keep them near 1.
#pragma once

#include "myriad/detail/samplers/chain.hpp"
#include "myriad/detail/samplers/ellipsoid.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

/// Importance sampling draws from a t with `launch.first` degrees of freedom. The reciprocal estimator weighs the
/// chain's own draws by a normal cut off at the squared radius `launch.first`. Either weight follows the model's
/// variables in each draw. With Mode::kPlain, the kernel only fills the free rows from the state.
template <class ChainType>
MYRIAD_INLINE void run_evidence(ChainType chain) {
  using T = typename ChainType::Element;
  using Real = Lanes<T>;
  const ChainLaunch& launch = chain.launch();
  const Array<Real> values = chain.take();
  const Array<Real> free = chain.take();
  const int64_t draws = launch.mode == Mode::kPlain ? 1 : launch.steps / launch.thin;
  MYRIAD_NO_UNROLL
  for (int64_t index = 0; index < draws; ++index) {
    Real log_reference = 0;
    if (launch.mode == Mode::kPlain) {
      chain.pack.read(0, values);
      launch.transformed ? copy(free, values) : chain.target.unconstrain(chain.model, values, free);
    } else if (launch.mode == Mode::kImportance) {
      Random<T> random = chain.pack.random(Purpose::kImportance, launch.first_step + index * launch.thin);
      const Real squares = fill_normal(random, values);
      const Real stretch = launch.first / random.chi_square(launch.first);
      unwhiten(launch.shape, values, sqrt(stretch), free);
      log_reference = student_kernel(squares * stretch, launch.first, chain.size());
    } else {
      const DrawBlock<double> draw = chain.pack.draw(index);
      for (int i = 0; i < chain.size(); ++i) {
        values[i] = convert<T>(Lanes<double>::read(draw.values + i * draw.variable_stride));
      }
      chain.target.unconstrain(chain.model, values, free);
      const Real squares = whiten(launch.shape, free, values);
      log_reference = select(squares < launch.first, -0.5 * squares, -kInfinity);
    }
    const Real density = chain.target.density(chain.model, free, true, chain.work);
    if (launch.mode == Mode::kPlain) {
      chain.pack.write(chain.rows().free(), free);
      chain.pack.write(chain.rows().free() + chain.size(), density);
      return;
    }
    const Real log_ratio = density - log_reference - launch.second;
    const Real weight = exp(launch.mode == Mode::kImportance ? log_ratio : -log_ratio);
    write_variable(chain.pack.draw(index), chain.size() + launch.layout.generated, select(weight == weight, weight, 0));
  }
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
