// A row of the tables of univariate laws, from which its density, CDFs and draw enter the library.
#pragma once

#include "host/stan/library/scalar_calls.hpp"
#include "host/stan/values/draw_stream.hpp"
#include "myriad/model/distributions/formulas.hpp"

namespace myriad::detail::stan {

struct UnivariateLaw {
  /// Which of the three Stan has, for a law with a `tail`.
  enum class Cdfs : uint8_t { kAll, kPlainOnly, kLogsOnly };

  const char* name;
  /// What the density and the CDFs allow, which may be more than the support.
  Interval variate, variate_of_cdfs;
  ScalarArgument parameters[4];
  // These two are given the variate and then the parameters, and give NaN for parameters out of range.
  ScalarFormula density;
  Number (*tail)(formulas::Tail tail, Elements x) = nullptr;
  Number (*draw)(RandomSource& random, Elements x) = nullptr;
  // Of the parameters, of the variate with them, and of the parameters of a draw.
  ScalarRelation of_parameters{}, of_variate{}, of_draw{};
  Cdfs cdfs = Cdfs::kAll;
  bool takes_containers = true;
};

void add_univariate_law(Library& library, const UnivariateLaw& law);

// The parts of add_distributions.
void add_continuous_laws(Library& library);
void add_count_laws(Library& library);
void add_wiener(Library& library);

}  // namespace myriad::detail::stan

// A row's formulas, from the function's name and its number of arguments.
#define MYRIAD_ELEMENTS_1 x[0]
#define MYRIAD_ELEMENTS_2 MYRIAD_ELEMENTS_1, x[1]
#define MYRIAD_ELEMENTS_3 MYRIAD_ELEMENTS_2, x[2]
#define MYRIAD_ELEMENTS_4 MYRIAD_ELEMENTS_3, x[3]
#define MYRIAD_LAW_DENSITY(name, count) MYRIAD_OF_ELEMENTS(distributions::name(MYRIAD_ELEMENTS_##count))
#define MYRIAD_LAW_TAIL(law, count) \
  [](formulas::Tail tail, Elements x) { return formulas::law##_tail(tail, MYRIAD_ELEMENTS_##count); }
#define MYRIAD_LAW_DRAW(...) [](RandomSource& random, [[maybe_unused]] Elements x) -> Number { return __VA_ARGS__; }
