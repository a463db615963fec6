#pragma once

#include <cstddef>
#include <vector>

namespace cachecast {

void* allocate_large(std::size_t bytes);
void free_large(void* memory, std::size_t bytes) noexcept;

/// Puts big arrays on huge pages, which spares most page faults and address translation misses.
template <class T>
struct LargeAllocator {
  using value_type = T;

  LargeAllocator() = default;
  template <class Other>
  explicit LargeAllocator(const LargeAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_large(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) { free_large(memory, count * sizeof(T)); }
  bool operator==(const LargeAllocator&) const = default;
};

/// Starts loading an entry into the processor's cache.
inline void load_ahead(const void* entry) {
  __builtin_prefetch(entry);
  // Or g++ takes a function that only does this for useless, and drops its calls.
  asm volatile("");
}

/// A vector with an entry for each object or request.
template <class T>
using LargeVector = std::vector<T, LargeAllocator<T>>;

}  // namespace cachecast
