#pragma once

#include "base/json.hpp"
#include "experiments/sweep/plan.hpp"
#include "experiments/sweep/ranks.hpp"

namespace cachecast {

struct SweepOptions {
  std::string folder;
  /// Fewer cells run at once where more would take the process beyond this.
  std::optional<Bytes> memory;
  /// Whether MPI ranks on one machine divide its cores, or each use the threads that it has.
  bool divide_cores = true;
  UseMpi mpi = UseMpi::automatic;
};

struct SweepSummary {
  std::size_t cells = 0;
  std::size_t reused = 0;  ///< From an earlier run in the folder.
  std::size_t failed = 0;
};

/// Runs the cells of a spec file that the folder lacks, and writes results.json and results.csv.
/// Under mpirun or srun all ranks share the work, and only rank 0 gets a summary.
/// Throws UsageError for a wrong spec, and Error if the folder cannot be used.
std::optional<SweepSummary> run_sweep(const std::string& spec_path, const SweepOptions& options);
/// The same for a spec that is in no file, as if it were at `spec_path`.
std::optional<SweepSummary> run_sweep_text(const std::string& text, const std::string& spec_path,
                                           const SweepOptions& options);

/// What results.json would hold, without any folder.
Document sweep_in_memory(const SweepPlan& plan);

}  // namespace cachecast
