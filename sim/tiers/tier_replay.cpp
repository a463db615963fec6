#include "sim/tiers/tier_replay.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "sim/stretches.hpp"

namespace cachecast {
namespace {

/// Each edge numbers all of the trace's objects, so many edges can need far more than the trace.
std::size_t affordable_edges(const ReplaySetup& setup) {
  const std::size_t edges = busy_edges(setup.trace, setup.options);
  if (edges == 1) return edges;
  const Bytes needed = memory_of_caches(setup.trace, setup.options);
  // Once, so that cells which run side by side are judged alike.
  const Bytes allowed = *setup.models.get(
      "memory for edges", [] { return available_memory() / (2 * Bytes{thread_count()}); });
  if (needed <= allowed && edges * setup.trace.object_count() < kNoObject) return edges;
  throw Error(
      "--edges {}: the {} edges that have clients would need about {} for their {} objects each, "
      "and a cell "
      "may take {}; use fewer edges, --sample or --threads 1",
      setup.options.edges, format_count(edges), format_bytes(needed),
      format_count(setup.trace.object_count()), format_bytes(allowed));
}

std::vector<Tier> make_edges(const ReplaySetup& setup, OpenCache open, Counts& counts) {
  std::vector<Tier> edges;
  const std::size_t count = affordable_edges(setup);
  edges.reserve(count);
  while (edges.size() < count) edges.emplace_back(setup, open, counts, edges.size());
  return edges;
}

}  // namespace

std::size_t busy_edges(const Trace& trace, const RunOptions& options) {
  return std::min<std::size_t>(options.edges, std::max<ClientId>(trace.client_count(), 1));
}

Bytes memory_of_caches(const Trace& trace, const RunOptions& options) {
  constexpr Bytes kPerObject = 128;
  constexpr Bytes kPerObjectInFlight = 96;
  const Bytes caches = busy_edges(trace, options) + (options.shield.size ? 1 : 0);
  return caches * trace.object_count() *
         (kPerObject + (options.is_event_timed() ? kPerObjectInFlight : 0));
}

Measurement replay_tiers(const ReplaySetup& setup, OpenCache open, ReplayLog* log) {
  return TierReplay(setup, open).run(log);
}

TierReplay::TierReplay(const ReplaySetup& setup, OpenCache open)
    : setup_(setup),
      trace_(setup.trace),
      proxy_delay_(setup.options.proxy_delay),
      stale_(setup.options.stale.value_or(0)),
      is_event_timed_(setup.options.is_event_timed()),
      origin_(trace_, setup.options, setup.models),
      lifetimes_(setup),
      clock_(trace_),
      latest_arrival_(trace_.times.empty() ? 0 : trace_.times.back()),
      edges_(make_edges(setup, open, counts_)),
      upstream_(setup, open, edges_.size(), origin_, lifetimes_, counts_, outcomes_),
      selector_(setup, origin_, counts_) {}

Measurement TierReplay::run(ReplayLog* log) {
  const RequestIndex measured_from = setup_.training.front().end;
  if (log != nullptr) {
    const std::size_t measured = trace_.request_count() - measured_from;
    expect_memory(measured * (sizeof(Outcome) + sizeof(Bytes)), "keeping each request's outcome");
    log->outcomes.reserve(measured);
    log->origin_bytes.reserve(measured);
  }
  const auto play = [&](RequestRange range, bool is_measured) {
    const bool is_lone = log == nullptr && needs_of(setup_).are_met_by(kLoneEdgeMeets);
    counts_.requests = range.size();
    in_stretches(range, [&](RequestRange stretch) {
      if (is_lone) {
        replay_lone_edge(stretch);
      } else {
        replay(stretch, is_measured && setup_.prefetcher != nullptr, is_measured ? log : nullptr);
      }
    });
  };
  play({0, measured_from}, false);
  counts_ = {};
  outcomes_ = {};
  by_outcome_ = {};
  total_age_ = 0;
  delays_ = {};
  play({measured_from, trace_.request_count()}, true);
  return finish();
}

Measurement TierReplay::finish() {
  check_traffic(counts_);
  for (std::size_t number = 0; number < edges_.size(); ++number) {
    Tier& edge = edges_[number];
    edge.remove_idle(latest_arrival_);
    counts_.occupancy += edge.storage().used();
    for (ObjectId object = 0; counts_.prefetch_issued > 0 && object < trace_.object_count();
         ++object) {
      if (latest_arrival_ - edge.copy(object).fresh_until >= stale_) edge.write_off(object);
      const Fetch* flight = upstream_.in_flight(number, object);
      counts_.prefetch_pending += edge.copy(object).unclaimed;
      counts_.prefetch_pending += flight != nullptr && flight->unclaimed;
    }
  }
  const auto count_of = [&](Outcome outcome) {
    return by_outcome_[static_cast<std::size_t>(outcome)];
  };
  outcomes_.stale_hits = count_of(Outcome::stale_hit);
  outcomes_.revalidations = count_of(Outcome::revalidation);
  outcomes_.cold_misses = count_of(Outcome::cold_miss);
  outcomes_.expired_misses = count_of(Outcome::expired_miss);
  outcomes_.other_misses = count_of(Outcome::other_miss);
  outcomes_.passes = count_of(Outcome::pass);
  counts_.hits = count_of(Outcome::hit) + outcomes_.stale_hits;
  counts_.delayed_hits = count_of(Outcome::delayed_hit);
  delays_.add(proxy_delay_, counts_.hits);
  Measurement measurement{.counts = counts_,
                          .delays = delays_.summary(),
                          .policy_fields = policy_fields(),
                          .outcomes = outcomes_};
  if (counts_.hits > 0 && trace_.has_times) measurement.mean_age = ratio(total_age_, counts_.hits);
  return measurement;
}

/// Over the edges, whole numbers are summed, other numbers are averaged, and the rest is the
/// first's.
Record TierReplay::policy_fields() {
  std::vector<Record> reports(edges_.size());
  for (std::size_t number = 0; number < edges_.size(); ++number)
    edges_[number].cache().report(reports[number]);
  Record fields;
  for (const std::string& name : to_table(reports).columns) {
    double sum = 0;
    std::size_t numbers = 0;
    Value first;
    for (const Record& report : reports) {
      const Value& value = report[name];
      if (first.empty()) first = value;
      if (value.empty() || value.is_text() || std::holds_alternative<bool>(value.variant()))
        continue;
      sum += value.number();
      ++numbers;
    }
    const bool is_whole = std::holds_alternative<std::int64_t>(first.variant());
    fields.set(name, numbers < 2 ? first
                     : is_whole  ? Value(static_cast<std::int64_t>(sum))
                                 : Value(ratio(sum, numbers)));
  }
  upstream_.report(fields);
  return fields;
}

}  // namespace cachecast
