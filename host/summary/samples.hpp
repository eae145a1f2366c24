// Summaries of chains that fall into samples, each with a target of its own. Chains need agree only within a sample,
// and the error of the average is the scatter between samples.
#pragma once

#include "host/summary/summarise.hpp"

namespace myriad::detail {

/// Corrects a summary that took all chains for one target's, and adds a finding if any sample is slow.
/// `remedy` ends that finding.
void average_over_samples(Summary& summary, const Recorder& recorder, const std::vector<VariableInfo>& variables,
                          int64_t samples, const std::string& remedy);

/// Corrects a summary that took each variable `of_pairs` for twice as many chains as it has.
void count_pairs_once(Summary& summary, const std::vector<VariableInfo>& variables);

/// Of one variable.
std::vector<double> sample_means(const Recorder& recorder, int variable, int64_t samples);

}  // namespace myriad::detail
