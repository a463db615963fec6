#include "traces/trace_statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "traces/trace_warnings.hpp"
#include "traces/values/dates.hpp"
#include "traces/visits.hpp"

namespace cachecast {
namespace {

struct ObjectUse {
  Bytes size = 0;
  std::uint64_t requests = 0;
  Bytes bytes = 0;
};

struct UseSum {
  std::uint64_t objects = 0;
  Bytes sizes = 0;
  std::uint64_t requests = 0;
  Bytes bytes = 0;

  void add(const ObjectUse& use) {
    ++objects;
    sizes += use.size;
    requests += use.requests;
    bytes += use.bytes;
  }
};

/// The most requested first.
std::vector<ObjectUse> object_uses(const Trace& trace) {
  std::vector<ObjectUse> uses(trace.object_count());
  for (RequestIndex request = 0; request < trace.request_count(); ++request) {
    ObjectUse& use = uses[trace.objects[request]];
    use.size = trace.object_sizes[trace.objects[request]];
    ++use.requests;
    use.bytes += trace.sent_bytes(request);
  }
  std::ranges::stable_sort(uses, std::greater(), &ObjectUse::requests);
  return uses;
}

/// By nearest rank. It reorders `values`.
template <class Number>
Number percentile_of(std::vector<Number>& values, std::size_t percent) {
  const auto place =
      values.begin() + static_cast<std::ptrdiff_t>((values.size() * percent + 99) / 100 - 1);
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

/// The slope of log requests against log rank, by least squares. Objects that were requested once
/// are left out: their flat tail shows the trace's length, not the law.
std::optional<double> zipf_exponent(const std::vector<ObjectUse>& uses) {
  double count = 0;
  double sum_x = 0;
  double sum_y = 0;
  double sum_xx = 0;
  double sum_xy = 0;
  for (const ObjectUse& use : uses) {
    if (use.requests < 2) break;
    const double x = std::log(++count);
    const double y = std::log(static_cast<double>(use.requests));
    sum_x += x;
    sum_y += y;
    sum_xx += x * x;
    sum_xy += x * y;
  }
  if (count < 3) return std::nullopt;
  return std::max(0.0, (sum_x * sum_y - count * sum_xy) / (count * sum_xx - sum_x * sum_x));
}

class StatisticsMaker {
 public:
  explicit StatisticsMaker(const Trace& trace) : trace_(trace), uses_(object_uses(trace)) {
    for (const ObjectUse& use : uses_) all_.add(use);
  }

  TraceStatistics make() const {
    TraceStatistics statistics{{}, size_classes(), popularity_classes()};
    const auto add = [&](std::string_view prefix, const Record& fields, bool is_known) {
      for (const auto& [name, value] : fields) {
        statistics.summary.set(std::string(prefix) + name, is_known ? value : Value());
      }
    };
    const std::uint64_t marked = trace_.origin.logged_hits + trace_.origin.logged_misses;
    add("period.", period(), trace_.has_times);
    add("working_set.", working_set(), true);
    add("working_set.", busiest_hour(), trace_.has_times);
    add("size.", size_percentiles(), trace_.has_sizes);
    add("popularity.", {{"zipf_exponent", zipf_exponent(uses_)}}, true);
    add("visits.", visits(), trace_.has_times && names_clients(trace_));
    add("log.",
        {{"requests", marked},
         {"hits", trace_.origin.logged_hits},
         {"hit_ratio", trace_.origin.logged_hit_ratio()}},
        marked > 0);
    return statistics;
  }

 private:
  Value if_sized(const Value& value) const { return trace_.has_sizes ? value : Value(); }

  Record period() const {
    return {{"first", format_iso_date(trace_.times.front())},
            {"last", format_iso_date(trace_.times.back())},
            {"seconds", ratio(trace_.times.back() - trace_.times.front(), kSecond)}};
  }

  Record working_set() const {
    UseSum once;
    for (const ObjectUse& use : uses_) {
      if (use.requests == 1) once.add(use);
    }
    return {{"objects", all_.objects},
            {"bytes", if_sized(all_.sizes)},
            {"requested_bytes", if_sized(all_.bytes)},
            {"one_hit_objects", once.objects},
            {"one_hit_share", ratio(once.objects, all_.objects)},
            {"one_hit_bytes", if_sized(once.sizes)},
            {"repeat_share", ratio(all_.requests - all_.objects, all_.requests)}};
  }

  /// The most distinct objects, and bytes of them, in any hour counted from the first request.
  Record busiest_hour() const {
    std::vector<Time> last_hour(trace_.object_count(), -1);
    Time hour = 0;
    UseSum current;
    UseSum most;
    for (RequestIndex request = 0; request < trace_.request_count(); ++request) {
      const Time now = (trace_.times[request] - trace_.times.front()) / kHour;
      if (std::exchange(hour, now) != now) current = {};
      const ObjectId object = trace_.objects[request];
      if (std::exchange(last_hour[object], now) == now) continue;
      current.add({.size = trace_.object_sizes[object]});
      most.objects = std::max(most.objects, current.objects);
      most.sizes = std::max(most.sizes, current.sizes);
    }
    return {{"peak_hour_objects", most.objects}, {"peak_hour_bytes", if_sized(most.sizes)}};
  }

  Record size_percentiles() const {
    std::vector<Bytes> sizes(trace_.object_sizes.begin(), trace_.object_sizes.end());
    return {{"mean", ratio(all_.sizes, all_.objects)},
            {"median", percentile_of(sizes, 50)},
            {"p90", percentile_of(sizes, 90)},
            {"p99", percentile_of(sizes, 99)},
            {"largest", percentile_of(sizes, 100)},
            {"mean_requested", ratio(all_.bytes, all_.requests)}};
  }

  Record visits() const {
    const Visits all(trace_, {0, trace_.request_count()});
    std::vector<std::size_t> lengths;
    std::vector<Time> durations;
    for (std::size_t visit = 0; visit < all.size(); ++visit) {
      lengths.push_back(all[visit].size());
      durations.push_back(trace_.times[all[visit].back()] - trace_.times[all[visit].front()]);
    }
    return {{"count", all.size()},
            {"mean_requests", ratio(trace_.request_count(), all.size())},
            {"median_requests", percentile_of(lengths, 50)},
            {"median_seconds", ratio(percentile_of(durations, 50), kSecond)}};
  }

  std::vector<Record> size_classes() const {
    std::vector<UseSum> sums;
    for (const ObjectUse& use : uses_) {
      std::size_t power = 0;
      for (Bytes size = use.size; size >= 10; size /= 10) ++power;
      sums.resize(std::max(sums.size(), power + 1));
      sums[power].add(use);
    }
    std::vector<Record> classes;
    Bytes from = 1;
    for (const UseSum& sum : sums) {
      if (trace_.has_sizes && (sum.objects > 0 || !classes.empty())) {
        classes.push_back({{"from", from}, {"below", 10 * from}});
        classes.back().set_all(shares_of(sum));
      }
      from *= 10;
    }
    return classes;
  }

  std::vector<Record> popularity_classes() const {
    std::vector<Record> classes;
    UseSum sum;
    for (const std::uint64_t thousandths : {1, 10, 50, 100, 200, 500}) {
      const std::uint64_t objects = all_.objects * thousandths / 1000;
      if (objects == sum.objects) continue;
      while (sum.objects < objects) sum.add(uses_[sum.objects]);
      classes.push_back({{"top", ratio(thousandths, 1000)}});
      classes.back().set_all(shares_of(sum));
    }
    return classes;
  }

  Record shares_of(const UseSum& sum) const {
    return {{"objects", sum.objects},
            {"unique_bytes", if_sized(sum.sizes)},
            {"request_share", ratio(sum.requests, all_.requests)},
            {"byte_share", if_sized(ratio(sum.bytes, all_.bytes))}};
  }

  const Trace& trace_;
  std::vector<ObjectUse> uses_;
  UseSum all_;
};

}  // namespace

TraceStatistics trace_statistics(const Trace& trace) { return StatisticsMaker(trace).make(); }

}  // namespace cachecast
