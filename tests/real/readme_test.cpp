#include <filesystem>

#include "base/file.hpp"
#include "base/text.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/locations.hpp"
#include "tests/support/loopback_server.hpp"

namespace cachecast::testing {
namespace {

/// Runs a command of the README in `folder`. A download comes from a local copy of the archive.
Outcome run_as_shown(const std::string& arguments, const Workspace& folder) {
  const std::string download = "download ";
  if (!arguments.starts_with(download)) return folder.call(arguments);
  const LoopbackServer archive(http_reply(read_file(shared_path("traces/" + kNasaTrace))));
  Outcome outcome =
      download_from(archive, arguments.substr(download.size()) + " --out " + folder.path());
  EXPECT_THAT(outcome.errors, ::testing::HasSubstr("its checksum is right"));
  return outcome;
}

// .ci/run runs the two set-up scripts, which cannot run inside the build that they make.
TEST_F(RealTraces, TheReadmesCommandsWorkAndPrintWhatItShows) {
  const std::string prompt = "$ build/cachecast ";
  const Workspace folder;
  bool in_console = false;
  int shown_lines = 0;
  Outcome outcome;
  for (const std::string& line : split(read_file(source_path("README.md")), '\n')) {
    if (line.starts_with("```")) {
      in_console = line == "```console";
    } else if (in_console && line.starts_with(prompt)) {
      outcome = run_as_shown(line.substr(prompt.size()), folder);
      EXPECT_EQ(outcome.exit_code, 0) << line << "\n" << outcome.errors;
    } else if (in_console) {
      EXPECT_THAT(outcome.output, ::testing::HasSubstr(line));
      ++shown_lines;
    }
  }
  EXPECT_GT(shown_lines, 0);
  EXPECT_TRUE(std::filesystem::exists(folder.path("nasa.html")));
}

}  // namespace
}  // namespace cachecast::testing
