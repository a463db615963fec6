// libCacheSim's oracleGeneral: packed records without a header.

#include <array>
#include <charconv>
#include <cstring>

#include "base/error.hpp"
#include "traces/binary/oracle_record.hpp"
#include "traces/reading/format.hpp"

namespace cachecast {
namespace {

OracleRecord take_record(std::string_view& bytes) {
  OracleRecord record{};
  std::memcpy(&record, bytes.data(), sizeof record);
  bytes.remove_prefix(sizeof record);
  return record;
}

/// No text, even in UTF-16, has three bytes of zeros or of ones where each next use ends.
bool is_oracle_general(std::string_view head) {
  constexpr std::int64_t kMostRecords = std::int64_t{1} << 40;
  bool has_a_size = false;
  while (head.size() >= sizeof(OracleRecord)) {
    const OracleRecord record = take_record(head);
    const bool is_last_use = record.next_use == std::numeric_limits<std::int64_t>::max();
    if (!is_last_use && (record.next_use < -2 || record.next_use > kMostRecords)) return false;
    has_a_size = has_a_size || record.size > 0;
  }
  return has_a_size;
}

constexpr std::size_t kRecordsInAChunk = 8192;
constexpr std::size_t kRecordBytes = kRecordsInAChunk * sizeof(OracleRecord);
constexpr std::size_t kMostIdDigits = 20;

/// Filters go by names. So ids become names in `digits`, all of them first: a name that is hashed
/// just after its bytes were written one by one stalls the processor.
[[gnu::flatten]] void parse_oracle_records(std::string_view bytes, std::span<char> digits,
                                           Cleaner& cleaner) {
  std::array<char*, kRecordsInAChunk + 1> starts{digits.data()};
  std::size_t count = 0;
  for (std::string_view rest = bytes; !rest.empty(); ++count) {
    starts[count + 1] =
        std::to_chars(starts[count], starts[count] + kMostIdDigits, take_record(rest).id).ptr;
  }
  cleaner.borrow_from({digits.data(), digits.size()});
  for (std::size_t index = 0; index < count && !cleaner.full(); ++index) {
    const OracleRecord record = take_record(bytes);
    const std::string_view id(starts[index], starts[index + 1]);
    cleaner.advance();
    cleaner.add_static({.arrival = record.seconds * kSecond, .url = id, .size = record.size}, id);
  }
}

[[gnu::flatten]] void parse_oracle_numbers(std::string_view bytes, Cleaner& cleaner) {
  while (!bytes.empty() && !cleaner.full()) {
    const OracleRecord record = take_record(bytes);
    cleaner.advance();
    if (cleaner.add_numbered({record.id, record.seconds, record.size})) continue;
    const std::string id = std::to_string(record.id);
    cleaner.add({.arrival = record.seconds * kSecond, .url = id}, id);
  }
}

ChunkReader read_oracle_general(Input input) {
  return [input = std::make_shared<Input>(std::move(input))](Chunk& chunk) {
    chunk.buffer.resize(kRecordBytes + kRecordsInAChunk * kMostIdDigits);
    const std::span<char> space(chunk.buffer);
    const std::string_view bytes(space.data(), input->read(space.first(kRecordBytes)));
    if (bytes.size() % sizeof(OracleRecord) != 0) {
      throw Error("the oracleGeneral trace is truncated: its last record is not whole");
    }
    chunk.parse = [=](Cleaner& cleaner) {
      if (cleaner.takes_numbered_rows()) {
        parse_oracle_numbers(bytes, cleaner);
      } else {
        parse_oracle_records(bytes, space.subspan(kRecordBytes), cleaner);
      }
    };
    return !bytes.empty();
  };
}

const FormatRegistration kOracleGeneralFormat({
    .name = "oracleGeneral",
    .size_rule = SizeRule::logged,
    .rank = 1,
    .recognises = is_oracle_general,
    .read = read_oracle_general,
});

}  // namespace
}  // namespace cachecast
