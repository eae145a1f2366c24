// What is followed for an evenly spaced subset of chains only: lagged products, and a thinned set of draws.
// A series is one variable of one such watched chain.
#pragma once

#include "myriad/detail/statistics/accumulators.hpp"

namespace myriad::detail {

/// Evenly spaced draws of some series. When a series is full, every other draw is dropped.
struct KeptDraws {
  int64_t capacity, first_spacing;
  double* values;  ///< [series][capacity]

  /// The spacing once so many draws are made.
  [[nodiscard]] MYRIAD_INLINE int64_t spacing(int64_t draws) const {
    return spacing_after(draws, first_spacing, capacity);
  }

  MYRIAD_INLINE void keep(int64_t series, const double* chunk, Window window, int64_t stride = 1) const {
    double* own = values + series * capacity;
    int64_t gap = spacing(window.first);
    for (int64_t done = (window.first | (gap - 1)) + 1; done <= window.first + window.count; done += gap) {
      own[done / gap - 1] = chunk[(done - 1 - window.first) * stride];
      if (done == gap * capacity) {
        for (int64_t i = 0; 2 * i < capacity; ++i) own[i] = own[2 * i + 1];
        gap *= 2;
      }
    }
  }
};

struct Traces {
  int64_t spacing;  ///< chains whose number in the whole run is a multiple of this are watched
  int64_t first_watched, watched;
  int variables;     ///< the first so many are followed
  int lags;          ///< lags 0 to lags - 1; a multiple of 32
  int64_t line;      ///< lags + the longest chunk
  double* recent;    ///< [series][line]: the last `lags` draws about the first draw, then the chunk as drawn
  double* heads;     ///< [series][lags]: the first draws
  double* products;  ///< [series][lags], longest lag first
  double* totals;    ///< [series]
  KeptDraws kept;
  /// Where other variables crowd the parameters in `kept`, more of their draws are here.
  KeptDraws kept_parameters;
  const int* parameter_places;  ///< by variable, its number in `kept_parameters` or -1; null if that is unused
  /// A draw may end in so many of the sampler's records, which are not summed. They are kept as `kept` is.
  int records;
  KeptDraws kept_records;

  [[nodiscard]] MYRIAD_INLINE int64_t series() const { return variables * watched; }
  [[nodiscard]] MYRIAD_INLINE double* chunk(int64_t series) const { return recent + series * line + lags; }

  /// Copies a chain's draws to position `at` of the chunk. `chain` is watched, and counts from the whole run's first.
  template <class T>
  MYRIAD_INLINE void collect(int variable, int64_t chain, const T* values, int64_t stride, int64_t at,
                             int64_t count) const {
    double* to = chunk(variable * watched + chain / spacing - first_watched) + at;
    for (int64_t i = 0; i < count; ++i) to[i] = values[i * stride];
  }

  /// First step for a new chunk: own what is due, and centre the draws.
  MYRIAD_INLINE void absorb(int64_t series, Window window) const {
    double* values = chunk(series);
    double* head = heads + series * lags;
    for (int64_t draw = window.first; draw < least<int64_t>(lags, window.first + window.count); ++draw) {
      head[draw] = values[draw - window.first];
    }
    kept.keep(series, values, window);
    const int place = parameter_places == nullptr ? -1 : parameter_places[series / watched];
    if (place >= 0) kept_parameters.keep(place * watched + series % watched, values, window);
    const double shift = head[0];
    double total = totals[series];
    for (int64_t i = 0; i < window.count; ++i) total += values[i] -= shift;
    totals[series] = total;
  }

  /// Last step: the end of the chunk becomes the history.
  MYRIAD_INLINE void advance(int64_t series, int64_t count) const {
    double* history = recent + series * line;
    for (int i = 0; i < lags; ++i) history[i] = history[i + count];
  }

