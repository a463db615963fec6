#include <gmock/gmock.h>

#include "base/file.hpp"
#include "base/json.hpp"
#include "tests/support/locations.hpp"
#include "tests/support/program.hpp"

namespace cachecast::testing {
namespace {

const std::string kSmallSquidLog =
    "1000.000 0 a TCP_MISS/200 100 GET http://h/a - HIER_DIRECT/h -\n"
    "1010.000 0 a TCP_HIT/200 100 GET http://h/a - HIER_NONE/- -\n"
    "1020.000 0 b TCP_MISS/200 5000 GET http://h/b - HIER_DIRECT/h -\n"
    "1030.000 0 b TCP_MISS/200 70 GET http://h/\xff\x1b? - HIER_DIRECT/h -\n"
    "9000.000 0 a TCP_MISS/200 100 GET http://h/a - HIER_DIRECT/h -\n";

TEST(Analyze, JsonHoldsTheFiguresWhateverBytesTheLogHas) {
  const ScratchFolder folder;
  const Outcome outcome =
      run_program("analyze - --output json <" + folder.write("log", kSmallSquidLog));
  const Document document = parse_document(outcome.output, "analysis");
  const Record expected{{"trace.skipped.dynamic", 1},
                        {"period.seconds", 8000},
                        {"working_set.bytes", 5100},
                        {"working_set.requested_bytes", 5300},
                        {"working_set.one_hit_objects", 1},
                        {"working_set.repeat_share", 0.5},
                        {"working_set.peak_hour_objects", 2},
                        {"size.median", 100},
                        {"size.largest", 5000},
                        {"visits.count", 3},
                        {"log.hit_ratio", 0.25}};
  for (const auto& [name, value] : expected)
    EXPECT_EQ(document.fields[name].number(), value.number()) << name;
  EXPECT_EQ(document.list("size_classes")->front()["request_share"].number(), 0.75);
  EXPECT_EQ(document.list("popularity_classes")->back()["unique_bytes"].number(), 100);
  EXPECT_EQ(document.list("skipped_examples")->front()["line"].number(), 4);
  EXPECT_THAT(document.list("warnings")->at(0)["message"].text(), ::testing::HasSubstr("stripped"));
}

TEST(Analyze, TableAndCsvSayTheSame) {
  const ScratchFolder folder;
  const std::string log = folder.write("log", kSmallSquidLog);
  const std::string table = run_program("analyze " + log).output;
  EXPECT_THAT(table, ::testing::HasSubstr("hit ratio 25.00% (1 of 4 requests)"));
  EXPECT_THAT(table,
              ::testing::HasSubstr("log:4: 1030.000 0 b TCP_MISS/200 70 GET http://h/\\xff\\x1b?"));
  EXPECT_THAT(run_program("analyze --output csv " + log).output,
              ::testing::HasSubstr("\nlog.hit_ratio,0.25\n"));
  const std::string keys = run_program("analyze " + folder.write("keys", "a\nb\na\n")).output;
  EXPECT_THAT(keys, ::testing::HasSubstr("Warning: the trace has no sizes"));
  EXPECT_THAT(keys, ::testing::Not(::testing::HasSubstr("Period")));
}

TEST(Convert, TheExtensionOrAFlagChoosesTheFormat) {
  const ScratchFolder folder;
  const std::string log = folder.write("log", kSmallSquidLog);
  const std::string binary = folder.path("t.cct");
  ASSERT_EQ(run_program("convert " + log + " --to 1015 --out " + binary).exit_code, 0);
  EXPECT_EQ(
      run_shell("gzip -c " + binary + " | cachecast convert - --out -").output,
      "time,client,url,size,duration\n1000,a,http://h/a,100,0.000000\n1010,a,http://h/a,100,\n");
  EXPECT_EQ(run_program("convert " + log + " --out - --out-format oraclegeneral").output.size(),
            4 * 24);
  EXPECT_EQ(run_program("convert " + log + " --out " + folder.path("t.unknown")).exit_code, 2);
}

TEST(Convert, NeverOverwritesItsInput) {
  const ScratchFolder folder;
  const std::string log = folder.write("access.log", kSmallSquidLog);
  const Outcome outcome = run_program("convert " + folder.path() + " --out " + log);
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_THAT(outcome.errors, ::testing::HasSubstr("would overwrite"));
  EXPECT_EQ(read_file(log), kSmallSquidLog);
}

}  // namespace
}  // namespace cachecast::testing
