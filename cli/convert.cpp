#include "base/error.hpp"
#include "base/terminal.hpp"
#include "base/text.hpp"
#include "cli/shared_flags.hpp"
#include "traces/input/files.hpp"
#include "traces/write_trace.hpp"

namespace cachecast::cli {
namespace {

int convert(const Arguments& arguments) {
  const std::string path = arguments.required("out");
  const TraceKind kind = trace_kind(arguments.value("out-format"), path);
  if (is_among(path, list_files(arguments.operands))) {
    throw UsageError("--out {} would overwrite a trace that is being read", path);
  }
  const Trace trace = load_trace(arguments);
  write_trace(trace, path, kind);
  if (arguments.trace) return 0;  // The program that gave it needs no description.
  print_status(describe(trace) + "Wrote     " + printable(path == "-" ? "standard output" : path));
  return 0;
}

const CommandRegistration kConvertCommand([] {
  return Command{
      .name = "convert",
      .summary = "Write the cleaned requests of traces as CSV, oracleGeneral or a binary trace",
      .operands = "TRACE...",
      .least_operands = 1,
      .most_operands = Command::kAny,
      .flag_groups = {{"Output",
                       {{"out", "FILE", "the file to write, or - for standard output"},
                        trace_kind_flag()}},
                      reading_flags()},
      .examples =
          {"cachecast convert logs/ --out week.cct      # opens at once from then on",
           "cachecast convert access.log.gz --from 2024-03-01 --to 2024-03-08 --out week.csv",
           "cachecast convert access.log --out - --out-format oracleGeneral | zstd >trace.zst"},
      .run = convert};
});

}  // namespace
}  // namespace cachecast::cli
