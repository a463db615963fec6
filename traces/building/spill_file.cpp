#include "traces/building/spill_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <vector>

#include "base/error.hpp"

namespace cachecast {
namespace {

int open_without_name(const std::string& folder) {
  const int descriptor = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
  if (descriptor >= 0) return descriptor;
  // Some file systems, such as NFS, lack O_TMPFILE.
  std::string path = folder + "/cachecast-XXXXXX";
  const int named = mkostemp(path.data(), O_CLOEXEC);
  if (named >= 0) unlink(path.c_str());
  return named;
}

}  // namespace

std::unique_ptr<SpillFile> SpillFile::create() {
  // /tmp comes last, because it often lives in memory.
  std::vector<std::string> folders{"/var/tmp", "/tmp"};
  if (const char* chosen = std::getenv("TMPDIR"); chosen != nullptr && *chosen != '\0')
    folders = {chosen};
  for (const std::string& folder : folders) {
    if (const int descriptor = open_without_name(folder); descriptor >= 0)
      return std::make_unique<SpillFile>(descriptor, folder);
  }
  static std::atomic_flag has_warned;
  const std::string cause = system_message(errno);
  if (!has_warned.test_and_set()) {
    warn(
        fmt::format("the whole trace stays in memory, as no temporary file can be made in {}: {}; "
                    "TMPDIR names another folder",
                    folders.front(), cause));
  }
  return nullptr;
}

SpillFile::~SpillFile() { close(descriptor_); }

void SpillFile::extend_to(std::size_t bytes) {
  int failure = EINTR;
  while (failure == EINTR)
    failure =
        posix_fallocate(descriptor_, static_cast<off_t>(size_), static_cast<off_t>(bytes - size_));
  if (failure != 0) {
    throw Error(
        "cannot keep the trace in a temporary file in {}: {}; it takes 12 bytes a request or more, "
        "and TMPDIR names another folder",
        folder_, system_message(failure));
  }
  size_ = bytes;
}

}  // namespace cachecast
