#include "experiments/reproduce/reproduce.hpp"

#include "base/terminal.hpp"
#include "base/text.hpp"
#include "cli/shared_flags.hpp"
#include "experiments/reproduce/experiment.hpp"

namespace cachecast::cli {
namespace {

ReproduceOptions reproduce_options(const Arguments& arguments) {
  ReproduceOptions options{.skip_missing = arguments.has("skip-missing")};
  if (!arguments.operands.empty()) options.paper = arguments.operands.front();
  options.folder = arguments.value("out").value_or(options.folder);
  options.data.folder = arguments.value("traces").value_or(options.data.folder);
  if (arguments.has("log")) options.data.logs = arguments.flags.at("log");
  for (const Flag& flag : reading_flags().flags) {
    if (const auto value = arguments.value(flag.name)) options.data.reading[flag.name] = *value;
  }
  return options;
}

int reproduce_papers(const Arguments& arguments) {
  const ReproduceOptions options = reproduce_options(arguments);
  if (!arguments.has("check")) {
    arguments.print(reproduce(options));
    return 0;
  }
  const std::vector<std::string> differences = check_reproduction(options);
  for (const std::string& difference : differences) arguments.print(printable(difference) + "\n");
  if (!differences.empty()) throw Error("{} differs from this run", options.folder);
  print_status(printable(options.folder) + " agrees with this run");
  return 0;
}

const CommandRegistration kReproduceCommand([] {
  return Command{
      .name = "reproduce",
      .summary = "Rerun the papers' experiments and judge their claims",
      .operands = "[PAPER|STUDY|papers|SPEC.toml]",
      .most_operands = 1,
      .flag_groups =
          {{"Papers: " + join(paper_names(), ", ") + ". Studies: " + join(study_names(), ", "),
            {{"traces", "DIR", "the folder of the downloaded traces (default: the current one)"},
             {"log", "TRACE", "run on this file or folder instead; repeat it to merge several"},
             {"skip-missing", "", "go on without a trace that is not there"},
             {"out", "DIR", "the folder of the pages (default: results)"},
             {"check", "",
              "write nothing, and fail if the results in --out differ from this run"}}},
           reading_flags()},
      .examples = {"cachecast reproduce --traces traces",
                   "cachecast reproduce --skip-missing    # with no trace: the generated workloads",
                   "cachecast reproduce clustpref --log auth-2001.log.gz --out auth",
                   "cachecast reproduce papers --traces traces --check    # without the studies"},
      .run = reproduce_papers};
});

}  // namespace
}  // namespace cachecast::cli
