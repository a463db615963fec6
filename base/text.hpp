#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace cachecast {

/// `text` without white space at either end.
std::string_view trim(std::string_view text);

/// `text` with its ASCII letters in lower case.
std::string to_lower(std::string_view text);

/// The trimmed pieces between separators, empty ones included.
std::vector<std::string> split(std::string_view text, char separator);

std::string join(const std::vector<std::string>& pieces, std::string_view separator);

/// Valid UTF-8 for any bytes: a byte that is not part of a character becomes `\xNN`.
std::string valid_utf8(std::string_view bytes);

/// Like valid_utf8, and control characters become `\xNN` too, so it is safe on a terminal.
std::string printable(std::string_view bytes);

/// Like printable, but line feeds and tabs stay.
std::string printable_lines(std::string_view bytes);

/// The `name` of each item. The items may be pointers.
template <class Items>
std::vector<std::string> names_of(const Items& items) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const auto& item : items) {
    if constexpr (requires { item->name; }) {
      names.push_back(item->name);
    } else {
      names.push_back(item.name);
    }
  }
  return names;
}

/// As it must be typed into a shell, and safe to print.
std::string shell_word(std::string_view word);

/// The most similar of `known`, which must not be empty.
std::string nearest_name(std::string_view name, const std::vector<std::string>& known);

/// "unknown policy 'lur'; did you mean 'lru'?", or the known names when none is near.
std::string unknown_name(std::string_view kind, std::string_view name,
                         const std::vector<std::string>& known);

/// The position of `name` in `known`, ignoring case. Throws UsageError with unknown_name().
std::size_t choose(std::string_view kind, std::string_view name,
                   const std::vector<std::string>& known);

}  // namespace cachecast
