// A model that has read its data, and its code for each back end.
#pragma once

#include <memory>

#include "host/compile/model_file.hpp"
#include "host/model/model_data.hpp"
#include "host/model/stan_model.hpp"
#include "host/model/trial.hpp"
#include "host/tracing/traced_model.hpp"
#include "kernels/buffer.hpp"

namespace myriad::detail {

/// What a back end needs to run a model, and the memory that it points into.
struct PlacedModel {
  ChainProgram program;
  std::vector<uint64_t> bytes;
  Buffer<std::byte> arrays;  ///< empty on the CPU, which reads the model's own
  std::shared_ptr<const ModelCode> kernels;
};

/// Whether `model` names a header or a Stan program, not a model that is linked in.
bool names_a_file(const std::string& model);
/// Gives a name to a model that the settings hold as text.
void name_given_text(SampleSettings& settings);

/// What a model on new data must do as the fit did.
struct EarlierFit {
  std::vector<Coding> codings;
  std::optional<uint64_t> seed;  ///< of the draws in transformed data
};

class LoadedModel {
 public:
  /// With `stored`, the settings are a checkpoint's, which hold all the data.
  LoadedModel(const SampleSettings& settings, const Device& device, bool stored, const EarlierFit* fit = nullptr);
  LoadedModel(const LoadedModel&) = delete;
  LoadedModel& operator=(const LoadedModel&) = delete;

  /// A model that is linked into the program may lack code for some devices; this steers the choice to one it has.
  static Resources resources_for(const SampleSettings& settings);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const ModelShape& shape() const { return shape_; }
  /// The same before `report_only`.
  [[nodiscard]] const ModelShape& whole_shape() const { return reported_rows_.empty() ? shape_ : whole_shape_; }
  [[nodiscard]] int dimension() const { return static_cast<int>(shape_.parameters.size()); }
  [[nodiscard]] DrawLayout layout() const;
  [[nodiscard]] const ModelData& data() const { return data_; }
  /// On its text and its data.
  [[nodiscard]] std::vector<Warning> notes() const;
  /// Null for any other model.
  [[nodiscard]] const StanModel* stan() const { return stan_.get(); }
  [[nodiscard]] double data_bytes() const { return static_cast<double>(data_.bytes()); }
  /// Of a header and what it includes; empty for any other model.
  [[nodiscard]] std::string digest() const { return file_ ? file_->digest() : ""; }
  /// Why a sampler cannot follow the model's gradient; empty if it can.
  [[nodiscard]] const std::string& gradient_fault() const { return trial_.gradient_fault; }
  /// On a call that may not mean what its author thinks; empty if there is none.
  [[nodiscard]] const std::string& remark() const { return trial_.remark; }
  /// The most numbers that the model's own vectors and matrices hold at once.
  [[nodiscard]] int64_t local_numbers() const { return trial_.local_numbers; }
  [[nodiscard]] bool single() const { return single_; }

  /// Unless it is a Stan program: whether it is a header, whose kernels would have to be compiled.
  [[nodiscard]] bool is_file() const { return names_a_file(name_); }
  [[nodiscard]] static bool can_compile_for(BackendKind backend);

  /// Null for a model that cannot be traced.
  [[nodiscard]] TracedModel* traced() const { return traced_.get(); }
  /// Before anything is traced: leaves only these rows, which must rise and hold all parameters, in the chains' draws.
  /// The model then has no kernels. With no rows, all stay.
  void report_only(std::vector<int> rows);
  [[nodiscard]] bool has_kernels() const { return !stan_ && reported_rows_.empty(); }
  /// The rows of a whole draw that all others follow from.
  [[nodiscard]] std::vector<int> parameter_rows() const;
  /// Its kReport gives these rows of a whole draw from those. The model must be one that can be traced.
  [[nodiscard]] TracedModel report_from_parameters(const std::vector<int>& rows) const;
  /// The function that keeps a header from being traced, if the trial met one.
  [[nodiscard]] const std::string& branching_member() const { return branching_member_; }
  /// For a GraphTooLarge.
  [[nodiscard]] std::string too_large_to_trace() const;

  /// On the host and in doubles. `positions` is [point][parameter].
  [[nodiscard]] std::vector<double> densities(const std::vector<double>& positions, bool transformed) const;

  /// For each point, the first of its values that lies outside its support, or -1.
  [[nodiscard]] std::vector<double> first_outside(const std::vector<double>& values) const;

  /// Whether, at any of those, a Cholesky factorisation fails or leaves only rounding in the chains' numbers.
  [[nodiscard]] bool fails_to_factorise(const std::vector<double>& positions, bool transformed) const;
  [[nodiscard]] std::string factorisation_advice() const;

  /// Its compiled kernels.
  [[nodiscard]] PlacedModel place(Backend& backend, bool forward_mode) const;

 private:
  void load_stan(const SampleSettings& settings, uint64_t seed);
  TracedRoutine trace(Routine routine, bool transformed, Tracer& tracer) const;
  void try_out(const MemoryLimit& memory);
  void read();
  void validate_shape() const;

  std::string name_, branching_member_;
  TrialFindings trial_;
  bool single_;
  std::unique_ptr<StanModel> stan_;  ///< before the data, so that a mistake in it is found first
  DataFile given_;
  ModelData data_;
  std::optional<ModelFile> file_;
  const ModelCode* reader_ = nullptr;
  std::vector<uint64_t> bytes_;
  ModelShape shape_, whole_shape_;
  std::vector<int> reported_rows_;  ///< empty for all
  double tracing_bytes_;
  bool tracing_is_capped_;
  std::unique_ptr<TracedModel> traced_;
};

/// Tells the result what the model read.
void describe_data(const LoadedModel& model, Result& result);

bool has_integers(const ModelShape& shape);

}  // namespace myriad::detail
