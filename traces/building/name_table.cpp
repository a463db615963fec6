#include "traces/building/name_table.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "base/error.hpp"
#include "traces/limits.hpp"

namespace cachecast {

std::uint64_t hash_name(std::string_view name) { return XXH3_64bits(name.data(), name.size()); }

std::uint32_t NameTable::add(const HashedName& name, Slot& slot) {
  const std::size_t place = words_.size();
  if (size() == kMostNames || place * sizeof(Word) > kMostNameBytes) {
    throw Error("the trace has over {} objects or clients, or over {} of their names; use --sample",
                format_count(kMostNames), format_bytes(kMostNameBytes));
  }
  const auto id = static_cast<std::uint32_t>(size());
  words_.grow_to(place + 1 + (name.length + sizeof(Word) - 1) / sizeof(Word));
  words_[place] = {id, name.length};
  std::copy_n(name.text, name.length, reinterpret_cast<char*>(&words_[place] + 1));
  slot = {name.hash, static_cast<std::uint32_t>(place)};
  places_.push_back(slot.place);
  if (2 * size() > slots_.size()) double_slots();
  return id;
}

void NameTable::double_slots() {
  const GrowingArray<Slot> old = std::exchange(slots_, GrowingArray<Slot>(2 * slots_.size()));
  for (const Slot slot : old) {
    if (slot.place == 0) continue;
    std::size_t index = wrap(slot.hash);
    while (slots_[index].place != 0) index = wrap(index + 1);
    slots_[index] = slot;
  }
}

StringColumn NameTable::release(std::span<const std::uint32_t> ids) {
  GrowingArray<std::uint32_t> places;
  for (const std::uint32_t id : ids) places.push_back(places_[id]);
  places_ = std::move(places);
  return release();
}

StringColumn NameTable::release() {
  slots_ = {};
  GrowingArray<std::uint64_t> offsets(1, Spill::when_large);
  GrowingArray<char> text(0, Spill::when_large);
  for (const std::uint32_t place : places_) {
    text.append({reinterpret_cast<const char*>(&words_[place] + 1), words_[place].length});
    offsets.push_back(text.size());
  }
  words_ = {};
  return {offsets.release(), text.release()};
}

}  // namespace cachecast
