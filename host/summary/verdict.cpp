#include "host/summary/verdict.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/summary/laws.hpp"

namespace myriad::detail {
namespace {

constexpr double kFewestEffectiveDraws = 50;
constexpr int64_t kFewestBatches = 8;
/// Nested R-hat squared may exceed its stationary value by this much (Margossian et al. 2024).
constexpr double kStartTolerance = 1e-4;

class Judge {
 public:
  Judge(const Summary& summary, std::optional<int64_t> warmup, std::vector<Warning>& warnings)
      : summary_(summary),
        warmup_(warmup),
        warnings_(warnings),
        tests_(std::max(1.0, static_cast<double>(std::ranges::count_if(summary.variables, is_judged)))) {}

  static bool is_judged(const Assessment& variable) { return variable.figures.judged && !variable.figures.latent; }

  void judge(const Assessment& variable) {
    variable_ = &variable;
    if (explain_undefined() || !is_judged(variable)) return;
    check_stuck();
    // One finding is enough: the remedy for each is a longer run.
    if (!check_agreement() && !check_drift() && !check_length()) check_warmup();
  }

 private:
  [[nodiscard]] const Variable& figures() const { return variable_->figures; }
  [[nodiscard]] double chains() const { return static_cast<double>(summary_.chains); }

  bool warn(const char* code, const std::string& message, bool convergence = true) {
    warnings_.push_back({code, figures().name, message, convergence});
    return true;
  }

  /// True if nothing is left to judge.
  bool explain_undefined() {
    if (figures().latent) return true;
    if (!variable_->finite)
      return warn("non_finite", "some draws are missing, infinite or too large to square, so no figure is defined");
    if (summary_.chains * summary_.draws == 1) return warn("too_short", "one draw has no spread and no error bar");
    if (variable_->constant) {
      return warn("constant", "every draw is the same, so there is no error bar, autocorrelation or R-hat", false);
    }
    if (variable_->acf_batch_missing) {
      warn("lags_ran_out", "the ACF stays above 0.05, so the batch size is the automatic one; raise --max-lag", false);
    } else if (std::isnan(figures().tau_cutoff) && summary_.draws > 1) {
      warn("lags_ran_out", "tau_cutoff is undefined: the ACF stays above 0.1; raise --max-lag to see it", false);
    }
    return false;
  }

  void check_stuck() {
    if (figures().stuck_chains == 0 || variable_->discrete || summary_.draws < 100) return;
    warn("stuck_chains", fmt::format("{} of {} chains never moved; check their starts and the step size",
                                     figures().stuck_chains, summary_.chains));
  }

  /// Both R-hats are noisy, so each must be significantly above its limit.
  bool check_agreement() {
    if (summary_.superchains > 0 && summary_.superchains < summary_.chains) {
      const auto superchains = static_cast<double>(summary_.superchains);
      const double allowed = f_quantile(1 - 0.01 / tests_, superchains - 1, chains() - superchains);
      const double limit = std::sqrt(1 + allowed * variable_->start_share + kStartTolerance);
      return !(figures().rhat_nested <= limit) &&
             warn("not_converged",
                  fmt::format("nested R-hat is {:.4f}, above {:.4f}: superchains remember their starts; raise --warmup",
                              figures().rhat_nested, limit));
    }
    if (summary_.draws < 4) return warn("too_short", "under 4 draws a chain give no split R-hat; use --superchains");
    const double limit = rhat_limit(summary_.chains, tests_);
    return !(figures().rhat_basic <= limit) &&
           warn("not_converged",
                fmt::format(
                    "split R-hat is {:.3f}, above {:.3f}: {}; raise --warmup and run longer{}", figures().rhat_basic,
                    limit,
                    summary_.chains == 1 ? "the halves of the chain disagree" : "the chains disagree or are short",
                    summary_.chains >= 256 ? ", or judge many short chains with --superchains" : ""));
  }

  bool check_drift() {
    const double level = 1 - 0.0002 / tests_;
    const double batches = std::max(2.0, static_cast<double>(figures().batches));
    const double half = std::abs(variable_->half_drift);
    const double early = std::abs(variable_->early_drift);
    const bool halves_differ = half > student_quantile(level, batches - 1);
    if (!halves_differ && !(early > student_quantile(level, chains() - 1))) return false;
    return warn("drifting", fmt::format("early draws differ from later ones by {:.1f} standard errors, a bias that the "
                                        "error bar does not cover; raise --warmup",
                                        halves_differ ? half : early));
  }

  bool check_length() {
    if (!(figures().ess >= kFewestEffectiveDraws)) {
      return warn("too_short", fmt::format("the run is too short for its autocorrelation time of {:.3g}: about {:.0f} "
                                           "independent draws, so the error bar is unreliable; run longer",
                                           figures().tau, figures().ess));
    }
    return figures().batches < kFewestBatches &&
           warn("few_batches", fmt::format("the error bar rests on {} batches and is itself uncertain; run longer, or "
                                           "use more chains",
                                           figures().batches));
  }

  void check_warmup() {
    if (!warmup_ || figures().tau < 2 || static_cast<double>(*warmup_) >= figures().tau) return;
    warn("short_warmup", fmt::format("warm-up is shorter than the autocorrelation time of {:.3g} draws; raise --warmup",
                                     figures().tau));
  }

  const Summary& summary_;
  std::optional<int64_t> warmup_;
  std::vector<Warning>& warnings_;
  double tests_;
  const Assessment* variable_ = nullptr;
};

}  // namespace

double rhat_limit(int64_t chains, double tests) {
  const auto degrees = static_cast<double>(2 * chains - 1);
  return std::sqrt(1 + 0.0201 * chi_square_quantile(1 - 0.002 / tests, degrees) / degrees);
}

Entry make_entry(const Summary& summary, std::optional<int64_t> warmup) {
  Entry entry;
  entry.chains = summary.chains;
  entry.draws = summary.draws;
  entry.superchains = summary.superchains;
  entry.acf_chains = summary.acf_chains;
  Judge judge(summary, warmup, entry.warnings);
  for (const Assessment& variable : summary.variables) {
    entry.variables.push_back(variable.figures);
    judge.judge(variable);
  }
  if (summary.chains == 1) {
    entry.warnings.push_back({"one_chain", "", "figures that compare whole chains are undefined for one chain", false});
  }
  return entry;
}

void drop_hidden(Entry& entry, const std::vector<VariableInfo>& variables) {
  entry.variables.resize(visible_names(variables).size());
}

}  // namespace myriad::detail
