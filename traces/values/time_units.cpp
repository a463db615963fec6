#include "traces/values/time_units.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "traces/values/dates.hpp"
#include "traces/values/words.hpp"

namespace cachecast {

Parsed<Time> read_windows_ticks(std::string_view text) {
  constexpr Time kFrom1601To1970 = 11'644'473'600 * kSecond;
  const bool fits = text.size() == 18 && text >= "12" && text < "15";
  const auto ticks = fits ? read_digits(text) : std::nullopt;
  return ticks ? Parsed(static_cast<Time>(*ticks / 10) - kFrom1601To1970) : std::nullopt;
}

const char* unit_name(std::uint64_t unit) {
  if (unit == kInSpreadsheetDays) return "days";
  if (unit == kInSeconds) return "s";
  if (unit == kInMilliseconds) return "ms";
  return unit == kInMicroseconds ? "us" : "ns";
}

std::uint64_t unit_by_magnitude(std::string_view number) {
  const Parsed<Time> thousands = read_time_in(kInNanoseconds, number);
  if (!thousands) return 0;
  std::uint64_t unit = kInSeconds;
  for (Time rest = *thousands; rest >= 100'000'000 && unit > 1; rest /= 1000) unit /= 1000;
  return unit;
}

bool is_compact_date(std::string_view text) {
  return text.size() == 14 && read_digits(text) && read_date(text);
}

Parsed<Time> read_duration_with_units(std::string_view text) {
  constexpr auto kUnits =
      std::to_array<std::pair<std::string_view, std::uint64_t>>({{"ns", kInNanoseconds},
                                                                 {"us", kInMicroseconds},
                                                                 {"µs", kInMicroseconds},
                                                                 {"ms", kInMilliseconds},
                                                                 {"s", kInSeconds},
                                                                 {"m", 60 * kInSeconds},
                                                                 {"h", 3600 * kInSeconds}});
  Time sum = 0;
  while (!text.empty()) {
    const std::string_view number = text.substr(0, text.find_first_not_of("0123456789.,"));
    text = without_blanks(text.substr(number.size()));
    const auto* unit =
        std::ranges::find_if(kUnits, [&](const auto& one) { return text.starts_with(one.first); });
    if (number.empty() || unit == kUnits.end()) return std::nullopt;
    text.remove_prefix(unit->first.size());
    const Parsed<Time> part = read_duration_in(std::min(unit->second, kInSeconds), number);
    if (!part) return std::nullopt;
    sum += *part * static_cast<Time>(std::max<std::uint64_t>(unit->second / kInSeconds, 1));
    if (sum > kLongestDuration) return std::nullopt;
  }
  return sum;
}

std::string add_durations(std::string_view one, std::string_view other) {
  const Parsed<Time> first = read_duration_in(kInSeconds, one);
  const Parsed<Time> second = read_duration_in(kInSeconds, other);
  if (!first || *first == kNoDuration || !second || *second == kNoDuration)
    return std::string(second || !first ? one : other);
  return fmt::format("{}.{:06}", (*first + *second) / kSecond, (*first + *second) % kSecond);
}

}  // namespace cachecast
