// What the commands say so that a reader need not work it out.

#include <gmock/gmock.h>

#include <fmt/core.h>

#include <numeric>

#include "base/json.hpp"
#include "base/text.hpp"
#include "tests/support/locations.hpp"
#include "tests/support/program.hpp"

namespace cachecast::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

TEST(Guidance, RunNamesTheWinners) {
  const ScratchFolder folder;
  // In 2 slots, LRU hits a twice and FIFO once. In 3, both hit it twice.
  const std::string keys = folder.write("keys", "a\nb\na\nc\na\n");
  EXPECT_THAT(run_program("run " + keys + " --policy fifo,lru,belady --size 2..3").output,
              HasSubstr("Most hits: lru at 2; fifo and lru at 3.\nLeast from the origin: lru at 2; "
                        "fifo and lru at 3.\n"));
  EXPECT_THAT(run_program("run " + keys + " --policy lru --size 2,3").output,
              Not(HasSubstr("Most hits")));
  const Record run =
      first_result(run_program("run " + keys + " --policy lru --size 2 --output json"));
  EXPECT_DOUBLE_EQ(run["miss_ratio"].number(), 0.6);
}

TEST(Guidance, RunSaysWhenAPrefetcherHasMovedTheMeasuredPart) {
  EXPECT_THAT(run_program("run --policy lru --size 1% --prefetch none,ppm").output,
              AllOf(HasSubstr("only the last 30%"), HasSubstr("as ppm learns"),
                    HasSubstr("own figure differs")));
}

TEST(Guidance, ListIsShortAndDescribesOneComponent) {
  const std::string all = run_program("list").output;
  EXPECT_THAT(all, AllOf(HasSubstr("  clustpref [paper]"), Not(HasSubstr("support="))));
  EXPECT_THAT(run_program("list ClustPref").output,
              AllOf(HasSubstr("support="), HasSubstr("max-hints="), Not(HasSubstr("  lru"))));
  const Document one = parse_document(run_program("list min-uses --output json").output, "list");
  EXPECT_EQ(one.list("admission_rules")->at(0)["parameter_values.n"], Value(2));
  EXPECT_THAT(run_program("list gdfs").errors, HasSubstr("did you mean"));
}

TEST(Guidance, AnUnknownFlagGetsTheNearestAlone) {
  for (const auto& [wrong, right] :
       {std::pair("--cache-size", "--size"), {"--polcy", "--policy"}, {"--pref", "--prefetch"}}) {
    const std::string errors = run_program(fmt::format("run {} 1", wrong)).errors;
    EXPECT_THAT(errors, AllOf(HasSubstr(fmt::format("did you mean '{}'?", right)),
                              Not(HasSubstr("--timing"))));
  }
}

TEST(Guidance, ExplainRanksRulesByWhatTheyBrought) {
  const std::string flags = " --prefetch ppm:order=1 --policy gdsf --size 2% --output json";
  const Document ranking = parse_document(run_program("explain --rank" + flags).output, "explain");
  const Record run = first_result(run_program("run" + flags));
  std::vector<double> useful;
  double issued = 0;
  for (const Record& rule : *ranking.list("details")) {
    useful.push_back(rule["useful"].number());
    issued += rule["issued"].number();
  }
  EXPECT_TRUE(std::ranges::is_sorted(useful, std::greater()));
  EXPECT_EQ(std::reduce(useful.begin(), useful.end()), run["prefetch_useful"].number());
  EXPECT_EQ(issued, run["prefetch_issued"].number());
  EXPECT_EQ(ranking.fields["parameter_values.order"], Value(1));
  EXPECT_THAT(Workspace().on_a_terminal("explain --prefetch ppm"),
              AllOf(HasSubstr("unused_bytes"), HasSubstr("the first 15 of")));
  EXPECT_THAT(Workspace().on_a_terminal("explain --prefetch ppm --model"),
              AllOf(HasSubstr("context"), HasSubstr("the first 15 of")));
}

TEST(Guidance, ASweepShowsItsCells) {
  const Workspace folder;
  folder.write("spec.toml",
               "generate = 'zipf:requests=1000'\npolicy = 'lru'\nsize = '1%..10%:5'\n");
  EXPECT_THAT(folder.on_a_terminal("sweep spec.toml --out out"), HasSubstr(" of 5 cells"));
}

}  // namespace
}  // namespace cachecast::testing
