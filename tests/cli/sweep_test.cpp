#include <gmock/gmock.h>

#include <filesystem>

#include "base/error.hpp"
#include "base/file.hpp"
#include "tests/support/locations.hpp"
#include "tests/support/program.hpp"

namespace cachecast::testing {
namespace {

/// Ranks on this machine only: messages over shared memory, and start-up over loopback.
constexpr std::string_view kMpirun =
    "ASAN_OPTIONS=detect_leaks=0 timeout 120 mpirun --allow-run-as-root --oversubscribe "
    "--host localhost:3 --bind-to none --mca plm isolated --mca pml ob1 --mca btl self,vader "
    "--mca oob_tcp_if_include lo --mca odls_base_sigkill_timeout 0 -n 3";

/// The second trace is a pipe. While nothing is written to it the sweep cannot end, so a kill
/// always comes midway.
class SweepCommand : public ::testing::Test {
 protected:
  SweepCommand() {
    std::string log;
    for (int request = 0; request < 3000; ++request) {
      log += fmt::format("c{} - - [01/Jul/1995:00:00:01 +0000] \"GET /{} HTTP/1.0\" 200 {}\n",
                         request % 3, request * request % 97, 100 + request % 97);
    }
    scratch.write("first.log", log);
    scratch.write("second.log", log.substr(log.find('\n') + 1));
    scratch.write("spec.toml", R"(
      trace = ["first.log", "second.log"]
      policy = ["lru", "lfu", "gdsf"]
      prefetch = ["none", {name = "clustpref", support = [2, 4, 8]}]
      size = ["5%", "20%"])");
  }

  Outcome shell(const std::string& script) const {
    return scratch.shell(fmt::format("build='{}'; sweep='cachecast sweep spec.toml --out'\n{}",
                                     build_path(""), script));
  }

  /// Starts `launcher`, and runs `kill` once the journal in "out" has a cell.
  Outcome kill_midway(std::string_view launcher, std::string_view kill) const {
    return shell(fmt::format(R"(
      mv second.log kept; mkfifo second.log
      {} $sweep out &
      for try in $(seq 6000); do grep -qs hit_ratio out/journal && break; sleep 0.01; done
      {}; wait $!; code=$?
      mv kept second.log; exit $code)",
                             launcher, kill));
  }

  void expect_bytes_of_an_unbroken_run() const {
    const Outcome outcome = shell("$sweep unbroken --threads 1 && diff -r unbroken out");
    EXPECT_EQ(outcome.exit_code, 0) << outcome.output << outcome.errors;
  }

  Workspace scratch;
};

class SweepOnRanks : public SweepCommand {
 protected:
  void SetUp() override {
    if (!std::filesystem::exists(build_path("libcachecast_mpi.so")))
      GTEST_SKIP() << "built without MPI";
  }
};

TEST_F(SweepCommand, ResumesAfterSigkillToTheSameBytes) {
  EXPECT_EQ(kill_midway("", "kill -KILL $!").exit_code, 128 + 9);
  EXPECT_FALSE(std::filesystem::exists(scratch.path("out/results.json")));
  const Outcome resumed = shell("$sweep out --threads 3");
  EXPECT_THAT(resumed.errors,
              ::testing::ContainsRegex("48 cells: [1-9][0-9]* run, [1-9][0-9]* reused"));
  expect_bytes_of_an_unbroken_run();
}

TEST_F(SweepCommand, AFullDiskIsAnErrorAndLosesNothing) {
  const Outcome full = shell("ulimit -f 16; $sweep out");
  EXPECT_EQ(full.exit_code, 1);
  EXPECT_THAT(full.errors, ::testing::HasSubstr("cannot write out/journal"));
  EXPECT_FALSE(std::filesystem::exists(scratch.path("out/results.csv")));
  EXPECT_THAT(shell("$sweep out").errors, ::testing::ContainsRegex(" [1-9][0-9]* reused"));
  expect_bytes_of_an_unbroken_run();
}

TEST_F(SweepCommand, NamesAFailingCellAndExitsWith1) {
  const Outcome outcome = shell("echo '\norigin-delay = \"logged\"' >> spec.toml; $sweep out");
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.errors, ::testing::HasSubstr("failed: lfu with none at 5% on first.log: "));
}

