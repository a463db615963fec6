#include "python/core/call.hpp"

#include <atomic>
#include <future>
#include <mutex>

#include "base/error.hpp"
#include "base/progress.hpp"
#include "base/text.hpp"

namespace cachecast::python {
namespace {

/// Any thread may warn, but only one that Python waits on can tell it.
struct WaitingWarnings {
  py::function receiver;
  std::mutex mutex;
  std::vector<std::string> messages;
  WarningHandler handler{[this](const std::string& message) {
    const std::scoped_lock lock(mutex);
    messages.push_back(printable(message));
  }};
};

WaitingWarnings* waiting_warnings = nullptr;  // Never freed: a thread may warn during the exit.

void give_warnings() {
  std::unique_lock lock(waiting_warnings->mutex);
  const std::vector<std::string> messages = std::exchange(waiting_warnings->messages, {});
  lock.unlock();
  for (const std::string& message : messages) waiting_warnings->receiver(message);
}

bool ends_soon(const std::future<void>& outcome) {
  const py::gil_scoped_release unlocked;
  return outcome.wait_for(std::chrono::milliseconds(30)) == std::future_status::ready;
}

}  // namespace

void route_warnings(const py::function& receiver) {
  waiting_warnings = new WaitingWarnings{receiver};
}

void call_library(const std::function<void()>& work) {
  std::atomic<bool> stops = false;
  std::future<void> outcome = std::async(std::launch::async, [&] {
    const ProgressWatch watch([&](std::uint64_t /*replayed*/) {
      if (stops) throw Stop{};
    });
    work();
  });
  try {
    for (bool has_ended = false; !has_ended;) {
      has_ended = ends_soon(outcome);
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      give_warnings();
    }
  } catch (...) {
    stops = true;
    while (!ends_soon(outcome)) {
    }
    throw;
  }
  try {
    outcome.get();
  } catch (const Stop& stop) {
    std::rethrow_exception(stop.cause);
  }
}

}  // namespace cachecast::python
