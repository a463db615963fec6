#pragma once

#include <limits>
#include <memory_resource>
#include <vector>

#include "traces/building/name_table.hpp"
#include "traces/trace_builder.hpp"

namespace cachecast {

/// As a request's size: the line does not tell the size of its object.
inline constexpr Bytes kUnknownSize = std::numeric_limits<Bytes>::max();

/// A few thousand requests with their names hashed, ready for a RequestTable.
class RequestBatch {
 public:
  struct Row {
    HashedName url;
    HashedName client;
    Time time;
    Bytes size;
    Time origin_duration;
    std::uint32_t rank;
    CacheResult cache_result;
  };

  /// What few requests have, kept apart so that the others do not pay for it.
  struct Detail {
    std::size_t row;
    Bytes partial_size;
    Time ttl;
    bool bounds_size;
  };

  /// A request whose object has a number for a name, and that tells nothing else.
  struct NumberedRow {
    std::uint64_t number;
    std::uint32_t seconds;
    std::uint32_t size;  ///< 0 if it is not known.
  };

  /// A batch has rows of one kind only.
  void add_numbered(const NumberedRow& row) { numbered_rows_.push_back(row); }

  /// Names within `text` are not copied, so it must last until clear().
  void borrow_from(std::string_view text) { borrowed_ = text; }

  void add(const Request& request) {
    if (size_ == rows_.size()) grow();
    if (request.partial_size != kWholeObject || request.ttl != kNoDuration)
      add_detail({size_, request.partial_size, request.ttl, request.bounds_size});
    Row& row = rows_[size_++];
    keep(request.url, row.url);
    keep(request.client, row.client);
    row.time = request.time;
    row.size = request.size;
    row.origin_duration = request.origin_duration;
    row.rank = request.rank;
    row.cache_result = request.cache_result;
  }

  void clear();

  std::span<const Row> rows() const { return {rows_.data(), size_}; }
  std::span<const NumberedRow> numbered_rows() const { return numbered_rows_; }
  std::span<const Detail> details() const { return details_; }

 private:
  void keep(std::string_view name, HashedName& kept) {
    const auto offset = reinterpret_cast<std::uintptr_t>(name.data()) -
                        reinterpret_cast<std::uintptr_t>(borrowed_.data());
    kept.text = offset < borrowed_.size() || name.empty() ? name.data() : copy(name);
    kept.length = static_cast<std::uint32_t>(name.size());
    kept.hash = name.empty() ? 0 : static_cast<std::uint32_t>(hash_name(name));
  }
  const char* copy(std::string_view name);
  void grow();
  void add_detail(Detail detail);

  std::vector<Row> rows_;
  std::vector<NumberedRow> numbered_rows_;
  std::vector<Detail> details_;
  std::size_t size_ = 0;
  std::string_view borrowed_;
  std::pmr::monotonic_buffer_resource copies_;
};

}  // namespace cachecast
