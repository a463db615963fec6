#include "tests/sim/stories.hpp"

namespace cachecast::testing {
namespace {

TEST(Edges, AClientKeepsToItsEdge) {
  const Replayed result = replayed(timed_trace("0a0 1a1 2a2 3a3 4a1"), "edges=2");
  EXPECT_EQ(result.story, "CCHHH");
  expect_fields(result, {{"total_capacity", 2000}, {"shield_requests", 0}, {"origin_requests", 2}});
}

TEST(Edges, MoreOfThemThanClientsTakeNoRoom) {
  const CaughtWarnings warnings;
  EXPECT_EQ(story("0a0 1a1 2a0", "edges=1000000000"), "CCH");
}

TEST(Edges, ThatWouldNotFitInMemoryAreRefused) {
  TraceBuilder builder;
  for (int request = 0; request < 70'000; ++request)
    builder.add({request, std::to_string(request), std::to_string(request)});
  EXPECT_ERROR(replayed(builder.finish("crowd"), "edges=1000000"), Error, "use fewer edges");
}

TEST(Shield, PassesOnItsDateUnlessAgeIsIgnored) {
  const Trace trace = timed_trace("0a0 6a1 11a1 12a0");
  const Replayed result = replayed(trace, "edges=2 shield=1000 ttl=10s");
  EXPECT_EQ(result.story, "CCEE");
  // Two requests cost 10 ms, and the shield's two hits 7.5 ms.
  expect_fields(result, {{"shield_requests", 4},
                         {"shield_hits", 2},
                         {"origin_requests", 2},
                         {"total_capacity", 3000},
                         {"mean_delay_ms", 8.75}});
  EXPECT_EQ(replayed(trace, "edges=2 shield=1000 ttl=10s ignore-age").story, "CCHE");
  expect_fields(replayed(trace, "edges=2 shield=1000 ttl=10s shield-delay=6ms"),
                {{"mean_delay_ms", 8}});
}

TEST(Shield, FetchesTheWholeObjectToRevalidateWhatItLacks) {
  const Replayed result = replayed(timed_trace("0a 1b 20a 40a"), "shield=100 ttl=10s revalidate");
  EXPECT_EQ(result.story, "CCRR");
  expect_fields(result, {{"origin_requests", 4}, {"origin_bytes", 300}});
}

TEST(Shield, HasItsOwnPolicyAndNoAdmission) {
  const Trace trace = timed_trace("0a 1b 2a 3c 4a");
  const std::string refusing = "admit=max-size:size=1 shield=200 ";
  expect_fields(replayed(trace, refusing), {{"hits", 0}, {"shield_hits", 2}});
  expect_fields(replayed(trace, refusing + "shield-policy=fifo"), {{"shield_hits", 1}});
}

TEST(Shield, SharesOneFetchAmongTheEdges) {
  // The shield has it at 1 s, and each edge a second later.
  const Replayed result =
      replayed(timed_trace("0a0 0.5a1 1.9a1 2.1a1"), kSlowOrigin + "edges=2 shield=1000");
  EXPECT_EQ(result.story, "CCDH");
  expect_fields(result, {{"shield_requests", 2},
                         {"origin_requests", 1},
                         {"mean_delay_ms", (2000 + 1500 + 100) / 4.0}});
}

TEST(Shield, AndEdgesRefuseAPolicyThatReadsTheFuture) {
  for (const char* flags : {"edges=2", "shield=1000"})
    EXPECT_ERROR(replayed(timed_trace("0a0 1a1"), flags, "1000", "", "belady"), UsageError,
                 "future");
  EXPECT_ERROR(story("0a", "shield=1000 shield-policy=belady"), UsageError, "future");
}

TEST(PrefetchingWithEdges, EachPrefetchesForItsOwnClientsThroughTheShield) {
  const Replayed result =
      replayed(timed_trace("0a0 1b1 2b0"), "train=0 edges=2 shield=1000", "1000", "a>b");
  EXPECT_EQ(result.story, "CCH");
  expect_fields(result, {{"shield_requests", 3}, {"shield_hits", 1}, {"origin_requests", 2}});
}

}  // namespace
}  // namespace cachecast::testing
