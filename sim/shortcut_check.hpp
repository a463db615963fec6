#pragma once

#include "sim/capacity.hpp"
#include "sim/registry.hpp"

namespace cachecast {

/// A seeded trace of a few clients and objects, of skewed popularity and size, to try a policy on.
/// Under any rule but `typical`, some objects change their size.
Trace trial_trace(std::uint64_t seed, RequestIndex requests, ObjectId objects,
                  SizeRule rule = SizeRule::typical);

/// How the counts of the policy's shortcut differ from its own on this trace; empty if they do not.
/// The policy must have a shortcut, and the trace's objects must keep their sizes.
std::string shortcut_fault(const PolicySpec& policy, const Trace& trace, Capacity capacity);

/// Whether the policy has a shortcut that gives its counts on a small trace. Whatever stands in for
/// a replay of the policy must ask, since an edited policy keeps the shortcut of its name.
bool has_sound_shortcut(const PolicySpec& policy);

/// A warning if it has one that does not.
std::optional<std::string> unsound_shortcut(const PolicySpec& policy);

}  // namespace cachecast
