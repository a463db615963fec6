#pragma once

#include <map>
#include <string>
#include <vector>

namespace cachecast::testing {

/// A row's cells by the names in the header.
using CsvRow = std::map<std::string, std::string>;

/// Throws Error if the file has no rows, since a test that loops over them would check nothing.
std::vector<CsvRow> csv_rows(const std::string& path);

}  // namespace cachecast::testing
