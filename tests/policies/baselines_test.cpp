#include <gmock/gmock.h>

#include "base/random.hpp"
#include "experiments/conformance/conformance.hpp"
#include "tests/support/small_traces.hpp"
#include "traces/trace_builder.hpp"

namespace cachecast::testing {
namespace {

TEST(TwoQueues, ProtectsOnlyWhatReturnsAsAGhost) {
  // The hit on a changes nothing, and e evicts it. Then it returns, and outlasts a scan.
  EXPECT_EQ(marked_hits("2q", "4", "abcdaeafghia"), "abcdAeafghiA");
}

TEST(SegmentedLru, HandsTheOldestOfAFullListDown) {
  // The upper list holds two, so c's hit sends a down, where f evicts it.
  EXPECT_EQ(marked_hits("slru:segments=2", "4", "aabbccdefbca"), "aAbBcCdefBCa");
}

TEST(Lirs, KeepsItsHotObjectsThroughALoopThatDefeatsLru) {
  EXPECT_EQ(marked_hits("lirs", "3", "abcdabcdabcd"), "abcdABcdABcd");
  // c returns as a ghost and becomes hot, which makes a cold.
  EXPECT_EQ(marked_hits("lirs", "3", "abcdcecba"), "abcdceCBa");
}

TEST(LruK, GoesByTheSecondLatestRequest) {
  EXPECT_EQ(marked_hits("lru-k", "2", "aabca"), "aAbcA");
  EXPECT_EQ(marked_hits("lru-k", "2", "abbacba"), "abBAcBa");
  EXPECT_EQ(marked_hits("lru-k:k=1", "2", "aabca"), "aAbca");
}

TEST(Hyperbolic, EvictsTheLowestRateSinceStoring) {
  // When c comes, a has had 3 requests in 4, and b 1 in 1.
  EXPECT_EQ(marked_hits("hyperbolic", "2", "aaabcb"), "aAAbcB");
  EXPECT_EQ(marked_hits("hyperbolic:by-size=on", "4", "aaabca", {{'b', 3}}), "aAAbcA");
}

TEST(BeladySize, WeighsTheDistanceByTheSize) {
  // When c comes, a costs 3 bytes for 1 request, and b 1 byte for 2.
  EXPECT_EQ(marked_hits("belady-size", "4", "abcab", {{'a', 3}}), "abcaB");
  EXPECT_EQ(marked_hits("belady", "4", "abcab", {{'a', 3}}), "abcAb");
}

TEST(Lhd, LearnsToKeepPartOfALoopThatDefeatsLru) {
  TraceBuilder builder;
  for (int request = 0; request < 60'000; ++request)
    builder.add({request, "c", std::to_string(request % 300)});
  const Trace loop = builder.finish("loop");
  const auto hit_ratio = [&](const std::string& policy) {
    return simulate(loop, policy, "200", "none", {.train = Share{1, 2}}).hit_ratio();
  };
  EXPECT_EQ(hit_ratio("lru"), 0);
  EXPECT_LT(hit_ratio("lhd:interval=1000000"), 0.1);
  for (const char* seed : {"1", "2", "3"})
    EXPECT_GT(hit_ratio(std::string("lhd:interval=1000:seed=") + seed), 0.5)
        << seed;  // 2/3 is the most.
}

TEST(Lrb, LearnsWhichObjectsReturn) {
  if (std::ranges::count(policy_kinds(), "lrb", &PolicyKind::name) == 0)
    GTEST_SKIP() << "XGBoost was not found";
  // A loop of 60 objects, with an object that never returns after each.
  TraceBuilder builder;
  for (int request = 0; request < 8000; ++request)
    builder.add({request, "c", std::to_string(request % 2 == 0 ? request % 120 : request)});
  const Trace trace = builder.finish("loop");
  const auto hit_ratio = [&](const std::string& policy) {
    return simulate(trace, policy, "80", "none", {.train = Share{3, 4}}).hit_ratio();
  };
  EXPECT_EQ(hit_ratio("lru"), 0);
  EXPECT_EQ(hit_ratio("lrb:window=500:rows=100000"), 0) << "without a model, it is LRU";
  for (const char* seed : {"1", "2"})
    EXPECT_GT(hit_ratio(std::string("lrb:window=500:rows=1000:seed=") + seed), 0.45) << seed;
  // With its defaults, the suite's traces are too short for a model.
  for (const ConformanceCheck& check : std::span(conformance_checks()).subspan(1, 3))
    EXPECT_EQ(check.run(PolicySpec("lrb:window=40:rows=500:draws=4")), "") << check.name;
}

TEST(LruMad, LowersTheDelayWhereSomeObjectsComeInBursts) {
  // All 40 objects are asked for equally often, but 10 of them by 8 clients at once.
  Random random(1);
  TraceBuilder builder;
  for (Time second = 0; second < 4000; ++second) {
    const int object = random.below(40);
    for (Time client = 0; client < (object < 10 ? 8 : 1); ++client)
      builder.add({second * kSecond + client * kMillisecond, "c", std::to_string(object)});
  }
  const Trace bursts = builder.finish("bursts");
  const auto delay = [&](const std::string& policy) {
    return simulate(bursts, policy, "12", "none", options_from("timing=event origin-delay=200ms"))
        .mean_delay_ms();
  };
  EXPECT_LT(delay("lru-mad"), 0.75 * delay("lru"));
}

}  // namespace
}  // namespace cachecast::testing
