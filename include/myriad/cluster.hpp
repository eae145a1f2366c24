#pragma once

namespace myriad {

/// While one of these lives in a process that an MPI launcher started, `run_ising`, `sample` and `resume` share their
/// work among the ranks. Every rank must make the same calls, and each gets the whole result. In a process that was
/// started alone it does nothing, and MPI is not started.
class Cluster {
 public:
  /// Throws an InputError under a launcher of several tasks if this build has no MPI.
  Cluster();
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  ~Cluster();

  /// 0 of 1 in a process that was started alone.
  [[nodiscard]] static int rank();
  [[nodiscard]] static int size();
  /// Ends every rank, since the others may be waiting for this one. Alone, it returns.
  static void abort(int exit_code);
};

}  // namespace myriad
