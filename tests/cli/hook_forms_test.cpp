#include <gmock/gmock.h>

#include <fmt/core.h>

#include "base/text.hpp"
#include "tests/support/program.hpp"

namespace cachecast {
namespace {

using ::testing::HasSubstr;

/// What the compiler says of `code`, which follows the public headers.
std::string compiler_errors(const std::string& code) {
  const testing::ScratchFolder folder;
  const std::string file = folder.write("component.cpp",
                                        "#include <cachecast/policy.hpp>\n#include "
                                        "<cachecast/prefetcher.hpp>\nusing namespace cachecast;\n" +
                                            code);
  return testing::run_shell(fmt::format("c++ -std=c++20 -fsyntax-only -I{0} -I{0}/include {1}",
                                        testing::source_path(""), file))
      .errors;
}

TEST(Hooks, AMemberWithAHooksNameButAnotherFormDoesNotCompile) {
  const std::string base = R"(struct Base {
    explicit Base(const PolicyContext&);
    void on_store(const Access&); void on_hit(const Access&); void on_remove(ObjectId); ObjectId victim();
  };)";
  const auto policy = [](std::size_t number, const std::string& member) {
    return fmt::format(
        "struct P{0} : Base {{ using Base::Base; {1}; }}; PolicyRegistration<P{0}> p{0}({{}});\n",
        number, member);
  };
  ASSERT_EQ(
      compiler_errors(
          base + policy(0, "bool admit(Access); void report(auto&) const; private: int helper")),
      "");
  const std::vector<std::pair<std::string, std::string>> slips{
      {"bool admit(Access&)", "bool admit(const Access&)"},
      {"private: ObjectId surplus()", "ObjectId surplus()"},
      {"void report(Record) const", "void report(Record&) const"},
      {"void preload(ObjectId)", "void preload(ObjectId) const"},
      {"void on_hit(Access&)", "void on_hit(const Access&)"},
      {"void on_request(ObjectId)", "void on_request(const Access&)"},
      {"void on_delayed_hit(const Access&)", "void on_delayed_hit(const Access&, Time wait)"},
      {"void on_hints(std::span<Hint>, RequestIndex)",
       "void on_hints(std::span<const Hint>, RequestIndex)"},
      {"void choose_prefetches(std::vector<Candidate>, RequestIndex)",
       "void choose_prefetches(std::vector<Candidate>&, RequestIndex)"},
      {"Explanation explain(const PolicyContext&)",
       "static Explanation explain(const PolicyContext&)"},
      {"bool kIgnoresRepeatedHints = true", "static constexpr bool kIgnoresRepeatedHints = true"},
      {"ObjectId victim(); ObjectId victim(Access&)", "ObjectId victim(const Access&)"}};
  std::string code = base + R"(
    struct Hinter : Prefetcher { void report(Record&); };
    struct Model : PrefetchModel {
      explicit Model(const TrainingContext&);
      std::unique_ptr<Prefetcher> start(const Capacity&) const override;
      Explanation explain();
    };
    PrefetcherRegistration<Model> model({});)";
  for (std::size_t slip = 0; slip < slips.size(); ++slip) code += policy(slip, slips[slip].first);
  std::string messages;
  for (const std::string& line : split(compiler_errors(code), '\n')) {
    if (line.find("error:") != std::string::npos) messages += line + "\n";
  }
  for (const auto& [slip, form] : slips)
    EXPECT_THAT(messages, HasSubstr(": " + form + "\n")) << slip;
  EXPECT_THAT(messages, HasSubstr("Explanation explain() const override"));
  EXPECT_THAT(messages, HasSubstr("Hinter::report"));
}

}  // namespace
}  // namespace cachecast
