#include <gmock/gmock.h>

#include <filesystem>

#include "base/file.hpp"
#include "base/json.hpp"
#include "tests/support/locations.hpp"
#include "tests/support/program.hpp"

namespace cachecast {
namespace {

/// Works on a copy of what a release with format version 1 stored.
class StoredVersion1 : public ::testing::Test {
 protected:
  StoredVersion1() {
    std::filesystem::copy(testing::source_path("tests/stored/v1"), folder_.path(),
                          std::filesystem::copy_options::recursive);
  }

  testing::Workspace folder_;
};

TEST_F(StoredVersion1, TheBinaryTraceAndTheRuleTableGiveTheStoredCounts) {
  const Document run =
      parse_document(folder_
                         .call("run trace.cct --policy lru --prefetch cyclic-rules:rules=rules.csv "
                               "--size 4obj --output json")
                         .output,
                     "run");
  const Document stored = parse_document(read_file(folder_.path("sweep/results.json")), "sweep");
  EXPECT_EQ(run.fields["trace.requests"], Value(432));
  EXPECT_GT(run.list("results")->at(0)["prefetch_issued"].number(), 0);
  for (const char* field : {"hits", "hit_bytes", "prefetch_issued"}) {
    EXPECT_EQ(run.list("results")->at(0)[field], stored.list("results")->at(1)[field]) << field;
  }
}

TEST_F(StoredVersion1, TheSweepFolderIsReportedAndItsSpecRunsIntoIt) {
  folder_.call("report sweep");
  EXPECT_THAT(read_file(folder_.path("sweep/report.html")), ::testing::HasSubstr("wcp-cma"));
  std::filesystem::copy(folder_.path("sweep/results.json"), folder_.path("stored.json"));
  folder_.call("sweep spec.toml --out sweep");
  EXPECT_THAT(folder_.call("compare stored.json sweep").output,
              ::testing::HasSubstr("Rows compared: 4; differences: 0"));
}

TEST(StoredVersion2, TheBinaryTraceHasItsLifetimesAndPartialResponses) {
  // At 0, 5 and 10 s, an object of 100 bytes that lives 10 s is sent whole, in part (30) and whole.
  const Record row = testing::first_result(
      testing::run_program("run --policy lru --size 100 --ttl logged --output json " +
                           testing::source_path("tests/stored/v2/trace.cct")));
  EXPECT_EQ(row["bytes"], Value(230));
  EXPECT_EQ(row["hit_bytes"], Value(30));
  EXPECT_EQ(row["expired_misses"], Value(1));
}

}  // namespace
}  // namespace cachecast
