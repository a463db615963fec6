#pragma once

#include "sim/cache.hpp"
#include "sim/plain_loop.hpp"
#include "sim/replay.hpp"

namespace cachecast {

/// Replays a trace through one cache. It is compiled for each policy, so that the policy's few
/// instructions sit inside the loop.
template <Policy P>
class Kernel : private Replay {
 public:
  explicit Kernel(const ReplaySetup& setup) : Replay(setup), cache_(storage_, policy_context()) {}

  /// Call it once.
  Measurement run() {
    const RequestIndex measured_from = setup_.training.front().end;
    replay({0, measured_from}, false);
    start_measuring();
    replay({measured_from, trace_.request_count()}, setup_.prefetcher != nullptr);
    Measurement measurement = finish();
    cache_.report(measurement.policy_fields);
    return measurement;
  }

 private:
  enum class Served { hit, delayed_hit, miss };

  void replay(RequestRange range, bool prefetching) {
    if (is_plain(prefetching)) {
      replay_plain(range);
      return;
    }
    counts_.requests = range.size();
    in_stretches(range, [&](RequestRange stretch) { replay_in_full(stretch, prefetching); });
  }

  void replay_in_full(RequestRange range, bool prefetching) {
    for (RequestIndex request = range.begin; request < range.end; ++request) {
      const Time time = network_ ? clock_.arrival(request) : trace_.times[request];
      if (network_) land_fetches_before(request, time);
      const Served served = serve(request, time);
      if (!prefetching) continue;
      note_request(trace_.objects[request], served == Served::miss);
      if (setup_.limits.prefetches_after(served == Served::hit)) {
        prefetch_after(request, time);
      } else {
        setup_.prefetcher->hint_parts(request);  // It may be learning from every request.
      }
    }
  }

  /// What serve() comes down to with no events, no ledger and two fixed delays.
  void replay_plain(RequestRange range) {
    const auto no_ledger = [](ObjectId /*removed*/) {};
    adopt(count_hits(trace_, range, storage_.capacity(), cache_,
                     [&](ObjectId object, std::uint64_t size, RequestIndex request) {
                       Access access = access_to(object, size, request, trace_.times[request]);
                       cache_.announce(access, no_ledger);
                       if (!storage_.contains(object)) {
                         cache_.store(access, no_ledger);
                         return false;
                       }
                       access.size = storage_.size_of(object);
                       cache_.hit(access, no_ledger);
                       return true;
                     }));
  }

  Served serve(RequestIndex request, Time time) {
    const ObjectId object = trace_.objects[request];
    const Bytes bytes = trace_.size_of_request(request);
    origin_.observe(request);
    counts_.bytes += bytes;
    const auto access = [&] {
      return access_to(object, storage_.capacity().charge(bytes), request, time);
    };
    cache_.announce(access(), ledger());
    if (holds_other_version(object, bytes)) cache_.remove(object, ledger(), Removal::replaced);
    if (storage_.contains(object)) {
      count_hit(object, bytes);
      cache_.hit(access_to(object, storage_.size_of(object), request, time), ledger());
      return Served::hit;
    }
    const std::uint64_t delayed_before = counts_.delayed_hits;
    if (fetch_on_demand(object, bytes)) store({{object}, bytes}, access());
    if (counts_.delayed_hits == delayed_before) return Served::miss;
    cache_.delayed_hit(access(), latest_wait_);
    return Served::delayed_hit;
  }

  void land_fetches_before(RequestIndex request, Time time) {
    network_->advance_to(time);
    while (const Fetch* fetch = network_->take_landed()) {
      const ObjectId object = fetch->hint.object;
      Access incoming = access_to(object, storage_.capacity().charge(fetch->bytes), request,
                                  network_->landing_time(object));
      incoming.request = request - 1;
      store(*fetch, incoming);
    }
  }

  void prefetch_after(RequestIndex request, Time time) {
    const HintParts hints =
        Cache<P>::kReadsHints || setup_.limits.max_hints
            ? HintParts{{limited_hints(request, Cache<P>::kIgnoresRepeatedHints)}}
            : setup_.prefetcher->hint_parts(request);
    if (hints.empty()) return;
    cache_.show_hints(hints.parts.front(), request);
    find_candidates(hints, trace_.objects[request]);
    cache_.choose_prefetches(candidates_, request);
    for (const Candidate& candidate : candidates_) {
      if (churn_.has_stopped(request)) break;
      if (const std::optional<Fetch> landed = issue_prefetch(candidate.hint, request))
        store(*landed, access_to(candidate.hint.object, storage_.capacity().charge(landed->bytes),
                                 request, time));
    }
  }

  void store(const Fetch& fetch, Access incoming) {
    if (fetch.is_prefetch) incoming.hint = &fetch.hint;
    note_landed(fetch);
    if (!(fetch.unclaimed ? store_unclaimed(fetch, incoming) : cache_.store(incoming, ledger())))
      note_gone(incoming.object);
  }

  bool store_unclaimed(const Fetch& prefetch, const Access& incoming) {
    // Under event timing, a request's prefetches have all left before the first can evict.
    if (churn_.has_stopped(prefetch.cause)) return false;
    churn_.note_landed(prefetch);
    return cache_.store(incoming, [&](ObjectId removed) {
      note_evicted_by(prefetch, removed);
      note_gone(removed);
    });
  }

  Access access_to(ObjectId object, std::uint64_t size, RequestIndex request, Time time) const {
    return {object,  size, std::uint64_t{request} + 1, request,
            nullptr, time, origin_.fetch_time(object)};
  }
  auto ledger() {
    return [this](ObjectId removed) { note_gone(removed); };
  }

  Cache<P> cache_;
};

}  // namespace cachecast
