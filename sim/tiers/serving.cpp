#include "sim/tiers/tier_replay.hpp"

namespace cachecast {

[[gnu::flatten]] void TierReplay::replay(RequestRange range, bool prefetching, ReplayLog* log) {
  const auto edge_count = static_cast<ClientId>(edges_.size());
  for (RequestIndex request = range.begin; request < range.end; ++request) {
    const Time time = is_event_timed_ ? clock_.arrival(request) : trace_.times[request];
    if (is_event_timed_) land_fetches_before(request, time);
    const ObjectId object = trace_.objects[request];
    origin_.observe(request);
    lifetimes_.observe(request, object);
    const Bytes bytes = trace_.size_of_request(request);
    const std::size_t number = edge_count == 1 ? 0 : trace_.clients[request] % edge_count;
    const Visit visit{number,
                      edges_[number],
                      {object, setup_.capacity.charge(bytes), std::uint64_t{request} + 1, request,
                       nullptr, time, origin_.fetch_time(object)},
                      bytes,
                      trace_.sent_bytes(request)};
    counts_.bytes += visit.sent;
    const Bytes fetched_before = counts_.miss_bytes;
    const Outcome outcome = serve(visit);
    ++by_outcome_[static_cast<std::size_t>(outcome)];
    if (log != nullptr) {
      log->outcomes.push_back(outcome);
      log->origin_bytes.push_back(counts_.miss_bytes - fetched_before);
    }
    if (!prefetching) continue;
    if (setup_.limits.prefetches_after(outcome == Outcome::hit || outcome == Outcome::stale_hit)) {
      prefetch_after(visit, log);
    } else {
      setup_.prefetcher->hint_parts(request);  // It may be learning from every request.
    }
  }
}

[[gnu::noinline]] void TierReplay::land_fetches_before(RequestIndex request, Time time) {
  latest_arrival_ = time;
  upstream_.advance_to(time, request);
  while (const std::optional<Flights::Landed> landed = upstream_.take_landed()) {
    const ObjectId object = landed->delivery.fetch.hint.object;
    edges_[landed->cache].receive(landed->delivery,
                                  access_at_landing(object, landed->time, request, origin_),
                                  lifetimes_.of(object));
  }
}

Outcome TierReplay::serve(const Visit& visit) {
  const ObjectId object = visit.access.object;
  if (lifetimes_.passes(object)) {
    add_delay(upstream_.pass(visit.sent, visit.access.fetch_time));
    return Outcome::pass;
  }
  Tier& edge = visit.edge;
  edge.announce(visit.access);
  const bool is_cold = !std::exchange(edge.copy(object).was_asked_for, true);
  if (edge.storage().contains(object)) {
    if (!edge.is_fresh(object, visit.access.time)) return serve_expired(visit);
    if (!edge.holds_other_version(object, visit.bytes)) {
      count_hit(visit);
      edge.hit(visit.access);
      return Outcome::hit;
    }
    edge.remove(object, Removal::replaced);
  }
  return serve_miss(visit, is_cold);
}

Outcome TierReplay::serve_expired(const Visit& visit) {
  const ObjectId object = visit.access.object;
  Tier& edge = visit.edge;
  const bool has_copy = !edge.holds_other_version(object, visit.bytes);
  const bool serves_stale = has_copy && visit.access.time - edge.copy(object).fresh_until < stale_;
  if (serves_stale) count_hit(visit);
  edge.write_off(object);
  if (!has_copy) edge.remove(object, Removal::replaced);
  std::optional<Time> wait = join_fetch(visit);
  if (wait && !serves_stale) {
    add_delay(*wait);
    edge.cache().delayed_hit(visit.access, *wait);
    return Outcome::delayed_hit;
  }
  // The policy hears of the hit last, so that a copy that it then drops is not stored again.
  if (!wait) wait = fetch({visit.number, {{object}, visit.bytes}, has_copy}, visit.access);
  if (has_copy) edge.hit(visit.access);
  if (serves_stale) return Outcome::stale_hit;
  add_delay(*wait);
  return setup_.options.revalidate ? Outcome::revalidation : Outcome::expired_miss;
}

Outcome TierReplay::serve_miss(const Visit& visit, bool is_cold) {
  if (const std::optional<Time> wait = join_fetch(visit)) {
    add_delay(*wait);
    visit.edge.cache().delayed_hit(visit.access, *wait);
    return Outcome::delayed_hit;
  }
  Upstream::Order order{visit.number, {{visit.access.object}, visit.bytes}};
  if (!visit.edge.admits(visit.access, visit.bytes)) order.only = visit.sent;
  add_delay(*fetch(order, visit.access));
  return is_cold ? Outcome::cold_miss : Outcome::other_miss;
}

void TierReplay::count_hit(const Visit& visit) {
  Tier::Copy& copy = visit.edge.copy(visit.access.object);
  counts_.hit_bytes += visit.sent;
  counts_.prefetch_useful += std::exchange(copy.unclaimed, false);
  total_age_ += visit.access.time - copy.date;
}

std::optional<Time> TierReplay::join_fetch(const Visit& visit) {
  const ObjectId object = visit.access.object;
  const Fetch* flight = upstream_.in_flight(visit.number, object);
  if (flight == nullptr) return std::nullopt;
  const bool outdated = trace_.size_rule == SizeRule::strict &&
                        upstream_.bytes_in_flight(visit.number, object) != visit.bytes;
  if (flight->unclaimed) ++(outdated ? counts_.prefetch_wasted : counts_.prefetch_late);
  if (!outdated) return upstream_.join(visit.number, object);
  upstream_.abandon(visit.number, object);
  return std::nullopt;
}

std::optional<Time> TierReplay::fetch(const Upstream::Order& order, const Access& at) {
  const std::optional<Upstream::Answer> answer = upstream_.fetch(order, at);
  if (!answer) return std::nullopt;
  if (!is_event_timed_ && !order.only)
    edges_[order.edge].receive({order.fetch, answer->age}, at, lifetimes_.of(at.object));
  return answer->wait;
}

}  // namespace cachecast
