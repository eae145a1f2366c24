#include "host/run/archived_types.hpp"

namespace myriad {

using detail::Archive;

static void describe(const Archive& archive, RhatPoint& value) {
  MYRIAD_KEEP(iteration);
  MYRIAD_KEEP(rhat_classic);
  MYRIAD_KEEP(rhat_basic);
  MYRIAD_KEEP(rhat_nested);
}

static void describe(const Archive& archive, Variable& value) {
  MYRIAD_KEEP(name);
  MYRIAD_KEEP(mean);
  MYRIAD_KEEP(sd);
  MYRIAD_KEEP(mcse);
  MYRIAD_KEEP(mean_low);
  MYRIAD_KEEP(mean_high);
  MYRIAD_KEEP(batch_size);
  MYRIAD_KEEP(batches);
  MYRIAD_KEEP(tau);
  MYRIAD_KEEP(tau_cutoff);
  MYRIAD_KEEP(ess);
  MYRIAD_KEEP(rhat_classic);
  MYRIAD_KEEP(rhat_basic);
  MYRIAD_KEEP(rhat_nested);
  MYRIAD_KEEP(stuck_chains);
  MYRIAD_KEEP(acf);
  MYRIAD_KEEP(rhat_by_iteration);
  MYRIAD_KEEP(q2_5);
  MYRIAD_KEEP(q50);
  MYRIAD_KEEP(q97_5);
  MYRIAD_KEEP(hpd_low);
  MYRIAD_KEEP(hpd_high);
  MYRIAD_KEEP(rhat);
  MYRIAD_KEEP(ess_bulk);
  MYRIAD_KEEP(ess_tail);
  MYRIAD_KEEP(ess_mean);
  MYRIAD_KEEP(mcse_mean);
  MYRIAD_KEEP(psrf);
  MYRIAD_KEEP(psrf_upper);
  MYRIAD_KEEP(geweke);
  MYRIAD_KEEP(judged);
  MYRIAD_KEEP(latent);
}

static void describe(const Archive& archive, Derived& value) {
  MYRIAD_KEEP(name);
  MYRIAD_KEEP(mean);
  MYRIAD_KEEP(mcse);
}

static void describe(const Archive& archive, NamedValue& value) {
  MYRIAD_KEEP(name);
  MYRIAD_KEEP(value);
}

static void describe(const Archive& archive, Draws& value) {
  MYRIAD_KEEP(names);
  MYRIAD_KEEP(chains);
  MYRIAD_KEEP(length);
  MYRIAD_KEEP(spacing);
  MYRIAD_KEEP(values);
}

static void describe(const Archive& archive, Picture& value) {
  MYRIAD_KEEP(width);
  MYRIAD_KEEP(height);
  MYRIAD_KEEP(pixels);
}

static void describe(const Archive& archive, RunSettings& value) {
  MYRIAD_KEEP(superchains);
  MYRIAD_KEEP(max_lag);
  MYRIAD_KEEP(batch_size);
  MYRIAD_KEEP(batch_size_from_acf);
  MYRIAD_KEEP(until_ess);
  MYRIAD_KEEP(until_mcse);
  MYRIAD_KEEP(max_seconds);
  MYRIAD_KEEP(checkpoint_every);
  MYRIAD_KEEP(chains);
  MYRIAD_KEEP(warmup);
  MYRIAD_KEEP(thin);
  MYRIAD_KEEP(seed);
  MYRIAD_KEEP(draws_file);
}

void describe(const Archive& archive, Warning& value) {
  MYRIAD_KEEP(code);
  MYRIAD_KEEP(variable);
  MYRIAD_KEEP(message);
  MYRIAD_KEEP(convergence);
}

void describe(const Archive& archive, Entry& value) {
  MYRIAD_KEEP(beta);
  MYRIAD_KEEP(chains);
  MYRIAD_KEEP(draws);
  MYRIAD_KEEP(superchains);
  MYRIAD_KEEP(acf_chains);
  MYRIAD_KEEP(warmup);
  MYRIAD_KEEP(kept_chains);
  MYRIAD_KEEP(kept_draws);
  MYRIAD_KEEP(stopped_by);
  MYRIAD_KEEP(partial);
  MYRIAD_KEEP(variables);
  MYRIAD_KEEP(derived);
  MYRIAD_KEEP(exact);
  MYRIAD_KEEP(exact_method);
  MYRIAD_KEEP(state_hash);
  MYRIAD_KEEP(warnings);
  MYRIAD_KEEP(mpsrf);
  MYRIAD_KEEP(kept);
  MYRIAD_KEEP(picture);
  MYRIAD_KEEP(update);
}

void describe(const Archive& archive, DataField& value) {
  MYRIAD_KEEP(values);
  MYRIAD_KEEP(columns);
}

void describe(const Archive& archive, IsingSettings& value) {
  describe(archive, static_cast<RunSettings&>(value));
  MYRIAD_KEEP(model.rows);
  MYRIAD_KEEP(model.columns);
  MYRIAD_KEEP(model.boundary);
  MYRIAD_KEEP(model.coupling);
  MYRIAD_KEEP(model.field);
  MYRIAD_KEEP(model.site_fields);
  MYRIAD_KEEP(field_source);
  MYRIAD_KEEP(betas);
  MYRIAD_KEEP(start);
  MYRIAD_KEEP(sweeps);
  MYRIAD_KEEP(exact);
  MYRIAD_KEEP(snapshot_file);
  // Release 0.1 stored no update, and had only this one.
  if (archive.loading()) value.update = Update::kGibbs;
  MYRIAD_KEEP(update);
}

void describe(const Archive& archive, SampleSettings& value) {
  describe(archive, static_cast<RunSettings&>(value));
  MYRIAD_KEEP(model);
  MYRIAD_KEEP(data_file);
  MYRIAD_KEEP(data);
  MYRIAD_KEEP(iterations);
  MYRIAD_KEEP(sampler);
  MYRIAD_KEEP(scan);
  MYRIAD_KEEP(proposal);
  MYRIAD_KEEP(scale);
  MYRIAD_KEEP(transform);
  MYRIAD_KEEP(init_file);
  MYRIAD_KEEP(init);
  MYRIAD_KEEP(precision);
  MYRIAD_KEEP(probabilities);
  MYRIAD_KEEP(evidence);
}

}  // namespace myriad
