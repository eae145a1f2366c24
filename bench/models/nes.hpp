// Party identification on ideology, race, age group, education, gender and income, with flat priors.
#include <myriad/model.hpp>
using namespace myriad;

struct Nes {
  Vector party;
  Matrix x;

  void read(Data& data) {
    const int n = data.count("N");
    party = data.vector("partyid7", n);
    const Vector age = data.counts("age_discrete", n);
    const auto column = [&](const char* name) { return data.vector(name, n); };
    const Vector ideology = column("real_ideo"), race = column("race_adj"), education = column("educ1");
    const Vector gender = column("gender"), income = column("income");
    std::vector<double> rows;
    for (int i = 0; i < n; ++i) {
      rows.insert(rows.end(), {1, ideology[i], race[i]});
      for (const int group : {2, 3, 4}) rows.push_back(age[i] == group ? 1 : 0);
      rows.insert(rows.end(), {education[i], gender[i], income[i]});
    }
    x = {data.keep(rows), n, 9};
  }

  template <class Real>
  struct Parameters {
    Real beta[9], sigma;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.real("beta", p.beta);
    as.positive("sigma", p.sigma);
  }

  MYRIAD_FN auto log_density(const auto& p) const { return normal_lpdf(party, x * p.beta, p.sigma); }
};
MYRIAD_MODEL(Nes)
