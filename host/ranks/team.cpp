// The only file that knows MPI.
#include "host/ranks/team.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>

#include "myriad/cluster.hpp"
#include "myriad/detail/simd/portability.hpp"
#include "myriad/errors.hpp"

#if defined(MYRIAD_HAS_MPI)
#include <mpi.h>
#endif

namespace myriad {
namespace {

struct World {
  int rank = 0, size = 1, rank_on_host = 0, ranks_on_host = 1;
  bool started_here = false;
};

World world;

/// Open MPI, MPICH's Hydra and srun each say how many processes they started. The first two may run under the third.
long launched_tasks() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char* value = std::getenv(name)) return std::strtol(value, nullptr, 10);
  }
  return 1;
}

bool launched_with_others() { return launched_tasks() > 1; }

#if defined(MYRIAD_HAS_MPI)
void join() {
  int started = 0;
  MPI_Initialized(&started);
  if (started == 0 && !launched_with_others()) return;
  int threading = 0;
  if (started == 0) MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &threading);
  world.started_here = started == 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &world.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &world.size);
  if (world.size == 1 && world.started_here) {
    MPI_Finalize();
    world = {};
    throw InputError(
        "the launcher started " + std::to_string(launched_tasks()) +
        " tasks, but MPI sees only this one, so each would do the whole run; use srun --mpi=pmix, or mpirun");
  }
  MPI_Comm host = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
  MPI_Comm_rank(host, &world.rank_on_host);
  MPI_Comm_size(host, &world.ranks_on_host);
  MPI_Comm_free(&host);
}

void leave() { MPI_Finalize(); }
void abort_all(int exit_code) { MPI_Abort(MPI_COMM_WORLD, exit_code); }

template <class T>
void sum_over_ranks(std::span<T> values) {
  MPI_Datatype type = std::is_same_v<T, double> ? MPI_DOUBLE : (sizeof(T) == 8 ? MPI_UINT64_T : MPI_UINT8_T);
  constexpr size_t kAtOnce = size_t{1} << 24;
  for (size_t at = 0; at < values.size(); at += kAtOnce) {
    MPI_Allreduce(MPI_IN_PLACE, &values[at], static_cast<int>(std::min(kAtOnce, values.size() - at)), type, MPI_SUM,
                  MPI_COMM_WORLD);
  }
}

void send_and_receive(const std::vector<uint32_t>& out, int to, std::vector<uint32_t>& in, int from) {
  const auto count = static_cast<int>(out.size());
  MPI_Sendrecv(out.data(), count, MPI_UINT32_T, to < 0 ? MPI_PROC_NULL : to, 0, in.data(), count, MPI_UINT32_T,
               from < 0 ? MPI_PROC_NULL : from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}
#else
void join() {
  if (launched_with_others())
    throw InputError("this build has no MPI: install it (libopenmpi-dev on Debian) and build again");
}

// Without MPI a team has one member, so nothing reaches these.
void leave() {}
void abort_all(int) {}
void sum_over_ranks(auto) {}
void send_and_receive(const std::vector<uint32_t>&, int, std::vector<uint32_t>&, int) {}
#endif

}  // namespace

Cluster::Cluster() { join(); }

Cluster::~Cluster() {
  if (world.started_here) leave();
  world = {};
}

int Cluster::rank() { return world.rank; }
int Cluster::size() { return world.size; }

void Cluster::abort(int exit_code) {
  if (world.size > 1) abort_all(exit_code);
}

namespace detail {

Team Team::world() {
  Team team;
  team.rank_ = Cluster::rank();
  team.size_ = Cluster::size();
  return team;
}

int Team::rank_on_host() { return myriad::world.rank_on_host; }
int Team::ranks_on_host() { return myriad::world.ranks_on_host; }

Share Team::share(int64_t total, int64_t unit) const {
  const auto edge = [&](int64_t rank) { return divide_up(divide_up(total, unit) * rank, size_) * unit; };
  return {edge(rank_), std::max<int64_t>(0, std::min(total, edge(rank_ + 1)) - edge(rank_))};
}

void Team::sum(std::span<double> values) const {
  if (size_ > 1) sum_over_ranks(values);
}

void Team::sum(std::span<uint64_t> values) const {
  if (size_ > 1) sum_over_ranks(values);
}

void Team::sum(std::span<uint8_t> values) const {
  if (size_ > 1) sum_over_ranks(values);
}

uint64_t Team::sum(uint64_t value) const {
  sum(std::span(&value, 1));
  return value;
}

std::vector<uint32_t> Team::pass(const std::vector<uint32_t>& words, int to, int from) const {
  if (size_ == 1 && from == 0) return words;
  std::vector<uint32_t> received(words.size());
  if (size_ > 1) send_and_receive(words, to, received, from);
  return received;
}

}  // namespace detail
}  // namespace myriad
