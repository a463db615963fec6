#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "base/units.hpp"

namespace cachecast {

/// One typed setting of a component. Make it with the functions in `param`.
struct Parameter {
  std::string name;
  std::string default_value;
  std::string help;
  std::string accepts;  ///< For people, such as "0 to 1".
  /// Checks a value and returns its one spelling. Throws UsageError that starts with `what`.
  std::function<std::string(std::string_view value, std::string_view what)> normalise;
};

namespace param {

inline constexpr std::uint64_t kMostCount = 1'000'000'000;

Parameter count(std::string name, std::uint64_t default_value, std::string help,
                std::uint64_t least = 1, std::uint64_t most = kMostCount);
Parameter real(std::string name, double default_value, std::string help, double least = 0,
               double most = 1);
/// Written as "10%", "0.1" or "1/10", from 0 to `most`.
Parameter share(std::string name, std::string default_value, std::string help, double most = 1);
/// Above 0.
Parameter duration(std::string name, std::string default_value, std::string help);
Parameter bytes(std::string name, std::string default_value, std::string help);
/// The first choice is the default.
Parameter choice(std::string name, std::vector<std::string> choices, std::string help);
/// "on" or "off".
Parameter toggle(std::string name, bool default_value, std::string help);
/// The path of a file that the component reads; "off" by default.
Parameter file(std::string name, std::string help);
bool is_file(const Parameter& parameter);
/// Lets `parameter` be "off" too, and makes that its default.
Parameter off_by_default(Parameter parameter);

}  // namespace param

/// The checked value of every parameter that a component declares.
/// Asking for one that it did not declare throws Error.
class Parameters {
 public:
  struct Entry {
    std::string name;
    std::string value;
    bool is_default = true;
  };

  Parameters() = default;
  /// `given` holds "key=value" texts. Throws UsageError, naming `component`.
  Parameters(std::string_view component, const std::vector<Parameter>& declared,
             const std::vector<std::string>& given);

  std::uint64_t count(std::string_view name) const { return parse_count(text(name), name); }
  double real(std::string_view name) const { return parse_real(text(name), name); }
  Share share(std::string_view name) const { return parse_share(text(name), name); }
  Time duration(std::string_view name) const { return parse_duration(text(name), name); }
  Bytes bytes(std::string_view name) const { return parse_bytes(text(name), name); }
  /// A choice, a path, or the spelling of any other value.
  const std::string& text(std::string_view name) const;
  /// For a toggle, and for anything that is off by default.
  bool is_on(std::string_view name) const { return text(name) != "off"; }

  /// The name of the component that they belong to.
  const std::string& component() const { return component_; }
  const std::vector<Entry>& entries() const { return entries_; }
  /// All of them: "support=4:confidence=0.3".
  std::string to_string() const;
  /// Those that are not defaults, each after a colon: ":support=8".
  std::string changes() const;

 private:
  std::string component_;
  std::vector<Entry> entries_;
};

}  // namespace cachecast
