#include "base/text.hpp"

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <cctype>

#include "base/error.hpp"

namespace cachecast {
namespace {

std::string escape_bytes(std::string_view bytes, bool escape_controls) {
  if (std::ranges::all_of(bytes, [](char byte) { return byte >= ' ' && byte <= '~'; }))
    return std::string(bytes);
  namespace utf = boost::locale::utf;
  std::string text;
  for (const char* next = bytes.begin(); next != bytes.end();) {
    const char* const start = next;
    const utf::code_point code = utf::utf_traits<char>::decode(next, bytes.end());
    const bool control = code < 0x20 || (code >= 0x7f && code < 0xa0);
    if (code == utf::illegal || code == utf::incomplete || (escape_controls && control)) {
      text += fmt::format("\\x{:02x}", static_cast<unsigned char>(*start));
      next = start + 1;
    } else {
      text.append(start, next);
    }
  }
  return text;
}

/// Edits that turn one word into the other, where swapping two neighbours is one edit.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector cost(from.size() + 1, std::vector<std::size_t>(to.size() + 1));
  for (std::size_t i = 0; i <= from.size(); ++i) {
    for (std::size_t j = 0; j <= to.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                             cost[i - 1][j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  const std::size_t first = text.find_first_not_of(kSpace);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kSpace) - first + 1);
}

std::string to_lower(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> pieces;
  while (true) {
    const std::size_t end = text.find(separator);
    pieces.emplace_back(trim(text.substr(0, end)));
    if (end == std::string_view::npos) return pieces;
    text.remove_prefix(end + 1);
  }
}

std::string join(const std::vector<std::string>& pieces, std::string_view separator) {
  std::string text;
  for (const std::string& piece : pieces) {
    if (&piece != pieces.data()) text += separator;
    text += piece;
  }
  return text;
}

std::string valid_utf8(std::string_view bytes) { return escape_bytes(bytes, false); }

std::string printable(std::string_view bytes) { return escape_bytes(bytes, true); }

std::string printable_lines(std::string_view bytes) {
  std::string text;
  while (true) {
    const std::size_t end = bytes.find_first_of("\n\t");
    text += printable(bytes.substr(0, end));
    if (end == std::string_view::npos) return text;
    text += bytes[end];
    bytes.remove_prefix(end + 1);
  }
}

std::string nearest_name(std::string_view name, const std::vector<std::string>& known) {
  // "--cache-size" is nearer to "--size" than its spelling says.
  const std::vector<std::string> words = split(to_lower(name), '-');
  const auto remoteness = [&](const std::string& candidate) {
    const auto shared = std::ranges::count_if(split(candidate, '-'), [&](const std::string& word) {
      return !word.empty() && std::ranges::count(words, word) > 0;
    });
    const std::size_t distance = edit_distance(to_lower(name), candidate);
    return std::tuple(!candidate.starts_with(name), distance > 2, distance > 2 ? -shared : 0,
                      distance);
  };
  return std::ranges::min(known, {}, remoteness);
}

std::string unknown_name(std::string_view kind, std::string_view name,
                         const std::vector<std::string>& known) {
  const std::string lower = to_lower(name);
  const std::string* nearest = nullptr;
  std::size_t least = std::max<std::size_t>(1, lower.size() / 3) + 1;
  for (const std::string& candidate : known) {
    const bool abbreviates = lower.size() >= 4 && candidate.starts_with(lower);
    const std::size_t distance = abbreviates ? 1 : edit_distance(lower, to_lower(candidate));
    if (distance < least) {
      least = distance;
      nearest = &candidate;
    }
  }
  const std::string advice = nearest != nullptr ? fmt::format("did you mean '{}'?", *nearest)
                             : known.empty()    ? "there is none to choose"
                                                : "choose from " + join(known, ", ");
  return fmt::format("unknown {} '{}'; {}", kind, name, advice);
}

std::size_t choose(std::string_view kind, std::string_view name,
                   const std::vector<std::string>& known) {
  const std::string lower = to_lower(name);
  for (std::size_t i = 0; i < known.size(); ++i) {
    if (to_lower(known[i]) == lower) return i;
  }
  throw UsageError("{}", unknown_name(kind, name, known));
}

std::string shell_word(std::string_view word) {
  const auto is_plain = [](char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
           std::string_view("%+,-./:=@_").find(letter) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return std::string(word);
  // Only $'...' can spell a control character without sending it to the terminal.
  const bool has_controls = printable(word) != word;
  std::string escaped;
  for (const char letter : word) {
    if (letter == '\'') {
      escaped += has_controls ? R"(\')" : R"('\'')";
    } else {
      escaped.append(letter == '\\' && has_controls ? 2 : 1, letter);
    }
  }
  return fmt::format("{}'{}'", has_controls ? "$" : "", printable(escaped));
}

}  // namespace cachecast
