#include "host/tracing/program_memory.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "host/base/cancellation.hpp"
#include "kernels/cpu/machine.hpp"

namespace myriad::detail {
namespace {

/// Every GPU gives a block 48 KB, of which the runner's own sums take a little.
constexpr int kMostSharedBytes = 47 * 1024;

/// As in FormsView.
struct Runs {
  SparseRows entries;
  std::vector<uint32_t> first_runs, columns;
};

Runs sort_into_runs(const LinearForms& forms, int strip_rows) {
  const SparseRows& sparse = forms.sparse;
  Runs runs;
  std::vector<std::tuple<uint32_t, uint32_t, double>> entries;  // column, row in the strip, value
  for (int first = 0; first < forms.rows; first += strip_rows) {
    entries.clear();
    for (int row = first; row < std::min(forms.rows, first + strip_rows); ++row) {
      for (uint32_t at = sparse.starts[row]; at < sparse.starts[row + 1]; ++at)
        entries.emplace_back(sparse.places[at], row - first, sparse.values[at]);
    }
    std::stable_sort(entries.begin(), entries.end(),
                     [](const auto& a, const auto& b) { return std::get<0>(a) < std::get<0>(b); });
    runs.first_runs.push_back(runs.columns.size());
    for (const auto& [column, row, value] : entries) {
      if (runs.columns.size() == runs.first_runs.back() || runs.columns.back() != column) {
        runs.columns.push_back(column);
        runs.entries.starts.push_back(runs.entries.places.size());
      }
      runs.entries.places.push_back(row);
      runs.entries.values.push_back(value);
    }
  }
  runs.first_runs.push_back(runs.columns.size());
  runs.entries.starts.push_back(runs.entries.places.size());
  return runs;
}

}  // namespace

const void* ProgramMemory::keep_bytes(std::span<const std::byte> bytes) {
  if (bytes.empty()) return nullptr;
  if (device_ == nullptr) return on_host_.emplace_back(bytes.begin(), bytes.end()).data();
  on_device_.emplace_back(*device_, std::ssize(bytes)).upload(bytes);
  return on_device_.back().data();
}

const void* ProgramMemory::numbers(const std::vector<double>& values, bool lasting) {
  if (single_) return keep(std::vector<float>(values.begin(), values.end()));
  return lasting ? borrow(values) : keep(values);
}

FormsView ProgramMemory::place_forms(const LinearForms& forms, int strip_rows, bool has_slopes) {
  const auto [found, fresh] = forms_.try_emplace(&forms);
  FormsView& view = found->second;
  if (fresh) {
    view = {forms.columns, forms.dense_columns, numbers(forms.offsets, true), numbers(forms.dense, true)};
    view.by_row = {borrow(forms.sparse.starts), borrow(forms.sparse.places), numbers(forms.sparse.values, true)};
  }
  if (has_slopes && view.first_runs == nullptr && !forms.sparse.starts.empty()) {
    const Runs runs = sort_into_runs(forms, strip_rows);
    view.by_run = {keep(runs.entries.starts), keep(runs.entries.places), numbers(runs.entries.values, false)};
    view.first_runs = keep(runs.first_runs);
    view.run_columns = keep(runs.columns);
  }
  return view;
}

LoopView ProgramMemory::place_loop(const LoopProgram& lowered, int first_slot, int threads) {
  const Loop& loop = *lowered.loop;
  std::vector<FormsView> forms;
  forms.reserve(loop.forms.size());
  for (const auto& each : loop.forms) forms.push_back(place_forms(*each, lowered.strip_rows, loop.has_slopes));
  const int bytes = lowered.body.slots * threads * (single_ ? 4 : 8);
  const bool in_shared_memory = threads > 1 && bytes <= kMostSharedBytes;
  if (in_shared_memory) shared_bytes_ = std::max(shared_bytes_, bytes);
  return {.rows = loop.rows,
          .strip_rows = lowered.strip_rows,
          .shared_operands = loop.shared_operands,
          .form_count = static_cast<int>(forms.size()),
          .has_value = loop.has_value,
          .has_slopes = loop.has_slopes,
          .forms = keep(forms),
          .body = place(lowered.body),
          .first_slot = first_slot,
          .in_shared_memory = in_shared_memory};
}

ProgramView ProgramMemory::place(const Program& program) {
  std::vector<LoopView> loops;
  loops.reserve(program.loops.size());
  for (const LoopProgram& loop : program.loops)
    loops.push_back(place_loop(loop, program.first_body_slot, program.threads));
  std::vector<ProgramView> while_bodies;
  while_bodies.reserve(program.while_bodies.size());
  for (const Program& body : program.while_bodies) while_bodies.push_back(place(body));
  return {.batches = borrow(program.batches),
          .operands = borrow(program.operands),
          .constants = numbers(program.constants, true),
          .steps = borrow(program.steps),
          .loops = keep(loops),
          .while_bodies = keep(while_bodies),
          .batch_count = static_cast<int>(program.batches.size()),
          .step_count = static_cast<int>(program.steps.size()),
          .inputs = program.inputs,
          .outputs = program.outputs,
          .addresses = program.addresses};
}

double bytes_to_place(const std::vector<const Program*>& programs, bool on_device, bool single) {
  // A sparse entry is placed a second time, with its row, and at worst with a run of its own.
  constexpr size_t kBytesPerRunEntry = 20;
  size_t bytes = 0;
  size_t numbers = 0;
  std::set<const LinearForms*> counted;
  double of_bodies = 0;
  for (const Program* program : programs) {
    for (const Program& body : program->while_bodies) of_bodies += bytes_to_place({&body}, on_device, single);
    if (on_device) bytes += sizeof(Batch) * program->batches.size() + 4 * program->operands.size();
    numbers += program->constants.size();
    for (const LoopProgram& lowered : program->loops) {
      for (const auto& forms : lowered.loop->forms) {
        if (!counted.insert(forms.get()).second) continue;
        const SparseRows& sparse = forms->sparse;
        numbers += forms->offsets.size() + forms->dense.size() + sparse.values.size();
        bytes += kBytesPerRunEntry * sparse.values.size() +
                 (on_device ? 4 * (sparse.starts.size() + sparse.places.size()) : 0);
      }
    }
  }
  return of_bodies + static_cast<double>(bytes + numbers * (single ? 4 : (on_device ? 8 : 0)));
}

HostRunner::HostRunner(const Program& program)
    : kernels_(*instruction_sets().front().kernels),
      memory_(nullptr, false),
      view_(memory_.place(program)),
      lines_(std::max(1, program.slots) * kernels_.pack_lanes / 8) {}

int HostRunner::lanes() const { return kernels_.pack_lanes; }

void HostRunner::run(const Address& at, std::span<const uint32_t> chains) {
  kernels_.run_on_slots(view_, input(0), at, chains.data());
}

std::vector<double> evaluate(const Program& program, const std::vector<double>& inputs, uint64_t seed) {
  HostRunner runner(program);
  const size_t lanes = runner.lanes();
  const size_t points = program.inputs == 0 ? 1 : inputs.size() / program.inputs;
  std::vector<double> outputs(points * program.outputs);
  std::vector<uint32_t> chains(lanes);
  for (size_t first = 0; first < points; first += lanes) {
    stop_if_asked();
    for (size_t i = 0; i < program.inputs * lanes; ++i)
      runner.input(0)[i] = inputs[std::min(first + i % lanes, points - 1) * program.inputs + i / lanes];
    std::iota(chains.begin(), chains.end(), first);
    runner.run({seed, Purpose::kGenerated, 0, 0}, chains);
    for (size_t i = 0; i < program.outputs * lanes; ++i) {
      if (first + i % lanes < points) outputs[(first + i % lanes) * program.outputs + i / lanes] = runner.output(0)[i];
    }
  }
  return outputs;
}

}  // namespace myriad::detail
