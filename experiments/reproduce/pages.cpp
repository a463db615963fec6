#include "experiments/reproduce/pages.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "experiments/report/markup.hpp"
#include "experiments/reproduce/page_sections.hpp"

namespace cachecast {
namespace {

std::string how_to_read_verdicts(const VerdictShares& shares) {
  std::string text = fmt::format(
      "\nA **case** is one comparison, and a **reading** one way to settle what the paper leaves "
      "open. Under a reading, a claim holds if {:g}% of the cases meet "
      "[its rule](#how-the-verdicts-come-about), however narrowly, and partly holds if {:g}% do; a "
      "claim about every case needs all. A seeded case counts only if its whole 95% interval meets "
      "the rule. A verdict that changes between seeds or readings *depends* on them, and one that "
      "changes between data sets is *mixed*.",
      100 * shares.holds, 100 * shares.partly_holds);
  if (shares.acts > 0) {
    text += fmt::format(
        " A case is left out if its mechanism acts on under {:g}% of the requests, and if most "
        "are, the claim is *not testable*.",
        100 * shares.acts);
  }
  return text + "\n";
}

Table verdicts_on(const Experiment& experiment, const std::vector<Assessment>& assessments) {
  Table table{{"claim", "verdict"}};
  for (const DataSet& data : experiment.data) table.columns.push_back("on " + data.label());
  for (const Assessment& assessment : assessments) {
    std::vector<Value> row{assessment.claim->text(), assessment.text()};
    for (const DataVerdict& verdict : assessment.on_data)
      row.emplace_back(verdict_with_grounds(verdict));
    table.rows.push_back(std::move(row));
  }
  return table;
}

/// The paper's claims, and then our own questions. Only the first `columns` are kept.
std::string verdict_tables(const Experiment& experiment, const std::vector<Assessment>& assessments,
                           std::size_t columns) {
  std::string text;
  for (const bool ours : {false, true}) {
    std::vector<Assessment> chosen = assessments;
    std::erase_if(chosen, [&](const Assessment& one) { return one.claim->is_ours() != ours; });
    Table table = verdicts_on(experiment, chosen);
    if (ours) table.columns.front() = "our own question";
    table.columns.resize(columns);
    for (std::vector<Value>& row : table.rows) row.resize(columns);
    if (!chosen.empty()) text += "\n" + to_markdown(table);
  }
  return text;
}

std::string tables_of(const Experiment& experiment, bool opening) {
  const std::vector<DataSet> sets = experiment.published_and_measured();
  std::string text;
  for (const Exhibit& table : experiment.tables) {
    const std::string markdown = table.opens_page() == opening ? table.markdown(sets) : "";
    if (!markdown.empty())
      text += fmt::format("\n### {}\n\n{}", markdown_text(table.title()), markdown);
  }
  return text;
}

std::string figures_section(const Experiment& experiment) {
  std::string text = "\n## Figures\n\n";
  for (const auto& [path, chart] : charts_of(experiment))
    text += fmt::format("![{}](<{}>)\n", markdown_text(chart.title + ": " + chart.subtitle), path);
  return text +
         fmt::format(
             "\nEvery count is in [{0}.csv](<{0}.csv>). Bands and ± give the 95% confidence "
             "interval over seeds. A line that others run along is drawn wider.\n",
             experiment.name) +
         tables_of(experiment, false);
}

}  // namespace

std::string page_of(const Experiment& experiment) {
  if (experiment.is_study()) {
    return fmt::format("{}# {}\n\n{}\n", kWrittenByReproduce, markdown_text(experiment.title),
                       experiment.about) +
           tables_of(experiment, true) + figures_section(experiment) + method_section(experiment);
  }
  const std::vector<Assessment> assessments = assess(experiment);
  std::string page = fmt::format("{}# {}\n\n{}\n## The paper beside ours\n", kWrittenByReproduce,
                                 markdown_text(experiment.title), finding_of(assessments));
  page += tables_of(experiment, true) + reported_effects(experiment, assessments) + "\n";
  if (const SpecNode* citation = experiment.spec.find("citation"))
    page += citation->text() + "\n\n";
  return page + experiment.about + "\n\n## Verdicts\n" +
         verdict_tables(experiment, assessments, 2 + experiment.data.size()) +
         how_to_read_verdicts(experiment.verdict_shares) + choices_section(experiment) +
         method_section(experiment) + figures_section(experiment) +
         evidence_section(experiment, assessments);
}

std::vector<ChartFile> charts_of(const Experiment& experiment) {
  std::vector<ChartFile> files;
  const std::vector<DataSet> sets = experiment.published_and_measured();
  for (const Exhibit& exhibit : experiment.charts) {
    for (const DataSet& data : sets) {
      Chart chart = exhibit.chart(data);
      if (chart.series.empty()) continue;
      files.push_back(
          {fmt::format("charts/{}-{}.svg", experiment.name, files.size() + 1), std::move(chart)});
    }
  }
  return files;
}

Table verdict_table(const Experiment& experiment) {
  return verdicts_on(experiment, assess(experiment));
}

std::string index_of(const std::vector<Experiment>& experiments) {
  std::vector<Assessment> all;
  std::string papers;
  for (const Experiment& experiment : experiments) {
    if (experiment.is_study()) continue;
    const std::string title = markdown_text(experiment.title);
    if (experiment.data.empty()) {
      papers += fmt::format("\n## {}\n", title);
    } else {
      const std::vector<Assessment> assessments = assess(experiment);
      all.insert(all.end(), assessments.begin(), assessments.end());
      papers += fmt::format("\n## [{}]({}.md)\n\n{}{}", title, experiment.name,
                            finding_of(assessments), verdict_tables(experiment, assessments, 2));
    }
    if (!experiment.missing.empty()) papers += "\n" + left_out_lines(experiment);
  }
  papers += "\n## Beyond the papers\n\n";
  for (const std::string& study : study_names())
    papers += fmt::format("- [{0}]({0}.md), written by `cachecast reproduce {0}`.\n", study);
  return fmt::format(
      "{}# The papers' claims, tested\n\n{}.\n\n{}.\n\nMost of the papers' data is lost, so these "
      "verdicts rest on other traces: a claim that fails here may still have been true of its own "
      "data. Each claim is tried under several readings of what its paper leaves open, and on at "
      "least {} seeds where anything is seeded. A verdict that changes between them *depends* on "
      "them, and one that changes between data sets is *mixed*. Each page gives the figures and "
      "the rules.\n{}",
      kWrittenByReproduce, tally_of(all, false), tally_of(all, true), kFewestSeeds, papers);
}

}  // namespace cachecast
