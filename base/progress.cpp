#include "base/progress.hpp"

#include <utility>

namespace cachecast {
namespace {

thread_local const ProgressWatch::Function* progress_watcher = nullptr;

}  // namespace

ProgressWatch::ProgressWatch(Function function)
    : function_(std::move(function)), outer_(std::exchange(progress_watcher, &function_)) {}

ProgressWatch::~ProgressWatch() { progress_watcher = outer_; }

ProgressWatch::Function ProgressWatch::current() {
  return [watcher = progress_watcher](std::uint64_t replayed) {
    if (watcher != nullptr) (*watcher)(replayed);
  };
}

void note_progress(std::uint64_t replayed) {
  if (progress_watcher != nullptr) (*progress_watcher)(replayed);
}

}  // namespace cachecast
