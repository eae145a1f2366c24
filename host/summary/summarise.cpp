#include "host/summary/summarise.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "host/summary/autocorrelation.hpp"
#include "host/summary/laws.hpp"

namespace myriad::detail {
namespace {

constexpr int kRhatPoints = 16;
/// From here on, whole chains as batches leave enough degrees of freedom, and they have no bias.
constexpr int64_t kManyChains = 64;
/// Both are shares of the variance within chains.
constexpr double kSettledTravel = 0.03;
constexpr double kApartFrom = 0.5;

Moments operator+(const Moments& a, const Moments& b) { return {a.sums + b.sums, a.count + b.count, 0}; }

/// The mean variance within segments of `length` draws.
double within(const Moments& moments, double length) {
  return length > 1 ? moments.sums.within / moments.count / (length - 1) : 0;
}

double rhat(const Moments& moments, double length) {
  if (moments.count < 2 || length < 2 || within(moments, length) == 0) return kUndefined;
  return std::sqrt((length - 1) / length + moments.between() / within(moments, length));
}

/// The variance of chain means, split between superchains and within them.
struct Nesting {
  double between_superchains, between_chains;

  Nesting(const Moments& moments, double superchains) {
    const double size = moments.count / superchains;
    const double mean = moments.mean();
    between_superchains = std::max(0.0, moments.squared_groups - superchains * mean * mean) / (superchains - 1);
    const double squares = std::max(0.0, moments.sums.squared_means - size * moments.squared_groups);
    between_chains = size > 1 ? squares / (moments.count - superchains) : 0;
  }

  [[nodiscard]] double rhat(double within) const {
    return between_chains + within > 0 ? std::sqrt(1 + between_superchains / (between_chains + within)) : kUndefined;
  }
};

class Summariser {
 public:
  Summariser(const Recorder& recorder, const std::vector<VariableInfo>& infos, const SummarySettings& settings,
             int64_t thin)
      : recorder_(recorder),
        settings_(settings),
        thin_(thin),
        chains_(recorder.shape().chains),
        draws_(recorder.draws()),
        superchains_(settings.superchains.value_or(0)),
        variables_(infos.size()),
        totals_(infos.size()) {
    for (size_t v = 0; v < infos.size(); ++v) {
      variables_[v].figures.name = infos[v].name;
      variables_[v].figures.judged = infos[v].judged && !infos[v].hidden;
      variables_[v].figures.latent = static_cast<int>(v) >= recorder.shape().traced;
      distinct_chains_.push_back(infos[v].of_pairs ? divide_up(chains_, 2) : chains_);
      variables_[v].figures.is_parameter = infos[v].is_parameter;
      variables_[v].discrete = infos[v].discrete;
      variables_[v].rounding = infos[v].rounding;
    }
  }

  /// Each step queues requests for all variables, which then go to the back end together.
  Summary run() {
    for_each_variable(&Summariser::find_mean);
    for_each_variable(&Summariser::find_spread);
    find_acf();
    for_each_variable(&Summariser::compare_halves);
    for_each_variable(&Summariser::follow_rhat);
    for_each_variable(&Summariser::find_tau);
    for_each_variable(&Summariser::find_mcse);
    for_each_variable(&Summariser::find_drift);
    return {chains_, draws_, superchains_, recorder_.watched_chains(), std::move(variables_)};
  }

 private:
  using Answers = std::span<const Moments>;

  struct Question {
    size_t first, count;
    std::function<void(Answers)> use;
  };

  void ask(const std::vector<Segments>& requests, std::function<void(Answers)> use) {
    questions_.push_back({requests_.size(), requests.size(), std::move(use)});
    requests_.insert(requests_.end(), requests.begin(), requests.end());
  }

  void for_each_variable(void (Summariser::*step)(int)) {
    for (size_t v = 0; v < variables_.size(); ++v) {
      if (usable(v)) (this->*step)(static_cast<int>(v));
    }
    const std::vector<Moments> answers =
        recorder_.moments(requests_, superchains_ > 0 ? chains_ / superchains_ : chains_);
    for (const Question& question : questions_) question.use(Answers(answers).subspan(question.first, question.count));
    requests_.clear();
    questions_.clear();
  }

  [[nodiscard]] bool usable(size_t v) const { return variables_[v].finite && !variables_[v].constant; }
  [[nodiscard]] Variable& figures(int v) { return variables_[v].figures; }
  [[nodiscard]] double length() const { return static_cast<double>(draws_); }
  [[nodiscard]] double all_draws() const { return length() * static_cast<double>(chains_); }

  [[nodiscard]] Segments blocks(int v, int first, int length, int count) {
    return recorder_.in_blocks(v, figures(v).mean, first, length, count);
  }

  void find_mean(int v) {
    ask({recorder_.whole(v, 0)}, [this, v](Answers sums) {
      variables_[v].finite = std::isfinite(sums[0].mean()) && std::isfinite(sums[0].sums.within);
      if (variables_[v].finite) figures(v).mean = sums[0].mean();
    });
  }

