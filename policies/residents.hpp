#pragma once

#include "base/large_vector.hpp"
#include "base/random.hpp"
#include "include/cachecast/access.hpp"

namespace cachecast {

/// The cached objects, for a policy whose ranks change with time and so cannot be kept in order. It
/// ranks a few random ones at each eviction.
class Residents {
 public:
  /// The policy must declare these.
  static std::vector<Parameter> with_declarations(std::uint64_t draws,
                                                  std::vector<Parameter> own = {}) {
    own.push_back(
        param::count("draws", draws, "the random objects to rank at each eviction", 1, 10'000));
    own.push_back(param::count("seed", 1, "seeds the draws", 0));
    return own;
  }

  explicit Residents(const PolicyContext& context)
      : objects_(context.object_count),
        places_(context.object_count),
        draws_(context.parameters.count("draws")),
        random_(context.parameters.count("seed")) {}

  ObjectId count() const { return count_; }
  Random& random() { return random_; }

  void add(ObjectId object) {
    places_[object] = count_;
    objects_[count_++] = object;
  }
  void erase(ObjectId object) {
    const ObjectId last = objects_[--count_];
    objects_[places_[object]] = last;
    places_[last] = places_[object];
  }

  /// As many different objects as there are draws, or all. Valid until the next change.
  std::span<const ObjectId> draw_distinct() {
    const auto count = static_cast<ObjectId>(std::min<std::uint64_t>(draws_, count_));
    for (ObjectId place = 0; place < count; ++place) {
      ObjectId& other = objects_[place + random_.below(count_ - place)];
      std::swap(places_[objects_[place]], places_[other]);
      std::swap(objects_[place], other);
    }
    return {objects_.data(), count};
  }

  /// Of the draws, or of all objects if there are no more than that. There must be one.
  template <class Rank>
  ObjectId lowest(Rank rank_of) {
    const bool ranks_all = count_ <= draws_;
    ObjectId lowest = kNoObject;
    double least = 0;
    for (std::uint64_t draw = 0; draw < (ranks_all ? count_ : draws_); ++draw) {
      const ObjectId object = objects_[ranks_all ? draw : random_.below(count_)];
      if (const double rank = rank_of(object); lowest == kNoObject || rank < least) {
        lowest = object;
        least = rank;
      }
    }
    return lowest;
  }

 private:
  LargeVector<ObjectId> objects_;
  LargeVector<ObjectId> places_;
  ObjectId count_ = 0;
  std::uint64_t draws_;
  Random random_;
};

}  // namespace cachecast
