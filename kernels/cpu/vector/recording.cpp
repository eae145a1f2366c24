#include "kernels/cpu/vector_kernels.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

void record_doubles(const Recording& recording, int64_t chain, const DrawBlock<double>& draws, Window window,
                    int64_t chunk_start) {
  for (int variable = 0; variable < recording.rows(); ++variable) {
    record_pack(recording, variable, chain, draws.values + variable * draws.variable_stride, draws.draw_stride, window,
                chunk_start);
  }
}

void follow_series(const Traces& traces, int64_t series, Window window) {
  traces.absorb(series, window);
  for (int place = 0; place < traces.lags; place += kLanes) add_lagged_products(traces, series, place, window.count);
  traces.advance(series, window.count);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
