#pragma once

#include <string>

#include "base/record.hpp"
#include "tests/support/locations.hpp"

namespace cachecast::testing {

struct Outcome {
  int exit_code = 0;
  std::string output;
  std::string errors;
};

/// Runs a shell script, in which `cachecast` is the program that was built with these tests.
Outcome run_shell(const std::string& command);

/// Runs the cachecast program. The shell splits `arguments`, so redirections work.
Outcome run_program(const std::string& arguments);

/// The first result of a command that printed JSON.
Record first_result(const Outcome& outcome);

/// A scratch folder that commands run in.
class Workspace : public ScratchFolder {
 public:
  Outcome shell(const std::string& script) const;
  /// Runs the program, and fails the test unless it ends with `exit_code`.
  Outcome call(const std::string& arguments, int exit_code = 0) const;
  /// What a terminal receives from the program, on both of its streams.
  std::string on_a_terminal(const std::string& arguments) const;
};

}  // namespace cachecast::testing
