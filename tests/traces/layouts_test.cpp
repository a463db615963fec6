#include "base/file.hpp"
#include "tests/traces/reading.hpp"
#include "traces/limits.hpp"
#include "traces/values/words.hpp"

namespace cachecast::testing {
namespace {

using ::testing::HasSubstr;

std::string seed_of(const std::string& format) {
  return read_file(source_path("tests/fuzz/seeds/" + format + ".txt"));
}

TEST_F(Reading, LayoutsWithoutNamesAreKnownByTheirShape) {
  struct Case {
    std::string format;
    std::string request;
    Time duration;
  };
  for (const Case& one :
       std::vector<Case>{{"aws-alb", "2001:db8::1 https://h.example:443/a 5", 600'000},
                         {"aws-elb", "10.0.0.1 http://h.example:80/a 5", 300'000},
                         {"aws-s3", "10.0.0.1 http://b/a 5", 600'000},
                         {"cloudfront-realtime", "10.0.0.1 http://h.example/a 5", 600'000},
                         {"envoy", "::1 http://h.example/a 5", 600'000},
                         {"haproxy", "10.0.0.1 /a 5", 600'000},
                         {"tencent-photo", " ab/5/m 5", 600'000}}) {
    SCOPED_TRACE(one.format);
    const Trace trace = read(seed_of(one.format));
    EXPECT_EQ(trace.origin.format, one.format);
    EXPECT_EQ(requests_of(trace), Texts{one.request});
    EXPECT_EQ(values_of(trace.times), Times{kIdes});
    EXPECT_EQ(values_of(trace.origin_durations), Times{one.duration});
  }
  EXPECT_EQ(warnings.text, "");
}

TEST_F(Reading, JsonLayoutsAreKnownByTheirNames) {
  const std::vector<std::pair<std::string, Time>> records{
      {R"({"time":"2024-03-15T00:00:09Z","StartUTC":"2024-03-15T00:00:00Z","ClientHost":"c","RequestMethod":"VERB","RequestHost":"h","RequestPath":"/a","DownstreamStatus":200,"DownstreamContentSize":5,"Duration":600000000})",
       600'000},
      {R"({"start_time":"2024-03-15T00:00:00Z","x_forwarded_for":null,"downstream_remote_address":"c","method":"VERB","authority":"h","path":"/a","response_code":200,"bytes_sent":5,"duration":600})",
       600'000},
      {R"({"EdgeStartTimestamp":1710460800000000000,"ClientIP":"c","ClientRequestMethod":"VERB","ClientRequestHost":"h","ClientRequestURI":"/a","EdgeResponseStatus":200,"EdgeResponseBytes":305,"EdgeResponseBodyBytes":5})",
       kNoDuration},
      {R"({"timestamp":"2024-03-15T00:00:00","client_ip":"c","request":"VERB","host":"h","url":"/a","status":200,"response_body_size":5,"time_elapsed":"600000"})",
       600'000},
      {R"({"reqTimeSec":"1710460800","cliIP":"c","reqMethod":"VERB","reqHost":"h","reqPath":"a","queryStr":"-","statusCode":"200","objSize":"9","bytes":"5","turnAroundTimeMSec":"500","transferTimeMSec":"100"})",
       600'000},
      {R"({"time":"2024-03-15T00:00:00.6Z","properties":{"clientIp":"c","httpMethod":"VERB","requestUri":"http://h/a","httpStatusCode":"200","responseBytes":"5","timeTaken":"0.6"}})",
       600'000},
      {R"({"timestamp":"2024-03-15T00:00:00Z","httpRequest":{"remoteIp":"c","requestMethod":"VERB","requestUrl":"http://h/a","status":200,"responseSize":"5","latency":"0.6s"}})",
       600'000},
      {R"({"@timestamp":"2025-01-01T00:00:00Z","timestamp":"15/Mar/2024:00:00:00 +0000","host":"m","vhost":"h","path":"/srv/x","clientip":"c","verb":"VERB","request":"/a","response":"200","bytes":"5"})",
       kNoDuration},
      {R"({"@timestamp":"2024-03-15T00:00:00Z","host":{"name":"m"},"source":{"ip":"c"},"url":{"domain":"h","path":"/a"},"http":{"request":{"method":"VERB"},"response":{"status_code":200,"body":{"bytes":5}}},"event":{"duration":600000000}})",
       600'000}};
  for (const auto& [record, duration] : records) {
    SCOPED_TRACE(record);
    const auto with = [&](const char* method) {
      return std::string(record).replace(record.find("VERB"), 4, method) + "\n";
    };
    const Trace trace = read(with(" GET ") + with("POST"));
    EXPECT_EQ(requests_of(trace), Texts{"c http://h/a 5"});
    EXPECT_EQ(values_of(trace.times), Times{kIdes});
    EXPECT_EQ(values_of(trace.origin_durations),
              duration == kNoDuration ? Times() : Times{duration});
  }
  EXPECT_EQ(warnings.text, "");
}

TEST_F(Reading, TheLogsOwnHitsAreCountedHoweverTheyAreSpelled) {
  for (const char* hit :
       {"1", "true", "HIT-CLUSTER", "RefreshHit", "Hit from cloudfront", "MISS, HIT", "TCP_IMS_HIT",
        "conditional cache hit: entity refreshed", "STALE", "edge; hit"})
    EXPECT_EQ(read_cache_result(hit), CacheResult::hit) << hit;
  for (const char* miss :
       {"0", "false", "hitmiss", "HITPASS", "hit-for-pass", "MISS from hit.example", "white",
        "HIT, MISS", "cache miss: stale, hit a limit", "TCP_REFRESH_MODIFIED", "edge; fwd=stale"})
    EXPECT_EQ(read_cache_result(miss), CacheResult::miss) << miss;
  const Trace google = read(R"({"httpRequest":{"requestUrl":"/a","cacheHit":true}}
{"httpRequest":{"requestUrl":"/a"}})");
  EXPECT_EQ(google.origin.logged_hits, 1);
  EXPECT_EQ(google.origin.logged_misses, 1);
  EXPECT_EQ(read("#Fields: cs-uri x-edge-result-type x-edge-response-result-type\n/a\tError\tHit\n")
                .origin.logged_hits,
            1);
  EXPECT_EQ(read("/a cache hit\n", {{"log-format", "%U %{cache-status}e"}}).origin.logged_hits, 1);
}

TEST_F(Reading, KeyValueTracesReplayReadsWithTheTtlOfTheLastWrite) {
  std::string log = "0,k,1,5,1,get,0\n0,k,1,5,1,set,60\n";
  for (int line = 0; line < 20'000; ++line) log += "1,other,1,9,1,delete,0\n";
  const Trace twitter = read(log + "2,k,1,5,1,gets,0\n3,k,1,5,1,set,0\n4,k,1,5,1,get,0\n");
  EXPECT_EQ(values_of(twitter.ttls), (Times{kNoDuration, kMinute, kLongestTtl}));

  const Trace meta = read(
      "op_time,key,op,op_count,size,cache_hits,ttl\n1,k,SET,1,5,0,60\n2,k,GET_LEASE,3,5,2,0\n");
  EXPECT_EQ(values_of(meta.ttls), Times(3, kMinute));
  EXPECT_EQ(meta.origin.logged_hits, 2);
  EXPECT_EQ(meta.origin.lines, 4);
  EXPECT_EQ(requests_of(read("0\tk\t1\t5\tc\tget\t0\n")), Texts{"c k 5"});
  EXPECT_EQ(requests_of(read("1 a 5 set\n2 b 7 get\n")), Texts{" b 7"});
  EXPECT_EQ(requests_of(read("cmd,key,size\nget,a,1\nset,b,2\ngets,c,3\n")),
            (Texts{" a 1", " c 3"}));
}

TEST_F(Reading, OtherPublishedTraces) {
  EXPECT_EQ(values_of(read(seed_of("ibm-cos")).times), Times{kSecond});
  EXPECT_EQ(values_of(read(seed_of("wikibench")).times), Times{kIdes});
  EXPECT_EQ(read("1\n*\n2\n").request_count(), 2);
  EXPECT_EQ(requests_of(read("relative_unix\thashed_host_path_query\tresponse_size\n7\t-3\t5\n")),
            Texts{" -3 5"});
  const Trace cdn = read(
      "timestamp,cacheKey,OpType,objectSize,responseSize,TTL,cache_hit\n1710460800000,k,1,5,305,60,"
      "1\n");
  EXPECT_EQ(requests_of(cdn), Texts{" k 5"});
  EXPECT_EQ(values_of(cdn.ttls), Times{kMinute});
  EXPECT_EQ(cdn.origin.logged_hits, 1);

  const std::string start("\x35\x49\x5b\x80\0\0\0\7\0\0\1\0\0\0\2\0", 16);
  const std::string cup = start + std::string("\0\x42\1\1", 4) + start +
                          std::string("\0\x53\1\1", 4) + start + "\2\x42\1\1";
  EXPECT_EQ(requests_of(read(cup)), Texts{"7 256 512"});
  EXPECT_EQ(skips_of(read(cup)), (Counts{0, 1, 1, 0, 0, 0}));
  EXPECT_ERROR(read(cup + "x"), Error, "truncated");
}

TEST_F(Reading, WhatStaysUnreadIsNamed) {
  const std::string msr =
      "133549344000000000,hm,0,Read,4096,512,90\n133549344010000000,hm,0,Write,0,512,90\n";
  std::string vscsi;
  for (int record = 0; record < 4; ++record)
    vscsi += std::string(15, '\0') + '\1' + std::string(16, '\2');
  for (const auto& file : std::vector<std::pair<std::string, std::string>>{
           {msr, "MSR Cambridge"},
           {"0,8,512,R,0.5\n", "SPC"},
           {"100 8 0 0\n200 4 0 1\n", "ARC"},
           {"version,time,op,size,lbn\n1,5,28,512,9\n", "CloudPhysics"},
           {"0,1,5\n", "Tragen"},
           {"c [29:23:53:25] \"GET /a HTTP/1.0\" 200 5\n", "EPA"},
           {"1:1 1:2 1:3 1.1.1.1:1 2.2.2.2:80 0 0 0 0 0 9 5 9 GET 1.gif HTTP/1.0\n", "Berkeley"},
           {"PAR1\x15\x04", "Parquet"},
           {"\xf0\xde\xbc\x9a\x78\x56\x34\x12", "lcs"},
           {vscsi, "vscsi"}}) {
    EXPECT_ERROR(read(file.first), Error, file.second);
  }
  EXPECT_EQ(
      values_of(
          read(msr, {{"columns", "time=1,url=5,size=6,method=4"}, {"methods", "Read"}}).times),
      Times{kIdes});
  folder.write("logs/a.parquet", "PAR1\x15\x04");
  folder.write("logs/b.log", clf_line(0, "GET /a", "200 5"));
  EXPECT_EQ(read_trace({folder.path("logs")}).request_count(), 1);
  EXPECT_THAT(warnings.text, HasSubstr("a.parquet: this is a Parquet file"));
}

}  // namespace
}  // namespace cachecast::testing
