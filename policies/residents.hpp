#pragma once

#include <variant>

#include "base/large_vector.hpp"
#include "base/random.hpp"
#include "include/cachecast/access.hpp"

namespace cachecast {

/// The parameters of a policy that has Residents, after its own.
inline std::vector<Parameter> with_draw_parameters(std::uint64_t draws,
                                                   std::vector<Parameter> own = {}) {
  own.push_back(
      param::count("draws", draws, "the random objects to rank at each eviction", 1, 10'000));
  own.push_back(param::count("seed", 1, "seeds the draws", 0));
  return own;
}

/// The cached objects, for a policy whose ranks change with time and so cannot be kept in order. It
/// ranks a few random ones at each eviction. All that a rank needs should be in `State`, which lies
/// close together for all residents.
template <class State = std::monostate>
class Residents {
 public:
  struct Resident {
    ObjectId object;
    [[no_unique_address]] State state;
  };

  explicit Residents(const PolicyContext& context)
      : places_(context.object_count),
        draws_(context.parameters.count("draws")),
        random_(context.parameters.count("seed")) {
    residents_.reserve(context.object_count);
  }

  std::size_t count() const { return residents_.size(); }
  Random& random() { return random_; }
  State& operator[](ObjectId object) { return residents_[places_[object]].state; }
  void preload(ObjectId object) const { load_ahead(&places_[object]); }

  void add(ObjectId object, const State& state = {}) {
    places_[object] = static_cast<ObjectId>(count());
    residents_.push_back({object, state});
  }
  void erase(ObjectId object) {
    places_[residents_.back().object] = places_[object];
    residents_[places_[object]] = residents_.back();
    residents_.pop_back();
  }

  /// As many different ones as there are draws, or all. Valid until the next change.
  std::span<const Resident> draw_distinct() {
    const std::size_t drawn = std::min(draws_, count());
    for (std::size_t place = 0; place < drawn; ++place) {
      Resident& other = residents_[place + random_.below(count() - place)];
      std::swap(places_[residents_[place].object], places_[other.object]);
      std::swap(residents_[place], other);
    }
    return std::span(residents_).first(drawn);
  }

  /// By `rank_of(resident)`: of the draws, or of all if there are no more than that. There must be
  /// one.
  template <class Rank>
  ObjectId lowest(Rank rank_of) {
    return lowest_with_rank(rank_of).first;
  }
  template <class Rank>
  std::pair<ObjectId, double> lowest_with_rank(Rank rank_of) {
    const bool ranks_all = count() <= draws_;
    // A copy of the generator runs one eviction ahead, and has those draws loaded in time.
    Random random = random_;
    Random ahead = random_;
    ahead.skip(draws_);
    Resident* lowest = nullptr;
    double least = 0;
    for (std::size_t draw = 0; draw < (ranks_all ? count() : draws_); ++draw) {
      load_ahead(&residents_[ahead.below(count())]);
      Resident& resident = residents_[ranks_all ? draw : random.below(count())];
      if (const double rank = rank_of(resident); lowest == nullptr || rank < least) {
        lowest = &resident;
        least = rank;
      }
    }
    random_ = random;
    return {lowest->object, least};
  }

 private:
  LargeVector<Resident> residents_;
  LargeVector<ObjectId> places_;
  std::size_t draws_;
  Random random_;
};

}  // namespace cachecast
