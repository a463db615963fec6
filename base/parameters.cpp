#include "base/parameters.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace cachecast {
namespace param {
namespace {

constexpr const char* kAcceptsPath = "a path";

/// `spell` parses a value, and returns its spelling or, if it is out of range, nothing.
template <class Spell>
Parameter checked(std::string name, std::string default_value, std::string help,
                  const std::string& accepts, Spell spell) {
  return {std::move(name), std::move(default_value), std::move(help), accepts,
          [=](std::string_view value, std::string_view what) {
            std::string spelling = spell(value, what);
            if (spelling.empty()) throw UsageError("{} must be {}, not '{}'", what, accepts, value);
            return spelling;
          }};
}

}  // namespace

Parameter count(std::string name, std::uint64_t default_value, std::string help,
                std::uint64_t least, std::uint64_t most) {
  return checked(std::move(name), std::to_string(default_value), std::move(help),
                 fmt::format("{} to {}", format_count(least), format_count(most)),
                 [=](std::string_view text, std::string_view what) {
                   const std::uint64_t value = parse_count(text, what);
                   return value >= least && value <= most ? std::to_string(value) : "";
                 });
}

Parameter real(std::string name, double default_value, std::string help, double least,
               double most) {
  return checked(std::move(name), fmt::format("{}", default_value), std::move(help),
                 fmt::format("{} to {}", least, most),
                 [=](std::string_view text, std::string_view what) {
                   const double value = parse_real(text, what);
                   return value >= least && value <= most ? fmt::format("{}", value) : "";
                 });
}

Parameter share(std::string name, std::string default_value, std::string help, double most) {
  return checked(std::move(name), std::move(default_value), std::move(help),
                 fmt::format("0% to {}%", most * 100),
                 [=](std::string_view text, std::string_view what) {
                   return std::string(parse_share(text, what).value() <= most ? text : "");
                 });
}

Parameter duration(std::string name, std::string default_value, std::string help) {
  return checked(std::move(name), std::move(default_value), std::move(help), "a duration above 0",
                 [](std::string_view text, std::string_view what) {
                   const Time value = parse_duration(text, what);
                   return value > 0 ? format_duration(value) : "";
                 });
}

Parameter bytes(std::string name, std::string default_value, std::string help) {
  return checked(std::move(name), std::move(default_value), std::move(help), "a size",
                 [](std::string_view text, std::string_view what) {
                   return std::to_string(parse_bytes(text, what));
                 });
}

Parameter choice(std::string name, std::vector<std::string> choices, std::string help) {
  return {std::move(name), choices.front(), std::move(help), join(choices, "|"),
          [choices](std::string_view text, std::string_view what) {
            return choices[choose(what, text, choices)];
          }};
}

Parameter toggle(std::string name, bool default_value, std::string help) {
  return checked(std::move(name), default_value ? "on" : "off", std::move(help), "on|off",
                 [](std::string_view text, std::string_view /*what*/) -> std::string {
                   const std::string value = to_lower(text);
                   if (value == "on" || value == "true") return "on";
                   return value == "off" || value == "false" ? "off" : "";
                 });
}

Parameter file(std::string name, std::string help) {
  return checked(
      std::move(name), "off", std::move(help), kAcceptsPath,
      [](std::string_view text, std::string_view /*what*/) { return std::string(text); });
}

bool is_file(const Parameter& parameter) { return parameter.accepts == kAcceptsPath; }

Parameter off_by_default(Parameter parameter) {
  parameter.default_value = "off";
  parameter.normalise = [when_on = parameter.normalise](std::string_view text,
                                                        std::string_view what) {
    return to_lower(text) == "off" ? "off" : when_on(text, what);
  };
  return parameter;
}

}  // namespace param

Parameters::Parameters(std::string_view component, const std::vector<Parameter>& declared,
                       const std::vector<std::string>& given)
    : component_(component) {
  std::vector<std::string> names;
  for (const Parameter& parameter : declared) {
    names.push_back(parameter.name);
    entries_.push_back(
        {parameter.name, parameter.normalise(parameter.default_value, parameter.name)});
  }
  std::vector<bool> seen(declared.size());
  for (const std::string_view assignment : given) {
    const std::size_t equals = assignment.find('=');
    const std::size_t index =
        choose(fmt::format("{} parameter", component), trim(assignment.substr(0, equals)), names);
    const std::string what = fmt::format("{}:{}", component, names[index]);
    if (equals == std::string_view::npos) throw UsageError("{0} needs a value: {0}=VALUE", what);
    if (seen[index]) throw UsageError("{} is given more than once", what);
    seen[index] = true;
    const std::string value = declared[index].normalise(trim(assignment.substr(equals + 1)), what);
    entries_[index] = {names[index], value, value == entries_[index].value};
  }
}

const std::string& Parameters::text(std::string_view name) const {
  const auto entry = std::ranges::find(entries_, name, &Entry::name);
  if (entry == entries_.end()) throw Error("a component reads '{}' but does not declare it", name);
  return entry->value;
}

std::string Parameters::changes() const {
  std::string text;
  for (const Entry& entry : entries_) {
    if (!entry.is_default) text += fmt::format(":{}={}", entry.name, entry.value);
  }
  return text;
}

std::string Parameters::to_string() const {
  std::vector<std::string> assignments;
  assignments.reserve(entries_.size());
  for (const Entry& entry : entries_) assignments.push_back(entry.name + "=" + entry.value);
  return join(assignments, ":");
}

}  // namespace cachecast
