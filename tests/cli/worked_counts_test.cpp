#include "tests/support/csv_rows.hpp"
#include "tests/support/locations.hpp"
#include "tests/support/program.hpp"

namespace cachecast::testing {
namespace {

// tests/worked/model.py worked these out, so a clone without the real traces checks numbers too.
TEST(WorkedCounts, AreThoseOfTheProgramFromTheRawLog) {
  std::vector<CsvRow> rows = csv_rows(source_path("tests/worked/counts.csv"));
  ASSERT_EQ(rows.size(), 40);
  for (CsvRow& row : rows) {
    const std::string flags = row.extract("flags").mapped();
    const Record ours = first_result(
        run_program("run --output json " + source_path("tests/worked/access.log ") + flags));
    for (const auto& [field, count] : row)
      EXPECT_EQ(ours[field].text(), count) << field << " of " << flags;
  }
}

}  // namespace
}  // namespace cachecast::testing
