#include "traces/building/growing_array.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <new>

#include "base/error.hpp"

namespace cachecast {
namespace {

constexpr std::size_t kSmallestPages = std::size_t{64} << 10;
constexpr std::size_t kHugePageBytes = std::size_t{2} << 20;
constexpr std::size_t kMostUnspilled = std::size_t{16} << 20;

void* checked_mapping(void* data, std::size_t bytes) {
  if (data == MAP_FAILED) throw std::bad_alloc();
  if (bytes >= kHugePageBytes) madvise(data, bytes, MADV_HUGEPAGE);
  return data;
}

void* checked_file_mapping(void* data, std::size_t bytes) {
  if (data != MAP_FAILED) return checked_mapping(data, bytes);
  throw Error(
      "out of memory: a long trace lies in a temporary file, but ulimit -v counts that too; "
      "ulimit -d and control groups do not");
}

void* map_anonymous(std::size_t bytes, int protection) {
  return checked_mapping(
      mmap(nullptr, bytes, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0), bytes);
}

}  // namespace

Pages& Pages::operator=(Pages&& other) noexcept {
  std::swap(data_, other.data_);
  std::swap(capacity_, other.capacity_);
  std::swap(spill_, other.spill_);
  std::swap(file_, other.file_);
  return *this;
}

Pages::~Pages() {
  if (data_ != nullptr) munmap(data_, capacity_);
}

Pages Pages::zeros(std::size_t bytes) {
  Pages pages;
  pages.capacity_ = std::max(bytes, kSmallestPages);
  pages.data_ = map_anonymous(pages.capacity_, PROT_READ);
  return pages;
}

void Pages::discard_front(std::size_t bytes) {
  madvise(data_, bytes / kHugePageBytes * kHugePageBytes, MADV_DONTNEED);
}

void Pages::grow(std::size_t bytes) {
  if (spill_ == Spill::when_large && bytes > kMostUnspilled) {
    grow_in_file(bytes);
    if (file_) return;
  }
  const std::size_t capacity = std::bit_ceil(std::max(bytes, kSmallestPages));
  data_ = data_ == nullptr
              ? map_anonymous(capacity, PROT_READ | PROT_WRITE)
              : checked_mapping(mremap(data_, capacity_, capacity, MREMAP_MAYMOVE), capacity);
  capacity_ = capacity;
}

void Pages::grow_in_file(std::size_t bytes) {
  const std::size_t capacity = ((bytes + bytes / 32) / kMostUnspilled + 1) * kMostUnspilled;
  if (file_) {
    file_->extend_to(capacity);
    data_ = checked_file_mapping(mremap(data_, capacity_, capacity, MREMAP_MAYMOVE), capacity);
    capacity_ = capacity;
    return;
  }
  Pages moved(Spill::when_large);
  moved.file_ = SpillFile::create();
  if (!moved.file_) {
    spill_ = Spill::never;
    return;
  }
  moved.file_->extend_to(capacity);
  moved.data_ = checked_file_mapping(
      mmap(nullptr, capacity, PROT_READ | PROT_WRITE, MAP_SHARED, moved.file_->descriptor(), 0),
      capacity);
  moved.capacity_ = capacity;
  if (data_ != nullptr) std::memcpy(moved.data_, data_, capacity_);
  *this = std::move(moved);
}

}  // namespace cachecast
