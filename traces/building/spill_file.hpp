#pragma once

#include <cstddef>
#include <memory>
#include <string>

namespace cachecast {

/// A temporary file without a name, so that it is gone however the process ends.
class SpillFile {
 public:
  /// In $TMPDIR, or else in /var/tmp or /tmp. Null if no file can be made there.
  static std::unique_ptr<SpillFile> create();

  SpillFile(int descriptor, std::string folder)
      : descriptor_(descriptor), folder_(std::move(folder)) {}
  SpillFile(const SpillFile&) = delete;
  SpillFile& operator=(const SpillFile&) = delete;
  ~SpillFile();

  int descriptor() const { return descriptor_; }
  /// Takes the room on the disk at once, so that no later write to a mapping can fail. Throws
  /// Error.
  void extend_to(std::size_t bytes);

 private:
  int descriptor_;
  std::string folder_;
  std::size_t size_ = 0;
};

}  // namespace cachecast
