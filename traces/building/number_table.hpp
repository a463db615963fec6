#pragma once

#include <bit>
#include <cstdint>

#include "base/large_vector.hpp"
#include "traces/building/growing_array.hpp"

namespace cachecast {

/// What NameTable does, for names that are 64-bit numbers. A look-up misses the processor's cache
/// once, and also finds the object's first size.
class NumberTable {
 public:
  struct Slot {
    std::uint64_t number;
    std::uint32_t id_plus_one;  ///< 0 in a free slot.
    std::uint32_t first_size;
  };

  std::size_t size() const { return size_; }

  void prefetch(std::uint64_t number) const { load_ahead(&slots_[home_of(number)]); }

  /// Valid until the next call. Throws Error past kMostNames.
  Slot& slot_of(std::uint64_t number) {
    for (std::size_t index = home_of(number); slots_[index].id_plus_one != 0;
         index = after(index)) {
      if (slots_[index].number == number) return slots_[index];
    }
    return add(number);
  }

  /// Hands over the numbers in decimal, by id, and starts afresh.
  StringColumn release();

 private:
  /// By the high bits, so that doubling goes through both tables in order.
  std::size_t home_of(std::uint64_t number) const {
    return ((number ^ number >> 32) * 0x9e3779b97f4a7c15) >> std::countl_zero(slots_.size() - 1);
  }
  std::size_t after(std::size_t index) const { return (index + 1) & (slots_.size() - 1); }
  Slot& place(const Slot& slot);
  Slot& add(std::uint64_t number);
  void double_slots();

  GrowingArray<Slot> slots_{1024};  ///< Linear probing; a power of two, and at most 2/3 full.
  std::uint32_t size_ = 0;
  GrowingArray<std::uint64_t> offsets_{1, Spill::when_large};
  GrowingArray<char> text_{0, Spill::when_large};
};

}  // namespace cachecast
