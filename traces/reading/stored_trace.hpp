#pragma once

#include "traces/reading/chunk.hpp"

namespace cachecast {

// A trace that was stored after cleaning can still be filtered, and merged with others.

/// Whether reading `stored` alone with these options would give it back as it is.
bool is_unchanged_by(const Trace& stored, const ReadOptions& options);

/// Throws UsageError if the options ask for sizes that were not stored, and warns if they ask for
/// other cleaning.
void check_options_for(const Trace& stored, const ReadOptions& options);

ChunkReader read_stored(Trace stored);

/// For a trace that was read from stored traces with these origins: adds the lines they had
/// skipped.
void add_earlier_cleaning(TraceOrigin& origin, const std::vector<TraceOrigin>& stored);

}  // namespace cachecast
