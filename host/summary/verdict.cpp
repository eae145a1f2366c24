#include "host/summary/verdict.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/base/warning_code.hpp"
#include "host/summary/laws.hpp"

namespace myriad::detail {
namespace {

constexpr double kFewestEffectiveDraws = 50;
/// Nested R-hat squared may exceed its stationary value by this much (Margossian et al. 2024).
constexpr double kStartTolerance = 1e-4;

class Judge {
 public:
  Judge(const Summary& summary, std::optional<int64_t> warmup, const Remedies& remedies, std::vector<Warning>& warnings)
      : summary_(summary),
        warmup_(warmup),
        remedies_(remedies),
        warnings_(warnings),
        tests_(std::max(1.0, static_cast<double>(std::ranges::count_if(summary.variables, is_judged)))) {}

  static bool is_judged(const Assessment& variable) { return variable.figures.judged && !variable.figures.latent; }

  void judge(const Assessment& variable) {
    variable_ = &variable;
    if (explain_undefined() || !is_judged(variable)) return;
    if (check_stuck()) return;
    // One finding is enough: the remedy for each is a longer run.
    if (!check_agreement() && !check_drift() && !check_length()) check_warmup();
  }

 private:
  [[nodiscard]] const Variable& figures() const { return variable_->figures; }
  [[nodiscard]] double chains() const { return static_cast<double>(summary_.chains); }

  bool warn(WarningCode code, const std::string& message, bool convergence = true) {
    warnings_.push_back({code, figures().name, message, convergence});
    return true;
  }

  /// True if nothing is left to judge.
  bool explain_undefined() {
    if (figures().latent) return true;
    if (!variable_->finite)
      return warn(codes::kNonFinite,
                  "some draws are missing, infinite or too large to square, so no figure is defined");
    if (summary_.chains * summary_.draws == 1) return warn(codes::kTooShort, "one draw has no spread and no error bar");
    if (variable_->constant && variable_->rounding > 0) return true;
    if (variable_->constant) {
      return warn(codes::kConstant, "every draw is the same, so there is no error bar, autocorrelation or R-hat",
                  false);
    }
    if (variable_->acf_batch_missing) {
      warn(codes::kLagsRanOut, "the ACF stays above 0.05, so the batch size is the automatic one; raise --max-lag",
           false);
    }
    return false;
  }

  /// True if all are stuck, which the other findings would only repeat.
  bool check_stuck() {
    if (figures().stuck_chains == 0 || variable_->discrete || summary_.draws < 100) return false;
    warn(codes::kStuckChains, fmt::format("{} of {} chains never moved; check their starts and the step size",
                                          figures().stuck_chains, summary_.chains));
    return figures().stuck_chains == summary_.chains;
  }

  bool warn_apart(double rhat) {
    if (std::isnan(rhat)) {
      return warn(
          codes::kNotConverged,
          "each chain holds one value throughout, or for a whole half, and those values differ; " + remedies_.slow);
    }
    return warn(codes::kNotConverged,
                fmt::format("R-hat is {:.3f}: each chain mixes well, but in a place of its own, as in "
                            "separate modes, which a longer run may never join; {}",
                            rhat, remedies_.apart));
  }

  /// Both R-hats are noisy, so each must be significantly above its limit.
  bool check_agreement() {
    if (summary_.superchains > 0 && summary_.superchains < summary_.chains) {
      const auto superchains = static_cast<double>(summary_.superchains);
      const double allowed = f_quantile(1 - 0.01 / tests_, superchains - 1, chains() - superchains);
      const double limit = std::sqrt(1 + allowed * variable_->start_share + kStartTolerance);
      if (figures().rhat_nested <= limit) return false;
      if (variable_->apart || std::isnan(figures().rhat_nested + limit)) return warn_apart(figures().rhat_nested);
      return warn(codes::kNotConverged,
                  fmt::format("nested R-hat is {:.4f}, above {:.4f}: superchains remember their starts; raise --warmup",
                              figures().rhat_nested, limit));
    }
    if (summary_.draws < 4)
      return warn(codes::kTooShort, "under 4 draws a chain give no split R-hat; use --superchains");
    const double limit = rhat_limit(summary_.chains, tests_);
    if (figures().rhat_basic <= limit) return false;
    if (variable_->apart || std::isnan(figures().rhat_basic)) return warn_apart(figures().rhat_basic);
    return warn(
        codes::kNotConverged,
        fmt::format("split R-hat is {:.3f}, above {:.3f}: {}; raise --warmup and {}{}", figures().rhat_basic, limit,
                    summary_.chains == 1 ? "the halves of the chain disagree" : "the chains disagree or are short",
                    remedies_.slow,
                    summary_.chains >= 256 && summary_.draws < 1000 && remedies_.superchains
                        ? ", or judge many short chains with --superchains"
                        : ""));
  }