  /// The sum of (x[t] - centre)(x[t + lag] - centre) over one series of `draws` draws, for lag < draws.
  [[nodiscard]] MYRIAD_INLINE double centred_products(int64_t series, int lag, int64_t draws, double centre) const {
    const double* head = heads + series * lags;
    const double offset = centre - head[0];
    double ends = 0;
    for (int i = 0; i < lag; ++i) ends += (head[i] - head[0]) + chunk(series)[-1 - i];
    return products[series * lags + lags - 1 - lag] - offset * (2 * totals[series] - ends) +
           static_cast<double>(draws - lag) * offset * offset;
  }
};

/// Asks for sums[variable][lag] of `centred_products` over the watched chains.
struct LagReduction {
  int64_t draws;
  int lags;
  const double* centres;  ///< [variable][watched chain]
  double* sums;
};

/// Everything that a sampler feeds.
struct Recording {
  Accumulators sums;
  Traces traces;

  /// Of a draw.
  [[nodiscard]] MYRIAD_INLINE int rows() const { return sums.variables + traces.records; }
};

inline namespace MYRIAD_TARGET {

/// Second step for a new chunk: kLanes lags of one series, from position `place` of its products.
MYRIAD_INLINE void add_lagged_products(const Traces& traces, int64_t series, int place, int64_t count) {
  using Real = Lanes<double>;
  const double* values = traces.chunk(series);
  const double* earlier = values - (traces.lags - 1) + place;
  double* products = traces.products + series * traces.lags + place;
  Real sum = Real::read(products);
  for (int64_t i = 0; i < count; ++i) sum += Real::read(earlier + i) * values[i];
  sum.write(products);
}

/// Records one variable of a pack of chains. `chunk_start` is the first draw of the chunk that `window` lies in.
MYRIAD_INLINE void record_pack(const Recording& recording, int variable, int64_t chain, const double* values,
                               int64_t draw_stride, Window window, int64_t chunk_start) {
  const Accumulators& sums = recording.sums;
  const Traces& traces = recording.traces;
  const int record = variable - sums.variables;
  if (record < 0) {
    PackSums own;
    own.open(sums, variable, chain, window.first);
    for (int64_t i = 0; i < window.count; ++i) own.add(Lanes<double>::read(values + i * draw_stride));
    own.close();
    if (variable >= traces.variables) return;
  }
  const int64_t first = sums.first_chain + chain;
  const int64_t end = sums.first_chain + least<int64_t>(sums.chains, chain + kLanes);
  for (int64_t watched = round_up(first, traces.spacing); watched < end; watched += traces.spacing) {
    const double* own = values + (watched - first);
    if (record < 0) {
      traces.collect(variable, watched, own, draw_stride, window.first - chunk_start, window.count);
    } else {
      traces.kept_records.keep(record * traces.watched + watched / traces.spacing - traces.first_watched, own, window,
                               draw_stride);
    }
  }
}

#if defined(__CUDACC__)
/// The same for a chain whose kernel records each of its `Variables` draw by draw, with no trip through memory.
template <int Variables>
class OwnRecord {
 public:
  MYRIAD_INLINE OwnRecord(const Recording* recording, int64_t chain, int64_t first_draw) : open_(recording != nullptr) {
    if (!open_) return;
    const Traces& traces = recording->traces;
    const int64_t number = recording->sums.first_chain + chain;
    if (number % traces.spacing == 0) watched_ = traces.chunk(number / traces.spacing - traces.first_watched);
    series_stride_ = traces.watched * traces.line;
    MYRIAD_UNROLL
    for (int v = 0; v < Variables; ++v) sums_[v].open(recording->sums, v, chain, first_draw);
  }

  MYRIAD_INLINE void add(const double (&draw)[Variables]) {
    MYRIAD_UNROLL
    for (int v = 0; v < Variables; ++v) {
      sums_[v].add(draw[v]);
      if (watched_ != nullptr) watched_[v * series_stride_] = draw[v];
    }
    if (watched_ != nullptr) ++watched_;
  }

  MYRIAD_INLINE void close() const {
    MYRIAD_UNROLL
    for (int v = 0; v < Variables; ++v) {
      if (open_) sums_[v].close();
    }
  }

 private:
  PackSums sums_[Variables];
  double* watched_ = nullptr;
  int64_t series_stride_ = 0;
  bool open_;
};
#endif

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
