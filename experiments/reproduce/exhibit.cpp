#include "experiments/reproduce/exhibit.hpp"

#include <algorithm>
#include <set>

#include "base/text.hpp"

namespace cachecast {
namespace {

/// Plain text and the names in braces, in turn.
std::vector<std::string> pattern_pieces(std::string_view pattern) {
  std::vector<std::string> pieces(1);
  for (const char letter : pattern) {
    if (letter == (pieces.size() % 2 == 1 ? '{' : '}')) {
      pieces.emplace_back();
    } else {
      pieces.back() += letter;
    }
  }
  return pieces;
}

}  // namespace

Exhibit::Exhibit(const SpecNode& spec, DisplayNames names, const std::vector<Choice>& choices)
    : spec_(spec), names_(std::move(names)), where_(spec.find("where")), across_(choices.size()) {
  const bool is_table = spec.key == "table";
  std::vector<std::string> required{"title", "metric"};
  if (is_table) {
    required.insert(required.end(), {"rows", "columns"});
  } else {
    required.insert(required.end(), {"series", spec.find("categories") ? "categories" : "x"});
  }
  std::vector<std::string> known = required;
  known.insert(known.end(), {"where", "across", "mean", "best", "at-most"});
  if (is_table) known.insert(known.end(), {"mark", "opens", "repeat"});
  if (!is_table) known.insert(known.end(), {"colours", "colour-by"});
  spec.expect_keys(known);
  for (const std::string& key : required) spec.at(key);
  if (const SpecNode* mark = spec.find("mark")) mark->expect_keys({"field", "above", "note"});
  for (const SpecNode& name : spec.items_at("across"))
    across_[name.blame([&] { return choose("choice", name.text(), names_of(choices)); })] = true;
}

std::vector<std::string> Exhibit::fields() const {
  std::vector<std::string> names = where_.fields();
  for (const char* key : {"metric", "rows", "x", "colour-by"}) {
    for (const SpecNode& item : spec_.items_at(key)) names.push_back(item.text());
  }
  if (const SpecNode* limits = spec_.find("at-most")) {
    for (const SpecNode& limit : limits->entries()) names.push_back(limit.key);
  }
  for (const char* key : {"columns", "series", "categories"}) {
    const std::vector<std::string> pieces = pattern_pieces(spec_.text_at(key, ""));
    for (std::size_t index = 1; index < pieces.size(); index += 2) names.push_back(pieces[index]);
  }
  if (const SpecNode* mark = spec_.find("mark")) names.push_back(mark->at("field").text());
  std::erase(names, "data");
  std::erase(names, "metric");
  return names;
}

std::vector<const Figure*> Exhibit::figures_in(const DataSet& data) const {
  std::vector<const Figure*> figures;
  std::set<std::string> seen;
  for (const Figure& figure : data.figures) {
    seen.insert(figure.identity());
    if (where_(figure)) figures.push_back(&figure);
  }
  for (const Reading& reading : data.readings) {
    bool is_wanted = !across_.empty();
    for (std::size_t choice = 0; choice < across_.size(); ++choice)
      is_wanted = is_wanted && (across_[choice] || reading.options[choice] == 0);
    if (!is_wanted) continue;
    for (const Figure& figure : reading.figures) {
      if (where_(figure) && seen.insert(figure.identity()).second) figures.push_back(&figure);
    }
  }
  if (const SpecNode* limits = spec_.find("at-most")) {
    for (const SpecNode& limit : limits->entries()) {
      std::erase_if(figures, [&](const Figure* figure) {
        const std::vector<double> values = figure->values(limit.key);
        return values.empty() || estimate_mean(values).mean > number_in(limit);
      });
    }
  }
  return figures;
}

std::vector<std::string> Exhibit::filled_pieces(std::string_view pattern, const DataSet& data,
                                                const Figure& figure,
                                                std::string_view metric) const {
  std::vector<std::string> pieces = pattern_pieces(pattern);
  for (std::size_t index = 1; index < pieces.size(); index += 2) {
    std::string& piece = pieces[index];
    piece = piece == "data"     ? data.label()
            : piece == "metric" ? in_words(metric)
                                : figure[piece].text();
    if (names_.contains(piece)) piece = names_.at(piece);
  }
  return pieces;
}

std::string Exhibit::fill(std::string_view pattern, const DataSet& data, const Figure& figure,
                          std::string_view metric) const {
  return join(filled_pieces(pattern, data, figure, metric), "");
}

Estimate Exhibit::combine(const std::vector<const Figure*>& figures,
                          std::string_view metric) const {
  std::vector<std::vector<double>> values;
  values.reserve(figures.size());
  for (const Figure* figure : figures) values.push_back(figure->values(metric));
  if (is_set(spec_, "best")) {
    return estimate_mean(
        std::ranges::max(values, {}, [](const auto& runs) { return estimate_mean(runs).mean; }));
  }
  if (figures.size() > 1 && !is_set(spec_, "mean")) {
    spec_.complain(
        "several configurations fall in one place; tell them apart, or set mean = true or best = "
        "true");
  }
  return estimate_mean(mean_by_seed(values));
}

}  // namespace cachecast
