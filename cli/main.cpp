#include <algorithm>
#include <csignal>

#include "base/error.hpp"
#include "base/shortage.hpp"
#include "base/terminal.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "cli/command_line.hpp"
#include "cli/last_words.hpp"
#include "cli/manual.hpp"

namespace cachecast::cli {
namespace {

/// Lets `--plugin FILE` stand before the command too, as it does in a shell alias.
std::vector<std::string> with_command_first(std::vector<std::string> words) {
  auto command = words.begin();
  while (words.end() - command > 2 && *command == "--plugin") command += 2;
  if (command != words.end()) std::rotate(words.begin(), command, command + 1);
  return words;
}

int dispatch(const std::vector<std::string>& words) {
  if (words.empty()) {
    print_status(trim(program_help()));
    return 2;
  }
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    print_output(words.size() > 1 ? command_help(find_command(words[1])) : program_help());
    return 0;
  }
  if (words[0] == "--version") {
    print_output(fmt::format("cachecast {}\n", version()));
    return 0;
  }
  if (words[0] == "--man-page" || words[0] == "--bash-completion") {
    print_output(words[0] == "--man-page" ? man_page() : bash_completion());
    return 0;
  }
  const Command command = find_command(words[0]);
  const Arguments arguments = parse_arguments(command, {words.begin() + 1, words.end()});
  if (arguments.has("help")) {
    print_output(command_help(command));
    return 0;
  }
  return run_command(command, arguments);
}

int fail(std::string_view message, int exit_code) {
  print_status("cachecast: " + printable(message));
  return exit_code;
}

}  // namespace
}  // namespace cachecast::cli

int main(int argc, char** argv) {
  using cachecast::cli::fail;
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit then fails the write, like a full disk.
  cachecast::cli::explain_crashes();
  try {
    return cachecast::cli::dispatch(cachecast::cli::with_command_first({argv + 1, argv + argc}));
  } catch (const cachecast::UsageError& error) {
    return fail(error.what(), 2);
  } catch (const std::exception& error) {
    const char* shortage = cachecast::shortage_behind(error);
    return fail(shortage != nullptr ? shortage : error.what(), 1);
  }
}
