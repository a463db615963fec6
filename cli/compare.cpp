#include "experiments/compare/compare.hpp"

#include "base/error.hpp"
#include "base/units.hpp"
#include "cli/command.hpp"

namespace cachecast::cli {
namespace {

std::optional<double> given_tolerance(const Arguments& arguments) {
  const std::optional<std::string> text = arguments.value("tolerance");
  if (!text) return std::nullopt;
  const double share = parse_share(*text, "--tolerance").value();
  // Read as 500%, a bare 5 would let nearly anything pass.
  if (share >= 1 && text->find('%') == std::string::npos) {
    throw UsageError("--tolerance {} needs a unit: write it like 5% or 0.05", *text);
  }
  return share;
}

int compare_two_files(const Arguments& arguments) {
  const std::optional<double> tolerance = given_tolerance(arguments);
  Measurements older = read_measurements(arguments.operands[0]);
  const Differences differences =
      compare_measurements(std::move(older), read_measurements(arguments.operands[1]), tolerance);
  arguments.print(format_differences(differences));
  return differences.failures() == 0 ? 0 : 1;
}

const CommandRegistration kCompareCommand([] {
  return Command{
      .name = "compare",
      .summary = "Show what changed between two sets of results or benchmarks; exit 1 if too much",
      .operands = "OLD NEW",
      .least_operands = 2,
      .most_operands = 2,
      .flag_groups = {{"What passes",
                       {{"tolerance", "SHARE",
                         fmt::format(
                             "how far a value may move, as a share of the old one (default: "
                             "0% for results, {:g}% slower for benchmarks)",
                             100 * kBenchmarkTolerance)}}}},
      .examples = {"cachecast compare old-sweep new-sweep",
                   "cachecast compare before.json after.csv --tolerance 0.1%"},
      .run = compare_two_files};
});

}  // namespace
}  // namespace cachecast::cli
