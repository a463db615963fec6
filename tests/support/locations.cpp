#include "tests/support/locations.hpp"

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "base/error.hpp"

namespace cachecast::testing {

std::string source_path(const std::string& relative) { return SOURCE_DIR "/" + relative; }

std::string build_path(const std::string& relative) { return BUILD_DIR "/" + relative; }

std::string shared_path(const std::string& relative) {
  const char* folder = std::getenv("CACHECAST_SHARED");
  return std::filesystem::path(SOURCE_DIR) / (folder != nullptr ? folder : "../shared") / relative;
}

void RealTraces::SetUp() {
  if (!std::filesystem::exists(shared_path(""))) {
    GTEST_SKIP() << "the real traces are absent: no folder " << shared_path("")
                 << " (set CACHECAST_SHARED)";
  }
}

ScratchFolder::ScratchFolder()
    : root_(std::filesystem::temp_directory_path() / "cachecast-XXXXXX") {
  if (mkdtemp(root_.data()) == nullptr) throw Error("{}: {}", root_, system_message(errno));
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(root_, ignored);
}

std::string ScratchFolder::write(const std::string& name, std::string_view bytes) const {
  std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
  if (!(std::ofstream(path(name), std::ios::binary) << bytes << std::flush)) {
    throw Error("cannot write {}", path(name));
  }
  return path(name);
}

}  // namespace cachecast::testing
