#include "traces/input/input.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "base/error.hpp"
#include "base/mapped_file.hpp"
#include "traces/building/growing_array.hpp"

namespace cachecast {
namespace {

class FileSource final : public Source {
 public:
  FileSource(const std::string& path, std::function<void(std::size_t)> on_read)
      : path_(path),
        on_read_(std::move(on_read)),
        descriptor_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) throw Error("{}", system_message(errno));
    constexpr int kPipeBytes = 1 << 20;  // Fewer turns between the two ends. Harmless if it fails.
    fcntl(descriptor_, F_SETPIPE_SZ, kPipeBytes);
  }
  FileSource(const FileSource&) = delete;
  FileSource& operator=(const FileSource&) = delete;
  ~FileSource() override { close(descriptor_); }

  std::size_t read(std::span<char> space) override {
    ssize_t count = 0;
    while ((count = ::read(descriptor_, space.data(), space.size())) < 0) {
      if (errno != EINTR) throw Error("{}", system_message(errno));
    }
    on_read_(static_cast<std::size_t>(count));
    return static_cast<std::size_t>(count);
  }

  Column<char> map() override {
    const std::shared_ptr<const MappedFile> file = MappedFile::of(descriptor_, path_);
    return file ? Column<char>(file->bytes(), file) : Column<char>();
  }

 private:
  std::string path_;
  std::function<void(std::size_t)> on_read_;
  int descriptor_;
};

class MemorySource final : public Source {
 public:
  explicit MemorySource(std::string_view bytes) : bytes_(bytes) {}

  std::size_t read(std::span<char> space) override {
    const std::size_t count = bytes_.copy(space.data(), space.size());
    bytes_.remove_prefix(count);
    return count;
  }

 private:
  std::string_view bytes_;
};

}  // namespace

std::size_t Input::read_source(std::span<char> space) {
  std::size_t filled = 0;
  while (filled < space.size() && !ended_) {
    const std::size_t count = source_->read(space.subspan(filled));
    ended_ = count == 0;
    filled += count;
  }
  return filled;
}

std::string_view Input::peek(std::size_t count) {
  if (buffer_.size() - start_ < count && !ended_) {
    buffer_.erase(0, std::exchange(start_, 0));
    const std::size_t held = buffer_.size();
    buffer_.resize(held + count);
    buffer_.resize(held + read_source(std::span(buffer_).subspan(held)));
  }
  return std::string_view(buffer_).substr(start_, count);
}

std::size_t Input::read(std::span<char> space) {
  const std::size_t held = buffer_.copy(space.data(), space.size(), start_);
  skip(held);
  return held + read_source(space.subspan(held));
}

Column<char> Input::whole() {
  if (Column<char> mapped = source_->map(); !mapped.empty()) return mapped;
  constexpr std::size_t kBlock = std::size_t{64} << 10;
  GrowingArray<char> bytes(0, Spill::when_large);
  for (std::string_view block; !(block = peek(kBlock)).empty(); skip(block.size()))
    bytes.append(block);
  return bytes.release();
}

Input open_input(const std::string& path, std::function<void(std::size_t)> on_read) {
  return Input(std::make_unique<FileSource>(path, std::move(on_read)));
}

Input memory_input(std::string_view bytes) { return Input(std::make_unique<MemorySource>(bytes)); }

}  // namespace cachecast
