// From the recorder's sums to the streamed figures.
#pragma once

#include <vector>

#include "host/summary/recorder.hpp"
#include "myriad/result.hpp"
#include "myriad/settings.hpp"

namespace myriad::detail {

/// A variable's figures, and the statistics that its warnings rest on.
struct Assessment {
  Variable figures;
  bool discrete = false;
  double rounding = 0;  ///< as in VariableInfo
  bool finite = true, constant = false;
  double half_drift = kUndefined;    ///< second half's mean less the first's, in standard errors
  double early_drift = kUndefined;   ///< the earliest draws' mean less the whole's, likewise
  double start_effect = kUndefined;  ///< F statistic of superchains against chains
  double start_share = kUndefined;   ///< the part of nested R-hat squared that F = 1 would explain
  bool acf_batch_missing = false;
  bool apart = false;  ///< each chain mixes well in a place of its own
};

struct Summary {
  int64_t chains, draws, superchains, acf_chains;
  std::vector<Assessment> variables;
  int64_t samples = 0;            ///< as in Entry
  std::vector<Warning> findings;  ///< that no single variable's figures show
};

/// A draw is `thin` iterations, which only labels `rhat_by_iteration`.
Summary summarise(const Recorder& recorder, const std::vector<VariableInfo>& variables, const SummarySettings& settings,
                  int64_t thin);

/// Batches to a chain that make intervals cover, for autocorrelation time `tau`.
int64_t batches_per_chain(int64_t chains, int64_t draws, double tau);

}  // namespace myriad::detail
