#include "predictors/next_request_odds.hpp"

#include <algorithm>

namespace cachecast {
namespace {

using Context = FollowerTable::Context;

/// Calls `visit` with the contexts that start at `newest` and their lengths, shortest first.
void for_each_context(const ObjectId* newest, auto visit) {
  Context context;
  context.fill(kNoObject);
  for (std::size_t length = 0; length < context.size() && newest[length] != kNoObject; ++length) {
    context[length] = newest[length];
    visit(context, length + 1);
  }
}

}  // namespace

NextRequestOdds::NextRequestOdds(const TrainingContext& context, Bytes memory)
    : trace_(context.trace), history_(context), first_(context.requests.begin), table_(memory) {
  for (RequestIndex request = first_; request < context.requests.end; ++request) {
    learn_follower(request);
    learn_context(request);
  }
}

NextRequestOdds::Trail NextRequestOdds::trail_at(RequestIndex request, std::size_t length) const {
  Trail trail;
  trail.fill(kNoObject);
  for (std::size_t place = 0; place < length && request != kNoRequest && request >= first_;
       ++place, request = history_.before(request))
    trail[place] = trace_.objects[request];
  return trail;
}

Context NextRequestOdds::context_at(RequestIndex request) const {
  Context context;
  std::copy_n(trail_at(request, context.size()).begin(), context.size(), context.begin());
  return context;
}

void NextRequestOdds::learn_follower(RequestIndex request) {
  const Trail trail = trail_at(request, Trail().size());
  // A farther one counts for less, since there will be another chance to hint it.
  float count = 1;
  // What came before a repeat has been credited with it already.
  for (std::size_t back = 1; back <= kFarthestFollower && trail[back] != trail[0]; ++back) {
    for_each_context(&trail[back], [&](const Context& context, std::size_t length) {
      FollowerTable::Row& row = table_.find_or_add(context);
      if (const float before = row.add_follower(trail[0], count); before > 0)
        trust_.note_kept({length, row.occurrences() - 1, before}, count);
    });
    count /= 2;
  }
}

void NextRequestOdds::learn_context(RequestIndex request) {
  for_each_context(context_at(request).data(), [&](const Context& context, std::size_t length) {
    FollowerTable::Row& row = table_.find_or_add(context);
    for (const FollowerTable::Follower& follower : row.followers())
      trust_.note_promise({length, row.occurrences(), follower.count});
    row.add_occurrence(requests_);
  });
  ++requests_;
  bytes_ += static_cast<double>(trace_.size_of_request(request));
}

void NextRequestOdds::guess(const Context& longest, double stay, std::vector<Hint>& guesses) const {
  constexpr float kSurest = 0.99F;
  guesses.clear();
  for_each_context(longest.data(), [&](const Context& context, std::size_t length) {
    const FollowerTable::Row* row = table_.find(context);
    if (row == nullptr) return;
    // What the shorter contexts say counts as this many occurrences of a longer one.
    const float shorter = length == 1 ? 0 : 2;
    const float whole = std::max(1.0F, row->occurrences()) + shorter;
    for (Hint& guess : guesses) guess.confidence *= shorter / whole;
    for (const auto& [object, count] : row->followers()) {
      auto guess = std::ranges::find(guesses, object, &Hint::object);
      if (guess == guesses.end()) guess = guesses.insert(guess, {object, 0});
      guess->confidence += trust_.trusted_count({length, row->occurrences(), count}) / whole;
    }
  });
  for (Hint& guess : guesses) {
    guess.confidence += (1 - guess.confidence) * chance_among_others(guess.object, stay);
    guess.confidence = std::min(guess.confidence, kSurest);
  }
}

/// It is played down, since the object's not being cached speaks against its rate.
float NextRequestOdds::chance_among_others(ObjectId object, double stay) const {
  constexpr double kMost = 0.3;
  const FollowerTable::Row* row = table_.find({object, kNoObject, kNoObject});
  const double requests = row == nullptr ? 0 : row->rate(requests_) * stay / 2;
  return static_cast<float>(std::min(requests / (1 + requests), kMost));
}

}  // namespace cachecast
