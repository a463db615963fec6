#include <gtest/gtest.h>

#include "tests/support/small_traces.hpp"
#include "traces/trace_builder.hpp"

namespace cachecast {
namespace {

using testing::marked_hits;

TEST(Arc, AScanDoesNotEvictWhatWasRequestedTwice) {
  EXPECT_EQ(marked_hits("arc", "3", "aabcdefa"), "aAbcdefA");
  EXPECT_EQ(marked_hits("lru", "3", "aabcdefa"), "aAbcdefa");
}

TEST(Arc, AGhostHitGivesItsListMoreRoom) {
  // c evicts b. b's return raises the recent list's target to 1, so a goes and c stays.
  EXPECT_EQ(marked_hits("arc", "2", "aabcbca"), "aAbcbCa");
}

TEST(S3Fifo, TwoHitsEarnAPlaceInMainAndOneDoesNot) {
  EXPECT_EQ(marked_hits("s3fifo:small=1/3", "3", "aaabbcdeab"), "aAAbBcdeAb");
}

TEST(S3Fifo, AGhostReturnsStraightToMain) {
  EXPECT_EQ(marked_hits("s3fifo:small=1/3", "3", "abcdaefga"), "abcdaefgA");
  EXPECT_EQ(marked_hits("s3fifo:small=1/3:ghost=0", "3", "abcdaefga"), "abcdaefga");
}

TEST(WindowTinyLfu, OnlyAMorePopularObjectDisplacesOneInMain) {
  // With a in main, b falls out of the window after one request, but stays after three.
  EXPECT_EQ(marked_hits("wtinylfu", "2", "aabca"), "aAbcA");
  EXPECT_EQ(marked_hits("wtinylfu", "2", "aabbbcba"), "aAbBBcBa");
}

TEST(WindowTinyLfu, OldPopularityFades) {
  // Unless a's count of 15 halves, b's can never exceed it.
  const std::string letters = std::string(15, 'a') + std::string(15, 'b') + "cb";
  EXPECT_EQ(marked_hits("wtinylfu", "2", letters).back(), 'B');
}

TEST(Ghosts, AReplacedVersionLeavesNone) {
  // Had "a" left a ghost, its new version would go to the part that a scan cannot flush.
  TraceBuilder builder;
  builder.add({0, "c", "a", 10});
  builder.add({1, "c", "a", 9});
  for (Time scan = 0; scan < 30; ++scan) builder.add({2 + scan, "c", std::to_string(scan), 10});
  builder.add({40, "c", "a", 9});
  const Trace trace = builder.finish("versions", SizeRule::strict);
  for (const char* policy : {"arc", "s3fifo"})
    EXPECT_EQ(testing::simulate(trace, policy, "100").counts.hits, 0) << policy;
}

}  // namespace
}  // namespace cachecast
