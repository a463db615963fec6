#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/command.hpp"
#include "experiments/conformance/conformance.hpp"

namespace cachecast::cli {
namespace {

int check_policies(const Arguments& arguments) {
  std::vector<PolicySpec> policies;
  for (const std::string& operand : arguments.operands) {
    for (const std::string& text : split(operand, ',')) policies.emplace_back(text);
  }
  std::size_t failures = 0;
  for (const PolicySpec& policy : policies) {
    arguments.print(printable(policy.label()) + "\n");
    for (const ConformanceCheck& check : conformance_checks()) {
      // The name comes first, so that it shows if the policy crashes.
      arguments.print(fmt::format("  {:<50}", check.name));
      const std::string fault = check.run(policy);
      arguments.print(fault.empty() ? "ok\n" : fmt::format("FAILED\n    {}\n", printable(fault)));
      failures += !fault.empty();
    }
  }
  if (failures > 0)
    throw Error("{} of {} checks failed", failures, policies.size() * conformance_checks().size());
  return 0;
}

const CommandRegistration kCheckCommand([] {
  return Command{.name = "check",
                 .summary = "Put policies through the conformance suite",
                 .operands = "POLICY...",
                 .least_operands = 1,
                 .most_operands = Command::kAny,
                 .examples = {"cachecast check --plugin lazy_lru.so lazy-lru",
                              "cachecast check s3fifo:small=20%"},
                 .run = check_policies};
});

}  // namespace
}  // namespace cachecast::cli