  void find_spread(int v) {
    ask({recorder_.whole(v, figures(v).mean)}, [this, v](Answers sums) {
      const Moments& total = totals_[v] = sums[0];
      Assessment& variable = variables_[v];
      Variable& out = figures(v);
      const double between = chains_ > 1 ? total.between() : 0;
      out.mean += total.mean();
      out.sd = std::sqrt((total.sums.within + length() * between * (total.count - 1)) / (all_draws() - 1));
      out.stuck_chains = draws_ > 1 ? static_cast<int64_t>(total.sums.unmoved) : 0;
      variable.constant = total.sums.unmoved == total.count && std::sqrt(between) <= 1e-16 * std::abs(out.mean);
      if (out.sd < variable.rounding * std::abs(out.mean)) variable.constant = true;
      if (variable.constant) {
        out.sd = all_draws() > 1 ? 0 : kUndefined;
        return;
      }
      out.rhat_classic = rhat(total, length());
      if (superchains_ == 0) return;
      const Nesting nesting(total, static_cast<double>(superchains_));
      out.rhat_nested = nesting.rhat(within(total, length()));
      if (superchains_ == chains_) return;
      const double expected = nesting.between_chains * static_cast<double>(superchains_) / total.count;
      variable.start_effect = nesting.between_superchains / expected;
      variable.start_share = expected / (nesting.between_chains + within(total, length()));
    });
  }

  void find_acf() {
    const int lags = static_cast<int>(std::min<int64_t>(settings_.max_lag, draws_ - 1)) + 1;
    const std::vector<double> products =
        recorder_.lagged_products([&](int v, int64_t) { return figures(v).mean; }, lags);
    for (size_t v = 0; v * lags < products.size(); ++v) {
      const double* sums = &products[v * lags];
      if (!usable(v) || !(sums[0] > 0)) continue;
      for (int lag = 0; lag < lags; ++lag) variables_[v].figures.acf.push_back(sums[lag] / sums[0]);
    }
  }

  void compare_halves(int v) {
    const std::vector<Segments> requests = recorder_.halves(v, figures(v).mean);
    const double half = requests[0].length;
    if (half < 1) return;
    ask(requests, [this, v, half](Answers sums) {
      figures(v).rhat_basic = rhat(sums[0] + sums[1], half);
      // A chain that is still travelling varies more over its whole length than over either half.
      const double variance = within(totals_[v], length());
      const double travel = variance / within(sums[0] + sums[1], half) - 1;
      variables_[v].apart = chains_ > 1 && half >= kShortestForAcf && travel < kSettledTravel &&
                            totals_[v].between() > kApartFrom * variance;
      variables_[v].half_drift = sums[1].mean() - sums[0].mean();
    });
  }

  void follow_rhat(int v) {
    if (figures(v).latent) return;
    const int step = static_cast<int>(divide_up(recorder_.blocks(), kRhatPoints));
    for (int end = step; step > 0 && end <= recorder_.blocks() && end * recorder_.block_length() < draws_;
         end += step) {
      std::vector<Segments> requests{blocks(v, 0, end, 1)};
      if (end > 1) requests.push_back(blocks(v, end % 2, end / 2, 2));
      ask(requests, [this, v, requests](Answers sums) {
        const double length = requests[0].length;
        RhatPoint point{static_cast<int64_t>(length) * thin_, rhat(sums[0], length)};
        if (sums.size() > 1) point.rhat_basic = rhat(sums[1], requests[1].length);
        if (superchains_ > 0) {
          point.rhat_nested = Nesting(sums[0], static_cast<double>(superchains_)).rhat(within(sums[0], length));
        }
        figures(v).rhat_by_iteration.push_back(point);
      });
    }
    ask({}, [this, v](Answers) {
      Variable& out = figures(v);
      out.rhat_by_iteration.push_back({draws_ * thin_, out.rhat_classic, out.rhat_basic, out.rhat_nested});
    });
  }

  void set_tau(int v, double tau) {
    // Antithetic chains can sum to 0 or less; the floor is that of Vehtari et al. (2021).
    figures(v).tau = std::max(tau, 1 / std::log10(std::max(10.0, all_draws())));
    figures(v).ess = all_draws() / figures(v).tau;
  }

  void find_tau(int v) {
    Variable& out = figures(v);
    out.tau_cutoff = cutoff_sum(out.acf);
    const GeyerSum geyer = initial_monotone_sum(out.acf);
    const bool long_enough = draws_ >= kShortestForAcf;
    if (geyer.complete && (long_enough || chains_ == 1)) return set_tau(v, geyer.tau);

    // Batches double in length until they are ten autocorrelation times long, or whole chains.
    std::vector<Segments> levels;
    for (int size = 1; long_enough && distinct_chains_[v] < kManyChains && 2 * size <= recorder_.blocks(); size *= 2) {
      const int count = recorder_.blocks() / size;
      if (count * distinct_chains_[v] >= 4) levels.push_back(blocks(v, 0, size, count));
    }
    if (distinct_chains_[v] > 1) levels.push_back(recorder_.whole(v, out.mean));
    ask(levels, [this, v, levels, at_least = long_enough || chains_ == 1 ? geyer.tau : 0](Answers sums) {
      double tau = at_least;
      for (size_t i = 0; i < levels.size(); ++i) {
        tau = std::max(at_least, levels[i].length * sums[i].between() / (figures(v).sd * figures(v).sd));
        if (levels[i].length >= 10 * tau) break;
      }
      set_tau(v, tau);
    });
  }

