// The codes of the host's warnings. Programs that read results depend on them: add, never rename.
#pragma once

#include <string>
#include <string_view>

namespace myriad::detail {

/// It converts to the text that a Warning holds.
class WarningCode {
 public:
  explicit constexpr WarningCode(std::string_view name) : name_(name) {}

  operator std::string() const { return std::string(name_); }
  constexpr operator std::string_view() const { return name_; }
  friend bool operator==(const std::string& code, WarningCode known) { return code == known.name_; }

 private:
  std::string_view name_;
};

namespace codes {
inline constexpr WarningCode kAbsorbing("absorbing");
inline constexpr WarningCode kAcceptance("acceptance");
inline constexpr WarningCode kAdaptationUnsettled("adaptation_unsettled");
inline constexpr WarningCode kAxes("axes");
inline constexpr WarningCode kBeyondOverlap("beyond_overlap");
inline constexpr WarningCode kCertainEvent("certain_event");
inline constexpr WarningCode kCodedLabels("coded_labels");
inline constexpr WarningCode kConstant("constant");
inline constexpr WarningCode kCorrelatedChains("correlated_chains");
inline constexpr WarningCode kCpuInstead("cpu_instead");
inline constexpr WarningCode kCutLine("cut_line");
inline constexpr WarningCode kDensityRounding("density_rounding");
inline constexpr WarningCode kDivergences("divergences");
inline constexpr WarningCode kDrifting("drifting");
inline constexpr WarningCode kEmptyRows("empty_rows");
inline constexpr WarningCode kFarFromExact("far_from_exact");
inline constexpr WarningCode kFewBatches("few_batches");
inline constexpr WarningCode kFewRoundTrips("few_round_trips");
inline constexpr WarningCode kFewSamples("few_samples");
inline constexpr WarningCode kFloatSpacing("float_spacing");
inline constexpr WarningCode kHeader("header");
inline constexpr WarningCode kHeavyTails("heavy_tails");
inline constexpr WarningCode kImproperPrior("improper_prior");
inline constexpr WarningCode kInferredSize("inferred_size");
inline constexpr WarningCode kIsolatedSites("isolated_sites");
inline constexpr WarningCode kJoinedRows("joined_rows");
inline constexpr WarningCode kLabelCase("label_case");
inline constexpr WarningCode kLadderGap("ladder_gap");
inline constexpr WarningCode kLagsRanOut("lags_ran_out");
inline constexpr WarningCode kLowBfmi("low_bfmi");
inline constexpr WarningCode kRandomData("random_data");
inline constexpr WarningCode kUnknownCoding("unknown_coding");
inline constexpr WarningCode kMargins("margins");
inline constexpr WarningCode kMassAtBound("mass_at_bound");
inline constexpr WarningCode kMatrixMeaning("matrix_meaning");
inline constexpr WarningCode kSlowGradient("slow_gradient");
inline constexpr WarningCode kMisnamedData("misnamed_data");
inline constexpr WarningCode kMissingLabels("missing_labels");
inline constexpr WarningCode kNanDensity("nan_density");
inline constexpr WarningCode kNoCrossing("no_crossing");
inline constexpr WarningCode kNoExactValue("no_exact_value");
inline constexpr WarningCode kNonFinite("non_finite");
inline constexpr WarningCode kNotAChain("not_a_chain");
inline constexpr WarningCode kNotConverged("not_converged");
inline constexpr WarningCode kNotEquilibrated("not_equilibrated");
inline constexpr WarningCode kOddColumn("odd_column");
inline constexpr WarningCode kOldCheckpoint("old_checkpoint");
inline constexpr WarningCode kOldSpelling("old_spelling");
inline constexpr WarningCode kPartial("partial");
inline constexpr WarningCode kPartialDraws("partial_draws");
inline constexpr WarningCode kRareExcitations("rare_excitations");
inline constexpr WarningCode kReducible("reducible");
inline constexpr WarningCode kRejected("rejected");
inline constexpr WarningCode kRenormalised("renormalised");
inline constexpr WarningCode kReordered("reordered");
inline constexpr WarningCode kRestartedChains("restarted_chains");
inline constexpr WarningCode kSavedWarmup("saved_warmup");
inline constexpr WarningCode kSetAside("set_aside");
inline constexpr WarningCode kSharedStart("shared_start");
inline constexpr WarningCode kShortChains("short_chains");
inline constexpr WarningCode kShortWarmup("short_warmup");
inline constexpr WarningCode kSitesFromZero("sites_from_zero");
inline constexpr WarningCode kSlowSamples("slow_samples");
inline constexpr WarningCode kSplitChains("split_chains");
inline constexpr WarningCode kStuckChains("stuck_chains");
inline constexpr WarningCode kTargetNotMet("target_not_met");
inline constexpr WarningCode kTitle("title");
inline constexpr WarningCode kTooShort("too_short");
inline constexpr WarningCode kTruncated("truncated");
inline constexpr WarningCode kUnequalLengths("unequal_lengths");
inline constexpr WarningCode kUnmatchedStates("unmatched_states");
inline constexpr WarningCode kUnresolvedLength("unresolved_length");
inline constexpr WarningCode kUnusableGradient("unusable_gradient");
inline constexpr WarningCode kUnusedData("unused_data");
inline constexpr WarningCode kWeightedDraws("weighted_draws");
inline constexpr WarningCode kWeightsDominated("weights_dominated");
}  // namespace codes

}  // namespace myriad::detail
