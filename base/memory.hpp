#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <string>

#include "base/units.hpp"

namespace cachecast {

/// How much more this process may take: the least that the machine, any control group around it
/// and its limits on address space and data allow. /proc and /sys are looked up below `root`.
Bytes available_memory(const std::string& root = "");

/// Throws Error, which starts with `work`, unless `needed` more bytes are available.
void expect_memory(Bytes needed, const std::string& work);

/// How much of this process is in memory.
Bytes resident_memory();

/// Lets jobs run side by side only as far as memory goes. A job alone always runs.
class MemoryGate {
 public:
  explicit MemoryGate(Bytes budget) : budget_(budget) {}

  /// Runs `job` once `need` fits both the budget and what is free by then.
  void run(Bytes need, const std::function<void()>& job);

  bool has_held_back() const { return has_held_back_; }

 private:
  std::mutex mutex_;
  std::condition_variable freed_;
  Bytes budget_;
  Bytes reserved_ = 0;
  unsigned running_ = 0;
  bool has_held_back_ = false;
};

}  // namespace cachecast
