// Quantiles of the sampling laws that the summaries need.
#pragma once

namespace myriad::detail {

double normal_quantile(double probability);
double student_quantile(double probability, double degrees);
double chi_square_quantile(double probability, double degrees);
double f_quantile(double probability, double numerator_degrees, double denominator_degrees);

}  // namespace myriad::detail
