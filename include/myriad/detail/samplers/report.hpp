// The model's variables, for draws that hold positions.
#pragma once

#include "myriad/detail/samplers/chain.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

template <class ChainType>
MYRIAD_INLINE void run_chain(const ReportKernel&, ChainType chain) {
  using T = typename ChainType::Element;
  const ChainLaunch& launch = chain.launch();
  const Array<Lanes<T>> position = array_of<ReportKernel::kPosition>(chain);
  MYRIAD_NO_UNROLL
  for (int64_t index = 0; index < launch.steps / launch.thin; ++index) {
    const DrawBlock<double> draw = chain.pack.draw(index);
    for (int i = 0; i < chain.size(); ++i) position[i] = read_variable<T>(draw, i);
    chain.report(position, launch.first_step + (index + 1) * launch.thin - 1, draw);
  }
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