TEST_F(SweepCommand, RerunsOnlyTheCellsOfAPluginThatChanged) {
  scratch.write("spec.toml", "trace = 'first.log'\npolicy = 'lru,lazy-lru'\nsize = '5%'");
  const Outcome outcome = shell(
      "cp \"$build\"/examples/lazy_lru.so .; $sweep out --plugin ./lazy_lru.so\n"
      "echo >> lazy_lru.so; $sweep out --plugin ./lazy_lru.so");
  EXPECT_THAT(outcome.errors, ::testing::HasSubstr("lazy_lru.so has changed"));
  EXPECT_THAT(outcome.errors, ::testing::HasSubstr("2 cells: 1 run, 1 reused, 0 failed"));
}

TEST_F(SweepCommand, SaysSoIfLaunchedOnRanksWithoutMpiSupport) {
  const Outcome outcome = shell(
      "mkdir lib; cp \"$build\"/libcachecast.so* lib\n"
      "LD_LIBRARY_PATH=lib SLURM_STEP_NUM_TASKS=4 $sweep out");
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.errors, ::testing::HasSubstr("4 processes, but this cachecast has no MPI"));
}

TEST_F(SweepCommand, RunsAloneInASlurmShellOrWhenTold) {
  const std::string step =
      "mkdir -p lib; cp \"$build\"/libcachecast.so* lib\n"
      "export LD_LIBRARY_PATH=lib SLURM_STEP_NUM_TASKS=4 SLURM_TASK_PID=$$\n";
  const std::string in_shell = step + "export SLURM_PTY_PORT=40000\n";
  EXPECT_EQ(shell(step + "$sweep out --mpi off").exit_code, 0);
  EXPECT_EQ(shell(in_shell + "$sweep out").exit_code, 0);
  // The tasks of an srun that is typed in that shell inherit its variables.
  for (const char* ranks :
       {"$sweep out --mpi on", R"(sh -c 'SLURM_TASK_PID=$$ exec "$@"' sh $sweep out)"})
    EXPECT_THAT(shell(in_shell + ranks).errors, ::testing::HasSubstr("started as 4 processes"));
}

TEST_F(SweepCommand, ARerunThatIsKilledLeavesTheEarlierResultsAndSaysSo) {
  shell("$sweep out; cp out/results.csv before.csv");
  shell(
      "mv second.log kept; mkfifo second.log; $sweep out & exec 3> second.log; kill -KILL $!; "
      "wait");
  const Outcome compared =
      shell("cmp before.csv out/results.csv && cachecast compare before.csv out");
  EXPECT_EQ(compared.exit_code, 0);
  EXPECT_THAT(compared.errors, ::testing::HasSubstr("these are an earlier one's"));
  shell("mv kept second.log; $sweep out");
  expect_bytes_of_an_unbroken_run();
}

TEST_F(SweepOnRanks, WritesTheBytesOfALocalSweep) {
  const Outcome outcome = shell(fmt::format("{} $sweep out", kMpirun));
  EXPECT_EQ(outcome.errors, "48 cells: 48 run, 0 reused, 0 failed; results in out\n");
  expect_bytes_of_an_unbroken_run();
}

TEST_F(SweepOnRanks, ASecondRunFinishesAfterARankIsKilled) {
  scratch.write("rank", "echo $$ > pid$OMPI_COMM_WORLD_RANK; exec \"$@\"");
  EXPECT_NE(kill_midway(fmt::format("{} sh rank", kMpirun), "kill -KILL $(cat pid2)").exit_code, 0);
  const Outcome resumed = shell(fmt::format("flock out/lock true; {} $sweep out", kMpirun));
  EXPECT_THAT(resumed.errors, ::testing::ContainsRegex(" [1-9][0-9]* run, [1-9][0-9]* reused"));
  expect_bytes_of_an_unbroken_run();
}

}  // namespace
}  // namespace cachecast::testing
