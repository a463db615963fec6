#pragma once

#include <optional>
#include <string>

#include "experiments/reproduce/data_set.hpp"

namespace cachecast {

struct ReproduceOptions {
  /// A name, the path of a spec, or "papers" for all of those. Unset, the studies too.
  std::optional<std::string> paper;
  DataOptions data;
  bool skip_missing = false;  ///< Leave out a missing trace with a warning, in place of an error.
  std::string folder = "results";
};

/// Runs the experiments, writes their pages, charts and counts, and returns the verdicts as text.
/// Throws Error.
std::string reproduce(const ReproduceOptions& options);

/// Runs them and writes nothing. Returns a line for each way in which the folder differs from what
/// reproduce() would write. Charts only have to exist, since their bytes depend on Vega's version.
std::vector<std::string> check_reproduction(const ReproduceOptions& options);

}  // namespace cachecast
