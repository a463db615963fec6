#include "tests/sim/stories.hpp"

namespace cachecast::testing {
namespace {

TEST(WarmUp, IsAShareADurationOrAnotherTrace) {
  EXPECT_EQ(story("0a 1b 10a 11c", "warm-up=50%"), "HC");
  EXPECT_EQ(story("0a 1b 10a 11c", "warm-up=10s"), "HC");
  const ScratchFolder folder;
  const std::string earlier = folder.write("earlier.csv", "time,url,size\n1,z,100\n2,a,100\n");
  EXPECT_EQ(story("10a 11b 12z", "warm-up=" + earlier, "200"), "HCO");
  EXPECT_EQ(story("10a 12a", "ttl=10s warm-up=" + earlier), "HE");
  EXPECT_ERROR(story("0a 1a", "warm-up=1h"), Error, "--warm-up");
  EXPECT_ERROR(make_cells({"lru"}, {"ppm"}, {"1%"}, options_from("warm-up=10%")), UsageError,
               "--train");
}

}  // namespace
}  // namespace cachecast::testing
