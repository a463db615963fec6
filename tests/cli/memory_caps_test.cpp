#include <gmock/gmock.h>

#include "base/error.hpp"
#include "tests/support/locations.hpp"
#include "tests/support/loopback_server.hpp"

namespace cachecast::testing {
namespace {

class MemoryCaps : public ::testing::Test {
 protected:
  void SetUp() override {
#ifdef __SANITIZE_ADDRESS__
    GTEST_SKIP() << "AddressSanitizer cannot start under ulimit -v";
#endif
    scratch.write(
        "spec.toml",
        "trace = 'a.log'\npolicy = 'lru,gdsf'\nprefetch = 'none,ppm'\nsize = '1%,2%,5%,9%'");
    scratch.write("paper.toml", R"(
      title = "Toy"
      about = "A toy."
      sweep = {policy = ["lru", "fifo"], size = "2obj"}
      data = [{name = "walk", generate = "surfer:visits=50", about = "Random."}]
      verdicts = {holds = "90%", partly-holds = "50%"}
      claim = [{text = "LRU wins", metric = "hit_ratio", of.policy = "lru", against.policy = "fifo", above = 0}])");
    for (const char* step :
         {"generate surfer:visits=400 --out a.log", "sweep spec.toml --out done"})
      ASSERT_EQ(under_cap(0, step).exit_code, 0) << step;
    // Below this, the system cannot load the program.
    while (under_cap(least_kb, "--version").exit_code != 0) {
      least_kb += 1024;
      ASSERT_LT(least_kb, 1U << 20);
    }
  }

  Outcome under_cap(unsigned kilobytes, const std::string& arguments) const {
    return scratch.shell(
        fmt::format("rm -rf out; ulimit -c 0; export no_proxy='*'; {} exec timeout 60 cachecast {}",
                    kilobytes > 0 ? fmt::format("ulimit -v {};", kilobytes) : "", arguments));
  }

  /// Raises the cap until the command succeeds. Returns how often it failed.
  int climb(const std::string& arguments) const {
    int failures = 0;
    for (unsigned extra_kb = 0; extra_kb < 1U << 20; extra_kb += 512 + extra_kb / 4, ++failures) {
      const Outcome outcome = under_cap(least_kb + extra_kb, arguments);
      SCOPED_TRACE(fmt::format("{} under {} KB", arguments, least_kb + extra_kb));
      if (outcome.exit_code == 0) {
        EXPECT_EQ(outcome.output, under_cap(0, arguments).output);
        return failures;
      }
      EXPECT_EQ(outcome.exit_code, 1);
      EXPECT_THAT(outcome.errors, ::testing::HasSubstr("out of memory"));
    }
    ADD_FAILURE() << arguments << " never succeeds";
    return failures;
  }

  Workspace scratch;
  unsigned least_kb = 16 * 1024;
};

TEST_F(MemoryCaps, EveryCommandSucceedsOrSaysThatMemoryRanOut) {
  int failures = 0;
  for (const char* command :
       {"run a.log --policy svm-lru:samples=300 --size 5%", "sweep spec.toml --out out"})
    failures += climb(fmt::format("{} --threads 2", command));
  for (const char* command :
       {"run a.log --prefetch none,ppm --output json",
        "explain a.log --prefetch ppm:support=1 --output json", "analyze a.log",
        "convert a.log --out a.cct", "generate surfer:visits=400", "sweep spec.toml --out out",
        "report done", "advise a.log", "compare done done/results.csv", "list --output json",
        "check fifo", "reproduce paper.toml --out out"})
    failures += climb(fmt::format("{} --threads 1", command));
  const LoopbackServer server(http_reply(run_shell("seq 500000 | gzip").output));
  failures += climb("download nasa-aug95 --out out --url " + server.url());
  EXPECT_GT(failures, 20);
}

TEST_F(MemoryCaps, ALibraryThatRunsOutIsNotTakenForABadFile) {
  std::string log;
  for (const std::size_t padding : {1U, 1U, 1U, 900'000U})
    log += fmt::format("{{\"time\":1,\"url\":\"/a\",\"size\":5,\"note\":\"{}\"}}\n",
                       std::string(padding, 'x'));
  scratch.write("long.json", log);
  ASSERT_EQ(
      scratch.shell("cat a.log | zstd --long=26 > a.zst; xz -9 < a.log > a.xz; bzip2 -k a.log")
          .exit_code,
      0);
  for (const char* file : {"long.json", "a.zst", "a.xz", "a.log.bz2"})
    EXPECT_GT(climb(fmt::format("run {} --policy lru --size 50% --threads 1", file)), 0) << file;
}

TEST_F(MemoryCaps, ASweepHoldsAFewKilobytesACell) {
  constexpr unsigned kCells = 6000;
  std::string spec = "generate = 'zipf:requests=20:objects=5'\npolicy = 'lru'\nsize = [";
  for (unsigned size = 1; size <= kCells; ++size) spec += fmt::format("'{}obj',", size);
  scratch.write("spec.toml", spec + "]");
  const Outcome outcome =
      under_cap(least_kb + 20 * 1024 + 4 * kCells, "sweep spec.toml --out out --threads 1");
  EXPECT_THAT(outcome.errors, ::testing::HasSubstr("6,000 run, 0 reused, 0 failed"));
}

}  // namespace
}  // namespace cachecast::testing
