// Draws in memory, and estimates of their distribution.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace myriad {

/// The log density; 1 if the path diverged; the Hamiltonian; the chance of accepting; and the leapfrog steps' size and
/// number. The names are ArviZ's.
inline constexpr const char* kSamplerRecords[] = {"lp",        "diverging", "energy", "acceptance_rate",
                                                  "step_size", "n_steps"};

/// Chains of equal length.
struct Draws {
  std::vector<std::string> names;
  int64_t chains = 0, length = 0;
  int64_t spacing = 1;         ///< iterations from one draw to the next
  std::vector<double> values;  ///< [variable][chain][draw]

  [[nodiscard]] std::span<const double> variable(size_t index) const {
    return std::span(values).subspan(index * chains * length, chains * length);
  }
  [[nodiscard]] std::span<const double> chain(size_t variable_index, int64_t index) const {
    return variable(variable_index).subspan(index * length, length);
  }
};

/// Some consecutive draws of every chain. It is valid only during the call that is given it.
struct DrawChunk {
  int64_t first = 0, count = 0;
  const double* values = nullptr;
  int64_t draw_stride = 0, variable_stride = 0;

  /// `draw` counts from `first`.
  [[nodiscard]] double at(int64_t draw, int64_t variable, int64_t chain) const {
    return values[draw * draw_stride + variable * variable_stride + chain];
  }
};

/// Takes every recorded draw of a run, on the thread that started it. What either function throws ends the run.
class DrawSink {
 public:
  struct Shape {
    std::vector<std::string> names;  ///< as in the result, latent ones too
    int64_t chains = 0;
    int64_t draws = 0;         ///< of each chain; a run whose length is open may make more
    int64_t entries = 1;       ///< of the whole run, at most
    bool has_records = false;  ///< a chunk then has those of kSamplerRecords as further variables, after `names`
  };

  virtual ~DrawSink() = default;
  /// Before the first step of that entry of the result.
  virtual void begin(size_t entry, const Shape& shape) = 0;
  /// A resumed run gives only the draws that it makes.
  virtual void add(size_t entry, const DrawChunk& chunk) = 0;
};

struct Histogram {
  double low = 0, width = 0;  ///< bin i runs from low + i width
  std::vector<int64_t> counts;
};

struct DensityCurve {
  double bandwidth = 0;
  std::vector<double> x, density;
};

// These leave out values that are not finite, and throw an InputError if none remain.

/// R's default quantile.
double quantile(std::span<const double> values, double probability);
/// Equal bins from `low` to `high`, the last closed. Values beyond are not counted.
Histogram histogram(std::span<const double> values, int bins, double low, double high);
/// The same over the values' range.
Histogram histogram(std::span<const double> values, int bins);
/// A Gaussian kernel estimate at `points` even steps from `low` to `high`, with the bandwidth of R's bw.nrd0.
DensityCurve kernel_density(std::span<const double> values, int points, double low, double high);

}  // namespace myriad
