#pragma once

#include "myriad/detail/samplers/evidence.hpp"
#include "myriad/detail/samplers/gibbs.hpp"
#include "myriad/detail/samplers/hamiltonian.hpp"
#include "myriad/detail/samplers/hastings.hpp"
#include "myriad/detail/samplers/start.hpp"
#include "myriad/detail/samplers/walk.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

template <ChainKernel Kernel, class ChainType>
MYRIAD_INLINE void run_chain(const ChainType& chain) {
  if constexpr (Kernel == ChainKernel::kStart) run_start(chain);
  if constexpr (Kernel == ChainKernel::kWalk) run_walk(chain);
  if constexpr (Kernel == ChainKernel::kHastings) run_hastings(chain);
  if constexpr (Kernel == ChainKernel::kHamiltonian) Hamiltonian<ChainType>(chain).run();
  if constexpr (Kernel == ChainKernel::kGibbs) run_gibbs(chain);
  if constexpr (Kernel == ChainKernel::kEvidence) run_evidence(chain);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
