#include <gmock/gmock.h>

#include "base/file.hpp"
#include "include/cachecast/read.hpp"
#include "include/cachecast/run.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/locations.hpp"
#include "tests/support/program.hpp"

namespace cachecast::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

class Mishaps : public ::testing::Test {
 protected:
  void generate_two_traces() const {
    scratch.call("generate zipf:requests=20000 --out a.cct");
    scratch.call("generate zipf:requests=50 --out small.cct");
  }

  Workspace scratch;
};

TEST_F(Mishaps, ATraceThatChangesDuringASweepEndsItWithNothingJournalled) {
  // The sweep reads the pipe once for its checksum, and again in the cell, while a.cct is open.
  scratch.write("spec.toml", "trace = 'a.cct'\npolicy = 'lru'\nsize = '5%'\nwarm-up = './pipe'");
  scratch.write("feed", R"(
    : > pipe
    until grep -qs checksum out/journal; do sleep 0.01; done
    exec 3> pipe; eval "$1"; cat small.csv >&3)");
  for (const char* change :
       {"cp small.cct a.cct", "dd if=/dev/zero of=a.cct bs=1k seek=9 count=9 conv=notrunc",
        "yes | dd of=a.cct bs=1k seek=9 count=2 conv=notrunc"}) {
    generate_two_traces();
    const Outcome outcome = scratch.shell(fmt::format(R"(
      rm -rf out pipe; mkfifo pipe; cachecast convert small.cct --out small.csv
      timeout 60 sh feed '{}' &
      timeout 60 cachecast sweep spec.toml --out out)",
                                                      change));
    EXPECT_EQ(outcome.exit_code, 1) << change;
    EXPECT_THAT(outcome.errors, HasSubstr("a.cct changed while it was in use")) << change;
    EXPECT_THAT(read_file(scratch.path("out/journal")), Not(HasSubstr("hit_ratio")));
  }
}

TEST_F(Mishaps, ATraceMayBeMovedOrReplacedWhileInUseButNotWrittenTo) {
  generate_two_traces();
  const Cell cell = make_cells({"lru"}, {"none"}, {"5%"}).front();
  {
    Simulator simulator(read_trace({scratch.path("a.cct")}));
    const Counts before = simulator.replay(cell).counts;
    scratch.shell("chmod 600 a.cct; mv a.cct b.cct; cp small.cct a.cct");
    EXPECT_EQ(simulator.run(cell).counts, before);
  }
  Simulator simulator(read_trace({scratch.path("b.cct")}));
  scratch.shell(
      "touch -r b.cct date; dd if=/dev/zero of=b.cct bs=1k seek=9 count=9 conv=notrunc;"
      "touch -r date b.cct");
  EXPECT_ERROR(simulator.run(cell), Error, "b.cct changed while it was in use");
}

TEST_F(Mishaps, OutKeepsAFilesModeAndRefusesAReadOnlyOne) {
  const std::string generate = "cachecast generate zipf:requests=5 --out a.csv";
  for (const std::string mode : {"600", "664"}) {
    EXPECT_EQ(scratch
                  .shell(fmt::format("echo > a.csv; chmod {} a.csv; {}; stat -c %a a.csv", mode,
                                     generate))
                  .output,
              mode + "\n");
  }
  const Outcome refused = scratch.shell("echo old > a.csv; chmod 444 a.csv; " + generate);
  EXPECT_EQ(refused.exit_code, 1);
  EXPECT_THAT(refused.errors, HasSubstr("a.csv: it is read-only"));
  EXPECT_EQ(read_file(scratch.path("a.csv")), "old\n");
}

TEST_F(Mishaps, OnlyATerminalGetsEscapeCodesEscaped) {
  scratch.write("a.csv",
                "time,url,size\n1,/a\x1b[2J,5\n2,/b\xc2\x9b,5\n3,/a\x1b[2J,5\n4,/b\xc2\x9b,5\n");
  for (const std::string command :
       {"convert a.csv --out -",
        "explain a.csv --prefetch ppm:support=1 --train 100% --output csv"}) {
    EXPECT_THAT(scratch.on_a_terminal(command + " 2>/dev/null"),
                AllOf(HasSubstr("/a\\x1b[2J"), Not(HasSubstr("\x1b")), Not(HasSubstr("\xc2\x9b"))));
    EXPECT_THAT(scratch.shell("cachecast " + command).output, HasSubstr("/a\x1b[2J"));
  }
}

}  // namespace
}  // namespace cachecast::testing
