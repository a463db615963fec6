#include "traces/building/number_table.hpp"

#include <fmt/format.h>

#include "base/error.hpp"
#include "traces/limits.hpp"

namespace cachecast {

NumberTable::Slot& NumberTable::place(const Slot& slot) {
  std::size_t index = home_of(slot.number);
  while (slots_[index].id_plus_one != 0) index = after(index);
  return slots_[index] = slot;
}

NumberTable::Slot& NumberTable::add(std::uint64_t number) {
  if (size_ == kMostNames)
    throw Error("the trace has over {} objects; use --sample", format_count(kMostNames));
  const fmt::format_int digits(number);
  text_.append({digits.data(), digits.size()});
  offsets_.push_back(text_.size());
  if (3 * size() >= 2 * slots_.size()) double_slots();
  return place({number, ++size_, 0});
}

void NumberTable::double_slots() {
  constexpr std::size_t kSlotsAtOnce = std::size_t{1} << 18;
  GrowingArray<Slot> old = std::exchange(slots_, GrowingArray<Slot>(2 * slots_.size()));
  for (std::size_t index = 0; index < old.size(); ++index) {
    if (old[index].id_plus_one != 0) place(old[index]);
    // Or the two tables together would be the peak of the whole run's memory.
    if ((index + 1) % kSlotsAtOnce == 0) old.discard_first(index + 1);
  }
}

StringColumn NumberTable::release() {
  NumberTable spent = std::exchange(*this, {});
  return {spent.offsets_.release(), spent.text_.release()};
}

}  // namespace cachecast
