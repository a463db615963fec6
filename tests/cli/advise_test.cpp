#include <gmock/gmock.h>

#include <fmt/core.h>

#include "base/file.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "tests/support/locations.hpp"
#include "tests/support/program.hpp"

namespace cachecast::testing {
namespace {

using ::testing::HasSubstr;

/// Each minute for 100 minutes: one of 4 pages of 1000 bytes, a style sheet of 100 bytes under a
/// new version, and a POST. The log's cache marks every page as a hit.
class AdviseCommand : public ::testing::Test {
 protected:
  AdviseCommand() {
    std::string log = "time,client,method,url,status,size,cache_status\n";
    for (int minute = 0; minute < 100; ++minute) {
      log += fmt::format(
          "{0},c,GET,/pages/{1},200,1000,HIT\n{0},c,GET,/"
          "a.css?v${{;'={2},200,100,MISS\n{0},c,POST,/form,200,900,MISS\n",
          60 * minute, minute % 4, minute);
    }
    folder_.write("it's.csv", log);
  }

  Document advice(const std::string& flags) const {
    const Outcome outcome = folder_.call("advise \"it's.csv\" --output json " + flags);
    return parse_document(outcome.output, outcome.errors);
  }

  Workspace folder_;
};

TEST_F(AdviseCommand, FindsTheSmallestSizeOrSaysWhyThereIsNone) {
  // Between two requests for a page come three other pages and four style sheets.
  const Document reached = advice("--target 45%");
  EXPECT_EQ(reached.fields["size_for_target"], Value(4400));
  EXPECT_EQ(reached.fields["best_possible_hit_ratio"], Value(0.48));
  EXPECT_EQ(reached.fields["logged_hit_ratio"], Value(0.5));
  EXPECT_DOUBLE_EQ(reached.fields["cacheable_line_share"].number(), 2.0 / 3);
  EXPECT_TRUE(reached.fields["forecast_hit_ratio"].empty());
  EXPECT_EQ(advice("--limit 20").fields["cacheable_line_share"],
            reached.fields["cacheable_line_share"]);

  // A page is fresh for two of its three requests in 12 minutes: 16 hits for each of the 4.
  const Document missed = advice("--target 45% --ttl 10min");
  EXPECT_TRUE(missed.fields["size_for_target"].empty());
  EXPECT_EQ(missed.fields["best_possible_hit_ratio"], Value(0.32));
  EXPECT_EQ(missed.fields["forecast_hit_ratio"], Value(0.32));
  EXPECT_THAT(
      missed.fields["reason"].text(),
      HasSubstr("52.00% of requests are the first for their object, 16.00% find an expired"));
}

TEST_F(AdviseCommand, NamesWhatCostsTheOriginMostAndWhatSplitsTheCache) {
  const Document given = advice("--ttl 1d --size 1MB");
  const Record& parameter = given.list("query_parameters")->at(0);
  EXPECT_EQ(parameter["name"], Value("v${;'"));
  EXPECT_EQ(parameter["extra_objects"], Value(99));
  EXPECT_EQ(parameter["origin_requests"], Value(5));
  EXPECT_EQ(given.list("urls")->at(0),
            (Record{{"name", "/pages/0"}, {"origin_requests", 1}, {"origin_bytes", 1000}}));
  EXPECT_EQ(given.list("prefixes")->at(1),
            (Record{{"name", "/pages/"}, {"origin_requests", 4}, {"origin_bytes", 4000}}));
}

TEST_F(AdviseCommand, EachFigureIsWhatItsCommandGives) {
  const Document given = advice("--target 45% --exclude '/x y'");
  std::size_t checked = 0;
  for (const char* list : {"sizes", "lifetimes", "changes", "query_parameters"}) {
    for (const Record& figure : *given.list(list)) {
      for (const std::string prefix : {"", "before."}) {
        if (figure[prefix + "command"].empty()) continue;
        const Record row =
            first_result(folder_.shell(figure[prefix + "command"].text() + " --output json"));
        for (const char* field : {"hit_ratio", "origin_requests", "origin_bytes"})
          EXPECT_EQ(row[field], figure[prefix + field]) << figure[prefix + "command"].text();
        ++checked;
      }
    }
  }
  EXPECT_EQ(checked, 3 + 6 + 2 * 4 + 2);
}

TEST_F(AdviseCommand, FitsAScreenAndGivesNoForecastWithoutALifetime) {
  const Outcome outcome = folder_.shell("cat it*.csv | cachecast advise - --report page.html");
  EXPECT_LE(split(outcome.output, '\n').size(), 45);
  std::string text = join(split(outcome.output, '\n'), " ");
  for (const char* part : {"no forecast", "no size would reach 90%", "own cache hit 50.00%",
                           "whether ignoring one is safe", "as a file", "private"})
    EXPECT_THAT(text, HasSubstr(part));
  EXPECT_THAT(read_file(folder_.path("page.html")),
              AllOf(HasSubstr("proxy_cache_path"), HasSubstr("Miss ratio against cache size")));
  EXPECT_THAT(folder_.shell("seq 9 | cachecast advise -").errors, HasSubstr("has no times"));
  EXPECT_EQ(folder_.shell("cachecast advise it*.csv --target 90").exit_code, 2);
}

TEST_F(AdviseCommand, NginxAndVarnishAcceptTheSettings) {
  const auto shell = [&](const std::string& script) {
    return folder_.shell(fmt::format("PATH=$PATH:/usr/sbin:'{}'; {}",
                                     build_path("../build/servers/usr/sbin"), script));
  };
  if (shell("command -v nginx && command -v varnishd").exit_code != 0)
    GTEST_SKIP() << "nginx or Varnish is missing; scripts/unpack-servers gets them";
  folder_.write("rules",
                "/a\"b'$c;{d}#* 1h\n/[!\"}]%20\\\\?[[:digit:]] pass\nhttp://host/* 1d\n* 10s\n");
  for (
      const char* flags :
      {"", "--ttl 1h --ignore-query '*' --sort-query --policy gdsf --admit chance",
       R"(--ttl @rules --stale 1h --revalidate --inactive 1h --admit min-uses --exclude '/$x;{"}' --ignore-query 'v$*,"};')"}) {
    const Record fields = advice(flags).fields;
    std::string settings = fields["nginx"].text();
    constexpr std::string_view kFolder = "/var/cache/nginx";
    settings.replace(settings.find(kFolder), kFolder.size(), "cache");
    folder_.write("nginx.conf",
                  "pid pid; events {} http { access_log off; client_body_temp_path t; "
                  "proxy_temp_path t; fastcgi_temp_path t; "
                  "uwsgi_temp_path t; scgi_temp_path t;\n" +
                      settings + "}\n");
    folder_.write("site.vcl", fields["varnish"].text());
    const Outcome nginx = shell("nginx -t -p $PWD -e stderr -c nginx.conf");
    EXPECT_EQ(nginx.exit_code, 0) << nginx.errors << settings;
    const Outcome varnish = shell("varnishd -j none -C -f $PWD/site.vcl");
    EXPECT_EQ(varnish.exit_code, 0) << varnish.errors.substr(0, 1000) << fields["varnish"].text();
  }
}

}  // namespace
}  // namespace cachecast::testing
