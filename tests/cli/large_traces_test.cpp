#include <filesystem>

#include "tests/support/checks.hpp"
#include "tests/support/locations.hpp"
#include "tests/support/program.hpp"

namespace cachecast::testing {
namespace {

// The sanitizers need more memory than any cap here allows, and are slow on this many requests.
#ifndef __SANITIZE_ADDRESS__
class LongTrace : public ::testing::Test {
 protected:
  /// Twenty million requests for two objects, through a pipe, after the shell commands `limits`.
  Outcome run_piped(const std::string& limits, const std::string& flags) const {
    return run_shell(fmt::format(
        "yes \"$(printf 'a\\nb')\" | head -n 20000000 | ({}; TMPDIR='{}' cachecast run - "
        "--threads 1 --size 2obj {})",
        limits, folder.path(), flags));
  }

  const ScratchFolder folder;
};

TEST_F(LongTrace, ReplaysInLessMemoryThanItsColumnsTakeAndLeavesNoFile) {
  const Outcome outcome = run_piped("ulimit -d 70000", "--policy lru --output json");
  EXPECT_THAT(outcome.output, ::testing::HasSubstr("\"hits\": 19999998,")) << outcome.errors;
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

TEST_F(LongTrace, WhatNeedsAllOfItInMemorySaysSo) {
  for (const auto& [flags, subject] : {std::pair("--policy belady", "belady"),
                                       {"--policy lru --bound", "--bound"},
                                       {"--policy lru --prefetch ppm", "training ppm"}}) {
    const Outcome outcome = run_piped("ulimit -d 70000", flags);
    EXPECT_EQ(outcome.exit_code, 1);
    EXPECT_THAT(outcome.errors, ::testing::HasSubstr(std::string(subject) + " needs at least"));
  }
}

TEST_F(LongTrace, AFullDiskNamesTheFolder) {
  const Outcome outcome = run_piped("ulimit -f 1000", "--policy lru");
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.errors, ::testing::HasSubstr("temporary file in " + folder.path()));
}

TEST(SlowRuns, AreAnnouncedWithTheFlagThatMendsThem) {
  const ScratchFolder folder;
  const std::string trace = folder.path("site.cct");
  run_program("generate site:visits=80000:section-pages=1000 --out " + trace);
  const auto errors = [&](const std::string& flags) {
    return run_program(fmt::format("run {} --size 10% {}", trace, flags)).errors;
  };
  EXPECT_THAT(errors("--policy belady --prefetch clustpref"), ::testing::HasSubstr("max-hints"));
  EXPECT_EQ(errors("--policy belady --prefetch clustpref:max-hints=8"), "");
  EXPECT_EQ(errors("--policy lru --prefetch clustpref"), "");
}
#endif

}  // namespace
}  // namespace cachecast::testing
