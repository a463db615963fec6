#include "sim/infinite_cache.hpp"

#include "base/large_vector.hpp"
#include "sim/held_cache.hpp"

namespace cachecast {
namespace {

struct KeepAll {
  explicit KeepAll(const PolicyContext& /*context*/) {}

  void on_store(const Access& /*access*/) {}
  void on_hit(const Access& /*access*/) {}
  void on_remove(ObjectId /*object*/) {}
  static ObjectId victim() { return kNoObject; }
};

}  // namespace

RunOptions options_for_ceiling(const RunOptions& options) {
  RunOptions kept{.train = options.train,
                  .warm_up = options.warm_up,
                  .ttl = options.ttl,
                  .stale = options.stale,
                  .inactive = options.inactive,
                  .edges = options.edges};
  // A shield makes the edges' copies older.
  if (options.shield.size && options.ttl.is_on() && !options.ignore_age)
    kept.shield.size.emplace("1000000000000000000obj");
  return kept;
}

Counts count_infinite_caches(const Trace& trace, const RunOptions& options, ModelCache& models) {
  const std::vector<RequestRange> training = training_ranges(trace, options);
  if (!models_a_real_cache(options)) return count_infinite_cache(trace, training.front().end);
  const Parameters none;
  return replay_tiers({trace, options, {trace.object_count(), true}, none, training, models},
                      open_cache<KeepAll>)
      .counts;
}

Counts count_infinite_cache(const Trace& trace, RequestIndex measured_from) {
  const bool has_versions = trace.size_rule == SizeRule::strict;
  LargeVector<Bytes> version(has_versions ? trace.object_count() : 0);
  ObjectId seen = 0;  // Objects are numbered by first appearance.
  Counts counts{.requests = trace.request_count() - measured_from};
  for (RequestIndex request = 0; request < trace.request_count(); ++request) {
    constexpr std::size_t kAhead = 64;
    if (request + kAhead < trace.request_count())
      load_ahead(&trace.object_sizes[trace.objects[request + kAhead]]);
    const ObjectId object = trace.objects[request];
    const Bytes bytes = trace.size_of_request(request);
    const bool hit = has_versions ? std::exchange(version[object], bytes) == bytes : object < seen;
    seen = std::max(seen, object + 1);
    if (request < measured_from) continue;
    counts.hits += hit;
    const Bytes sent = trace.sent_bytes(request);
    counts.bytes += sent;
    counts.hit_bytes += sent * hit;
    counts.miss_bytes += bytes * !hit;
  }
  return counts;
}

}  // namespace cachecast
