#include "sim/tiers/tier_replay.hpp"

namespace cachecast {

/// What replay() comes down to for one cache under instant timing, without prefetches. Whether a
/// copy has expired is too hard to predict for a branch, so that is counted by arithmetic.
[[gnu::flatten]] void TierReplay::replay_lone_edge(RequestRange range) {
  const Trace trace = trace_;  // No call can change a local, so its members need not be reloaded.
  Tier& edge = edges_.front();
  const Storage& storage = edge.storage();
  const Capacity capacity = storage.capacity();
  Access access{.fetch_time = origin_.fetch_time(0)};
  std::uint64_t passes = 0;
  std::uint64_t misses = 0;
  std::uint64_t cold_misses = 0;
  std::uint64_t refreshes = 0;
  std::uint64_t awaited_refreshes = 0;
  Bytes refreshed_bytes = 0;
  for (RequestIndex request = range.begin; request < range.end; ++request) {
    const ObjectId object = trace.objects[request];
    const Time time = trace.times[request];
    const Bytes bytes = trace.size_of_request(request);
    const Bytes sent = trace.sent_bytes(request);
    counts_.bytes += sent;
    lifetimes_.observe(request, object);
    if (lifetimes_.passes(object)) {
      ++passes;
      counts_.miss_bytes += sent;
      continue;
    }
    access.object = object;
    access.size = capacity.charge(bytes);
    access.now = std::uint64_t{request} + 1;
    access.request = request;
    access.time = time;
    edge.announce(access);
    Tier::Copy& copy = edge.copy(object);
    if (!storage.contains(object)) {
      ++misses;
      cold_misses += !std::exchange(copy.was_asked_for, true);
      copy.date = time;
      copy.fresh_until = time + lifetimes_.of(object);
      const bool is_admitted = edge.admits(access, bytes);
      counts_.miss_bytes += is_admitted ? bytes : sent;
      if (is_admitted) edge.store(access);
      continue;
    }
    const Time overdue = time - copy.fresh_until;
    const bool is_expired = overdue >= 0;
    const bool is_served = overdue < stale_;
    refreshes += is_expired;
    awaited_refreshes += !is_served;
    refreshed_bytes += bytes * is_expired;
    counts_.hit_bytes += sent * is_served;
    const Time age_served = (time - copy.date) * Time{is_served};
    total_age_ += age_served;
    copy.date += (time - copy.date) * Time{is_expired};
    copy.fresh_until += (overdue + lifetimes_.of(object)) * Time{is_expired};
    edge.hit(access);
  }

  const bool revalidates = setup_.options.revalidate;
  const auto count = [&](Outcome outcome, std::uint64_t requests) {
    by_outcome_[static_cast<std::size_t>(outcome)] += requests;
  };
  count(Outcome::hit, range.size() - passes - misses - refreshes);
  count(Outcome::stale_hit, refreshes - awaited_refreshes);
  count(revalidates ? Outcome::revalidation : Outcome::expired_miss, awaited_refreshes);
  count(Outcome::cold_miss, cold_misses);
  count(Outcome::other_miss, misses - cold_misses);
  count(Outcome::pass, passes);
  if (!revalidates) counts_.miss_bytes += refreshed_bytes;
  outcomes_.origin_requests += passes + misses + refreshes;
  delays_.add(proxy_delay_ + access.fetch_time, passes + misses + awaited_refreshes);
}

}  // namespace cachecast
