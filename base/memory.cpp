#include "base/memory.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <charconv>
#include <fstream>
#include <limits>
#include <optional>
#include <vector>

#include "base/error.hpp"
#include "base/text.hpp"

namespace cachecast {
namespace {

constexpr Bytes kAnyAmount = std::numeric_limits<Bytes>::max();

/// The bytes that follow `name` on a line of one of the kernel's files.
std::optional<Bytes> kernel_figure(const std::string& path, std::string_view name = "") {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with(name)) continue;
    const std::string_view text = trim(std::string_view(line).substr(name.size()));
    Bytes amount = 0;
    if (std::from_chars(text.data(), text.data() + text.size(), amount).ec != std::errc()) break;
    return text.ends_with("kB") ? amount * 1024 : amount;
  }
  return std::nullopt;
}

Bytes room_left(Bytes limit, Bytes used) { return limit - std::min(limit, used); }

struct ControlGroupFiles {
  std::string_view marker;  ///< What precedes the group's path in /proc/self/cgroup.
  const char* mount;
  std::vector<const char*> limits;  ///< Above any of them, the process is killed or throttled.
  const char* usage;
  /// In memory.stat. A file that was read twice is active, and is dropped all the same. Shared
  /// memory and tmpfs, which cannot be, are on other lists.
  std::vector<const char*> reclaimable;
};

std::vector<ControlGroupFiles> control_group_versions() {
  return {{":memory:",
           "/sys/fs/cgroup/memory",
           {"/memory.limit_in_bytes"},
           "/memory.usage_in_bytes",
           {"total_inactive_file ", "total_active_file "}},
          {"0::",
           "/sys/fs/cgroup",
           {"/memory.max", "/memory.high"},
           "/memory.current",
           {"inactive_file ", "active_file ", "slab_reclaimable "}}};
}

Bytes unreclaimable_use(const std::string& folder, const ControlGroupFiles& files) {
  Bytes used = kernel_figure(folder + files.usage).value_or(0);
  for (const char* name : files.reclaimable)
    used = room_left(used, kernel_figure(folder + "/memory.stat", name).value_or(0));
  return used;
}

/// Batch systems set the limit on a group above the process's own, so all of those count.
Bytes room_in_group(const std::string& root, const ControlGroupFiles& files, std::string group) {
  Bytes room = kAnyAmount;
  while (true) {
    const std::string folder = (root + files.mount).append(group);
    for (const char* name : files.limits) {
      if (const std::optional<Bytes> limit = kernel_figure(folder + name))
        room = std::min(room, room_left(*limit, unreclaimable_use(folder, files)));
    }
    const std::size_t slash = group.rfind('/');
    if (slash == std::string::npos) return room;
    group.resize(slash);
  }
}

}  // namespace

Bytes available_memory(const std::string& root) {
  Bytes room = kernel_figure(root + "/proc/meminfo", "MemAvailable:").value_or(kAnyAmount);
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    for (const ControlGroupFiles& files : control_group_versions()) {
      const std::size_t marker = line.find(files.marker);
      if (marker == std::string::npos) continue;
      room = std::min(room, room_in_group(root, files, line.substr(marker + files.marker.size())));
    }
  }
  for (const auto& [resource, usage] :
       {std::pair(RLIMIT_AS, "VmSize:"), {RLIMIT_DATA, "VmData:"}}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) continue;
    const Bytes used = kernel_figure(root + "/proc/self/status", usage).value_or(0);
    room = std::min(room, room_left(limit.rlim_cur, used));
  }
  return room;
}

void expect_memory(Bytes needed, const std::string& work) {
  constexpr Bytes kNotWorthAsking = Bytes{32} << 20;
  if (needed < kNotWorthAsking) return;
  if (const Bytes available = available_memory(); needed > available) {
    throw Error(
        "{} needs at least {} of memory for the whole trace, and {} is available; use --sample or "
        "--limit-lines",
        work, format_bytes(needed), format_bytes(available));
  }
}

Bytes resident_memory() { return kernel_figure("/proc/self/status", "VmRSS:").value_or(0); }

void MemoryGate::run(Bytes need, const std::function<void()>& job) {
  std::unique_lock lock(mutex_);
  while (running_ > 0 && (reserved_ + need > budget_ || need > available_memory())) {
    has_held_back_ = true;
    freed_.wait(lock);
  }
  ++running_;
  reserved_ += need;
  lock.unlock();
  const auto leave = [&] {
    lock.lock();
    --running_;
    reserved_ -= need;
    freed_.notify_all();
  };
  try {
    job();
  } catch (...) {
    leave();
    throw;
  }
  leave();
}

}  // namespace cachecast
