#pragma once

// The units that logs count times and durations in.

#include <string>

#include "traces/values/numbers.hpp"

namespace cachecast {

/// Windows counts 100 ns from 1601. As nanoseconds since 1970, such a count would be in 1973 or
/// 1974.
Parsed<Time> read_windows_ticks(std::string_view text);

const char* unit_name(std::uint64_t unit);

/// Seconds since 1970 have 10 digits, and each smaller unit adds 3. 0 unless it is a number.
std::uint64_t unit_by_magnitude(std::string_view number);

/// As in 20001010135536. As a count of milliseconds, it would be after the year 2500.
bool is_compact_date(std::string_view text);

/// A duration as Go prints it: "1.5ms", "2m3.5s".
Parsed<Time> read_duration_with_units(std::string_view text);

/// In the unit of both. A part that is missing adds nothing.
std::string add_durations(std::string_view one, std::string_view other);

}  // namespace cachecast
