#pragma once

#include <cstdint>
#include <functional>

namespace cachecast {

/// Hears of the long work that this thread starts, on any threads, for as long as it lives.
class ProgressWatch {
 public:
  /// It is given the requests that were replayed since its last call, or 0 by other work. It is
  /// called from any thread, and may throw to stop the work.
  using Function = std::function<void(std::uint64_t replayed)>;

  explicit ProgressWatch(Function function);
  ProgressWatch(const ProgressWatch&) = delete;
  ProgressWatch& operator=(const ProgressWatch&) = delete;
  ~ProgressWatch();

  /// The function that watches this thread, for handing work to another. It is never empty.
  static Function current();

 private:
  Function function_;
  const Function* outer_;
};

/// Long work calls this every few milliseconds.
void note_progress(std::uint64_t replayed = 0);

}  // namespace cachecast