  void set_mcse(int v, double variance, double batches, int64_t batch_size) {
    Variable& out = figures(v);
    out.batch_size = batch_size;
    out.batches = static_cast<int64_t>(batches);
    if (batches < 2) return;
    out.mcse = std::sqrt(variance / batches);
    const double margin = student_quantile(0.975, batches - 1) * out.mcse;
    out.mean_low = out.mean - margin;
    out.mean_high = out.mean + margin;
  }

  [[nodiscard]] bool start_still_shows(int v) const {
    const auto superchains = static_cast<double>(superchains_);
    return superchains_ > 0 && superchains_ < chains_ &&
           variables_[v].start_effect > f_quantile(0.95, superchains - 1, static_cast<double>(chains_) - superchains);
  }

  /// 0 for whole chains.
  int blocks_per_batch(int v) {
    if (settings_.batch_size_from_acf && !figures(v).latent) {
      if (const auto lag = first_lag_at_most(figures(v).acf, 0.05)) {
        const int64_t size = divide_up(*lag, recorder_.block_length());
        return size <= recorder_.blocks() ? static_cast<int>(size) : 0;
      }
      variables_[v].acf_batch_missing = true;
    }
    const int64_t count =
        std::min<int64_t>(batches_per_chain(distinct_chains_[v], draws_, figures(v).tau), recorder_.blocks());
    return count > 1 ? static_cast<int>(recorder_.blocks() / count) : 0;
  }

  void find_mcse(int v) {
    if (settings_.batch_size) {
      const int64_t size = *settings_.batch_size;
      const int64_t count = draws_ / size;
      const auto length = static_cast<double>(count);
      ask({{v, kFirstBlockMark, kBatchMeans, 0, 1, length, figures(v).mean}}, [this, v, size, length](Answers sums) {
        const double between = chains_ > 1 ? sums[0].between() * (sums[0].count - 1) : 0;
        const double batches = length * sums[0].count;
        set_mcse(v, (sums[0].sums.within + length * between) / (batches - 1), batches, size);
      });
    } else if (!settings_.batch_size_from_acf && start_still_shows(v)) {
      const auto superchains = static_cast<double>(superchains_);
      set_mcse(v, Nesting(totals_[v], superchains).between_superchains, superchains, draws_ * (chains_ / superchains_));
    } else {
      const int size = blocks_per_batch(v);
      const Segments batches =
          size == 0 ? recorder_.whole(v, figures(v).mean) : blocks(v, 0, size, recorder_.blocks() / size);
      ask({batches}, [this, v, batches](Answers sums) {
        set_mcse(v, sums[0].between(), sums[0].count, static_cast<int64_t>(batches.length));
      });
    }
  }

  void find_drift(int v) {
    // Not from `mcse`, which the user's batch size may have made too small.
    const double error = figures(v).sd / std::sqrt(figures(v).ess);
    variables_[v].half_drift /= 2 * std::max(error, std::isnan(figures(v).mcse) ? 0 : figures(v).mcse);
    if (chains_ < 8 || recorder_.blocks() < 2) return;
    ask({blocks(v, 0, std::max(1, recorder_.blocks() / 8), 1)}, [this, v, error](Answers sums) {
      variables_[v].early_drift = sums[0].mean() / std::max(error, std::sqrt(sums[0].between() / sums[0].count));
    });
  }

  const Recorder& recorder_;
  const SummarySettings& settings_;
  int64_t thin_, chains_, draws_, superchains_;
  std::vector<Assessment> variables_;
  std::vector<Moments> totals_;
  std::vector<int64_t> distinct_chains_;
  std::vector<Segments> requests_;
  std::vector<Question> questions_;
};

}  // namespace

int64_t batches_per_chain(int64_t chains, int64_t draws, double tau) {
  if (chains >= kManyChains || !(tau > 0)) return 1;
  // Batches of length b understate the variance by about tau / 2b: 2% here, or 6% when batches would be too few.
  const auto length = static_cast<double>(draws);
  const auto roomy = static_cast<int64_t>(length / std::max(25 * tau, std::sqrt(length)));
  const auto tight = static_cast<int64_t>(length / std::max(8 * tau, 1.0));
  return std::max({roomy, std::min(tight, divide_up(20, chains)), int64_t{chains == 1 ? 4 : 1}});
}

Summary summarise(const Recorder& recorder, const std::vector<VariableInfo>& variables, const SummarySettings& settings,
                  int64_t thin) {
  return Summariser(recorder, variables, settings, thin).run();
}

}  // namespace myriad::detail
