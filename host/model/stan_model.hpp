// A Stan program as the rest of the host sees it.
#pragma once

#include <memory>

#include "host/model/model_data.hpp"
#include "kernels/backend.hpp"

namespace myriad::detail {

namespace stan {
struct StanProgram;
class Posterior;
}  // namespace stan

/// The name of a program that is given as text.
inline constexpr const char* kStanText = "source.stan";

/// Files of draws round to six digits or so, and sums of those err by more.
inline constexpr double kRoundingInFiles = 1e-4;

bool names_a_stan_program(const std::string& model);

/// Why the density at a point is not finite, or a draw has no generated quantities.
struct Explanation {
  std::string place, message;  ///< as "model.stan, line 3", and the program's own words or a function's
  std::string in_full;         ///< with the line itself
  bool is_fatal;
  bool is_intended;  ///< by `reject`, or by a declaration
};

class StanModel {
 public:
  /// Reads and checks the program. Throws an InputError for a mistake in it.
  explicit StanModel(const SampleSettings& settings);
  ~StanModel();

  /// Reads the data and runs the transformed data. All below need this first, but for the next two.
  void bind(ModelData& data, const SampleSettings& settings, uint64_t seed);

  [[nodiscard]] const std::vector<Warning>& notes() const { return notes_; }
  /// Puts the program and its includes into the settings, so that they need no file.
  void store_text(SampleSettings& settings) const;

  /// As Result::sizes.
  [[nodiscard]] std::map<std::string, std::vector<std::string>> sizes() const;
  [[nodiscard]] const ModelShape& shape() const;
  [[nodiscard]] TracedRoutine trace(Routine routine, bool transformed) const;
  /// As in stan::Posterior.
  [[nodiscard]] TracedRoutine trace_from_parameters() const;
  [[nodiscard]] int parameter_rows() const;
  [[nodiscard]] bool has_random_data() const;
  [[nodiscard]] std::optional<Explanation> check_parameters(std::span<const double> draw) const;
  /// Holds them to their declarations, and names the members of tuples element by element.
  [[nodiscard]] std::vector<DataMap> checked_starts(std::vector<DataMap> starts) const;

  [[nodiscard]] bool may_be_fatal() const;
  [[nodiscard]] std::optional<Explanation> explain(std::span<const double> position, bool transformed,
                                                   bool with_generated = false) const;
  /// Runs the program's print statements there, if it has any beyond the transformed data.
  void print_at(std::span<const double> position, bool transformed, const Notice& notice) const;

  /// Known once the report has been traced.
  [[nodiscard]] bool generates_on_host() const;
  /// Fills in a draw's generated quantities; after a failure they are NaN. Any thread may call it.
  std::optional<Explanation> generate(std::span<double> draw, uint64_t seed, int64_t chain, int64_t step) const;

 private:
  std::unique_ptr<const stan::StanProgram> program_;
  std::unique_ptr<stan::Posterior> posterior_;
  std::vector<Warning> notes_;
  bool prints_ = false;
};

}  // namespace myriad::detail
