#include "sim/shortcut_check.hpp"

#include <fmt/format.h>

#include "base/random.hpp"
#include "sim/replay_setup.hpp"
#include "traces/trace_builder.hpp"

namespace cachecast {

Trace trial_trace(std::uint64_t seed, RequestIndex requests, ObjectId objects, SizeRule rule) {
  Random random(seed);
  std::vector<Bytes> sizes(objects);
  for (Bytes& size : sizes)
    size = random.chance(0.5) ? 100 : 1 + random.below(Bytes{8} << random.below(9));
  std::vector<std::size_t> places(5);
  TraceBuilder builder;
  Time time = 0;
  for (RequestIndex request = 0; request < requests; ++request) {
    const std::size_t client = random.below(places.size());
    std::size_t& place = places[client];
    place = random.chance(0.6) ? (place + 1) % sizes.size()
                               : random.below(random.below(sizes.size()) + 1);
    if (random.chance(0.03)) sizes[place] = 1 + random.below(2 * sizes[place]);
    time += random.chance(0.01) ? kHour : random.below(Time{4}) * random.below(10) * kMillisecond;
    builder.add({time, fmt::format("10.0.0.{}", client),
                 fmt::format("/{}/{}.html", place / 8, place), sizes[place],
                 random.chance(0.3) ? kNoDuration : random.below(50) * kMillisecond});
  }
  return builder.finish("random", rule);
}

std::string shortcut_fault(const PolicySpec& policy, const Trace& trace, Capacity capacity) {
  const RunOptions options{.train = Share{1, 4}};
  const std::vector<RequestRange> training = training_ranges(trace, options);
  ModelCache models;
  const ReplaySetup setup{trace, options, capacity, policy.parameters, training, models};
  const Counts own = policy.kind->replay(setup).counts;
  const Counts quick = shortcut_of(*policy.kind)(setup).counts;
  if (own == quick) return "";
  return fmt::format(
      "the policy hits {} times and ends with {} cached, but its shortcut gives {} and {}",
      own.hits, own.occupancy, quick.hits, quick.occupancy);
}

bool has_sound_shortcut(const PolicySpec& policy) {
  return shortcut_of(*policy.kind) != nullptr && !unsound_shortcut(policy);
}

std::optional<std::string> unsound_shortcut(const PolicySpec& policy) {
  if (shortcut_of(*policy.kind) == nullptr) return std::nullopt;
  static ModelCache trials;
  const std::string key = fmt::format("{} {}", fmt::ptr(policy.kind), policy.label());
  return *trials.get(key, [&]() -> std::optional<std::string> {
    const Trace trial = trial_trace(1, 400, 40);
    for (const Capacity capacity : {Capacity{trial.unique_bytes / 4}, Capacity{10, true}}) {
      if (const std::string fault = shortcut_fault(policy, trial, capacity); !fault.empty())
        return fmt::format("{} runs without its shortcut, which is wrong: in a trial, {}",
                           policy.label(), fault);
    }
    return std::nullopt;
  });
}

}  // namespace cachecast
