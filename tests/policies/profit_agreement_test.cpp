#include <gtest/gtest.h>

#include <algorithm>

#include "base/random.hpp"
#include "tests/policies/planned_hints.hpp"

namespace cachecast {
namespace {

/// Both policies as the paper writes them: count the rates afresh, sort the list, cut its end.
template <bool Cyclic>
class SortingProfits {
 public:
  explicit SortingProfits(const PolicyContext& context) : context_(context) {}

  void on_store(const Access& access) { cached_[access.object] = entry_for(access); }
  void on_hit(const Access& access) {
    Entry& entry = cached_.at(access.object);
    entry.touched = ++clock_;
    entry.hits += entry.rule.period > 0 ? 1 : 0;
    if (Cyclic && entry.hits * entry.rule.period > entry.rule.cyclic_limit) due_ = access.object;
  }
  void on_remove(ObjectId object) { cached_.erase(object); }
  ObjectId surplus() { return std::exchange(due_, kNoObject); }
  ObjectId victim(const Access& incoming) {
    return sorted_with({entry_for(incoming)}, incoming.request).back().rule.object;
  }

  void on_hints(std::span<const Hint> hints, RequestIndex /*request*/) {
    for (const Hint& hint : hints) {
      if (!cached_.contains(hint.object)) continue;
      Hint& rule = cached_.at(hint.object).rule;
      rule.confidence = std::max(rule.confidence, hint.confidence);
      if (hint.period == 0) continue;
      const bool first = rule.period == 0;
      rule.period = first ? hint.period : std::min(rule.period, hint.period);
      rule.cyclic_limit =
          first ? hint.cyclic_limit : std::min(rule.cyclic_limit, hint.cyclic_limit);
    }
  }

  void choose_prefetches(std::vector<Candidate>& candidates, RequestIndex request) {
    if (!Cyclic) return;
    std::vector<Entry> hinted;
    std::uint64_t total = context_.storage.used();
    for (const Candidate& candidate : candidates) {
      hinted.push_back(
          {candidate.hint, candidate.size, clock_ + candidates.size() - hinted.size()});
      total += candidate.size;
    }
    for (auto list = sorted_with(hinted, request); total > context_.capacity; list.pop_back()) {
      total -= list.back().size;
      std::erase_if(candidates,
                    [&](auto& one) { return one.hint.object == list.back().rule.object; });
    }
  }

 private:
  struct Entry {
    Hint rule;
    std::uint64_t size = 0;
    std::uint64_t touched = 0;
    double hits = 0;
    double profit = 0;
  };

  Entry entry_for(const Access& access) {
    return {access.hint != nullptr ? *access.hint : Hint{access.object, 0}, access.size, ++clock_};
  }

  std::vector<double> rates_at(RequestIndex request) const {
    const Trace& trace = context_.trace;
    const Time window = context_.parameters.duration("window");
    RequestRange range{request, request + 1};
    while (range.begin > 0 && trace.times[range.begin - 1] > trace.times[request] - window) {
      --range.begin;
    }
    double scale = 1;
    if (context_.parameters.text("rate") == "trained") {
      range = context_.training.front();
      for (const RequestRange later : context_.training)
        range = later.end <= request ? later : range;
      scale = ratio(window, trace.times[range.end - 1] - trace.times[range.begin]);
    }
    std::vector<double> rates(trace.object_count());
    for (const ObjectId object : trace.objects.subspan(range.begin, range.size())) ++rates[object];
    for (double& rate : rates) rate *= scale;
    return rates;
  }

  std::vector<Entry> sorted_with(std::vector<Entry> list, RequestIndex request) const {
    for (const auto& [object, entry] : cached_) list.push_back(entry);
    const std::vector<double> rates = rates_at(request);
    const bool per_byte = context_.parameters.is_on("per-byte");
    for (Entry& entry : list) {
      const Hint& rule = entry.rule;
      const double left =
          rule.period == 0 ? 1 : (rule.cyclic_limit - rule.period * entry.hits) / rule.cyclic_limit;
      entry.profit =
          ratio(rates[rule.object] + (Cyclic ? left : rule.confidence), per_byte ? entry.size : 1);
    }
    std::ranges::sort(list, [](const Entry& one, const Entry& other) {
      return one.profit != other.profit ? one.profit > other.profit : one.touched > other.touched;
    });
    return list;
  }

  PolicyContext context_;
  std::map<ObjectId, Entry> cached_;
  std::uint64_t clock_ = 0;
  ObjectId due_ = kNoObject;
};

PlannedHints arbitrary_cyclic_hints(const Trace& trace, Random& random) {
  PlannedHints hints;
  const auto from_one_to = [&](int most) { return static_cast<float>(1 + random.below(most)); };
  for (RequestIndex request = 0; request < trace.request_count(); ++request) {
    for (int left = random.below(5); left > 0; --left) {
      Hint hint{random.below(trace.object_count()), from_one_to(4) / 4};
      if (random.chance(0.5))
        hint = {hint.object, hint.confidence, from_one_to(4), from_one_to(12)};
      hints.plan[request].push_back(hint);
    }
  }
  return hints;
}

template <bool Cyclic>
Measurement expect_same_as_sorting(const Trace& trace, const std::string& parameters,
                                   Capacity capacity, const PlannedHints& hints,
                                   const RunOptions& options) {
  const std::string policy = (Cyclic ? "wcp-cma" : "iwcp") + parameters;
  Measurement fast = replay_planned(trace, policy, capacity, hints, options);
  EXPECT_EQ(fast.counts,
            replay_planned<SortingProfits<Cyclic>>(trace, policy, capacity, hints, options).counts)
      << policy;
  return fast;
}

TEST(ProfitPolicies, AgreeWithSortingTheCacheAtEveryStep) {
  const std::vector<std::string> variants{":window=300ms", ":window=200ms:per-byte=off",
                                          ":rate=trained:window=20min"};
  double expired = 0;
  for (std::uint64_t seed = 0; seed < 36; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto rule = static_cast<SizeRule>(seed / 12);
    const Trace trace = testing::random_trace(seed, {400, 25, rule});
    const PlannedHints hints = arbitrary_cyclic_hints(trace, random);
    const Capacity capacity = seed % 2 == 0 ? Capacity{1 + random.below(8U), true}
                                            : Capacity{200 + random.below(700U), false};
    RunOptions options;
    options.train = Share{1, 4};
    options.timing = seed / 2 % 2 == 0 ? Timing::instant : Timing::event;
    options.retrain = kHour;
    const std::string& parameters = variants[seed / 4 % 3];
    expect_same_as_sorting<false>(trace, parameters, capacity, hints, options);
    expired += expect_same_as_sorting<true>(trace, parameters, capacity, hints, options)
                   .policy_fields["expired"]
                   .number();
  }
  EXPECT_GT(expired, 100) << "the hints must exercise expiry";
}

}  // namespace
}  // namespace cachecast
