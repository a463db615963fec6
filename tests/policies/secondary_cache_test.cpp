#include "tests/policies/planned_hints.hpp"
#include "tests/support/checks.hpp"
#include "traces/generators/generate_trace.hpp"

namespace cachecast {
namespace {

/// One request a second. The first hints "h", the last object of the trace, with a cycle in
/// seconds.
Measurement with_secondary(std::string_view letters, float period, float limit, std::uint64_t slots,
                           const std::string& secondary = "1obj") {
  const Trace trace = testing::letter_trace(letters);
  PlannedHints hints;
  hints.plan[0] = {{trace.object_count() - 1, 1, period, limit}};
  return replay_planned(trace, "wcp-cma:secondary-period=4s:secondary=" + secondary, {slots, true},
                        hints);
}

TEST(SecondaryCache, HoldsAPrefetchOfLongPeriodThatThePrimaryWouldLose) {
  const std::string letters = "aa bb cc dd h";
  EXPECT_EQ(with_secondary(letters, 8, 30, 2).counts.prefetch_useful, 1);
  EXPECT_EQ(with_secondary(letters, 8, 30, 2, "50%").counts.prefetch_useful, 1);
  EXPECT_EQ(with_secondary(letters, 8, 30, 2, "off").counts.prefetch_useful, 0);
  EXPECT_EQ(with_secondary(letters, 4, 30, 2).counts.prefetch_useful, 0) << "4 s is not above 4 s";
}

TEST(SecondaryCache, CopiesAnObjectASecondBeforeEachPeriodUntilItsLimit) {
  const auto copies = [](std::string_view letters, float limit) {
    return with_secondary(letters, 5, limit, 3).policy_fields["secondary_promotions"];
  };
  EXPECT_EQ(copies("aaah", 20), Value(0));
  EXPECT_EQ(copies("aaaah", 20), Value(1));
  EXPECT_EQ(copies("aaaaa haaaa haaaa haaa", 20), Value(3));
  EXPECT_EQ(copies("aaaaa haaaa haaaa aaaa", 12), Value(2));
  EXPECT_EQ(copies("aaaaa aaaaa aaaaa h", 20), Value(1)) << "the first copy is still there";
}

TEST(SecondaryCache, IsAPartOfTheCapacityAndItsCopiesTakeRoom) {
  // With a short period nothing goes there, and two of three slots are left for three objects.
  EXPECT_EQ(with_secondary("abc abc h", 1, 9, 3).counts.occupancy, 2);
  // The copy of "h" is less profitable than "a" and "b", so it goes, and all three stay cached.
  const Measurement result = with_secondary("ababa h", 5, 20, 3);
  EXPECT_EQ(result.counts.hits, 4);
  EXPECT_EQ(result.counts.occupancy, 3);
}

TEST(SecondaryCache, RefusesASizeThatIsNoPartOfTheCache) {
  EXPECT_ERROR(with_secondary("ah", 5, 9, 2, "2obj"), UsageError, "must be below --size (2obj)");
  EXPECT_ERROR(with_secondary("ah", 5, 9, 2, "1MB"), UsageError, "whose size is in objects");
  EXPECT_ERROR(PolicySpec("wcp-cma:secondary=big"), UsageError, "wcp-cma:secondary");
}

TEST(SecondaryCache, KeepsTheLedgerOnMinedRulesInEitherTimingAndUnit) {
  Simulator simulator(generate_trace("periodic:visits=1500"));
  for (const Timing timing : {Timing::instant, Timing::event}) {
    for (const Result& result : simulator.run(make_cells(
             {"wcp-cma:window=1min:secondary=40%", "wcp-cma:rate=trained:window=5s:secondary=40%"},
             {"cyclic-rules"}, {"5obj", "5%"}, {.timing = timing}))) {
      const Counts& counts = result.counts;
      EXPECT_GT(result.policy_fields["secondary_promotions"].number(), 0);
      EXPECT_EQ(counts.prefetch_issued, counts.prefetch_useful + counts.prefetch_late +
                                            counts.prefetch_wasted + counts.prefetch_pending);
    }
  }
  // No mined period exceeds half of the 30 bins of 10 s.
  const Cell idle =
      make_cells({"wcp-cma:secondary=2obj:secondary-period=151s"}, {"cyclic-rules"}, {"8obj"})[0];
  const Cell smaller = make_cells({"wcp-cma"}, {"cyclic-rules"}, {"6obj"})[0];
  EXPECT_EQ(simulator.run(idle).counts.hits, simulator.run(smaller).counts.hits);
}

}  // namespace
}  // namespace cachecast
