#include "tests/support/csv_rows.hpp"

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "traces/csv_splitter.hpp"

namespace cachecast::testing {

std::vector<CsvRow> csv_rows(const std::string& path) {
  const std::vector<std::string> lines = split(trim(read_file(path)), '\n');
  if (lines.size() < 2) throw Error("{} has no rows", path);
  const std::vector<std::string> names = split(lines.front(), ',');
  std::vector<CsvRow> rows;
  CsvSplitter splitter;
  for (const std::string& line : std::span(lines).subspan(1)) {
    CsvRow& row = rows.emplace_back();
    for (const std::string_view cell : splitter.split(line))
      row.emplace(names.at(row.size()), cell);
  }
  return rows;
}

}  // namespace cachecast::testing
