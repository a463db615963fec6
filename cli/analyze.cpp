#include "cli/shared_flags.hpp"
#include "traces/reading_report.hpp"

namespace cachecast::cli {
namespace {

int analyze(const Arguments& arguments) {
  const OutputFormat format = output_format(arguments);
  ReadingReport report;
  const Trace trace =
      arguments.operands.empty()
          ? load_trace(arguments)
          : read_and_report(arguments.operands, arguments.options(read_settings()), report);
  arguments.print(format_reported_analysis(trace, report, format));
  return 0;
}

const CommandRegistration kAnalyzeCommand([] {
  return Command{
      .name = "analyze",
      .summary = "Describe traces: what is kept and skipped, working set, sizes, popularity",
      .operands = "[TRACE...]",
      .most_operands = Command::kAny,
      .flag_groups = {reading_flags(), {"Output", {output_flag()}}},
      .examples = {"cachecast analyze /var/log/nginx/",
                   "cachecast analyze access.log --statuses 200,304 --output json",
                   "cachecast analyze requests.csv --columns url=path,size=3"},
      .run = analyze};
});

}  // namespace
}  // namespace cachecast::cli
