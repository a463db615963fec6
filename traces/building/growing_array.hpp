#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <utility>

#include "traces/building/spill_file.hpp"
#include "traces/column.hpp"

namespace cachecast {

/// Whether a large array moves to a temporary file, whose pages the system can take back. That
/// suits one that is read in order.
enum class Spill { never, when_large };

/// Zeroed memory that grows without being copied. Pages that are never written cost no memory.
class Pages {
 public:
  Pages() = default;
  explicit Pages(Spill spill) : spill_(spill) {}
  Pages(Pages&& other) noexcept { *this = std::move(other); }
  Pages& operator=(Pages&& other) noexcept;
  ~Pages();

  /// Only for reading. No limit on memory counts them.
  static Pages zeros(std::size_t bytes);

  void* data() const { return data_; }
  /// Throws Error if the temporary file cannot grow.
  void reserve(std::size_t bytes) {
    if (bytes > capacity_) grow(bytes);
  }
  /// Frees the memory of the first bytes, which will not be read again.
  void discard_front(std::size_t bytes);

 private:
  void grow(std::size_t bytes);
  void grow_in_file(std::size_t bytes);

  void* data_ = nullptr;
  std::size_t capacity_ = 0;
  Spill spill_ = Spill::never;
  std::unique_ptr<SpillFile> file_;
};

/// An array of plain values whose final length is unknown. Unlike a vector, it never holds two
/// copies of itself, and a column of zeros takes no memory.
template <class T>
class GrowingArray {
 public:
  GrowingArray() = default;
  explicit GrowingArray(std::size_t size, Spill spill = Spill::never) : pages_(spill) {
    grow_to(size);
  }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* begin() const { return static_cast<T*>(pages_.data()); }
  T* end() const { return begin() + size_; }
  T& operator[](std::size_t index) const { return begin()[index]; }

  /// New entries are zero.
  void grow_to(std::size_t size) {
    pages_.reserve(size * sizeof(T));
    size_ = size;
  }
  void push_back(T value) {
    grow_to(size_ + 1);
    end()[-1] = value;
  }
  void append(std::span<const T> values) {
    grow_to(size_ + values.size());
    std::copy_n(values.data(), values.size(), end() - values.size());
  }

  void discard_first(std::size_t count) { pages_.discard_front(count * sizeof(T)); }

  /// Hands the memory over.
  Column<T> release() {
    const std::span<const T> values(begin(), std::exchange(size_, 0));
    return {values, std::make_shared<const Pages>(std::move(pages_))};
  }

 private:
  Pages pages_;
  std::size_t size_ = 0;
};

template <class T>
Column<T> column_of_zeros(std::size_t size) {
  const auto pages = std::make_shared<const Pages>(Pages::zeros(size * sizeof(T)));
  return {{static_cast<const T*>(pages->data()), size}, pages};
}

}  // namespace cachecast
