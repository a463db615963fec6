#include "tests/traces/reading.hpp"

namespace cachecast::testing {
namespace {

TEST_F(Reading, CommonLogsAsServersReallyWriteThem) {
  const Trace trace = read(R"log(a - - [15/Mar/2024:01:00:00 +0100] "GET /a b HTTP/1.0" 200 1
::1 - Jo [x] Doe [15/Mar/2024:02:00:01 +0200] "GET /no-protocol" 200 2 "-" "Agent \"x\" 200 9" 0.1
10.0.0.1, 10.0.0.2 - jo@example.org [14/Mar/2024:20:00:02 -0400] "GET /"quoted" x HTTP/1.1" 200 3
example.org:443 2001:db8::1 - - [15/Mar/2024:00:00:03 +0000] "GET /v HTTP/2.0" 200 4 "-" "-"
b:50123 - - [15/Mar/2024:00:00:04 +0000] "GET /x\" 404 0 y HTTP/1.1" 200 5
Mar 15 00:00:05 web nginx: d - - [15/Mar/2024:00:00:05 +0000] "GET /ends\" 200 6
a - - [15/Mar/2024:00:00:06 +0000] "-" 408 -
a - - [15/Mar/2024:00:00:06 +0000] "" 400 0
a - - [15/Mar/2024:00:00:06 +0000] "\x16\x03\x01" 400 157
a - - [15/Mar/2024:00:00:06 +0000] "GET /gone HTTP/1.1" 499 0
a - - [15/Mar/2024:00:00:06 +0000] "GET /gone HTTP/1.1" - -
a - - [31/Feb/2024:00:00:06 +0000] "GET /no-such-day HTTP/1.1" 200 1
a - - [15/Mar/2024:00:00:06 +0000] "GET /cut HTTP/1.1" 200)log");
  EXPECT_EQ(trace.origin.format, "clf");
  EXPECT_EQ(requests_of(trace),
            (Texts{"a /a b 1", "::1 /no-protocol 2", "10.0.0.1 /\"quoted\" x 3",
                   "2001:db8::1 http://example.org:443/v 4", "b /x\\\" 404 0 y 5", "d /ends\\ 6"}));
  for (RequestIndex request = 0; request < 6; ++request)
    EXPECT_EQ(trace.times[request], kIdes + request * kSecond);
  EXPECT_EQ(skips_of(trace), (Counts{2, 3, 2, 0, 0, 0}));
}

TEST_F(Reading, AForwardedAddressIsTheClientAndNeverTheHost) {
  const std::map<std::string, std::string> requests{
      {"192.0.2.1 10.0.0.1", "192.0.2.1 /a 5"},
      {"192.0.2.1, 192.0.2.2 10.0.0.1", "192.0.2.1 /a 5"},
      {"192.0.2.1,192.0.2.2", "192.0.2.1 /a 5"},
      {"2001:db8::1 10.0.0.1", "2001:db8::1 /a 5"},
      {"typo,example.org", "typo,example.org /a 5"},
      {"192.0.2.1,192.0.2.2 10.0.0.1", "192.0.2.1 /a 5"},
      {"- 10.0.0.1", "10.0.0.1 /a 5"},
      {"example.org 10.0.0.1", "10.0.0.1 http://example.org/a 5"},
      {"192.0.2.1:80 10.0.0.1", "10.0.0.1 http://192.0.2.1:80/a 5"}};
  for (const auto& [start, request] : requests) {
    EXPECT_EQ(requests_of(read(start + clf_line(0, "GET /a", "200 5").substr(1))), Texts{request});
  }
}

TEST_F(Reading, SquidArrivalsAreTheStampLessTheElapsedTime) {
  const Trace trace = read(
      R"(100.500    100 a TCP_CF_MISS_ABORTED/200 10 GET http://h/1 - HIER_DIRECT/1.1.1.1 text/html
101.000   1000 b TCP_REFRESH_MODIFIED/200 20 GET http://h/a b jo DIRECT/h - [Host: h\r\n] [HTTP/1.1 200 OK]
Mar 15 00:00:05 proxy squid[12]: 102.000 1 a TCP_REFRESH_UNMODIFIED/200 10 GET http://h/1 - HIER_DIRECT/h -
103.000 0 a TCP_REFRESH_FAIL_OLD/200 10 GET http://h/1 - HIER_NONE/- -
104.000 0 a TCP_MEM_HIT/200 10 GET http://h/1 - HIER_NONE/- -
105.000 9 a TCP_MISS/200 10 CONNECT h:443 - HIER_DIRECT/h -
105.000 0 a UDP_HIT/200 10 GET http://h/1 - HIER_NONE/- -
105.000 0 a NONE_NONE/200 10 GET error:invalid-request - HIER_NONE/- -
105.000 0 a TCP_MISS/200 10 GET http://h/cut)");
  EXPECT_EQ(trace.origin.format, "squid");
  EXPECT_EQ(requests_of(trace).front(), "b http://h/a b 20");
  EXPECT_EQ(values_of(trace.objects), (std::vector<ObjectId>{0, 1, 1, 1, 1}));
  EXPECT_EQ(values_of(trace.times),
            (Times{100'000'000, 100'400'000, 101'999'000, 103'000'000, 104'000'000}));
  EXPECT_EQ(values_of(trace.origin_durations), (Times{kSecond, 100'000, -1, -1, -1}));
  EXPECT_EQ(trace.origin.logged_hits, 3);
  EXPECT_EQ(trace.origin.logged_misses, 2);
  EXPECT_EQ(skips_of(trace), (Counts{1, 3, 0, 0, 0, 0}));
}

TEST_F(Reading, SquidsCommonFormTellsItsHitsAndStrippedQueriesAreWarnedOf) {
  const Trace trace =
      read(clf_line(0, "GET http://h/s?", "200 5 TCP_MISS:HIER_DIRECT") +
               clf_line(1, "GET http://h/s?", "200 5 \"-\" \"x\" TCP_HIT:HIER_NONE") +
               clf_line(2, "ICP_QUERY http://h/s?", "200 5 UDP_HIT:HIER_NONE"),
           {{"keep-dynamic", "true"}, {"methods", "all"}});
  EXPECT_EQ(skips_of(trace), (Counts{0, 1, 0, 0, 0, 0}));
  EXPECT_EQ(trace.origin.logged_hits, 1);
  EXPECT_EQ(trace.origin.logged_misses, 1);
  EXPECT_THAT(warnings.text, ::testing::HasSubstr("stripped the query"));
}

TEST_F(Reading, W3cColumnsAreMappedAgainAtEachDirectiveEvenChunksLater) {
  std::string log =
      "#Software: IIS\n#Fields: date time c-ip cs-method cs-uri-stem cs-uri-query sc-status "
      "sc-bytes time-taken\n"
      "2024-03-15 00:00:03 a GET /slow - 200 7 2500\n2024-03-15 00:00:03 a GET /q x=1 200 7 0\n"
      "#Fields: sc-bytes cs-uri-stem c-ip date time\n";
  for (int line = 0; line < 20'000; ++line) log += "9 /b b 2024-03-15 00:00:04\n";
  const Trace trace = read(log);
  EXPECT_EQ(trace.origin.format, "w3c");
  EXPECT_EQ(skips_of(trace), (Counts{0, 0, 0, 1, 0, 0}));
  EXPECT_EQ(trace.times[0], kIdes + kSecond);
  EXPECT_EQ(trace.origin_durations[0], 2'500'000);
  EXPECT_EQ(requests_of(trace).back(), "b /b 9");
}

TEST_F(Reading, W3cWithoutSizesCountsObjects) {
  const Trace trace = read("#Fields: date time c-ip cs-uri-stem\n2024-03-15 00:00:03 a /a\n");
  EXPECT_FALSE(trace.has_sizes);
  EXPECT_EQ(requests_of(trace), Texts{"a /a 1"});
  EXPECT_THAT(warnings.text, ::testing::HasSubstr("no sizes"));
}

TEST_F(Reading, CloudFrontPrefersTheBodySize) {
  const Trace trace = read(
      "#Version: 1.0\n#Fields: date time sc-bytes c-ip cs(Host) cs-uri-stem x-edge-result-type "
      "time-taken sc-content-len\n"
      "2024-03-15\t00:00:01\t450\ta\td.example\t/a\tRefreshHit\t0.001\t100\n"
      "2024-03-15\t00:00:02\t700\ta\td.example\t/b\tMiss\t0.250\t-\n");
  EXPECT_EQ(requests_of(trace), (Texts{"a http://d.example/a 100", "a http://d.example/b 700"}));
  EXPECT_EQ(values_of(trace.origin_durations), (Times{kNoDuration, 250'000}));
  EXPECT_TRUE(trace.whole_seconds);
}

TEST_F(Reading, CaddyAccessRecordsAmongOthers) {
  const Trace trace = read(
      R"({"level":"info","ts":1710460800.1,"logger":"admin.api","msg":"received request","method":"GET","uri":"/config"}
{"level":"info","ts":1710460800.2,"msg":"read the configuration","file":"/etc/caddy/Caddyfile"}
{"ts":1710460801.5,"logger":"http.log.access.log0","request":{"remote_ip":"p","client_ip":"a","method":"GET","host":"h","uri":"/1","headers":{"Host":["x"]}},"bytes_read":7,"duration":0.25,"size":10,"status":200}
{"ts":"2024-03-15T00:00:02.5Z","logger":"http.log.access","request":{"remote_addr":"[::1]:80","method":"GET","host":"h","uri":"/2"},"duration":"1.5ms","size":20,"status":200}
{"ts":1710460803.0,"logger":"http.log.error","request":{"client_ip":"a","method":"GET","host":"h","uri":"/1"},"status":200}
{"ts":1710460803.0,"logg)");
  EXPECT_EQ(trace.origin.format, "json");
  EXPECT_EQ(requests_of(trace), (Texts{"a http://h/1 10", "::1 http://h/2 20"}));
  EXPECT_EQ(values_of(trace.times), (Times{kIdes + 1'250'000, kIdes + 2'498'500}));
  EXPECT_EQ(skips_of(trace), (Counts{1, 3, 0, 0, 0, 0}));
}

TEST_F(Reading, JsonFieldsByUsualNameOrByFlag) {
  EXPECT_EQ(
      requests_of(read(
          R"({"time_iso8601":"2024-03-15T00:00:00+00:00","remote_addr":"a","request":"GET /\x22)"
          "\xe9"
          R"( HTTP/1.1","status":"200","body_bytes_sent":"5","bytes_sent":"305"})")),
      Texts{R"(a /\x22\xe9 5)"});
  const std::string odd = R"({"at":1710460800000,"what":{"name":"k"},"n":3})";
  EXPECT_ERROR(read(odd), Error, "--columns url=NAME, out of: at, what.name, n");
  EXPECT_ERROR(read(odd, {{"columns", "url=what.nam"}}), UsageError, "no column 'what.nam'");
  const Trace trace = read(odd, {{"columns", "time=at,url=what.name,size=n"}});
  EXPECT_EQ(requests_of(trace), Texts{" k 3"});
  EXPECT_EQ(trace.times[0], kIdes);
}

TEST_F(Reading, JsonNestingHasALimit) {
  const auto nested = [](std::size_t depth) {
    return "{\"url\":\"/a\",\"x\":" + std::string(depth - 1, '[') + "1" +
           std::string(depth - 1, ']') + "}\n";
  };
  EXPECT_EQ(read(nested(64)).request_count(), 1);
  EXPECT_ERROR(read(nested(2) + nested(65)), Error,
               "line 2: JSON is nested deeper than the limit of 64");
}

TEST_F(Reading, FormatStringsWorkAsPasted) {
  struct Case {
    std::string format;
    std::string line;
    std::string request;
    Time duration;
  };
  const std::vector<Case> cases{
      {R"(LogFormat "%v:%p %h %l %u %t \"%r\" %>s %O \"%{Referer}i\" \"%{User-Agent}i\" %D" timed)",
       R"(h:80 a - Jo Doe [15/Mar/2024:00:00:00 +0000] "GET /a\" b HTTP/1.1" 200 5 "-" "x \" y" 1500 more)",
       R"(a http://h:80/a\" b 5)", 1500},
      {R"(%{X-Forwarded-For}i %{%d/%m/%Y %T}t.%{msec_frac}t %{%z}t %m %U%q %>s %b %{ms}T)",
       "::1, b 15/03/2024 01:00:00.000 +0100 GET /a 200 5 7", "::1 /a 5", 7000},
      {R"(CustomLog "|rotatelogs log.%Y" "%{c}a %a %t \"%r\" %s %>s %b %D")",
       R"(lb a [15/Mar/2024:00:00:00 +0000] "GET /a HTTP/1.1" 404 200 5 9)", "a /a 5", 9},
      {R"(%h %l %u %t "%r" %s %b %D)",
       R"(Mar 15 00:00:05 web httpd[7]: a - - [15/Mar/2024:00:00:00 +0000] "GET /a HTTP/1.1" 200 5 9)",
       "a /a 5", 9},
      {"$msec $host $uri $bytes_sent $request_time", "1710460801.000 h /a 5 1.000", " http://h/a 5",
       kSecond},
      {"log_format main escape=default '$remote_addr - $remote_user [$time_local] \"$request\" '\n"
       "   '$status $body_bytes_sent $upstream_response_time rt=$request_time';",
       R"(a - - [15/Mar/2024:00:00:02 +0000] "GET /a HTTP/1.1" 200 5 0.1, 2.2 rt=2.300)", "a /a 5",
       2'300'000},
      {R"("$remote_addr"\t$msec\t$scheme://$host$uri$is_args$args\t${status}\t$bytes_sent\t$request_time)",
       "\"a\"\t1710460800.250\thttps://h/a\t200\t5\t0.250", "a http://h/a 5", 250'000}};
  for (const Case& one : cases) {
    SCOPED_TRACE(one.format);
    const Trace trace = read(one.line, {{"log-format", one.format}});
    EXPECT_EQ(requests_of(trace), Texts{one.request});
    EXPECT_EQ(trace.times[0], kIdes);
    EXPECT_EQ(values_of(trace.origin_durations), Times{one.duration});
  }
}

TEST_F(Reading, FormatStringsThatCannotWorkAreRefused) {
  const std::string line = clf_line(0, "GET /a", "200 5");
  EXPECT_ERROR(read(line, {{"log-format", "plain words"}}), UsageError, "holds no Apache");
  EXPECT_ERROR(read(line, {{"log-format", "%h %t"}}), UsageError, "names no URL");
  EXPECT_ERROR(read(line, {{"log-format", "%r %s%b"}}), UsageError, "cannot be told apart");
  EXPECT_ERROR(read(line, {{"log-format", "%b|%r"}}), Error,
               "malformed as custom; the first is line 1");
}

TEST_F(Reading, ALoadBalancerIsWarnedOfAndCanBeSeenThrough) {
  std::string log;
  for (int line = 0; line < 30; ++line) log += fmt::format("lb /a 5 \"u{}, lb\"\n", line);
  ReadFlags flags{{"log-format", "$remote_addr $uri $body_bytes_sent \"$http_x_forwarded_for\""}};
  EXPECT_EQ(read(log, flags).client_count(), 1);
  EXPECT_THAT(std::exchange(warnings.text, ""), ::testing::HasSubstr("one client makes 100.00%"));
  flags["columns"] = "client=http_x_forwarded_for";
  EXPECT_EQ(read(log, flags).client_count(), 30);
  EXPECT_EQ(warnings.text, "");
}

TEST_F(Reading, W3cTimesTakeTheirDateFromElsewhere) {
  EXPECT_EQ(
      values_of(read("#Date: 2024-03-14 23:00:00\n#Fields: time cs-uri\n23:59:59 /a\n00:00:01 /a\n"
                     "#Date: 2024-03-16 00:00:00\n00:00:00 /a\n")
                    .times),
      (Times{kIdes - kSecond, kIdes + kSecond, kIdes + kDay}));
  EXPECT_EQ(
      read("#Fields: date-local time-local cs-uri TimeTakenMS\n2024-03-15 00:00:00.040 /a 40\n")
          .times[0],
      kIdes);
  EXPECT_EQ(
      read(
          R"({"date":"2024-03-15","time":"00:00:30","x-edge-location":"E","cs-uri-stem":"/a","time-taken":"30.000"})")
          .times[0],
      kIdes);
}

TEST_F(Reading, FormatStringsReadWhatServersReallyWrite) {
  const std::vector<std::array<std::string, 3>> cases{
      {R"(%{sec}t.%{msec_frac}t "%m %U%q %H" %>s %b)",
       R"(1710460800.250 "GET /a b HTTP/1.1" 200 5)", " /a b 5"},
      {"%{msec}t %U %>s %b", "1710460800250 /top 100 7 x 200 5", " /top 100 7 x 5"},
      {"%t %U %b %{msec_frac}t", "[15/Mar/2024:00:00:00 +0000] /a 5 250", " /a 5"},
      {"%{end:msec}t %{begin:msec}t %U %b %D", "1710460805250 1710460800250 /a 5 5000000", " /a 5"},
      {"%{%T}t %U %{%F}t %b %{%Z}t %B %{usec_frac}t", "01:00:00 /a 2024-03-15 5 CET 5 250000",
       " /a 5"},
      {R"(CustomLog a.log "%{msec}t %U %b" "expr=%{REQUEST_STATUS} < 400")", "1710460800250 /a 5",
       " /a 5"},
      {"$msec $hostname $server_name $uri$is_args$args $bytes_sent", "1710460800.250 web1 h /a-- 5",
       " http://h/a- 5"},
      {"$msec $uri $upstream_response_time $request_time $bytes_sent",
       "1710460801.250 /a 0.1 : 0.2, 0.3 1.000 5", " /a 5"}};
  for (const auto& [format, line, request] : cases) {
    SCOPED_TRACE(format);
    const Trace trace = read(line, {{"log-format", format}});
    EXPECT_EQ(requests_of(trace), Texts{request});
    EXPECT_EQ(trace.times[0], kIdes + 250'000);
  }
}

}  // namespace
}  // namespace cachecast::testing
