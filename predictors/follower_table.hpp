#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <span>

#include "base/large_vector.hpp"
#include "include/cachecast/trace.hpp"

namespace cachecast {

/// Counts what follows each context, in bounded memory. Counts fade, so that it follows change.
class FollowerTable {
 public:
  static constexpr std::size_t kLongestContext = 3;
  /// The latest objects of a visit, newest first. A shorter one ends in kNoObject.
  using Context = std::array<ObjectId, kLongestContext>;

  struct Follower {
    ObjectId object = kNoObject;
    float count = 0;  ///< 0 in a free place.
  };

  class Row {
   public:
    const Context& context() const { return context_; }
    float occurrences() const { return occurrences_; }
    std::span<const Follower> followers() const { return {followers_.data(), follower_count_}; }
    /// Its repeats lately, for each request. `now` counts the requests so far.
    double rate(RequestIndex now) const {
      return ratio(std::max(0.0F, occurrences_ - 1), now - since_);
    }

    void add_occurrence(RequestIndex now);
    /// Returns the count that it had. With no place free, the rarest follower pays for a new one,
    /// and leaves once it has nothing left.
    float add_follower(ObjectId object, float count);

   private:
    friend FollowerTable;

    Context context_{};
    std::uint32_t next_in_bucket_ = 0;
    float occurrences_ = 0;
    RequestIndex since_ = 0;
    std::uint8_t follower_count_ = 0;
    bool was_used_ = false;
    std::array<Follower, 20> followers_;
  };

  explicit FollowerTable(Bytes memory);

  std::span<const Row> rows() const { return rows_; }
  /// Null if there is none.
  const Row* find(const Context& context) const {
    const std::uint32_t place = place_of(context);
    return place == kNoRow ? nullptr : &rows_[place];
  }
  /// Valid until the next call. In a full table, a new row replaces one that was not used lately.
  Row& find_or_add(const Context& context);

 private:
  static constexpr std::uint32_t kNoRow = kNoObject;

  std::size_t bucket_of(const Context& context) const {
    std::uint64_t hash = 0;
    for (const ObjectId object : context) hash = (hash + object) * 0x9e3779b97f4a7c15;
    return hash >> std::countl_zero(buckets_.size() - 1);
  }
  std::uint32_t place_of(const Context& context) const {
    std::uint32_t place = buckets_[bucket_of(context)];
    // Unlike ==, this form does not call memcmp.
    while (place != kNoRow && !std::ranges::equal(rows_[place].context_, context, std::equal_to()))
      place = rows_[place].next_in_bucket_;
    return place;
  }
  std::uint32_t add_place();
  std::uint32_t free_a_place();
  void link(std::uint32_t place);

  std::size_t most_rows_;
  LargeVector<Row> rows_;
  LargeVector<std::uint32_t> buckets_;  ///< Each holds the first row of a chain.
  std::uint32_t hand_ = 0;
};

}  // namespace cachecast
