#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace cachecast {

/// Something that users set by name: `--name VALUE` on the command line, `name = value` in a spec.
struct Flag {
  std::string name;
  std::string value_name;  ///< For help, such as "DURATION". Empty for a switch.
  std::string help;
};

/// A flag and its effect, so that the command line and specs share one definition.
template <class Options>
struct Setting {
  Flag flag;
  /// Throws UsageError for a wrong value. A switch that is given gets "true".
  std::function<void(Options&, std::string_view value)> apply;
};

template <class Options>
using Settings = std::vector<Setting<Options>>;

template <class Options>
std::vector<Flag> flags_of(const Settings<Options>& settings) {
  std::vector<Flag> flags;
  for (const Setting<Options>& setting : settings) flags.push_back(setting.flag);
  return flags;
}

/// The options that the flags ask for. `value_of(name)` gives a flag's value, as an optional or a
/// pointer that is empty where the flag is absent.
template <class Options, class Lookup>
Options given_options(const Settings<Options>& settings, const Lookup& value_of) {
  Options options;
  for (const Setting<Options>& setting : settings) {
    if (const auto value = value_of(setting.flag.name)) setting.apply(options, *value);
  }
  return options;
}

}  // namespace cachecast
