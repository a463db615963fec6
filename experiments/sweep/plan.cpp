#include "experiments/sweep/plan.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"
#include "experiments/sweep/checksums.hpp"
#include "sim/size_range.hpp"

namespace cachecast {
namespace {

std::vector<std::string> grid_keys() {
  std::vector<std::string> keys{"trace", "generate", "policy", "prefetch", "size", "seed"};
  for (const Flag& flag : flags_of(run_settings())) keys.push_back(flag.name);
  for (const Flag& flag : flags_of(read_settings())) keys.push_back(flag.name);
  return keys;
}

/// Says what to write for the likely guesses that are too far from a key to get a suggestion.
void refuse_guesses(const SpecNode& table) {
  for (const SpecNode& entry : table.entries()) {
    const auto advise = [&](const std::vector<std::string>& guesses, std::string_view advice) {
      if (std::ranges::count(guesses, entry.key) == 0) return;
      entry.complain(fmt::format("unknown key '{}'; {}", entry.key, advice));
    };
    advise({"policies", "algorithm", "algorithms"}, "did you mean 'policy'?");
    advise({"cache-size", "cache_size", "cache-sizes", "cache_sizes", "capacity"},
           "did you mean 'size'?");
    advise({"out", "threads", "memory", "plugin"},
           fmt::format("give --{} on the command line", entry.key));
    advise({"sweep"}, "the keys stand at the top of the spec, under no heading");
    if (entry.key == "sizes" && leading_digits(entry.items().front().content) > 0) {
      entry.complain("'sizes' is the rule for objects' sizes; cache sizes go in 'size'");
    }
  }
}

/// Each `[[grid]]` over the keys at the top or, if there is none, those keys alone.
std::vector<SpecNode> grids_of(const SpecNode& spec) {
  std::vector<std::string> keys = grid_keys();
  keys.emplace_back("grid");
  refuse_guesses(spec);
  spec.expect_keys(keys);
  SpecNode common = spec;
  common.erase("grid");
  std::vector<SpecNode> grids;
  for (const SpecNode& own : spec.items_at("grid")) {
    refuse_guesses(own);
    own.expect_keys(grid_keys());
    SpecNode& grid = grids.emplace_back(common);
    grid.place = own.place;
    if (own.find("trace") != nullptr || own.find("generate") != nullptr) {
      grid.erase("trace");
      grid.erase("generate");
    }
    for (const SpecNode& entry : own.entries()) grid.set(entry);
  }
  if (grids.empty()) grids.push_back(common);
  return grids;
}

template <class Kind>
std::vector<Parameters::Entry> file_parameters(const Spec<Kind>& spec) {
  std::vector<Parameters::Entry> files;
  for (const Parameter& parameter : spec.kind->parameters) {
    if (param::is_file(parameter) && spec.parameters.is_on(parameter.name)) {
      files.push_back({parameter.name, spec.parameters.text(parameter.name)});
    }
  }
  return files;
}

template <class Kind>
struct SeededSpec {
  Spec<Kind> spec;
  bool took_seed = false;
};

template <class Kind>
SeededSpec<Kind> read_component(std::string text, Seed seed, const std::string& folder) {
  const bool took_seed = add_seed(text, Spec<Kind>(text).kind->parameters, seed);
  const Spec<Kind> spec(text);
  text = spec.label();
  for (const Parameters::Entry& file : file_parameters(spec)) {
    const std::string start = fmt::format(":{}=", file.name);
    text.replace(text.find(start) + start.size(), file.value.size(),
                 absolute_path(folder, file.value));
  }
  return {Spec<Kind>(text), took_seed};
}

template <class Kind>
std::vector<SeededSpec<Kind>> read_components(const SpecNode& axis, Seed seed,
                                              const std::string& folder) {
  std::vector<SeededSpec<Kind>> components;
  for (const SpecNode& value : spelled_out(axis)) {
    const bool left_out = axis.key == "prefetch" && value.text() == "false";
    components.push_back(value.blame(
        [&] { return read_component<Kind>(left_out ? "none" : value.text(), seed, folder); }));
  }
  return components;
}

struct SeededOptions {
  RunOptions options;
  bool took_seed = false;
};

/// Makes paths start at `folder`, and gives components the seed. Says whether one took it.
bool settle_option(SpecNode& value, Seed seed, const std::string& folder) {
  std::string& text = value.content;
  const auto settle_component = [&]<class Kind>(const SeededSpec<Kind>& read) {
    text = read.spec.label();
    return read.took_seed;
  };
  if (text == "false" || to_lower(text) == "off") return false;
  if (value.key == "admit")
    return settle_component(read_component<AdmissionKind>(text, seed, folder));
  if (value.key == "shield-policy")
    return settle_component(read_component<PolicyKind>(text, seed, folder));
  if (value.key == "ttl" && text.starts_with('@'))
    text = "@" + absolute_path(folder, text.substr(1));
  if (value.key == "warm-up" && !WarmUp(text).trace.empty()) text = absolute_path(folder, text);
  return false;
}

std::vector<SeededOptions> option_sets_of(const SpecNode& grid, Seed seed,
                                          const std::string& folder) {
  const std::vector<std::string> axes = axis_flag_names();
  std::vector<SpecNode> entries = entries_for(run_settings(), grid);
  for (SpecNode& entry : entries) {
    if (std::ranges::count(axes, entry.key) == 0) continue;
    entry = {.kind = SpecNode::Kind::list,
             .key = entry.key,
             .children = spelled_out(entry),
             .place = entry.place};
  }
  std::vector<SeededOptions> sets;
  for (std::vector<SpecNode>& values : combinations(entries)) {
    bool took_seed = false;
    for (SpecNode& value : values)
      took_seed |= value.blame([&] { return settle_option(value, seed, folder); });
    sets.push_back({options_from(run_settings(), values), took_seed});
    grid.blame([&] { validate(sets.back().options); });
  }
  return sets;
}

std::vector<PlannedCell> cells_of(const SpecNode& grid, Seed seed, const std::string& folder) {
  for (const auto& [key, example] :
       {std::pair("policy", R"(["lru", "gdsf"])"), {"size", R"(["1%", "16MB"])"}}) {
    if (grid.find(key) != nullptr) continue;
    grid.complain(fmt::format("the key '{0}' is missing; write it like {0} = {1}", key, example));
  }
  const SpecNode no_prefetching{.content = "none"};
  const SpecNode* prefetch = grid.find("prefetch");
  const auto policies = read_components<PolicyKind>(grid.at("policy"), seed, folder);
  const auto prefetchers = read_components<PrefetcherKind>(
      prefetch != nullptr ? *prefetch : no_prefetching, seed, folder);
  std::vector<CacheSize> sizes;
  for (const SpecNode& size : spelled_out(grid.at("size"))) {
    std::ranges::copy(size.blame([&] { return sizes_in(size.text()); }), std::back_inserter(sizes));
  }
  const std::vector<SeededOptions> timings = option_sets_of(grid, seed, folder);
  check_cell_count(grid, timings.size() * policies.size());
  check_cell_count(grid, timings.size() * policies.size() * prefetchers.size() * sizes.size());

  std::vector<PlannedCell> cells;
  cells.reserve(timings.size() * policies.size() * prefetchers.size() * sizes.size());
  for (const auto& [options, options_took_seed] : timings) {
    for (const auto& policy : policies) {
      for (const auto& prefetcher : prefetchers) {
        for (const CacheSize& size : sizes) {
          cells.push_back(
              {{policy.spec, prefetcher.spec, size, options},
               policy.took_seed || prefetcher.took_seed || options_took_seed ? seed : Seed()});
        }
      }
    }
  }
  return cells;
}

/// As in a run, one training part serves all cells that name none, and all measure ages if any
/// does, so that their rows compare.
void settle_options(SweepPlan& plan, const SpecNode& spec) {
  const auto any_cell = [&](const auto& holds) {
    return std::ranges::any_of(plan, [&](const PlannedTrace& trace) {
      return std::ranges::any_of(trace.cells, holds, &PlannedCell::cell);
    });
  };
  const bool any_learns = any_cell(&Cell::learns);
  const bool any_has_tiers =
      any_cell([](const Cell& cell) { return models_a_real_cache(cell.options); });
  for (PlannedTrace& trace : plan) {
    for (PlannedCell& planned : trace.cells) {
      apply_default_training(planned.cell.options, any_learns);
      planned.cell.options.ages = any_has_tiers;
      spec.blame([&] { validate(planned.cell); });
    }
  }
}

void drop_repeats(std::vector<PlannedCell>& cells) {
  std::set<std::string> seen;
  std::erase_if(cells, [&](const PlannedCell& planned) {
    return !seen.insert(checksum_of(cell_identity(planned.cell))).second;
  });
}

}  // namespace

SweepPlan plan_sweep(const SpecNode& spec, const std::string& folder) {
  std::vector<TraceSource> sources;
  std::map<std::string, std::vector<PlannedCell>> cells_by_source;
  std::size_t count = 0;
  for (const SpecNode& grid : grids_of(spec)) {
    for (const Seed seed : seeds_of(grid)) {
      std::vector<PlannedCell> cells = cells_of(grid, seed, folder);
      const std::vector<TraceSource> own_sources = trace_sources(grid, seed, folder);
      for (const TraceSource& source : own_sources) {
        check_cell_count(grid, count += cells.size());
        const auto [entry, is_new] = cells_by_source.try_emplace(source.identity());
        if (is_new) sources.push_back(source);
        const bool is_last = &source == &own_sources.back();
        for (PlannedCell& planned : cells) {
          entry->second.push_back({is_last ? std::move(planned.cell) : Cell(planned.cell),
                                   source.seed ? source.seed : planned.seed});
        }
      }
    }
  }
  SweepPlan plan;
  const std::vector<std::string> names = distinct_names(sources);
  for (std::size_t index = 0; index < sources.size(); ++index) {
    plan.push_back({sources[index], std::move(cells_by_source[sources[index].identity()])});
    plan.back().source.name = names[index];
  }
  settle_options(plan, spec);
  for (PlannedTrace& trace : plan) drop_repeats(trace.cells);
  return plan;
}

std::size_t count_cells(const SweepPlan& plan) {
  std::size_t count = 0;
  for (const PlannedTrace& trace : plan) count += trace.cells.size();
  return count;
}

std::vector<std::string> files_of(const Cell& cell) {
  std::vector<std::string> files;
  const auto add_files_of = [&](const auto& spec) {
    for (const Parameters::Entry& entry : file_parameters(spec)) files.push_back(entry.value);
  };
  add_files_of(cell.policy);
  add_files_of(cell.prefetcher);
  const RunOptions& options = cell.options;
  if (options.admit) add_files_of(*options.admit);
  if (options.shield_policy) add_files_of(*options.shield_policy);
  for (const std::string& path : {options.ttl.path, options.warm_up.trace}) {
    if (!path.empty()) files.push_back(path);
  }
  return files;
}

}  // namespace cachecast
