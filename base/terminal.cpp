#include "base/terminal.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <utility>

#include "base/error.hpp"
#include "base/mapped_file.hpp"
#include "base/text.hpp"
#include "base/units.hpp"

namespace cachecast {
namespace {

constexpr std::string_view kWipeLine = "\r\x1b[K";

bool status_is_terminal() {
  static const bool terminal = isatty(STDERR_FILENO) != 0;
  return terminal;
}

void write_status(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stderr); }

}  // namespace

void print_output(std::string_view text) {
  check_mapped_files();
  std::string escaped;
  if (output_is_terminal()) text = escaped = printable_lines(text);
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw Error("cannot write to standard output: {}", system_message(errno));
  }
}

void print_status(std::string_view line) {
  write_status(fmt::format("{}{}\n", status_is_terminal() ? kWipeLine : "", line));
}

bool output_is_terminal() { return isatty(STDOUT_FILENO) != 0; }

ProgressBar::ProgressBar(std::string label, std::uint64_t total)
    : ProgressBar(std::move(label), total, "") {}

ProgressBar::ProgressBar(std::string label, std::uint64_t total, std::string unit)
    : label_(std::move(label)), total_(total), unit_(std::move(unit)) {
  if (!status_is_terminal()) drawn_at_ = std::chrono::steady_clock::now();
  draw();
}

ProgressBar::~ProgressBar() {
  if (status_is_terminal()) write_status(kWipeLine);
}

void ProgressBar::advance(std::uint64_t steps) {
  const std::scoped_lock lock(mutex_);
  done_ += steps;
  draw();
}

void ProgressBar::set(std::uint64_t done, std::uint64_t total) {
  const std::scoped_lock lock(mutex_);
  done_ = done;
  total_ = total;
  draw();
}

std::string ProgressBar::count_and_time_left(const Mark& now) {
  if (older_.done == 0) older_ = newer_ = now;
  if (now.time - newer_.time > std::chrono::minutes(1)) older_ = std::exchange(newer_, now);
  std::string text =
      fmt::format("{} of {} {}", format_count(now.done), format_count(total_), unit_);
  if (now.done <= older_.done) return text;
  const double seconds = std::chrono::duration<double>(now.time - older_.time).count() *
                         ratio(total_ - now.done, now.done - older_.done);
  return text + (seconds < 100    ? fmt::format(", about {:.0f} s left", seconds)
                 : seconds < 6000 ? fmt::format(", about {:.0f} min left", seconds / 60)
                                  : fmt::format(", about {:.1f} h left", seconds / 3600));
}

void ProgressBar::draw() {
  if (!status_is_terminal() && unit_.empty()) return;
  const auto now = std::chrono::steady_clock::now();
  if (now - drawn_at_ < std::chrono::milliseconds(status_is_terminal() ? 50 : 60'000)) return;
  drawn_at_ = now;
  if (total_ == 0) {
    write_status(fmt::format("{}{} {}", kWipeLine, label_, format_count(done_)));
    return;
  }
  const std::uint64_t width = unit_.empty() ? 30 : 16;
  const std::uint64_t done = std::min(done_, total_);
  const std::string state =
      unit_.empty() ? fmt::format("{}%", done * 100 / total_) : count_and_time_left({now, done});
  write_status(status_is_terminal()
                   ? fmt::format("{}{} [{:<{}}] {}", kWipeLine, label_,
                                 std::string(done * width / total_, '#'), width, state)
                   : fmt::format("{}: {}\n", label_, state));
}

}  // namespace cachecast
