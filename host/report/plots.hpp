// The pictures of a report, as markup. Each is empty where there is nothing to draw.
#pragma once

#include "myriad/result.hpp"

namespace myriad::detail {

/// Trace, histogram, ACF, ranks and R-hat of the variable that is numbered so in the entry and its kept draws.
std::string variable_plots(const Entry& entry, size_t index);
std::string pair_plots(const Entry& entry);
/// The latent variables in their order, with a band.
std::string path_plot(const Entry& entry);

struct RemarkedPlots {
  std::string plots;
  std::string remark;  ///< as text
};

/// Pairs of the few parameters that best tell divergent draws from the others.
RemarkedPlots divergence_plots(const Entry& entry);
RemarkedPlots energy_plots(const Entry& entry);

std::string lattice_pictures(const Result& result);
/// The overlap's distribution, and with tempering, the flow of states and the swaps along the ladder.
std::string ladder_plots(const Result& result);
std::string temperature_plots(const Result& result);

}  // namespace myriad::detail