  bool check_drift() {
    const double level = 1 - 0.0002 / tests_;
    const double batches = std::max(2.0, static_cast<double>(figures().batches));
    const double half = std::abs(variable_->half_drift);
    const double early = std::abs(variable_->early_drift);
    const bool halves_differ = half > student_quantile(level, batches - 1);
    if (!halves_differ && !(early > student_quantile(level, chains() - 1))) return false;
    return warn(codes::kDrifting,
                fmt::format("early draws differ from later ones by {:.1f} standard errors, a bias that the "
                            "error bar does not cover; raise --warmup",
                            halves_differ ? half : early));
  }

  bool check_length() {
    if (std::isnan(figures().ess))
      return warn(codes::kTooShort, "the run is too short to find its autocorrelation time; run longer");
    if (!(figures().ess >= kFewestEffectiveDraws)) {
      return warn(codes::kTooShort,
                  fmt::format("the run is too short for its autocorrelation time of {:.3g}: about {:.0f} "
                              "independent draws, so the error bar is unreliable; {}",
                              figures().tau, figures().ess, remedies_.slow));
    }
    return figures().batches < kFewestBatches && summary_.samples < 2 &&
           warn(codes::kFewBatches,
                fmt::format("the error bar rests on {} batches and is itself uncertain; run longer, or "
                            "use more chains",
                            figures().batches));
  }

  void check_warmup() {
    if (!warmup_ || figures().tau < 2 || static_cast<double>(*warmup_) >= figures().tau) return;
    warn(
        codes::kShortWarmup,
        fmt::format("warm-up is shorter than the autocorrelation time of {:.3g} draws; raise --warmup", figures().tau));
  }

  const Summary& summary_;
  std::optional<int64_t> warmup_;
  const Remedies& remedies_;
  std::vector<Warning>& warnings_;
  double tests_;
  const Assessment* variable_ = nullptr;
};

}  // namespace

double rhat_limit(int64_t chains, double tests) {
  const auto degrees = static_cast<double>(2 * chains - 1);
  return std::sqrt(1 + 0.0201 * chi_square_quantile(1 - 0.002 / tests, degrees) / degrees);
}

Entry make_entry(const Summary& summary, std::optional<int64_t> warmup, const Remedies& remedies) {
  Entry entry;
  entry.chains = summary.chains;
  entry.draws = summary.draws;
  entry.superchains = summary.superchains;
  entry.acf_chains = summary.acf_chains;
  entry.samples = summary.samples;
  entry.warnings = summary.findings;
  Judge judge(summary, warmup, remedies, entry.warnings);
  for (const Assessment& variable : summary.variables) {
    entry.variables.push_back(variable.figures);
    judge.judge(variable);
  }
  return entry;
}

double unseen_bias(const Entry& entry, const Variable& variable) {
  constexpr double kFewEvents = 30;
  if (variable.stuck_chains == 0) return 0;
  return kFewEvents * std::max(1.0, std::abs(variable.mean)) / static_cast<double>(entry.chains * entry.draws);
}

void compare_with_exact(Entry& entry) {
  // Right estimates are this far off in one run of a million.
  constexpr double kLevel = 1 - 5e-7;
  if (entry.draws == 0) return;
  const auto compare = [&](const Derived& estimate, int64_t batches, double slack) {
    const auto exact = std::ranges::find(entry.exact, estimate.name, &NamedValue::name);
    if (exact == entry.exact.end() || batches < 2) return;
    const double limit = student_quantile(kLevel, static_cast<double>(batches - 1)) * estimate.mcse + slack;
    if (!(std::abs(estimate.mean - exact->value) > limit + 1e-9 * std::abs(exact->value))) return;
    entry.warnings.push_back(
        {codes::kFarFromExact, estimate.name,
         fmt::format("the estimate {:.6g} is far beyond its error bar from the exact {:.6g}: the chains "
                     "missed states that matter, so trust the exact value",
                     estimate.mean, exact->value),
         true});
  };
  int64_t fewest_batches = entry.chains * entry.draws;
  for (const Variable& variable : entry.variables) {
    if (!variable.judged) continue;
    const bool constant = variable.sd == 0;
    compare({variable.name, variable.mean, constant ? 0 : variable.mcse}, constant ? 2 : variable.batches,
            unseen_bias(entry, variable));
    // Where chains hardly move, a variance rests on a few events, and its error bar says little.
    fewest_batches = std::min(fewest_batches, variable.stuck_chains > 0 ? 0 : variable.batches);
  }
  for (const Derived& derived : entry.derived) compare(derived, std::min(fewest_batches, kFewestBatches * 3), 0);
}

void drop_hidden(Entry& entry, const std::vector<VariableInfo>& variables) {
  entry.variables.resize(visible_names(variables).size());
}

}  // namespace myriad::detail
