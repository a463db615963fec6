#include "tests/support/program.hpp"

#include <sys/wait.h>

#include <cstdlib>

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/json.hpp"

namespace cachecast::testing {

Outcome run_shell(const std::string& command) {
  const ScratchFolder folder;
  const std::string output = folder.path("output");
  const std::string errors = folder.path("errors");
  const int status = std::system(fmt::format("PATH='{}':$PATH; ({}\n) </dev/null >'{}' 2>'{}'",
                                             build_path(""), command, output, errors)
                                     .c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(output),
          read_file(errors)};
}

Outcome run_program(const std::string& arguments) { return run_shell("cachecast " + arguments); }

Record first_result(const Outcome& outcome) {
  return parse_document(outcome.output, outcome.errors).list("results")->at(0);
}

Outcome Workspace::shell(const std::string& script) const {
  return run_shell(fmt::format("cd '{}' || exit\n{}", path(), script));
}

Outcome Workspace::call(const std::string& arguments, int exit_code) const {
  Outcome outcome = shell("cachecast " + arguments);
  EXPECT_EQ(outcome.exit_code, exit_code) << arguments << "\n" << outcome.output << outcome.errors;
  return outcome;
}

std::string Workspace::on_a_terminal(const std::string& arguments) const {
  const Outcome outcome = shell(fmt::format(R"(script -qec "cachecast {}" /dev/null)", arguments));
  EXPECT_EQ(outcome.exit_code, 0) << arguments << "\n" << outcome.output;
  return outcome.output;
}

}  // namespace cachecast::testing
