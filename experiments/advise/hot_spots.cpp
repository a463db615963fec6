#include "experiments/advise/hot_spots.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <unordered_set>

#include "base/text.hpp"
#include "traces/reading/cache_key.hpp"

namespace cachecast {
namespace {

/// Up to the slash after the first folder, or else the path's first slash.
std::string_view prefix_of(std::string_view url) {
  url = url.substr(0, url.find('?'));
  const std::size_t scheme = url.find("://");
  const std::size_t root =
      url.find('/', scheme == url.npos || url.starts_with('/') ? 0 : scheme + 3);
  if (root == url.npos) return url;
  const std::size_t folder = url.find('/', root + 1);
  return url.substr(0, (folder == url.npos ? root : folder) + 1);
}

struct OriginLoad {
  std::string_view name;
  std::uint64_t requests = 0;
  Bytes bytes = 0;

  void add(const OriginLoad& other) {
    requests += other.requests;
    bytes += other.bytes;
  }
};

std::vector<HotSpot> costliest(std::vector<OriginLoad> loads) {
  constexpr std::size_t kMostListed = 10;
  OriginLoad total;
  for (const OriginLoad& load : loads) total.add(load);
  std::ranges::stable_sort(loads, std::greater(), [&](const OriginLoad& load) {
    return ratio(load.requests, total.requests) + ratio(load.bytes, total.bytes);
  });
  std::vector<HotSpot> spots;
  for (const OriginLoad& load : std::span(loads).first(std::min(kMostListed, loads.size())))
    spots.push_back({std::string(load.name), load.requests, load.bytes});
  return spots;
}

std::uint64_t objects_merged_by_ignoring(const std::string& name, const Trace& trace,
                                         const std::vector<ObjectId>& with_queries,
                                         const std::unordered_set<std::string_view>& urls) {
  CleaningRules rules;
  rules.ignored_parameters.emplace_back(pattern_for_name(name), "--ignore-query");
  std::unordered_set<std::string> new_keys;
  std::string storage;
  std::uint64_t merged = 0;
  for (const ObjectId object : with_queries) {
    const std::string_view key = cache_key(trace.urls[object], rules, storage);
    if (key != trace.urls[object]) merged += urls.contains(key) || !new_keys.emplace(key).second;
  }
  return merged;
}

}  // namespace

std::pair<std::vector<HotSpot>, std::vector<HotSpot>> find_hot_spots(const Trace& trace,
                                                                     const ReplayLog& log) {
  std::vector<OriginLoad> by_url(trace.object_count());
  const std::size_t first = trace.request_count() - log.outcomes.size();
  for (std::size_t place = 0; place < log.outcomes.size(); ++place)
    by_url[trace.objects[first + place]].add(
        {"", log.outcomes[place] == Outcome::hit ? 0U : 1U, log.origin_bytes[place]});
  std::map<std::string_view, OriginLoad> by_prefix;
  for (ObjectId object = 0; object < trace.object_count(); ++object) {
    by_url[object].name = trace.urls[object];
    by_prefix[prefix_of(trace.urls[object])].add(by_url[object]);
  }
  std::vector<OriginLoad> prefixes;
  prefixes.reserve(by_prefix.size());
  for (const auto& [name, load] : by_prefix) prefixes.push_back({name, load.requests, load.bytes});
  return {costliest(std::move(by_url)), costliest(std::move(prefixes))};
}

std::vector<QueryParameter> splitting_parameters(const Trace& trace) {
  constexpr double kNotableShare = 0.001;
  constexpr std::size_t kMostTried = 20;
  constexpr std::size_t kMostListed = 3;
  std::map<std::string, std::vector<ObjectId>> objects_by_name;
  std::unordered_set<std::string_view> urls;
  for (ObjectId object = 0; object < trace.object_count(); ++object) {
    const std::string_view url = *urls.insert(trace.urls[object]).first;
    if (url.find('?') == url.npos) continue;
    for (const std::string& parameter : split(url.substr(url.find('?') + 1), '&')) {
      std::vector<ObjectId>& objects = objects_by_name[parameter.substr(0, parameter.find('='))];
      if (objects.empty() || objects.back() != object) objects.push_back(object);
    }
  }
  objects_by_name.erase("");
  std::vector<QueryParameter> found;
  found.reserve(objects_by_name.size());
  for (const auto& [name, objects] : objects_by_name) found.push_back({name, objects.size()});
  const auto keep_first = [&](std::size_t count) {
    std::ranges::stable_sort(found, std::greater(), &QueryParameter::extra_objects);
    found.resize(std::min(found.size(), count));
  };
  keep_first(kMostTried);
  for (QueryParameter& parameter : found)
    parameter.extra_objects =
        objects_merged_by_ignoring(parameter.name, trace, objects_by_name[parameter.name], urls);
  std::erase_if(found, [&](const QueryParameter& parameter) {
    return ratio(parameter.extra_objects, trace.object_count()) < kNotableShare;
  });
  keep_first(kMostListed);
  return found;
}

std::string pattern_for_name(std::string_view name) {
  std::string pattern;
  for (const char letter : name) {
    if (std::string_view("*?[]\\,").find(letter) != std::string_view::npos) pattern += '\\';
    pattern += letter;
  }
  return pattern;
}

}  // namespace cachecast
