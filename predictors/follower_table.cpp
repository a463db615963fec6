#include "predictors/follower_table.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace cachecast {

void FollowerTable::Row::add_occurrence(RequestIndex now) {
  constexpr float kMostOccurrences = 128;
  if (++occurrences_ <= kMostOccurrences) return;
  occurrences_ /= 2;
  since_ = std::midpoint(since_, now);
  for (Follower& follower : followers_) follower.count /= 2;
}

float FollowerTable::Row::add_follower(ObjectId object, float count) {
  for (Follower& follower : std::span(followers_).first(follower_count_)) {
    if (follower.object == object) return std::exchange(follower.count, follower.count + count);
  }
  Follower& rarest = follower_count_ < followers_.size()
                         ? followers_[follower_count_++]
                         : *std::ranges::min_element(followers_, {}, &Follower::count);
  rarest = rarest.count <= count ? Follower{object, count}
                                 : Follower{rarest.object, rarest.count - count};
  return 0;
}

FollowerTable::FollowerTable(Bytes memory)
    : most_rows_(std::clamp<Bytes>(memory / (sizeof(Row) + 4 * sizeof(buckets_[0])), 1, kNoRow)),
      buckets_(64, kNoRow) {}

FollowerTable::Row& FollowerTable::find_or_add(const Context& context) {
  std::uint32_t place = place_of(context);
  if (place != kNoRow) {
    rows_[place].was_used_ = true;
    return rows_[place];
  }
  place = rows_.size() < most_rows_ ? add_place() : free_a_place();
  rows_[place].context_ = context;
  link(place);
  return rows_[place];
}

std::uint32_t FollowerTable::add_place() {
  const auto count = static_cast<std::uint32_t>(rows_.size());
  if (2 * rows_.size() >= buckets_.size()) {
    buckets_.assign(2 * buckets_.size(), kNoRow);
    for (std::uint32_t place = 0; place < count; ++place) link(place);
  }
  if (count == rows_.capacity()) rows_.reserve(std::min(2 * rows_.size() + 1, most_rows_));
  rows_.emplace_back();
  return count;
}

/// By the clock algorithm.
std::uint32_t FollowerTable::free_a_place() {
  do {
    hand_ = hand_ + 1 == rows_.size() ? 0 : hand_ + 1;
  } while (std::exchange(rows_[hand_].was_used_, false));
  std::uint32_t* reference = &buckets_[bucket_of(rows_[hand_].context_)];
  while (*reference != hand_) reference = &rows_[*reference].next_in_bucket_;
  *reference = std::exchange(rows_[hand_], {}).next_in_bucket_;
  return hand_;
}

void FollowerTable::link(std::uint32_t place) {
  rows_[place].next_in_bucket_ = std::exchange(buckets_[bucket_of(rows_[place].context_)], place);
}

}  // namespace cachecast
