// How a run computes its density and gradient: by the model's compiled code, or by programs made from its trace.
#pragma once

#include "host/model/loaded_model.hpp"

namespace myriad::detail {

/// What a sampler asks of a model at each step.
enum class Need : uint8_t { kNothing, kDensity, kGradient };

enum class GradientMode : uint8_t { kNone, kHandWritten, kForward, kReverse };

class Evaluation {
 public:
  /// Chooses by counting operations, never by timing them, so that a seed repeats its run. `crews` lets a GPU's threads
  /// share a chain. Throws an InputError if a gradient that forward mode cannot give does not fit in memory.
  Evaluation(const LoadedModel& model, Need need, bool transformed, BackendKind backend, bool crews);

  [[nodiscard]] GradientMode gradient_mode() const { return gradient_mode_; }
  /// Of one density or gradient, in the units of ProgramCost.
  [[nodiscard]] double cost() const { return cost_; }
  /// Of one density, were that the need.
  [[nodiscard]] double density_cost() const { return density_cost_; }
  /// False if the density is known to be continuous and defined everywhere.
  [[nodiscard]] bool may_jump() const { return may_jump_; }
  [[nodiscard]] bool is_traced() const { return !programs_.empty(); }
  /// Without the programs' memory.
  [[nodiscard]] const TracedPrograms& shape() const { return shape_; }
  [[nodiscard]] double bytes() const;
  /// For the model's own vectors and matrices, in a chain.
  [[nodiscard]] int64_t room_words() const { return room_words_; }

  struct Placed {
    TracedPrograms programs{};
    std::vector<Buffer<std::byte>> memory;
  };
  [[nodiscard]] Placed place(Backend& backend, bool single) const;

 private:
  void choose(const LoadedModel& model, const TracedModel& traced, bool crews);

  Need need_;
  bool gpu_;
  GradientMode gradient_mode_ = GradientMode::kNone;
  double cost_, density_cost_ = cost_;
  bool may_jump_ = true;
  int64_t room_words_ = 0;
  TracedPrograms shape_{.crew = 1};
  std::vector<Program> programs_;  ///< the density; or the slopes, and both
};

}  // namespace myriad::detail
