#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

#include "base/large_vector.hpp"
#include "traces/building/growing_array.hpp"

namespace cachecast {

/// A name with its hash, so that other threads can do the hashing.
struct HashedName {
  const char* text;
  std::uint32_t length;
  std::uint32_t hash;
};

/// The same on every machine and in every version, since --sample chooses objects by it.
std::uint64_t hash_name(std::string_view name);

/// Numbers names from 0, by first appearance.
class NameTable {
 public:
  NameTable() : slots_(1024), words_(1) {}

  std::size_t size() const { return places_.size(); }

  /// A look-up can miss the processor's cache twice. Call these some names ahead, in this order.
  void prefetch_slot(const HashedName& name) const { load_ahead(&slots_[wrap(name.hash)]); }
  void prefetch_name(const HashedName& name) const {
    load_ahead(&words_[slots_[wrap(name.hash)].place]);
  }

  /// Throws Error past kMostNames or kMostNameBytes.
  std::uint32_t number(const HashedName& name) {
    std::size_t index = wrap(name.hash);
    for (; slots_[index].place != 0; index = wrap(index + 1)) {
      if (slots_[index].hash != name.hash) continue;
      const Word* head = &words_[slots_[index].place];
      if (head->length == name.length &&
          (name.length == 0 || std::memcmp(head + 1, name.text, name.length) == 0)) {
        return head->id;
      }
    }
    return add(name, slots_[index]);
  }

  /// Hands over all names, or those with the given numbers in the given order.
  StringColumn release();
  StringColumn release(std::span<const std::uint32_t> ids);

 private:
  struct Slot {
    std::uint32_t hash;
    std::uint32_t place;  ///< In `words_`, or 0 in a free slot.
  };

  /// Each name is one of these, and then its text in as many more as it needs.
  struct Word {
    std::uint32_t id;
    std::uint32_t length;
  };

  std::size_t wrap(std::size_t index) const { return index & (slots_.size() - 1); }
  std::uint32_t add(const HashedName& name, Slot& slot);
  void double_slots();

  GrowingArray<Slot> slots_;  ///< Linear probing; a power of two, and at most half full.
  GrowingArray<Word> words_;
  GrowingArray<std::uint32_t> places_;  ///< By id.
};

}  // namespace cachecast
