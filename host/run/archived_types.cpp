#include "host/run/archived_types.hpp"

namespace myriad {

using detail::Archive;

static void serialize(const Archive& archive, RhatPoint& value) {
  MYRIAD_SERIALIZE(iteration);
  MYRIAD_SERIALIZE(rhat_classic);
  MYRIAD_SERIALIZE(rhat_basic);
  MYRIAD_SERIALIZE(rhat_nested);
}

static void serialize(const Archive& archive, Variable& value) {
  MYRIAD_SERIALIZE(name);
  MYRIAD_SERIALIZE(mean);
  MYRIAD_SERIALIZE(sd);
  MYRIAD_SERIALIZE(mcse);
  MYRIAD_SERIALIZE(mean_low);
  MYRIAD_SERIALIZE(mean_high);
  MYRIAD_SERIALIZE(batch_size);
  MYRIAD_SERIALIZE(batches);
  MYRIAD_SERIALIZE(tau);
  MYRIAD_SERIALIZE(tau_cutoff);
  MYRIAD_SERIALIZE(ess);
  MYRIAD_SERIALIZE(rhat_classic);
  MYRIAD_SERIALIZE(rhat_basic);
  MYRIAD_SERIALIZE(rhat_nested);
  MYRIAD_SERIALIZE(stuck_chains);
  MYRIAD_SERIALIZE(acf);
  MYRIAD_SERIALIZE(rhat_by_iteration);
  MYRIAD_SERIALIZE(q2_5);
  MYRIAD_SERIALIZE(q50);
  MYRIAD_SERIALIZE(q97_5);
  MYRIAD_SERIALIZE(hpd_low);
  MYRIAD_SERIALIZE(hpd_high);
  MYRIAD_SERIALIZE(rhat);
  MYRIAD_SERIALIZE(ess_bulk);
  MYRIAD_SERIALIZE(ess_tail);
  MYRIAD_SERIALIZE(ess_mean);
  MYRIAD_SERIALIZE(mcse_mean);
  MYRIAD_SERIALIZE(psrf);
  MYRIAD_SERIALIZE(psrf_upper);
  MYRIAD_SERIALIZE(geweke);
  MYRIAD_SERIALIZE(judged);
  MYRIAD_SERIALIZE(latent);
  MYRIAD_SERIALIZE(kept_draws);
}

static void serialize(const Archive& archive, Derived& value) {
  MYRIAD_SERIALIZE(name);
  MYRIAD_SERIALIZE(mean);
  MYRIAD_SERIALIZE(mcse);
}

static void serialize(const Archive& archive, NamedValue& value) {
  MYRIAD_SERIALIZE(name);
  MYRIAD_SERIALIZE(value);
}

static void serialize(const Archive& archive, Draws& value) {
  MYRIAD_SERIALIZE(names);
  MYRIAD_SERIALIZE(chains);
  MYRIAD_SERIALIZE(length);
  MYRIAD_SERIALIZE(spacing);
  MYRIAD_SERIALIZE(values);
}

static void serialize(const Archive& archive, Picture& value) {
  MYRIAD_SERIALIZE(width);
  MYRIAD_SERIALIZE(height);
  MYRIAD_SERIALIZE(pixels);
}

static void serialize(const Archive& archive, LadderTraffic& value) {
  MYRIAD_SERIALIZE(swap_acceptance);
  MYRIAD_SERIALIZE(round_trips);
  MYRIAD_SERIALIZE(flow);
}

void serialize(const Archive& archive, Warning& value) {
  MYRIAD_SERIALIZE(code);
  MYRIAD_SERIALIZE(variable);
  MYRIAD_SERIALIZE(message);
  MYRIAD_SERIALIZE(convergence);
}

void serialize(const Archive& archive, Entry& value) {
  MYRIAD_SERIALIZE(beta);
  MYRIAD_SERIALIZE(chains);
  MYRIAD_SERIALIZE(draws);
  MYRIAD_SERIALIZE(superchains);
  MYRIAD_SERIALIZE(acf_chains);
  MYRIAD_SERIALIZE(warmup);
  MYRIAD_SERIALIZE(kept_chains);
  MYRIAD_SERIALIZE(kept_draws);
  MYRIAD_SERIALIZE(stopped_by);
  MYRIAD_SERIALIZE(partial);
  MYRIAD_SERIALIZE(variables);
  MYRIAD_SERIALIZE(derived);
  MYRIAD_SERIALIZE(exact);
  MYRIAD_SERIALIZE(exact_method);
  MYRIAD_SERIALIZE(state_hash);
  MYRIAD_SERIALIZE(warnings);
  MYRIAD_SERIALIZE(mpsrf);
  MYRIAD_SERIALIZE(kept);
  MYRIAD_SERIALIZE(picture);
  MYRIAD_SERIALIZE(update);
  MYRIAD_SERIALIZE(size);
  MYRIAD_SERIALIZE(histogram);
  MYRIAD_SERIALIZE(samples);
  MYRIAD_SERIALIZE(sample_energies);
  MYRIAD_SERIALIZE(overlap_density);
  MYRIAD_SERIALIZE(traffic);
  MYRIAD_SERIALIZE(staggered_histogram);
}

void serialize(const Archive& archive, DataField& value) {
  MYRIAD_SERIALIZE(values);
  MYRIAD_SERIALIZE(columns);
  MYRIAD_SERIALIZE(shape);
}

}  // namespace myriad
