#include "base/random.hpp"
#include "include/cachecast/read.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/locations.hpp"
#include "traces/binary/oracle_record.hpp"
#include "traces/building/growing_array.hpp"
#include "traces/trace_checksum.hpp"

namespace cachecast::testing {
namespace {

/// The same requests as oracleGeneral, whose ids stay numbers, and as CSV, whose ids are names.
struct Twins {
  Twins(const ScratchFolder& folder, std::uint32_t seed, bool is_untidy) {
    Random random(seed);
    std::string records;
    std::string lines = "time,url,size\n";
    for (std::uint32_t request = 0; request < 20'000; ++request) {
      const std::uint64_t object = random.below(5000U);
      const bool is_odd = is_untidy && random.chance(0.02);
      const OracleRecord record{1'600'000'000 + request / 9 - (is_odd ? 5 : 0),
                                object % 2 == 0 ? object : mix_bits(object),
                                is_odd ? random.below(3U) : static_cast<std::uint32_t>(object + 1),
                                -1};
      records.append(reinterpret_cast<const char*>(&record), sizeof record);
      lines += fmt::format("{},{},{}\n", +record.seconds, +record.id, +record.size);
    }
    oracle = folder.write(fmt::format("{}.oracleGeneral", seed), records);
    csv = folder.write(fmt::format("{}.csv", seed), lines);
  }

  std::string oracle;
  std::string csv;
};

std::string essence(const std::vector<std::string>& paths, const ReadOptions& options) {
  const Trace trace = read_trace(paths, options);
  return fmt::format("{} {} {} {}", trace_checksum(trace), trace.client_count(),
                     trace.origin.skipped.no_size, trace.origin.kept_bytes);
}

TEST(NumberedIds, GiveTheTraceThatTheirNamesWould) {
  const ScratchFolder folder;
  const CaughtWarnings warnings;
  for (const bool is_untidy : {false, true}) {
    const Twins first(folder, 1, is_untidy);
    const Twins second(folder, 2, is_untidy);
    for (const ReadOptions& options :
         {ReadOptions{}, ReadOptions{.cleaning = {.keep_no_size = true}},
          ReadOptions{.size_rule = SizeRule::typical, .line_limit = 9000},
          ReadOptions{.request_limit = 9000}}) {
      EXPECT_EQ(essence({first.oracle}, options), essence({first.csv}, options));
      const std::string both = essence({first.csv, second.csv}, options);
      EXPECT_EQ(essence({first.oracle, second.oracle}, options), both);
      EXPECT_EQ(essence({first.oracle, second.csv}, options), both);
      EXPECT_EQ(essence({first.csv, second.oracle}, options), both);
    }
  }
}

TEST(NumberedIds, AreInTheSameOrderWhereNoTimesAreNeeded) {
  const ScratchFolder folder;
  const CaughtWarnings warnings;
  const Twins tidy(folder, 1, false);
  const Twins untidy(folder, 2, true);
  for (const std::vector<std::string>& paths :
       std::vector<std::vector<std::string>>{{tidy.oracle},
                                             {untidy.oracle},
                                             {tidy.oracle, untidy.csv},
                                             {tidy.oracle, untidy.oracle}}) {
    const Trace spare = read_trace(paths, {.request_limit = 19'000, .needs_times = false});
    const Trace full = read_trace(paths, {.request_limit = 19'000});
    EXPECT_TRUE(std::ranges::equal(spare.objects, full.objects));
    EXPECT_EQ(spare.times.size(), full.times.size());
    EXPECT_EQ(spare.times.back(), paths == std::vector{tidy.oracle} ? 0 : full.times.back());
  }
}

TEST(GrowingArray, KeepsItsValuesWhenItMovesToAFileAndGrowsThere) {
  constexpr std::size_t kStep = 100'000;
  GrowingArray<std::uint64_t> values(0, Spill::when_large);
  for (std::size_t size = kStep; size <= 70 * kStep; size += kStep) {
    values.grow_to(size);
    EXPECT_EQ(values[size - 1], 0);
    values[size - 1] = size;
  }
  const Column<std::uint64_t> column = values.release();
  for (std::size_t size = kStep; size <= column.size(); size += kStep)
    EXPECT_EQ(column[size - 1], size);
}

}  // namespace
}  // namespace cachecast::testing
