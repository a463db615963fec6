#include "base/file.hpp"
#include "tests/support/program.hpp"
#include "tests/traces/reading.hpp"
#include "traces/trace_checksum.hpp"

namespace cachecast::testing {
namespace {

std::string numbered_lines(int first, int end) {
  std::string log;
  for (int line = first; line < end; ++line)
    log += clf_line(line / 10 % 60, fmt::format("GET /{}", line), "200 5");
  return log;
}

TEST_F(Reading, EachLineIsSkippedForTheFirstReasonAndEachRuleHasAFlag) {
  const std::string log = "# comment\n\n" + clf_line(0, "GET /a", "200 5") + "junk\n" +
                          clf_line(1, "POST /cgi-bin/p", "404 0") +
                          clf_line(2, "GET /b?", "404 0") + clf_line(3, "GET /c?", "200 0") +
                          clf_line(4, "GET /x/cgi-bin", "200 6") + clf_line(5, "GET /a", "200 -");
  const Trace trace = read(log);
  EXPECT_EQ(trace.origin.lines, 7);
  EXPECT_EQ(skips_of(trace), (Counts{1, 1, 1, 2, 1, 0}));
  EXPECT_THAT(warnings.text, ::testing::HasSubstr("line 4 is malformed: junk"));
  EXPECT_EQ(skips_of(read(log, {{"methods", "get,post"}})), (Counts{1, 0, 2, 2, 1, 0}));
  EXPECT_EQ(skips_of(read(log, {{"statuses", "200,4xx"}})), (Counts{1, 1, 0, 3, 1, 0}));
  EXPECT_EQ(requests_of(read(log, {{"keep-dynamic", "true"}, {"keep-no-size", "true"}})),
            (Texts{"c /a 5", "c /c? 1", "c /x/cgi-bin 6", "c /a 5"}));
}

TEST_F(Reading, PatternsSeeThePathAndTheHostOnlyIfTheyNameOne) {
  const std::string log = clf_line(0, "GET /a/b.gif", "200 1") +
                          clf_line(1, "GET /a/c.GIF", "200 2") +
                          clf_line(2, "GET http://h.gif/a/d", "200 3") +
                          clf_line(3, "GET /e.gif?x", "200 4") + clf_line(4, "GET /f.gif", "404 5");
  const Trace without_images = read(log, {{"exclude", "*.gif"}});
  EXPECT_EQ(requests_of(without_images), (Texts{"c /a/c.GIF 2", "c http://h.gif/a/d 3"}));
  EXPECT_EQ(skips_of(without_images), (Counts{0, 0, 1, 0, 0, 2}));
  EXPECT_EQ(read(log, {{"include", "/a/*"}, {"exclude", "*.[gG][iI][fF]"}}).request_count(), 1);
  EXPECT_EQ(requests_of(read(log, {{"include", "http://h.*"}})), Texts{"c http://h.gif/a/d 3"});
  EXPECT_ERROR(read(log, {{"include", "/z"}}), Error, "by --include, --exclude");
  EXPECT_ERROR(read(log, {{"include", "a,"}}), UsageError, "--include: a pattern is empty");
}

TEST_F(Reading, ABackslashKeepsACommaInItsPattern) {
  const std::string keys = "/w_2,h_1/a\n/w_2;h_1/a\n/b\\\n/c\n";
  const auto kept = [&](const std::string& patterns) {
    return requests_of(read(keys, {{"format", "keys"}, {"include", patterns}}));
  };
  EXPECT_EQ(kept(R"(/w_2\,h_1/*,/c)"), (Texts{" /w_2,h_1/a 1", " /c 1"}));
  EXPECT_EQ(kept(R"(/b\\,/c)"), (Texts{R"( /b\ 1)", " /c 1"}));
}

TEST_F(Reading, SizeRules) {
  std::string log;
  for (const int size : {9, 7, 8, 7, 8, 3})
    log += clf_line(1, "GET /a", fmt::format("200 {}", size));
  log += clf_line(0, "GET /a", "200 2");
  const Trace typical = read(log);
  EXPECT_EQ(values_of(typical.object_sizes), Counts{8});
  EXPECT_TRUE(typical.request_sizes.empty());
  const Trace strict = read(log, {{"sizes", "strict"}});
  EXPECT_EQ(values_of(strict.request_sizes), (Counts{2, 9, 7, 8, 7, 8, 3}));
  EXPECT_EQ(strict.unique_bytes, 2);
  EXPECT_EQ(read(log, {{"limit", "2"}}).unique_bytes, 9);
  EXPECT_TRUE(read("url,size\n/a,1\n/b,2\n/a,1\n").request_sizes.empty());
}

TEST_F(Reading, PartialResponsesTakeTheSizeOfFullOnes) {
  const std::string log = clf_line(0, "GET /a", "304 -") + clf_line(1, "GET /a", "200 50") +
                          clf_line(2, "GET /a", "206 7") + clf_line(2, "GET /a", "206 7") +
                          clf_line(3, "GET /a", "200 60") + clf_line(4, "HEAD /a", "200 0") +
                          clf_line(5, "GET /never-full", "304 180");
  ReadFlags flags{{"methods", "all"}, {"statuses", "all"}};
  EXPECT_EQ(values_of(read(log, flags).object_sizes), Counts{60});
  flags["sizes"] = "logged";
  const Trace trace = read(log, flags);
  EXPECT_EQ(values_of(trace.request_sizes), (Counts{50, 50, 50, 50, 60, 60}));
  EXPECT_EQ(skips_of(trace), (Counts{0, 0, 0, 0, 1, 0}));
}

TEST_F(Reading, WindowsAndLimits) {
  const Trace window =
      read(numbered_lines(0, 100), {{"from", "2024-03-15T01:00:02+01:00"}, {"to", "1710460805"}});
  EXPECT_EQ(window.request_count(), 30);
  EXPECT_EQ(window.urls[0], "/20");
  EXPECT_EQ(window.origin.skipped.filtered, 70);
  EXPECT_EQ(requests_of(read(numbered_lines(10, 20) + numbered_lines(0, 5), {{"limit", "1"}})),
            Texts{"c /0 5"});
  const Trace head = read("junk\n\n" + numbered_lines(0, 12'000), {{"limit-lines", "6000"}});
  EXPECT_EQ(head.origin.lines, 6000);
  EXPECT_EQ(head.request_count(), 5999);
}

TEST_F(Reading, ASampleKeepsWholeObjects) {
  const std::string log = numbered_lines(0, 4000) + numbered_lines(0, 4000);
  const Trace trace = read(log, {{"sample", "25%"}});
  EXPECT_NEAR(trace.object_count(), 1000, 100);
  EXPECT_EQ(trace.request_count(), 2 * trace.object_count());
  EXPECT_EQ(trace.sample.of(400), 100);
  EXPECT_THAT(describe(trace), ::testing::HasSubstr("a sample of 25% of the objects"));
  EXPECT_ERROR(read(log, {{"sample", "0"}}), UsageError, "--sample must be above 0");
}

TEST_F(Reading, RotatedLogsMergeIntoTheWholeWhateverTheirNames) {
  const std::string whole = trace_checksum(read(numbered_lines(0, 100)));
  folder.write("logs/access.log", numbered_lines(65, 100));
  folder.write("logs/access.log.1", numbered_lines(33, 65));
  folder.write("logs/old/access.log.2", numbered_lines(0, 33));
  folder.write("logs/access.log.3", "");
  folder.write("logs/.hidden", numbered_lines(0, 1));
  folder.write("logs/error.log", "2024/03/15 [error] no such file\n");
  const Trace trace = read_trace({folder.path("logs/")});
  EXPECT_EQ(trace_checksum(trace), whole);
  EXPECT_EQ(trace.origin.name, "logs");
  EXPECT_THAT(warnings.text, ::testing::HasSubstr("error.log is left out"));
  read_trace({folder.path("trace"), folder.write("copy", numbered_lines(0, 100))});
  EXPECT_THAT(warnings.text, ::testing::HasSubstr("count twice"));
}

TEST_F(Reading, StrayFilesInAFolderAreLeftOutWhateverTheyResemble) {
  folder.write("logs/store.log", "100.5 SWAPOUT 01 0000002A\n");
  folder.write("logs/store.log.1", "99.5 SWAPOUT 01 00000029\n");
  EXPECT_EQ(read_trace({folder.path("logs")}).request_count(), 2);
  folder.write("logs/access.log", clf_line(0, "GET /a", "200 5"));
  folder.write("logs/error.log", "2024/03/15 [error] no such file\n");
  folder.write("logs/pids", "17\n18\n");
  for (const ReadFlags& flags : {ReadFlags{},
                                 {{"format", "clf"}},
                                 {{"columns", "client=xff"}},
                                 {{"log-format", "%h %l %u %t \"%r\" %>s %b"}}}) {
    EXPECT_EQ(requests_of(read_trace({folder.path("logs")}, read_options(flags))), Texts{"c /a 5"});
    EXPECT_THAT(std::exchange(warnings.text, ""), ::testing::HasSubstr("store.log is left out"));
  }
  EXPECT_ERROR(read_trace({folder.path("logs")}, read_options({{"format", "squid"}})), Error,
               "access.log: 1 of 1 lines are malformed");
  folder.write("logs/export.csv", "time,url,size\n1,/a,5\n");
  read_trace({folder.path("logs")});
  EXPECT_THAT(warnings.text, ::testing::HasSubstr("export.csv is csv, and other files are clf"));
}

TEST_F(Reading, CompressedFilesOfSeveralMembersAreReadAndDamagedOnesRefused) {
  const std::string text = numbered_lines(0, 6000);
  const std::string whole = trace_checksum(read(text));
  const std::string first = folder.write("first", text.substr(0, 1000));
  const std::string second = folder.write("second", text.substr(1000));
  for (const std::string tool : {"gzip", "zstd", "xz", "bzip2"}) {
    SCOPED_TRACE(tool);
    const std::string packed =
        run_shell(fmt::format("{0} -1 -c {1}; {0} -1 -c {2}", tool, first, second)).output;
    EXPECT_EQ(trace_checksum(read(packed)), whole);
    for (const std::size_t length : {std::size_t{7}, packed.size() / 2, packed.size() - 1}) {
      EXPECT_ERROR(read(packed.substr(0, length)), Error, tool + " data is truncated");
    }
    std::string damaged = packed;
    damaged[damaged.size() / 2] ^= 0x10;
    EXPECT_ERROR(read(damaged), Error, "corrupt");
    if (tool == "zstd" || tool == "xz") {
      EXPECT_ERROR(read(packed + "appended text\n"), Error, "corrupt");
    } else {
      EXPECT_EQ(trace_checksum(read(packed + "appended text\n")), whole);
      EXPECT_THAT(warnings.text, ::testing::HasSubstr("the last 14 bytes are not " + tool));
    }
  }
}

TEST_F(Reading, TheBuArchiveIsReadFromItsCondensedFolderOnly) {
  const std::string session =
      "m 100 250000 \"http://h/a\nb\" 5 0.5\nm 101 0 \"http://h/ab\" 0 0.0\nm 102 0 \"file://x\" 9 "
      "0.1\n";
  folder.write("bu/condensed/272/con8.m.100", session);
  folder.write("bu/raw/con8.m.100", session);
  const std::string tar = "tar --format=v7 -cz -C " + folder.path();
  const Trace trace = read(run_shell(tar + " bu").output);
  EXPECT_EQ(requests_of(trace), Texts{"u8.m.bu.example http://h/ab 5"});
  EXPECT_EQ(trace.times[0], 100'250'000);
  EXPECT_EQ(skips_of(trace), (Counts{0, 1, 0, 0, 1, 0}));
  EXPECT_ERROR(read(run_shell(tar + " bu/raw").output), Error, "unpack it");
}

TEST_F(Reading, BadInputNamesItsCause) {
  const std::string good = clf_line(0, "GET /a", "200 5");
  EXPECT_ERROR(read_trace({folder.path("absent")}), Error, "absent: No such file");
  EXPECT_ERROR(read_trace({folder.path()}), Error, "holds no files");
  EXPECT_ERROR(read(""), Error, "is empty");
  EXPECT_ERROR(read("url,size\n"), Error, "empty apart from headers");
  EXPECT_ERROR(read("Dear diary, today\nwas a good day\n"), Error, "not recognised");
  EXPECT_ERROR(read("PK\x03\x04 and so on"), Error, "zip");
  EXPECT_ERROR(read(good + "x\ny\n"), Error,
               "2 of 3 lines are malformed as clf; the first is line 2: x");
  EXPECT_ERROR(read(good, {{"format", "squid"}}), Error, "malformed as squid");
  EXPECT_ERROR(read(good, {{"statuses", "304"}}), Error, "1 by the status rule (see --statuses)");
  EXPECT_ERROR(read(good + std::string((1 << 20) + 1, 'x')), Error,
               "line 2: the line is longer than the limit");
  EXPECT_EQ(
      read(clf_line(0, "GET /" + std::string(1'000'000, 'x'), "200 5") + good).request_count(), 2);
  EXPECT_ERROR(read_trace({folder.path("trace"), folder.path("./trace")}), UsageError,
               "given twice");
  EXPECT_ERROR(read_trace({folder.path("trace"), folder.write("keys", "a\nb\n")}), Error,
               "cannot be merged");
}

}  // namespace
}  // namespace cachecast::testing
