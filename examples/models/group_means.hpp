// y[i] ~ N(theta[group[i]], sigma), theta[k] ~ N(mu, 1), with flat priors on mu and log sigma. Integer data serve as
// indices, and the Gibbs sweep mixes draws from conditionals with an adapted walk.
#include <myriad/model.hpp>
using namespace myriad;

struct GroupMeans {
  Vector y, sums, sizes;
  Indices group;
  void read(Data& data) {
    const int groups = data.count("groups");
    y = data.vector("y");
    group = data.indices("group", y.size(), groups);
    std::vector<double> totals(groups);
    std::vector<double> counts(groups);
    for (int i = 0; i < y.size(); ++i) {
      totals[group[i]] += y[i];
      ++counts[group[i]];
    }
    sums = data.keep(totals);
    sizes = data.keep(counts);
  }

  template <class Real>
  struct Parameters {
    Real mu, sigma;
    Array<Real> theta;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.real("mu", p.mu);
    as.positive("sigma", p.sigma);
    as.real("theta", p.theta, sums.size());
  }

  template <class Real>
  MYRIAD_FN Real log_density(const Parameters<Real>& p) const {
    Real total = -log(p.sigma);
    for (int k = 0; k < sums.size(); ++k) total += normal_lpdf(p.theta[k], p.mu, 1);
    for (int i = 0; i < y.size(); ++i) total += normal_lpdf(y[i], p.theta[group[i]], p.sigma);
    return total;
  }

  template <class Real>
  MYRIAD_FN void gibbs(Parameters<Real>& p, auto& update) const {
    update("theta", [&](auto& step) {
      for (int k = 0; k < sums.size(); ++k) {
        const Real variance = 1 / (1 + sizes[k] / square(p.sigma));
        p.theta[k] = step.normal(variance * (p.mu + sums[k] / square(p.sigma)), sqrt(variance));
      }
    });
    update("mu", [&](auto& step) {
      Real total = 0;
      for (int k = 0; k < sums.size(); ++k) total += p.theta[k];
      p.mu = step.normal(total / sums.size(), 1 / sqrt(1.0 * sums.size()));
    });
    update("sigma", [&](auto& step) {
      step.walk(p.sigma, [&](const Real& sigma) {
        Parameters<Real> moved = p;
        moved.sigma = sigma;
        return select(sigma > 0, log_density(moved), -kInfinity);
      });
    });
  }
};
MYRIAD_MODEL(GroupMeans)
