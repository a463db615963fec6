#include "experiments/sweep/sweep.hpp"

#include "base/terminal.hpp"
#include "base/text.hpp"
#include "cli/command.hpp"

namespace cachecast::cli {
namespace {

int sweep_spec(const Arguments& arguments) {
  SweepOptions options{.folder = arguments.required("out"),
                       .divide_cores = !arguments.has("threads")};
  if (const auto memory = arguments.value("memory")) {
    options.memory = parse_bytes(*memory, "--memory");
  }
  options.mpi = static_cast<UseMpi>(
      choose("--mpi", arguments.value("mpi").value_or("auto"), {"auto", "on", "off"}));
  const std::string& path = arguments.operands.front();
  const std::optional<SweepSummary> summary =
      arguments.spec ? run_sweep_text(*arguments.spec, path, options) : run_sweep(path, options);
  if (!summary) return 0;
  const auto [cells, reused, failed] = *summary;
  print_status(fmt::format("{} cell{}: {} run, {} reused, {} failed; results in {}",
                           format_count(cells), cells == 1 ? "" : "s",
                           format_count(cells - reused - failed), format_count(reused),
                           format_count(failed), printable(options.folder)));
  return failed == 0 ? 0 : 1;
}

const CommandRegistration kSweepCommand([] {
  return Command{
      .name = "sweep",
      .summary = "Run a grid of traces and configurations from a TOML spec, or resume it",
      .operands = "SPEC.toml",
      .least_operands = 1,
      .most_operands = 1,
      .flag_groups = {{"Sweep (keys: trace or generate, policy, size, seed and run's other flags; "
                       "all combinations of lists are run)",
                       {{"out", "DIR", "the folder for results.csv, results.json and the journal"},
                        {"memory", "SIZE",
                         "run fewer cells at once to stay within this, such as 8GB (default: "
                         "what is available)"},
                        {"mpi", "WHEN",
                         "whether to share the work with the launcher's other processes: on, off, "
                         "or auto (default), which is off in a shell under srun --pty"}}}},
      .examples =
          {"printf 'trace = \"access.log\"\\npolicy = [\"lru\", \"gdsf\"]\\nsize = "
           "[\"1%\", \"10%\"]\\n' > spec.toml",
           R"(echo 'prefetch = ["none", {name = "clustpref", support = [2, 8]}]' >> spec.toml)",
           "cachecast sweep spec.toml --out out",
           "mpirun -n 4 cachecast sweep spec.toml --out out"},
      .run = sweep_spec};
});

}  // namespace
}  // namespace cachecast::cli
