#pragma once

#include <map>
#include <string>

#include "include/cachecast/run.hpp"
#include "tests/support/printers.hpp"

namespace cachecast::testing {

/// One client requests the one-letter URLs of `letters`, `gap` apart. Spaces are ignored.
/// Sizes default to 1.
Trace letter_trace(std::string_view letters, const std::map<char, Bytes>& sizes = {},
                   Time gap = kSecond);

/// Requests such as "0a 1.5b 9a2": the second, the URL's letter and, from 0, the client. An object
/// has 100 bytes unless `sizes` says otherwise.
Trace timed_trace(std::string_view requests, const std::map<char, Bytes>& sizes = {});

/// Flags of the command line without their dashes, such as "ttl=10s revalidate".
RunOptions options_from(std::string_view flags);

struct RandomTraceShape {
  int requests = 1500;
  int objects = 60;
  SizeRule size_rule = SizeRule::typical;
};

/// A few clients who follow links among objects of skewed popularity and size, so that there is
/// something to cache and to learn. Many sizes are equal, to provoke ties, and some change.
Trace random_trace(std::uint64_t seed, const RandomTraceShape& shape = {});

/// Runs one cell, written as on the command line.
Result simulate(const Trace& trace, const std::string& policy, const std::string& size,
                const std::string& prefetcher = "none", const RunOptions& options = {});

/// `letters`, with the requests that hit in capitals.
std::string marked_hits(const std::string& policy, const std::string& size, std::string letters,
                        const std::map<char, Bytes>& sizes = {});

}  // namespace cachecast::testing
