#pragma once

#include <gtest/gtest.h>

#include <string>

namespace cachecast::testing {

/// A path below the root of the checkout.
std::string source_path(const std::string& relative);

/// A path below the folder in which the program was built with these tests.
std::string build_path(const std::string& relative);

/// A path below CACHECAST_SHARED, which defaults to ../shared beside the checkout.
std::string shared_path(const std::string& relative);

inline const std::string kNasaTrace = "NASA_access_log_Jul95.gz";
inline const std::string kBuTrace = "bu-1995.squid.log.zst";

/// The fixture of tests that need the real traces. They are skipped where those are absent.
class RealTraces : public ::testing::Test {
 protected:
  void SetUp() override;
};

/// A new folder that is removed with all that it holds.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  std::string path(const std::string& name = "") const { return root_ + "/" + name; }
  /// Writes a file in the folder and returns its path.
  std::string write(const std::string& name, std::string_view bytes) const;

 private:
  std::string root_;
};

}  // namespace cachecast::testing
