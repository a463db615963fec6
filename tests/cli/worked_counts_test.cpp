#include <nlohmann/json.hpp>

#include "base/file.hpp"
#include "base/text.hpp"
#include "tests/support/locations.hpp"
#include "tests/support/program.hpp"

namespace cachecast::testing {
namespace {

// tests/worked/model.py worked these out, so a clone without the real traces checks numbers too.
TEST(WorkedCounts, AreThoseOfTheProgramFromTheRawLog) {
  const std::string table = read_file(source_path("tests/worked/counts.csv"));
  const std::vector<std::string> lines = split(trim(table), '\n');
  const std::vector<std::string> names = split(lines.front(), ',');
  ASSERT_EQ(lines.size(), 41);
  for (const std::string& line : std::span(lines).subspan(1)) {
    const std::vector<std::string> values = split(line, ',');
    const Outcome outcome =
        run_program("run --output json " + source_path("tests/worked/access.log ") + values[0]);
    const nlohmann::json row = nlohmann::json::parse(outcome.output).at("results").at(0);
    for (std::size_t column = 1; column < names.size(); ++column)
      EXPECT_EQ(row.at(names[column]).dump(), values[column])
          << names[column] << " of " << values[0];
  }
}

}  // namespace
}  // namespace cachecast::testing
