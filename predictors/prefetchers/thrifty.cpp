#include <algorithm>
#include <cachecast/prefetcher.hpp>
#include <cmath>
#include <limits>
#include <optional>

#include "base/text.hpp"
#include "predictors/hint_table.hpp"
#include "predictors/next_request_odds.hpp"

namespace cachecast {
namespace {

constexpr double kBytesInMegabyte = 1e6;
constexpr double kNeverWorthIt = std::numeric_limits<double>::infinity();

/// A right prefetch costs no extra bytes, and a wrong one its size. So a hint is worth its expected
/// hits for each byte that it is expected to waste, and is given if that is above a price.
class Thrifty final : public PrefetchModel {
 public:
  explicit Thrifty(const TrainingContext& context)
      : trace_(context.trace),
        odds_(context, context.parameters.bytes("memory")),
        extra_(context.parameters.share("extra").value()),
        learns_online_(context.parameters.is_on("online")) {
    if (context.parameters.is_on("price"))
      fixed_price_ = context.parameters.real("price") / kBytesInMegabyte;
  }

  std::unique_ptr<Prefetcher> start(const Capacity& capacity) const override {
    return std::make_unique<Hinter>(*this, capacity);
  }

  /// The hints at the price that steering starts from, but for those that a shorter context gives.
  Explanation explain() const override {
    Table details{{"context", "hint", "confidence", "hits_per_wasted_mb", "recently_seen"}, {}};
    const double price = fixed_price_.value_or(usual_price(odds_));
    std::size_t contexts = 0;
    for (const NextRequestOdds::Level& level : odds_.levels()) {
      contexts += level.table.rows().size();
      for (const FollowerTable::Row& row : level.table.rows())
        explain_row(row, level.length, price, details);
    }
    sort_rows(details, "recently_seen");
    return {{{"contexts", contexts},
             {"price", price < kNeverWorthIt ? Value(price * kBytesInMegabyte) : Value()},
             {"rules", details.rows.size()}},
            std::move(details)};
  }

 private:
  class Hinter final : public Prefetcher {
   public:
    Hinter(const Thrifty& model, const Capacity& capacity) : model_(model), capacity_(capacity) {
      if (model.learns_online_) learner_.emplace(model.odds_);
    }

    void watch(const TrafficMeter& meter) override { meter_ = &meter; }

    std::span<const Hint> hints(RequestIndex request) override {
      // A wrong prefetch stays for about as many requests as the cache holds objects.
      const double stay = ratio(capacity_.amount, capacity_.in_objects ? 1 : odds().mean_size());
      const NextRequestOdds::Trail trail = odds().trail_at(request);
      if (learner_) learner_->learn_follower(trail);
      odds().guess(NextRequestOdds::longest_context(trail), stay, hints_);
      if (learner_) learner_->learn_context(trail, request);
      // In a cache of slots even a tiny object evicts a whole one, which may have to come again.
      const double eviction = capacity_.in_objects ? odds().mean_size() / 3 : 0;
      model_.keep_worth(model_.fixed_price_ ? *model_.fixed_price_ : steered_price(request),
                        eviction, hints_);
      // More than the cache holds would only evict the better ones.
      std::uint64_t room = capacity_.amount;
      std::erase_if(hints_, [&](const Hint& hint) {
        const std::uint64_t size = capacity_.charge(model_.trace_.object_sizes[hint.object]);
        if (size > room) return true;
        room -= size;
        return false;
      });
      return hints_;
    }

   private:
    const NextRequestOdds& odds() const { return learner_ ? *learner_ : model_.odds_; }

    /// It grows e times for each fifteenth of the allowance that the extra traffic is over it.
    double steered_price(RequestIndex request) const {
      constexpr double kSteepness = 15;
      const double usual = model_.usual_price(odds());
      if (meter_ == nullptr) return usual;
      const Traffic traffic = (*meter_)(request);
      const auto baseline = static_cast<double>(traffic.without_prefetching);
      const double allowed = model_.extra_ * baseline;
      if (allowed == 0) return kNeverWorthIt;
      const double over = (static_cast<double>(traffic.bytes) - baseline) / allowed - 1;
      // By then it spends next to nothing, so a steep rise would lose hits and repay no faster.
      const double gentle_rise = 2.5 + 2 * std::log1p(std::max(0.0, over));
      return usual * std::exp(std::min(kSteepness * over, gentle_rise));
    }

    const Thrifty& model_;
    Capacity capacity_;
    std::optional<NextRequestOdds> learner_;  ///< The model is shared, so it learns in a copy.
    const TrafficMeter* meter_ = nullptr;
    std::vector<Hint> hints_;
  };

  void explain_row(const FollowerTable::Row& row, std::size_t length, double price,
                   Table& details) const {
    const auto hints_after = [&](const FollowerTable::Context& context) {
      std::vector<Hint> hints;
      odds_.guess(context, 0, hints);
      keep_worth(price, 0, hints);
      return hints;
    };
    FollowerTable::Context shorter = row.context();
    shorter[length - 1] = kNoObject;
    const std::vector<Hint> known = hints_after(shorter);
    std::vector<std::string> urls;
    for (const ObjectId object : std::span(row.context()).first(length))
      urls.emplace(urls.begin(), trace_.urls[object]);
    for (const Hint& hint : hints_after(row.context())) {
      if (std::ranges::count(known, hint.object, &Hint::object) > 0) continue;
      details.rows.push_back({join(urls, " > "), trace_.urls[hint.object], shown_confidence(hint),
                              worth(hint, 0) * kBytesInMegabyte, std::lround(row.occurrences())});
    }
  }

  /// Where steering starts. On web logs, extra traffic is roughly inverse to the price, and is
  /// about a thirtieth where a hit may waste one object of the mean size.
  double usual_price(const NextRequestOdds& odds) const {
    return extra_ == 0 ? kNeverWorthIt : 1 / (30 * extra_ * odds.mean_size());
  }

  /// A wrong prefetch wastes its own bytes and those of `eviction`.
  double worth(const Hint& hint, double eviction) const {
    const double waste = static_cast<double>(trace_.object_sizes[hint.object]) + eviction;
    return hint.confidence / ((1.0 - hint.confidence) * waste);
  }

  /// Leaves the best first.
  void keep_worth(double price, double eviction, std::vector<Hint>& hints) const {
    std::erase_if(hints, [&](const Hint& hint) { return worth(hint, eviction) <= price; });
    std::ranges::sort(hints, std::greater(), [&](const Hint& hint) {
      return std::pair(worth(hint, eviction), hint.object);
    });
  }

  const Trace& trace_;
  NextRequestOdds odds_;
  double extra_;
  std::optional<double> fixed_price_;  ///< In hits for a wasted byte.
  bool learns_online_;
};

const PrefetcherRegistration<Thrifty> kThriftyPrefetcher(
    {.name = "thrifty",
     .summary = "Hints what buys most hits for the bytes at risk, and keeps to a share of extra "
                "traffic.",
     .grade = Grade::ours,
     .parameters = {
         param::share("extra", "5%", "the origin traffic to add, evictions included", 100),
         param::off_by_default(param::real(
             "price", 0, "in place of extra: the hits that a hint must promise for each MB wasted",
             0, 1e12)),
         param::bytes("memory", "200MB", "the most that its counts may take"),
         param::toggle("online", true, "go on learning after the training part")}});

}  // namespace
}  // namespace cachecast
