#pragma once

// What became of each request, on traces that are small enough to work out by hand.

#include "tests/support/checks.hpp"
#include "tests/support/locations.hpp"
#include "tests/support/scripted_prefetcher.hpp"
#include "tests/support/small_traces.hpp"
#include "traces/trace_builder.hpp"

namespace cachecast::testing {

struct Replayed {
  /// A letter for each request: Hit, Stale, Delayed, Revalidated, Expired, Cold, Other or Pass.
  std::string story;
  Record row;
};

inline Replayed replayed(const Trace& trace, std::string_view flags,
                         const std::string& size = "1000", const std::string& hints = "",
                         const std::string& policy = "lru") {
  const Cell cell{PolicySpec(policy),
                  hints.empty() ? PrefetcherSpec("none") : scripted_prefetcher(hints),
                  CacheSize(size), options_from(flags)};
  Simulator simulator(trace);
  Replayed result{.row = result_fields(simulator.run(cell))};
  for (const Outcome outcome : simulator.log_of(cell).outcomes)
    result.story += "HSDRECOP"[static_cast<std::size_t>(outcome)];
  return result;
}

inline std::string story(std::string_view requests, std::string_view flags,
                         const std::string& size = "1000") {
  return replayed(timed_trace(requests), flags, size).story;
}

inline void expect_fields(const Replayed& result, const std::map<std::string, double>& expected) {
  for (const auto& [name, value] : expected)
    EXPECT_NEAR(result.row[name].number(), value, 1e-9) << name;
}

/// A fetch takes 2 s beyond a hit, which is free.
inline const std::string kSlowOrigin = " timing=event proxy-delay=0ms origin-delay=2s ";

}  // namespace cachecast::testing
